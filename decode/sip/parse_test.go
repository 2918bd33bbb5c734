package sip_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"mccheck/decode/sip"
)

const plain = "MESSAGE sip:b@example.org SIP/2.0\r\n" +
	"Via: SIP/2.0/UDP 10.0.0.7:5060;branch=z9hG4bK1\r\n" +
	"Max-Forwards: 70\r\n" +
	"From: <sip:a@example.org>;tag=one\r\n" +
	"To: <sip:b@example.org>;tag=two\r\n" +
	"Call-ID: call@host\r\n" +
	"CSeq: 7 MESSAGE\r\n" +
	"Content-Type: text/plain\r\n" +
	"Content-Length: 5\r\n" +
	"\r\n" +
	"hello"

// edited returns plain with each old text replaced by the one after it.
func edited(t *testing.T, pairs ...string) string {
	t.Helper()
	text := plain
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("the message has no %q", pair[0])
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return text
}

func parse(t *testing.T, text string, cut bool) *sip.Message {
	t.Helper()
	m, err := sip.Parse(text, cut)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return m
}

func TestLegalFormsReadAlike(t *testing.T) {
	want := sip.Message{
		Method: sip.InstantMessage, RequestURI: "sip:b@example.org", Body: "hello",
		CallID: "call@host", CSeq: 7, CSeqMethod: sip.InstantMessage, FromTag: "one", ToTag: "two", Branch: "z9hG4bK1", Hops: 1,
	}
	for name, edits := range map[string][]string{
		"plain":                       nil,
		"compact names":               {"Via:", "v:", "From:", "F:", "To:", "t:", "Call-ID:", "i:", "Content-Type:", "c:", "Content-Length:", "l:"},
		"any letter case":             {"Via:", "VIA:", "Call-ID:", "call-id:", "CSeq:", "cSEQ:", ";tag", ";TAG", "branch", "Branch"},
		"blanks around colons":        {": ", " \t:\t "},
		"no blanks":                   {": ", ":"},
		"blanks in parameters":        {";tag=", " ; tag = ", ";branch=", "\t;branch =\t"},
		"blanks in the protocol":      {"SIP/2.0/UDP ", "SIP / 2.0 / UDP  "},
		"folded":                      {";tag", "\r\n ;tag", "7 MESSAGE", "7\r\n\tMESSAGE", "Call-ID: ", "Call-ID:\r\n  "},
		"leading zeros":               {"CSeq: 7", "CSeq: 0007", "Length: 5", "Length: 005", ": 70", ": 0070"},
		"addresses without brackets":  {"<", "", ">", ""},
		"display name of tokens":      {"From: ", "From: Unit Seven"},
		"separators in a quoted name": {"From: ", `From: "a, b;tag=no <sip:c@d> \" \\" `},
		"a tag inside the URI":        {"a@example.org>", "a@example.org;tag=no>"},
		"other schemes":               {"<sip:a@example.org>", "<tel:+1-555-0100>", "<sip:b@example.org>", "<urn:service:sos>"},
		"IPv6":                        {"10.0.0.7", "[2001:db8::7]"},
		"unknown and empty headers":   {"Max-F", "X-!%*_+`'~.: \xe2\x82\xac;;,,\r\nSubject:\r\nMax-F"},
		"contacts":                    {"Max-F", "m: *\r\nContact: sip:a@h;+sip.instance=\"<urn:uuid:1>\", \"x,y\" <sip:b@h?a=1,2>\r\nMax-F"},
		"keep-alives before it":       {"MESSAGE sip", "\r\n\r\nMESSAGE sip"},
		"padding after the body":      {"hello", "hello\r\n\x00"},
		"no Content-Length":           {"Content-Length: 5\r\n", ""},
	} {
		t.Run(name, func(t *testing.T) {
			text := edited(t, edits...)
			m := parse(t, text, false)
			if diff := cmp.Diff(want, *m, cmpopts.IgnoreFields(want, "Raw", "Headers")); diff != "" {
				t.Error(diff)
			}
			if m.Raw != text || !m.IsRequest() {
				t.Errorf("Raw = %q, IsRequest = %t", m.Raw, m.IsRequest())
			}
		})
	}
}

const requestLine = "MESSAGE sip:b@example.org SIP/2.0"

func TestStatusLines(t *testing.T) {
	for line, reason := range map[string]string{
		"SIP/2.0 486 Busy Here":   "Busy Here",
		"SIP/2.0 486 ":            "",
		"SIP/2.0 486 Occupé = %2": "Occupé = %2",
	} {
		m := parse(t, edited(t, requestLine, line, "Max-Forwards: 70\r\n", ""), false)
		if m.IsRequest() || m.Status != 486 || m.Reason != reason || m.Defects != nil {
			t.Errorf("%q: status %d, reason %q, defects %v", line, m.Status, m.Reason, m.Defects)
		}
	}
}

func TestHopsCountEveryVia(t *testing.T) {
	m := parse(t, edited(t, "Via: ", "v: SIP/2.0/TCP p1;branch=top , SIP/2.0/TLS p2;branch=b\r\nVia: "), false)
	if m.Hops != 3 || m.Branch != "top" || m.Defects != nil {
		t.Errorf("%d hops, branch %q, defects %v", m.Hops, m.Branch, m.Defects)
	}
}

func TestDefects(t *testing.T) {
	for _, tc := range []struct {
		old, new string
		kind     sip.DefectKind
		header   string
		text     string
	}{
		{"\r\n", "\n", sip.BareLF, "", "LF"},
		{"SIP/2.0\r\n", "SIP/2.0\n", sip.BareLF, "", "LF"},
		{" sip:b@example.org ", " <sip:b@example.org> ", sip.BadStartLine, "", "not a URI"},
		{" sip:b@example.org ", " sip:b@example.org; lr ", sip.BadStartLine, "", "not a URI"},
		{" sip:b@example.org ", " ", sip.BadStartLine, "", "not a URI"},
		{" sip:b@example.org ", "  sip:b@example.org ", sip.BadStartLine, "", "white space"},
		{"SIP/2.0\r\n", "SIP/2.0 \r\n", sip.BadStartLine, "", "white space"},
		{"SIP/2.0\r\n", "SIP/3.1\r\n", sip.BadStartLine, "", "version"},
		{requestLine, "sip/2.0 200 OK", sip.BadStartLine, "", "version"},
		{requestLine, "SIP/2.0 799 Odd", sip.BadStartLine, "", "no class"},
		{requestLine, "SIP/2.0 200", sip.BadStartLine, "", "single spaces"},
		{"Max-F", "no colon\r\nMax-F", sip.BadHeaderLine, "", "line 3"},
		{"Max-F", "Two Words: x\r\nMax-F", sip.BadHeaderLine, "", "line 3"},
		{"Via:", " Indented: x\r\nVia:", sip.BadHeaderLine, "", "line 2"},
		{"SIP/2.0/UDP 10.0.0.7:5060", "SIP/2.0/UDP", sip.BadHeaderValue, "Via", "host"},
		{"z9hG4bK1", "z9hG4bK1,,", sip.BadHeaderValue, "Via", "host"},
		{"<sip:a@example.org>", "<sip:a@example.org", sip.BadHeaderValue, "From", "address"},
		{"To: <sip:b@example.org>", "To: nobody", sip.BadHeaderValue, "To", "address"},
		{"Max-F", "Route: *\r\nMax-F", sip.BadHeaderValue, "Route", "addresses"},
		{"Max-F", "Contact:\r\nMax-F", sip.BadHeaderValue, "Contact", "addresses"},
		{"call@host", "two words", sip.BadHeaderValue, "Call-ID", "one word"},
		{"CSeq: 7", "CSeq: 4294967296", sip.BadHeaderValue, "CSeq", "32-bit"},
		{"7 MESSAGE", "7", sip.BadHeaderValue, "CSeq", "method"},
		{": 70", ": many", sip.BadHeaderValue, "Max-Forwards", "number"},
		{"Length: 5", "Length: -5", sip.BadHeaderValue, "Content-Length", "number"},
		{"Via:", "X-:", sip.MissingHeader, "Via", "no Via"},
		{"From:", "X-:", sip.MissingHeader, "From", "no From"},
		{"To:", "X-:", sip.MissingHeader, "To", "no To"},
		{"Call-ID:", "X-:", sip.MissingHeader, "Call-ID", "no Call-ID"},
		{"CSeq:", "X-:", sip.MissingHeader, "CSeq", "no CSeq"},
		{"Max-Forwards:", "X-:", sip.MissingHeader, "Max-Forwards", "no Max-Forwards"},
		{"Content-Type:", "X-:", sip.MissingHeader, "Content-Type", "a body"},
		{"CSeq:", "i: other\r\ni: third\r\nCSeq:", sip.RepeatedHeader, "Call-ID", "more than once"},
		{"5\r\n\r\nhello", "0\r\n", sip.NoEmptyLine, "", "empty line"},
		{"Length: 5", "Length: 9", sip.LengthMismatch, "Content-Length", "is 9, but 5"},
		{"Length: 5", "Length: 2", sip.LengthMismatch, "Content-Length", "is 2, but 5"},
		{"7 MESSAGE", "7 message", sip.MethodMismatch, "CSeq", "names message"},
	} {
		t.Run(fmt.Sprintf("%s/%q", tc.kind, tc.new), func(t *testing.T) {
			m := parse(t, edited(t, tc.old, tc.new), false)
			if len(m.Defects) != 1 {
				t.Fatalf("defects %v, want one", m.Defects)
			}
			if d := m.Defects[0]; d.Kind != tc.kind || d.Header != tc.header || !strings.Contains(d.Text, tc.text) {
				t.Errorf("defect %+v, want one of header %q with %q", d, tc.header, tc.text)
			}
			if !strings.HasPrefix(tc.kind.Clause(), "RFC 3261 ") {
				t.Errorf("clause %q", tc.kind.Clause())
			}
			if tc.kind != sip.NoEmptyLine && m.Body != "hello" || tc.kind == sip.RepeatedHeader && m.CallID != "call@host" {
				t.Errorf("the rest was not read: body %q, Call-ID %q", m.Body, m.CallID)
			}
		})
	}
}

func TestWhatFollowsABodilessMessageIsNoBody(t *testing.T) {
	m := parse(t, edited(t, "Content-Type: text/plain\r\n", "", "Length: 5", "Length: 0"), false)
	if m.Body != "" || len(m.Defects) != 1 || m.Defects[0].Kind != sip.LengthMismatch {
		t.Errorf("body %q, defects %v", m.Body, m.Defects)
	}
}

func TestDefectsStayBriefAndQuoteNoBrokenLine(t *testing.T) {
	m := parse(t, edited(t, "Max-F", strings.Repeat("response=secret\r\n", 500)+"Max-F"), false)
	if len(m.Defects) == 0 || len(m.Defects) > 10 || strings.Contains(fmt.Sprint(m.Defects), "secret") {
		t.Errorf("defects %v", m.Defects)
	}
}

func TestNotSIP(t *testing.T) {
	for _, text := range []string{
		"", "\r\n\r\n", "GET / HTTP/1.1\r\n\r\n", "HTTP/1.1 200 OK\r\n\r\n", "OPTIONS * RTSP/1.0\r\n\r\n",
		"SIP/2.0 20 OK\r\n\r\n", "SIP/2.0 099 Low\r\n\r\n", "SIP/2.0 2000 OK\r\n\r\n", "\x00\x01\x00\x00\x21\x12\xa4\x42",
	} {
		for _, cut := range []bool{false, true} {
			if m, err := sip.Parse(text, cut); err == nil || errors.Is(err, sip.ErrLimit) {
				t.Errorf("%q: %v, %v", text, m, err)
			}
		}
	}
}

func TestACutIsNeverADefect(t *testing.T) {
	for _, text := range []string{plain, edited(t, requestLine, "SIP/2.0 200 OK"), edited(t, ";tag", "\r\n ;tag", "7 M", "7\r\n M")} {
		whole := parse(t, text, false)
		bodyStart := len(text) - len(whole.Body)
		for n := len("MESSAGE sip:"); n < len(text); n++ {
			m := parse(t, text[:n], true)
			if m.Defects != nil || !m.BodyCut || m.HeadersCut != (n < bodyStart) {
				t.Fatalf("%q: defects %v, HeadersCut %t, BodyCut %t", text[:n], m.Defects, m.HeadersCut, m.BodyCut)
			}
			if m.Method != whole.Method || m.Status != whole.Status || m.CallID != "" && m.CallID != whole.CallID {
				t.Fatalf("%q was misread: %+v", text[:n], m)
			}
		}
	}
}

func TestACutAfterTheBodyLosesNothing(t *testing.T) {
	if m := parse(t, plain, true); m.BodyCut || m.Body != "hello" {
		t.Errorf("BodyCut %t, body %q", m.BodyCut, m.Body)
	}
}

func TestLimits(t *testing.T) {
	const headersOfPlain = 8
	lines := func(line string, n int) string {
		return edited(t, "Max-F", strings.Repeat(line, n-headersOfPlain)+"Max-F")
	}
	size := func(n int) string { return plain + strings.Repeat(" ", n-len(plain)) }
	for name, texts := range map[string][2]string{
		"headers":      {lines("X: y\r\n", 1000), lines("X: y\r\n", 1001)},
		"folded lines": {lines(" ;y\r\n", 1000), lines(" ;y\r\n", 1001)},
		"size":         {size(4 << 20), size(4<<20 + 1)},
	} {
		if _, err := sip.Parse(texts[0], false); err != nil {
			t.Errorf("%s at the limit: %v", name, err)
		}
		if _, err := sip.Parse(texts[1], false); !errors.Is(err, sip.ErrLimit) {
			t.Errorf("%s past the limit: %v", name, err)
		}
	}
}
