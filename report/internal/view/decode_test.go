package view

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

func sipMessage(t testing.TB, head, contentType, content string) *trace.Message {
	t.Helper()
	text := fmt.Sprintf("%s\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\nf: <sip:a@b>;tag=1\r\nTo: <sip:c@d>\r\nCall-ID: 1\r\n"+
		"CSeq: 1 REFER\r\nMax-Forwards: 70\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s", head, contentType, len(content), content)
	m, err := sip.Parse(text, false)
	if err != nil {
		t.Fatal(err)
	}
	return &trace.Message{SIP: m, Body: body.Parse(m, nil)}
}

const (
	infoType = "application/vnd.3gpp.mcptt-info+xml"
	infoText = `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><mcptt-access-token><mcpttString>` + testSecret +
		`</mcpttString></mcptt-access-token><session-type>chat</session-type><emergency-ind>` + "\r\n<mcpttBoolean>true</mcpttBoolean>\r\n" +
		`</emergency-ind></mcptt-Params></mcpttinfo>`
	sdpText = "v=0\r\no=- 1 1 IN IP4 10.0.0.7\r\ns=-\r\nc=IN IP4 10.0.0.7\r\nt=0 0\r\nm=audio 4000 RTP/SAVP 0\r\n" +
		"a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:" + testSecret + "\r\nm=application 4002 udp MCPTT\r\na=fmtp:MCPTT mc_queueing;mc_priority=5\r\n"
	multipart = "--b\r\nContent-Type: application/sdp\r\n\r\n" + sdpText + "\r\n--b\r\nContent-Type: " + infoType + "\r\n\r\n" + infoText +
		"\r\n--b\r\nContent-Type: application/mikey\r\n\r\n" + testSecret + "\r\n--b--\r\n"
)

func refer(t testing.TB) *trace.Message {
	entry := "sip:group@mc.example?Answer-Mode=Auto&amp;Content-Type=" + url.QueryEscape("multipart/mixed;boundary=b") +
		"&amp;body=" + strings.ReplaceAll(url.QueryEscape(multipart), "+", "%20")
	return sipMessage(t, "REFER sip:s@mc.example SIP/2.0", "application/resource-lists+xml",
		`<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="`+entry+`"/></list></resource-lists>`)
}

func marked(m *trace.Message, field result.Field) []string {
	lines := Decode(m)
	var texts []string
	for _, i := range Marks(lines, field) {
		texts = append(texts, lines[i].Text)
	}
	return texts
}

func TestMarks(t *testing.T) {
	invite := sipMessage(t, "INVITE sip:s@mc.example SIP/2.0\r\nSubject: a,\r\n b", "multipart/mixed;boundary=b", multipart)
	ack := &trace.Message{Control: control.Parse([]byte("\x8a\xcc\x00\x04\x11\x22\x33\x44MCPT\x0a\x02\x00\x02\x0c\x02\x01\x00"), false)[0]}
	for _, c := range []struct {
		message *trace.Message
		field   result.Field
		want    []string
	}{
		{invite, "request-uri", []string{"INVITE sip:s@mc.example SIP/2.0"}},
		{invite, "header.from", []string{"f: <sip:a@b>;tag=1"}},
		{invite, "header.Subject", []string{"Subject: a,", " b"}},
		{invite, "header.Contact", nil},
		{invite, "", nil},
		{invite, "sdp.mc_priority", []string{"a=fmtp:MCPTT mc_queueing;mc_priority=5"}},
		{invite, "sdp.mc_granted", nil},
		{invite, "sdp.audio", []string{"m=audio 4000 RTP/SAVP 0"}},
		{invite, "info.session-type", []string{"<session-type>chat</session-type>"}},
		{invite, "info.emergency-ind", []string{"<emergency-ind>", "<mcpttBoolean>true</mcpttBoolean>", "</emergency-ind></mcptt-Params></mcpttinfo>"}},
		{refer(t), "info.session-type", nil},
		{refer(t), "entry.info.session-type", []string{"<session-type>chat</session-type>"}},
		{refer(t), "entry.header.Answer-Mode", []string{"Answer-Mode: Auto"}},
		{refer(t), "entry.uri", []string{"[list entry] sip:group@mc.example"}},
		{ack, "control.source", []string{"Source: 2 (controlling function)"}},
		{ack, "control.subtype", []string{"Subtype: 10 (01010)"}},
	} {
		if diff := cmp.Diff(c.want, marked(c.message, c.field)); diff != "" {
			t.Errorf("%s of %s (-want +got):\n%s", c.field, c.message.Name(), diff)
		}
	}
}

func TestDecodeShowsNoSecret(t *testing.T) {
	const start = "REGISTER sip:mc.example SIP/2.0"
	decrypted := sipMessage(t, start, infoType, `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"/>`)
	decrypted.Body.Info = &body.Info{Elements: []body.Element{{Name: body.AccessToken, Tag: "mcptt-access-token", Value: testSecret, Encrypted: true}}}
	for name, m := range map[string]*trace.Message{
		"header":           sipMessage(t, start+"\r\nAuthorization: Digest\r\n response=\""+testSecret+`"`, "text/plain", "a"),
		"no header":        sipMessage(t, start+"\r\nAuthorization Digest response="+testSecret, "text/plain", "a"),
		"multipart":        sipMessage(t, start, "multipart/mixed;boundary=b", multipart),
		"wrong boundary":   sipMessage(t, start, "multipart/mixed;boundary=other", multipart),
		"wrong type":       sipMessage(t, start, "text/plain", multipart),
		"lone MIKEY":       sipMessage(t, start, "application/mikey", testSecret),
		"in a list entry":  refer(t),
		"decrypted":        decrypted,
		"broken info body": sipMessage(t, start, infoType, infoText[:len(infoText)-5]),
	} {
		all := fmt.Sprint(Decode(m), Summary(m))
		if strings.Contains(all, testSecret) || !strings.Contains(all, Masked) {
			t.Errorf("%s: %s", name, all)
		}
	}
}

func TestDecodeKeepsALineThatIsNoHeader(t *testing.T) {
	m := sipMessage(t, "OPTIONS sip:a@b SIP/2.0\r\nno colon \x1b here", "text/plain", "\x00\x01")
	lines := Decode(m)
	if got := lines[1].Text; got != `no colon \x1b here` {
		t.Errorf("line 2 is %q", got)
	}
	if all := fmt.Sprint(lines); !strings.Contains(all, "[malformed: ") || !strings.Contains(all, "[not plain text, 2 octets]") {
		t.Error(all)
	}
}

func TestSummaryLooksIntoAListEntry(t *testing.T) {
	const want = "chat, sip:group@mc.example, emergency-ind=true, SDP audio MCPTT mc_queueing mc_priority=5"
	if got := Summary(refer(t)); !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(refer(f).SIP.Raw)
	f.Add(sipMessage(f, "SIP/2.0 200 OK", "multipart/mixed;boundary=b", multipart).SIP.Raw)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := sip.Parse(text, false)
		if err != nil {
			return
		}
		m := &trace.Message{SIP: s, Body: body.Parse(s, nil)}
		for _, line := range append(Decode(m), Line{Text: Summary(m)}) {
			if Escape(line.Text) != line.Text {
				t.Errorf("unescaped: %q", line.Text)
			}
		}
	})
}
