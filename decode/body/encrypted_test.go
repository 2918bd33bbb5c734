package body_test

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/base64"
	"encoding/hex"
	"strings"
	"testing"

	"mccheck/decode/body"
)

var (
	csk      = []byte("\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f")
	otherCSK = []byte("another key, 16!")
	iv       = []byte("twelve bytes")
	encode   = base64.StdEncoding.EncodeToString
)

// seal appends the ciphertext and the tag to out.
func seal(out, key []byte, text string) string {
	block, _ := aes.NewCipher(key)
	gcm, _ := cipher.NewGCM(block)
	return encode(gcm.Seal(out[:len(out):len(out)], iv, []byte(text), nil))
}

func encryptedWith(key []byte, text string) string {
	return `<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#">` +
		`<ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#"><ds:KeyName>IAAAAQ==</ds:KeyName></ds:KeyInfo>` +
		"<CipherData><CipherValue>" + seal(iv, key, text) + "</CipherValue></CipherData></EncryptedData>"
}

func encrypted(text string) string { return encryptedWith(csk, text) }

func encryptedURI(uri string) string {
	return "sip:" + seal(nil, csk, uri) + ";iv=" + encode(iv) + ";key-id=IAAAAQ==;alg=128-aes-gcm@mc1-encryption.example"
}

func requestURI(content string) string {
	return `<mcptt-request-uri type="Encrypted">` + content + "</mcptt-request-uri>"
}

// open checks what a missing and a wrong key give, and returns what the right one does.
func open(t *testing.T, contentType, text string) (opened, sealed *body.Set) {
	t.Helper()
	m := message(contentType, text)
	for _, keys := range [][][]byte{{otherCSK}, nil} {
		sealed = body.Parse(m, keys)
		if !sealed.Sealed || sealed.WrongKey != (keys != nil) || sealed.Defects != nil || sealed.Call().Info.Text(body.RequestURI) != "" {
			t.Errorf("with %d keys: %+v", len(keys), sealed)
		}
	}
	opened = body.Parse(m, [][]byte{otherCSK, csk})
	wantSound(t, opened)
	return opened, sealed
}

func TestEncryptedValues(t *testing.T) {
	for name, element := range map[string]string{
		"wrapper":           requestURI(encrypted(groupURI)),
		"prefixed wrapper":  requestURI(encrypted("<p:mcpttURI>" + group + "</p:mcpttURI>")),
		"no wrapper":        requestURI(encrypted(group)),
		"in the wrapper":    requestURI("<mcpttURI>" + encrypted(group) + "</mcpttURI>"),
		"as a URI":          requestURI("<mcpttURI>" + encryptedURI(group) + "</mcpttURI>"),
		"no type attribute": "<mcptt-request-uri>" + encrypted(groupURI) + "</mcptt-request-uri>",
	} {
		t.Run(name, func(t *testing.T) {
			opened, sealed := open(t, infoType, info("<session-type>chat</session-type>", element))
			if e, _ := opened.Info.Get(body.RequestURI); e.Value != group || !e.Encrypted || e.Sealed {
				t.Errorf("opened: %+v", e)
			}
			if e, _ := sealed.Info.Get(body.RequestURI); !e.Encrypted || !e.Sealed || sealed.Info.Text(body.SessionType) != "chat" {
				t.Errorf("sealed: %+v", sealed.Info)
			}
		})
	}
}

func TestEncryptedElements(t *testing.T) {
	const elements = "<session-type>chat</session-type><mcptt-request-uri>" + groupURI + "</mcptt-request-uri><anyExt><x/></anyExt>"
	for name, text := range map[string]string{
		"content of Params": info(encrypted(elements)),
		"Params":            infoRoot + encrypted("<mcptt-Params>"+elements+"</mcptt-Params>") + "</mcpttinfo>",
		"root":              encrypted(info(elements)),
	} {
		t.Run(name, func(t *testing.T) {
			opened, sealed := open(t, infoType, text)
			if i := opened.Info; i.Text(body.RequestURI) != group || len(i.Elements) != 3 || !i.Elements[2].Extension || sealed.Info == nil {
				t.Errorf("opened %+v, sealed %+v", opened.Info, sealed.Info)
			}
		})
	}
	if s := parse(videoType, asVideo(infoRoot+encrypted("x")+"</mcpttinfo>")); s.Defects != nil || !s.Sealed {
		t.Errorf("hidden Params are not missing: %+v", s)
	}
}

func TestEncryptedEntries(t *testing.T) {
	inner := multipart("b", sdpType, offer, infoType, info(requestURI(encrypted(groupURI))))
	for name, text := range map[string]string{
		"whole URI":     list(encryptedURI(referURI)),
		"address alone": list(encryptedURI(group) + strings.TrimPrefix(withHeaders("body", inner), group)),
		"inner element": list(withHeaders("body", inner)),
		"entry":         listRoot + "<list>" + encrypted(`<entry uri="`+withHeaders("body", call)+`"/>`) + "</list></resource-lists>",
		"root":          encrypted(list(referURI)),
	} {
		t.Run(name, func(t *testing.T) {
			opened, sealed := open(t, listType, text)
			if wantCall(t, opened.Call()); opened.Entry().URI != group {
				t.Errorf("opened: %+v", opened.Entry())
			}
			if e := sealed.Entry(); e != nil && (e.Sealed != opened.Entry().Encrypted || e.Sealed != (e.URI == "")) {
				t.Errorf("sealed: %+v", e)
			}
		})
	}
}

func TestAKeyDerivedFromTheUser(t *testing.T) {
	const user = "sip:unit7@mc.example"
	key, _ := hex.DecodeString("a922fe79126a57267bfe332eabfa3f83") // see the tests of xmlenc
	text := info(requestURI(encryptedWith(key, groupURI)))
	for name, s := range map[string]*body.Set{
		"in a header": body.Parse(message(infoType+"\r\nTo: <"+user+">;tag=1", text), [][]byte{csk}),
		"given":       body.Parse(message(infoType, text), [][]byte{csk}, user),
	} {
		if s.Info.Text(body.RequestURI) != group {
			t.Errorf("%s: %+v", name, s.Info)
		}
	}
}

func TestCiphertextOfAnyFormIsNoDefect(t *testing.T) {
	for _, content := range []string{
		"AAAA", "<mcpttURI>AAAA</mcpttURI>", "<EncryptedData/>",
		"<EncryptedData><CipherData><CipherValue>!</CipherValue></CipherData></EncryptedData>",
	} {
		s := body.Parse(message(infoType, info(requestURI(content))), [][]byte{csk})
		if e, _ := s.Info.Get(body.RequestURI); !s.Sealed || s.Defects != nil || !e.Sealed || e.Value != "" {
			t.Errorf("%s: %+v, %+v", content, s, e)
		}
	}
}

func TestMalformedPlaintextIsADefect(t *testing.T) {
	s := body.Parse(message(infoType, info(requestURI(encrypted("<mcpttURI>secret")))), [][]byte{csk})
	if wantDefect(t, s, body.BadXML, "not closed"); s.Sealed || strings.Contains(s.Defects[0].Text, "secret") {
		t.Errorf("%+v", s)
	}
}
