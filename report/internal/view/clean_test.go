package view

import (
	"net/url"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"mccheck/rules/result"
)

// In each text, X stands where the secret is.
var secretTexts = map[string]string{
	"Digest response":      `Authorization: Digest username="a", nonce="n", response="X", qop=auth`,
	"unquoted response":    `Digest nonce=n,RESPONSE = X,qop=auth`,
	"folded header":        "Authorization: Digest nonce=\"n\",\r\n response=\r\n \"X\"",
	"cut by a snap length": `Authorization: Digest response="X`,
	"quoted by a rule":     `"Digest response=\"X\", qop=auth"`,
	"rspauth":              `Authentication-Info: rspauth="X"`,
	"AKA keys":             `WWW-Authenticate: Digest ck="X", ik="X"`,
	"AKA auts":             `Digest auts="X"`,
	"Bearer header":        "Authorization: Bearer X\r\nTo: <sip:a@b>",
	"Bearer value":         `Bearer X`,
	"Basic header":         `Proxy-Authorization: Basic X`,
	"token parameter":      `https://idms/?access_token=X&state=1`,
	"token in JSON":        `{"access_token": "X", "expires_in": 60}`,
	"token element":        `<mcptt-access-token type="Normal"><mcpttString>X</mcpttString></mcptt-access-token><a>b</a>`,
	"token over lines":     "<v:mcvideo-access-token>\n <v:mcvideoString>X</v:mcvideoString>\n</v:mcvideo-access-token>",
	"bare token element":   `<mcptt-access-token>X</mcptt-access-token>`,
	"cut token element":    `<mcptt-access-token><mcpttString>X`,
	"URI password":         `<sip:alice:X@mc.example>`,
	"SDES":                 "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:X|2^20|1:4;inline:X\r\na=sendrecv",
	"SDP key":              "v=0\r\nk=clear:X\r\nm=audio 1 RTP/AVP 0",
	"key-mgmt":             "a=key-mgmt:mikey X\r\na=sendrecv",
	"KeyMgmt header":       `KeyMgmt: prot=mikey; data="X"`,
	"ICE password":         "a=ice-pwd:X\r\na=ice-ufrag:u",
	"MIKEY part":           "--b\r\nContent-Type: application/mikey\r\n\r\nX\r\n--b--",
}

const testSecret = "s3cr3tValue"

func TestMaskHidesTheSecretAndNothingElse(t *testing.T) {
	for name, text := range secretTexts {
		got := Mask(strings.ReplaceAll(text, "X", testSecret))
		if want := strings.ReplaceAll(text, "X", Masked); got != want {
			t.Errorf("%s:\n got %q\nwant %q", name, got, want)
		}
	}
}

func TestMaskLooksThroughEscapes(t *testing.T) {
	xml := strings.NewReplacer("<", "&lt;", ">", "&gt;", `"`, "&#34;", "&", "&amp;").Replace
	encodings := map[string]func(string) string{
		"percent":        url.PathEscape,
		"percent twice":  func(s string) string { return url.PathEscape(url.PathEscape(s)) },
		"XML":            xml,
		"percent in XML": func(s string) string { return xml(url.PathEscape(s)) },
		"visible":        Escape,
	}
	for name, text := range secretTexts {
		for how, encode := range encodings {
			if got := Mask(encode(strings.ReplaceAll(text, "X", testSecret))); strings.Contains(got, testSecret) {
				t.Errorf("%s, %s: %q", name, how, got)
			}
		}
	}
}

func TestMaskLeavesOrdinaryText(t *testing.T) {
	for _, text := range []string{
		"Map Group To Bearer names no group", "an MBMS bearer announcement", "The 200 response has no SDP",
		"sip:alice@10.0.0.1:5060;transport=tcp", "<sip:10.0.0.1:5060>, <sip:b@c>", "sip:[2001:db8::1]:5060;x=a@b",
		`Digest realm="r", nonce="n"`, "Via: SIP/2.0/UDP h;branch=z9hG4bK;ack=1;quick=2", "a=fmtp:MCPTT mc_queueing;check=1",
		`<mcptt-access-token type="Normal"/><session-type>chat</session-type>`, "100% & more",
		`WWW-Authenticate: Bearer realm="mc"`,
	} {
		if got := Mask(text); got != text {
			t.Errorf("Mask(%q) = %q", text, got)
		}
	}
}

func TestAWebTokenIsMaskedAnywhere(t *testing.T) {
	if got := Mask("X-Vendor: eyJhbGciOiJub25lIn0.eyJhIjoxfQ.c2ln;a"); got != "X-Vendor: [masked];a" {
		t.Error(got)
	}
}

func TestFindingMasksABareValueByItsField(t *testing.T) {
	for _, c := range []struct {
		field        result.Field
		actual, want string
	}{
		{"info.access-token", testSecret, Masked},
		{"entry.info.access-token", testSecret, Masked},
		{"header.Authorization", "NTLM " + testSecret, Masked},
		{"info.access-token", "absent", "absent"},
		{"info.session-type", "chat\x1b", `chat\x1b`},
	} {
		if got := Finding(result.Finding{Field: c.field, Actual: c.actual}).Actual; got != c.want {
			t.Errorf("%s %q: got %q, want %q", c.field, c.actual, got, c.want)
		}
	}
}

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		"plain":               "plain",
		"Zoë 東京":              "Zoë 東京",
		"\x1b[2J\a\x7f":       `\x1b[2J\x07\x7f`,
		"a\r\n\tb":            `a\r\n\tb`,
		"\u009b1m":            `\u009b1m`,
		"\u202eabc\u2066":     `\u202eabc\u2066`,
		"a\u2028b\U000e0041":  `a\u2028b\U000e0041`,
		"\xff\x9b and \u200b": `\xff\x9b and \u200b`,
	} {
		if got := Escape(text); got != want {
			t.Errorf("Escape(%q) = %q, want %q", text, got, want)
		}
	}
}

func FuzzClean(f *testing.F) {
	for _, text := range secretTexts {
		f.Add(text)
		f.Add(url.PathEscape(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		got := Clean(text)
		if !utf8.ValidString(got) || strings.ContainsFunc(got, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Cf) }) {
			t.Errorf("Clean(%q) = %q", text, got)
		}
	})
}
