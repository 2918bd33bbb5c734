package field

import (
	"bytes"
	"strings"
	"testing"

	"mccheck/decode"
	"mccheck/decode/trace"
	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
)

// messages returns the first message of each name in a call over a pre-established session and an on-demand one.
func messages(t *testing.T, carriers ...carry.Carrier) map[string]*trace.Message {
	t.Helper()
	s := scenario.New()
	c := s.UE.Call(scenario.Emergency, scenario.ImplicitRequest)
	c.SS.Send(scenario.FloorGranted, scenario.Indicator(scenario.BitEmergency|scenario.BitQueueing), scenario.FloorPriority(3)).AskAck()
	session := s.UE.PreEstablish()
	session.Join(scenario.Chat)
	decoded, err := decode.Read(t.Context(), decode.Options{}, decode.Source{Reader: bytes.NewReader(s.Bytes(carriers...))})
	if err != nil {
		t.Fatal(err)
	}
	first := map[string]*trace.Message{}
	for _, call := range decoded.Calls {
		for _, m := range call.Messages {
			if first[m.Name()] == nil {
				first[m.Name()] = m
			}
		}
	}
	return first
}

func apply(t *testing.T, m *trace.Message, row string) Outcome {
	t.Helper()
	words := strings.Fields(row)
	path, err := Parse(words[0])
	test := Test{Operator: Operator(words[1]), Operands: words[2:]}
	if err == nil {
		err = path.Validate(test)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path.Apply(test, path.Read(m, nil))
}

func TestRowsHoldAndBreak(t *testing.T) {
	all := messages(t)
	for name, pairs := range map[string][][2]string{
		"INVITE": {
			{"request-uri is " + scenario.MCPTT.PSI(), "request-uri is sip:other@mc.example"},
			{"header.resource-priority present", "header.Priv-Answer-Mode present"},
			{"header.Priv-Answer-Mode not Auto", "header.Max-Forwards not 70"},
			{"header.Accept-Contact.explicit present", "header.Accept-Contact.video present"},
			{"header.Contact.+g.3gpp.icsi-ref contains icsi.mcptt", "header.Contact.+g.3gpp.icsi-ref contains icsi.mcvideo"},
			{"option-tags has TIMER", "option-tags has timer foo"},
			{"body has application/sdp", "body is application/sdp"},
			{"body.text contains m=audio", "body.text contains m=video"},
			{"sdp.media is audio application", "sdp.media is audio"},
			{"sdp.mc_priority at-most 5", "sdp.mc_priority at-most 4"},
			{"sdp.mc_ssrc at-most 4", "sdp.mc_implicit_request absent"},
			{"info.emergency-ind is true", "info.session-type is Prearranged"},
			{"list absent", "entry.uri present"},
		},
		"REFER": {
			{"list.entries is 1", "info present"},
			{"entry.uri is " + scenario.GroupID, "entry.info.session-type is prearranged"},
			{"entry.header.Accept-Contact present", "entry.sdp absent"},
		},
		"Floor Granted": {
			{"control.ack is true", "control.subtype is 0b00001"},
			{"control.indicator has emergency queueing", "control.indicator is emergency"},
			{"control.indicator not normal", "control.indicator not queueing"},
			{"control.priority is 2 0x03", "control.priority at-most 2"},
		},
	} {
		for _, pair := range pairs {
			if holds, broken := apply(t, all[name], pair[0]), apply(t, all[name], pair[1]); holds != Holds || broken != Broken {
				t.Errorf("%s: %q gives %d and %q gives %d", name, pair[0], holds, pair[1], broken)
			}
		}
	}
}

func TestWhatIsHiddenIsUnknown(t *testing.T) {
	cut, sealed := messages(t, carry.SnapLength(700))["INVITE"], messages(t, carry.SRTCP)["Protected message, subtype 17"]
	for _, tc := range []struct {
		m    *trace.Message
		row  string
		want Outcome
	}{
		{cut, "header.Max-Forwards is 70", Holds},
		{cut, "header.Answer-Mode absent", Unknown},
		{cut, "info.emergency-ind is true", Unknown},
		{sealed, "control.ack is false", Broken},
		{sealed, "control.indicator has emergency", Unknown},
	} {
		if got := apply(t, tc.m, tc.row); got != tc.want {
			t.Errorf("%q gives %d, want %d", tc.row, got, tc.want)
		}
	}
}
