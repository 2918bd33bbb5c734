package scenario_test

import (
	"bytes"
	"io"
	"mime"
	"mime/multipart"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/google/go-cmp/cmp"

	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
)

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// partTypes opens a body with the standard library's parsers, and the body of a list entry too.
func partTypes(t *testing.T, contentType, body string) []string {
	t.Helper()
	mediaType, params, _ := mime.ParseMediaType(contentType)
	if strings.HasSuffix(mediaType, "+xml") {
		doc := etree.NewDocument()
		if err := doc.ReadFromString(body); err != nil {
			t.Fatalf("%v in %s", err, body)
		}
		if entry := doc.FindElement("//entry"); entry != nil {
			_, query, _ := strings.Cut(entry.SelectAttrValue("uri", ""), "?")
			headers, _ := url.ParseQuery(query)
			return append([]string{"list"}, partTypes(t, headers.Get("Content-Type"), headers.Get("body"))...)
		}
	}
	if mediaType != "multipart/mixed" {
		return strings.Fields(strings.NewReplacer("application/", "", "vnd.3gpp.", "", "+xml", "").Replace(mediaType))
	}
	var types []string
	for parts := multipart.NewReader(strings.NewReader(body), params["boundary"]); ; {
		p, err := parts.NextPart()
		if err == io.EOF {
			return types
		} else if err != nil {
			t.Fatalf("%v in %s", err, body)
		}
		text, _ := io.ReadAll(p)
		types = append(types, partTypes(t, p.Header.Get("Content-Type"), string(text))...)
	}
}

func parts(t *testing.T, m *scenario.Message) string {
	t.Helper()
	equal(t, m.Label()+": Content-Length", m.Header("Content-Length"), strconv.Itoa(len(m.Body())))
	return strings.Join(partTypes(t, m.Header("Content-Type"), m.Body()), " ")
}

func TestEveryFlowIsWellFormedAndReproducible(t *testing.T) {
	for i, f := range append(scenario.Flows(), scenario.Faults()...) {
		s, stack := scenario.Flow(f.Name), carry.RandomStack(uint64(i))
		for _, m := range s.Messages() {
			if m.Kind() == carry.SIP {
				equal(t, f.Name+" "+m.Label()+" has parts", parts(t, m) != "", m.Body() != "")
			}
		}
		first := s.Bytes(stack...)
		if !bytes.Equal(first, s.Bytes(stack...)) || !bytes.Equal(first, scenario.Flow(f.Name).Bytes(stack...)) {
			t.Errorf("%s over %v gave different bytes", f.Name, stack)
		}
	}
}

func TestBodies(t *testing.T) {
	ue := scenario.New().UE
	session := ue.PreEstablish()
	equal(t, "session", parts(t, session.Invite), "sdp")
	equal(t, "group", parts(t, ue.Dial(scenario.MCVideo).Invite), "sdp mcvideo-info mcptt-signed")
	equal(t, "private", parts(t, ue.Dial(scenario.Private).Invite), "sdp mcptt-info list mcptt-signed")
	equal(t, "REFER", parts(t, session.Refer()), "list sdp mcptt-info")
	equal(t, "outer part removed", parts(t, ue.Dial().Invite.RemovePart("sdp")), "mcptt-info mcptt-signed")
	equal(t, "first inner part removed", parts(t, session.Refer().RemovePart("application/sdp")), "list mcptt-info")
	equal(t, "last inner part removed", parts(t, session.Refer().RemovePart("mcptt-info")), "list sdp")
	equal(t, "body removed", parts(t, ue.Dial().Invite.SetBody("", "")), "")

	refer := session.Refer().RemoveLine("client-id").Replace("i=speech", "i=a b")
	equal(t, "edited REFER", parts(t, refer), "list sdp mcptt-info")
	equal(t, "line is kept", strings.Contains(refer.Body(), "client-id"), false)
	equal(t, "replacement is escaped", strings.Contains(refer.Body(), "i%3Da%20b"), true)
}

func TestOfferAndAnswer(t *testing.T) {
	const both = "mc_queueing;mc_priority=5"
	fmtp := func(m *scenario.Message) string {
		_, rest, _ := strings.Cut(m.Body(), "a=fmtp:MCPTT ")
		line, _, _ := strings.Cut(rest, "\r\n")
		return line
	}
	for option, want := range map[scenario.Option][2]string{
		scenario.Chat:            {both + ";mc_granted", both},
		scenario.ImplicitRequest: {both + ";mc_granted;mc_implicit_request", both + ";mc_implicit_request"},
		scenario.ImplicitGrant:   {both + ";mc_granted;mc_implicit_request", both + ";mc_granted;mc_implicit_request"},
		scenario.ImplicitRefused: {both + ";mc_granted;mc_implicit_request", both},
		scenario.NoQueueing:      {"mc_priority=5;mc_granted", "mc_priority=5"},
		scenario.MaxPriority(0):  {"mc_queueing;mc_granted", "mc_queueing"},
		scenario.NoFloorControl:  {"", ""},
	} {
		s := scenario.New()
		s.UE.Call(option)
		equal(t, "fmtp", [2]string{fmtp(s.Get("INVITE")), fmtp(s.Get("200 INVITE"))}, want)
	}
}

func TestUpgradeAndCancel(t *testing.T) {
	s := scenario.Flow("field/emergency")
	for label, want := range map[string][2]string{
		"INVITE#2": {"mcpttp.14", `<emergency-ind type="Normal"><mcpttBoolean>true`},
		"INVITE#3": {"mcpttp.1", `<emergency-ind type="Normal"><mcpttBoolean>false`},
	} {
		m := s.Get(label)
		equal(t, label+": Resource-Priority", m.Header("Resource-Priority"), want[0])
		equal(t, label+": indicator", strings.Contains(m.Body(), want[1]), true)
		equal(t, label+": To", m.Header("To"), s.Get("200 INVITE").Header("To"))
	}
	equal(t, "CSeq", s.Get("BYE").Header("CSeq"), "4 BYE")
}

func TestCancelStaysInTheTransaction(t *testing.T) {
	s := scenario.New()
	s.UE.Ring(scenario.Private, scenario.Manual).Cancel()
	equal(t, "labels", s.Labels(), []string{"INVITE", "CANCEL", "200 CANCEL", "487 INVITE", "ACK"})
	for _, m := range s.Messages() {
		equal(t, m.Label()+": Via", m.Header("Via"), s.Get("INVITE").Header("Via"))
	}
	equal(t, "To of the CANCEL", s.Get("CANCEL").Header("To"), s.Get("INVITE").Header("To"))
	equal(t, "To of the ACK", s.Get("ACK").Header("To"), s.Get("487 INVITE").Header("To"))
}

func TestHeaderEdits(t *testing.T) {
	m := scenario.New().UE.Receive("MESSAGE").
		SetURI("sip:a@b").SetHeader("accept-contact", "*").RemoveHeader("Via").ReplaceInHead("Max-Forwards: 70", "Max-Forwards: 0").
		RemoveHeader("From").RemoveHeader("Call-ID").Warn("110 no").SetBody("text/plain", "hi")
	equal(t, "message", strings.Split(string(m.Bytes()), "\r\n"), []string{
		"MESSAGE sip:a@b SIP/2.0", "Max-Forwards: 0", "To: <sip:impu-1@ims.example>", "CSeq: 101 MESSAGE", "accept-contact: *",
		"P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt", `Warning: 399 mc.example "110 no"`,
		"Content-Type: text/plain", "Content-Length: 2", "", "hi",
	})
}
