package carry

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"strings"
)

const (
	xmldsig = "http://www.w3.org/2000/09/xmldsig#"
	// blank has the length of 32 octets in base64, so that signing changes no Content-Length.
	blank      = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA="
	signedInfo = `<SignedInfo xmlns="` + xmldsig + `">` +
		`<CanonicalizationMethod Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"></CanonicalizationMethod>` +
		`<SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"></SignatureMethod>` +
		`<Reference URI="cid:{id}"><DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"></DigestMethod>` +
		`<DigestValue>{digest}</DigestValue></Reference></SignedInfo>`
)

// BlankSignature returns the Signature element for the MIME part with a Content-ID.
// [Write] fills in its values, once edits and encryption are done.
func BlankSignature(contentID string) string {
	return signature(signedInfoFor(contentID, blank), blank)
}

func signedInfoFor(contentID, digest string) string {
	return strings.NewReplacer("{id}", contentID, "{digest}", digest).Replace(signedInfo)
}

func signature(signedInfo, value string) string {
	return `<Signature xmlns="` + xmldsig + `">` + signedInfo + `<SignatureValue>` + value + `</SignatureValue>` +
		`<KeyInfo><KeyName>` + keyName() + `</KeyName></KeyInfo></Signature>`
}

// sign fills in the blank signatures of a SIP message.
func sign(message []byte) []byte {
	if !bytes.Contains(message, []byte(blank)) {
		return message
	}
	text := string(message)
	for _, rest := range strings.Split(text, "Content-ID: <")[1:] {
		id, rest, _ := strings.Cut(rest, ">")
		_, rest, _ = strings.Cut(rest, "\r\n\r\n")
		part, _, _ := strings.Cut(rest, "\r\n--")
		digest := sha256.Sum256([]byte(part))
		info := signedInfoFor(id, base64.StdEncoding.EncodeToString(digest[:]))
		value := base64.StdEncoding.EncodeToString(mac(csk(), []byte(info)))
		text = strings.Replace(text, BlankSignature(id), signature(info, value), 1)
	}
	return []byte(text)
}

func mac(key []byte, parts ...[]byte) []byte {
	h := hmac.New(sha256.New, key)
	for _, p := range parts {
		h.Write(p)
	}
	return h.Sum(nil)
}
