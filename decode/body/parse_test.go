package body_test

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"mccheck/decode/body"
	"mccheck/decode/sip"
)

const (
	sdpType   = "application/sdp"
	infoType  = "application/vnd.3gpp.mcptt-info+xml"
	videoType = "application/vnd.3gpp.mcvideo-info+xml"
	listType  = "application/resource-lists+xml"
	mixedType = "multipart/mixed;boundary=b"
)

// message returns a message with a body. Further header lines may follow the type.
func message(contentType, text string) *sip.Message {
	section, _ := sip.ParseSection("Content-Type: " + contentType)
	return &sip.Message{Headers: section.Headers, Body: text}
}

func parse(contentType, text string) *body.Set { return body.Parse(message(contentType, text), nil) }

// multipart joins pairs of a type and a text.
func multipart(boundary string, pairs ...string) string {
	var b strings.Builder
	for pair := range slices.Chunk(pairs, 2) {
		fmt.Fprintf(&b, "--%s\r\nContent-Type: %s\r\n\r\n%s\r\n", boundary, pair[0], pair[1])
	}
	return b.String() + "--" + boundary + "--\r\n"
}

var call = multipart("b", sdpType, offer, infoType, groupInfo)

// replaced replaces the first old in text.
func replaced(t *testing.T, text, old, with string) string {
	t.Helper()
	if !strings.Contains(text, old) {
		t.Fatalf("%q is not in %q", old, text)
	}
	return strings.Replace(text, old, with, 1)
}

func wantSound(t *testing.T, s *body.Set) {
	t.Helper()
	if s.Defects != nil || s.Refusal != "" || s.Sealed || s.WrongKey {
		t.Errorf("defects %v, refusal %q, sealed %t, wrong key %t", s.Defects, s.Refusal, s.Sealed, s.WrongKey)
	}
}

// wantCall checks that the set has the contents of call.
func wantCall(t *testing.T, s *body.Set) {
	t.Helper()
	if s.SDP.Control() == nil || s.Info.Text(body.RequestURI) != group {
		t.Errorf("SDP %+v, info %+v", s.SDP, s.Info)
	}
}

func wantDefect(t *testing.T, s *body.Set, kind body.DefectKind, text string) {
	t.Helper()
	if len(s.Defects) != 1 || s.Defects[0].Kind != kind || s.Defects[0].Clause == "" || !strings.Contains(s.Defects[0].Text, text) {
		t.Errorf("defects %v, want one %s with %q", s.Defects, kind, text)
	}
}

func wantRefusal(t *testing.T, s *body.Set, text string) {
	t.Helper()
	if !strings.Contains(s.Refusal, text) || s.Defects != nil {
		t.Errorf("refusal %q and defects %v, want a refusal with %q", s.Refusal, s.Defects, text)
	}
}

func TestNoBody(t *testing.T) {
	s := parse(sdpType, "")
	if wantSound(t, s); s.Parts != nil || s.Entry() != nil || s.Call() != s || s.SDP.Control() != nil || s.Info.True(body.AlertInd) {
		t.Errorf("%+v", s)
	}
}

func TestALoneBodyHasTheContentHeaders(t *testing.T) {
	s := parse("Text / Plain;charset=utf-8\r\nSubject: x\r\nContent-ID: <1>", "hello")
	if p := s.Parts[0]; s.Multipart || p.Type != "text/plain" || p.Text != "hello" || len(p.Headers) != 2 || !p.Headers.Has("Content-ID") {
		t.Errorf("%+v", s)
	}
}

func TestLegalMultiparts(t *testing.T) {
	for name, tc := range map[string][2]string{
		"plain":                 {mixedType, call},
		"quoted boundary":       {`Multipart/Related ; type="a/b"; BOUNDARY="b 1:?"`, multipart("b 1:?", sdpType, offer, infoType, groupInfo)},
		"= in the boundary":     {"multipart/mixed;boundary=--=_a=b", multipart("--=_a=b", sdpType, offer, infoType, groupInfo)},
		"preamble and epilogue": {mixedType, "before\r\n" + call + "after"},
		"no final line end":     {mixedType, strings.TrimSpace(call)},
		"blanks after it":       {mixedType, strings.ReplaceAll(call, "--b\r\n", "--b \t\r\n")},
		"SDP without line end":  {mixedType, multipart("b", sdpType, strings.TrimSpace(offer), infoType, groupInfo)},
		"type without +xml":     {mixedType, strings.ReplaceAll(call, "+xml", "")},
		"nested, alike":         {mixedType, multipart("b", "multipart/mixed;boundary=b2", multipart("b2", sdpType, offer), infoType, groupInfo)},
	} {
		t.Run(name, func(t *testing.T) {
			s := parse(tc[0], tc[1])
			wantSound(t, s)
			if wantCall(t, s); !s.Multipart || len(s.Parts) != 2 || s.Parts[1].Text != groupInfo {
				t.Errorf("parts %+v", s.Parts)
			}
		})
	}
}

func TestBinaryAndUntypedPartsAreKept(t *testing.T) {
	const binary = "\x01\x1a\r\n--bx\x00\n\r"
	s := parse(mixedType, "--b\r\n\r\nuntyped\r\n"+multipart("b", "application/mikey", binary))
	if wantSound(t, s); len(s.Parts) != 2 || s.Parts[0].Text != "untyped" || s.Parts[1].Text != binary {
		t.Errorf("parts %+v", s.Parts)
	}
}

func TestFaultyMultipartsAreStillRead(t *testing.T) {
	for _, tc := range []struct {
		contentType, text string
		kind              body.DefectKind
		says              string
	}{
		{"multipart/mixed", call, body.BadMultipart, "no boundary"},
		{"multipart/mixed;boundary=other", call, body.BadMultipart, `boundary "other"`},
		{mixedType, replaced(t, call, "--b--\r\n", ""), body.BadMultipart, "no close delimiter"},
		{mixedType, replaced(t, call, "--b--\r\n", "--b\r\n"), body.BadMultipart, "no close delimiter"},
		{mixedType, replaced(t, call, "\r\n--b--", "--b--"), body.BadDelimiter, "new line"},
		{mixedType, strings.ReplaceAll(call, "\r\n", "\n"), body.BadDelimiter, "LF"},
		{mixedType, replaced(t, call, "sdp\r\n\r\n", "sdp\r\n"), body.BadPartHeader, "no empty line"},
		{mixedType, replaced(t, call, "xml\r\n\r\n", "xml\r\n"), body.BadPartHeader, "no empty line"},
		{mixedType, replaced(t, call, "sdp\r\n", "sdp\r\njunk\r\n"), body.BadPartHeader, "line 2"},
	} {
		t.Run(tc.says, func(t *testing.T) {
			s := parse(tc.contentType, tc.text)
			wantDefect(t, s, tc.kind, tc.says)
			if wantCall(t, s); tc.kind.Harmless() != (tc.kind == body.BadDelimiter) {
				t.Errorf("Harmless = %t", tc.kind.Harmless())
			}
		})
	}
}

func TestMultipartsWithoutParts(t *testing.T) {
	wantDefect(t, parse(mixedType, "--b--\r\n"), body.BadMultipart, "no part")
	s := parse(mixedType, offer)
	if wantDefect(t, s, body.BadMultipart, "no delimiter"); len(s.Parts) != 1 || s.Parts[0].Text != offer {
		t.Errorf("parts %+v", s.Parts)
	}
}

func TestBareLineEndsAreRecordedOnce(t *testing.T) {
	m := message(mixedType, strings.ReplaceAll(call, "\r\n", "\n"))
	m.Defects = []sip.Defect{{Kind: sip.BareLF}}
	wantSound(t, body.Parse(m, nil))
}

func TestACutIsNeverADefect(t *testing.T) {
	nested := multipart("b", "multipart/mixed;boundary=b2", multipart("b2", sdpType, offer), infoType, groupInfo)
	for _, tc := range [][2]string{{mixedType, call}, {mixedType, nested}, {sdpType, offer}, {sdpType + "\r\nContent-Encoding: gzip", zipped(offer)}} {
		for n := 1; n < len(tc[1]); n++ {
			m := message(tc[0], tc[1][:n])
			m.BodyCut = true
			s := body.Parse(m, nil)
			if s.Defects != nil || s.SDP != nil && len(s.SDP.Control().Params) != 3 || s.Info != nil && len(s.Info.Elements) != 4 {
				t.Fatalf("%q: %+v", m.Body, s)
			}
		}
	}
	m := message(mixedType, call[:len(call)-30])
	m.BodyCut = true
	if s := body.Parse(m, nil); s.SDP == nil || s.Info != nil || s.Parts[0].Cut || !s.Parts[1].Cut {
		t.Errorf("the whole part should be read and the cut one not: %+v", s)
	}
}

func compressed[W io.WriteCloser](newWriter func(io.Writer) W, text string) string {
	var out bytes.Buffer
	w := newWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func zipped(text string) string { return compressed(gzip.NewWriter, text) }

func TestEncodings(t *testing.T) {
	encoded := base64.StdEncoding.EncodeToString([]byte(call))
	for header, text := range map[string]string{
		"Content-Transfer-Encoding: Binary":           call,
		"Content-Transfer-Encoding: BASE64":           encoded[:76] + "\r\n" + encoded[76:],
		"Content-Transfer-Encoding: quoted-printable": strings.ReplaceAll(call, "=", "=3D"),
		"e: gzip":                   zipped(call) + "\r\n",
		"Content-Encoding: deflate": compressed(zlib.NewWriter, call),
	} {
		t.Run(header, func(t *testing.T) {
			s := parse(mixedType+"\r\n"+header, text)
			wantSound(t, s)
			wantCall(t, s)
		})
	}
	wantDefect(t, parse(sdpType+"\r\nContent-Transfer-Encoding: base64", "!!"), body.BadEncoding, "base64")
	wantDefect(t, parse(sdpType+"\r\nContent-Encoding: gzip", offer), body.BadEncoding, "gzip")
	wantDefect(t, parse(sdpType+"\r\nContent-Encoding: gzip", zipped(offer)[:40]), body.BadEncoding, "gzip")
	wantRefusal(t, parse(sdpType+"\r\nContent-Encoding: br", offer), `"br" is not supported`)
}

func TestLimits(t *testing.T) {
	parts := func(n int) *body.Set { // the multipart itself counts
		return parse(mixedType, multipart("b", slices.Repeat([]string{"text/plain", "x"}, n-1)...))
	}
	levels := func(n int) *body.Set {
		contentType, text := sdpType, offer
		for i := range n {
			contentType, text = fmt.Sprint("multipart/mixed;boundary=", i), multipart(fmt.Sprint(i), contentType, text)
		}
		return parse(contentType, text)
	}
	headers := func(n int) *body.Set {
		return parse(mixedType, multipart("b", "text/plain"+strings.Repeat("\r\nX-A: y", n-1), "x"))
	}
	sdpLines := func(n int) *body.Set {
		return parse(sdpType, offer+strings.Repeat("a=x\r\n", n-strings.Count(offer, "\n")))
	}
	xmlLevels := func(n int) *body.Set { // the root and Params are two
		return parse(infoType, info(strings.Repeat("<a>", n-2)+strings.Repeat("</a>", n-2)))
	}
	uriHeaders := func(n int) *body.Set { return parse(listType, list(group+"?a=1"+strings.Repeat("&a=1", n-1))) }
	for says, tc := range map[string]struct {
		parse func(int) *body.Set
		limit int
	}{
		"256 parts": {parts, 256}, "8 levels": {levels, 8}, "header lines": {headers, 1000},
		"2000 lines": {sdpLines, 2000}, "64 levels": {xmlLevels, 64}, "URI": {uriHeaders, 1000},
	} {
		t.Run(says, func(t *testing.T) {
			wantSound(t, tc.parse(tc.limit))
			wantRefusal(t, tc.parse(tc.limit+1), says)
		})
	}
}

func TestInflationIsLimited(t *testing.T) {
	const gzipped = "text/plain\r\nContent-Encoding: gzip"
	wantRefusal(t, parse(gzipped, zipped(strings.Repeat("x", 1<<20))), "100 times")
	// Each part is within the ratio, and together they pass the total.
	part := zipped(strings.Repeat("x", 1<<20)) + strings.Repeat(" ", 16<<10)
	wantSound(t, parse(mixedType, multipart("b", slices.Repeat([]string{gzipped, part}, 3)...)))
	wantRefusal(t, parse(mixedType, multipart("b", slices.Repeat([]string{gzipped, part}, 5)...)), "4194304 bytes")
}
