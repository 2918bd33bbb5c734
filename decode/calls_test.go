package decode_test

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode"
	"mccheck/decode/trace"
	sc "mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
)

func read(t *testing.T, opts decode.Options, s *sc.Scenario, carriers ...carry.Carrier) *trace.Trace {
	t.Helper()
	decoded, err := decode.Read(t.Context(), opts, decode.Source{Name: "capture", Reader: bytes.NewReader(s.Bytes(carriers...))})
	if err != nil {
		t.Fatal(err)
	}
	return decoded
}

// expectCalls compares a line for each call: its UE, its kind, and how many SIP, control and RTP packets it holds.
func expectCalls(t *testing.T, decoded *trace.Trace, want ...string) {
	t.Helper()
	var got []string
	for _, c := range decoded.Calls {
		var sip, rtp int
		for _, m := range c.Messages {
			if m.SIP != nil {
				sip++
			}
		}
		for _, b := range c.Bursts {
			rtp += b.Packets
		}
		got = append(got, fmt.Sprintf("%s %q %d/%d/%d", c.UE.Address, c.Kind, sip, len(c.Messages)-sip, rtp))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// turn has 5 control messages and 10 RTP packets.
func turn(c *sc.Call) *sc.Call {
	c.Turn(200 * time.Millisecond)
	return c
}

const (
	first  = `10.0.0.7 "prearranged" 6/5/10`
	second = `10.0.0.8 "prearranged" 5/5/10`
)

func twoUEs() *sc.Scenario {
	s := sc.New()
	a, b := s.UE.Call(), s.AddUE().Called()
	turn(a)
	turn(b).SS.HangUp()
	a.UE.HangUp()
	return s
}

func TestUEsAreFoundWithoutRegistration(t *testing.T) {
	expectCalls(t, read(t, decode.Options{}, twoUEs()), first, second)
}

func TestOneUEIsSelected(t *testing.T) {
	for _, ue := range []string{"10.0.0.8", sc.New().AddUE().Addr.String(), sc.New().AddUE().Identity} {
		decoded := read(t, decode.Options{UE: ue}, twoUEs())
		expectCalls(t, decoded, second)
		if !slices.Equal(decoded.Unselected, []string{"10.0.0.7"}) {
			t.Errorf("%s leaves out %v", ue, decoded.Unselected)
		}
	}
}

func TestBadOptionsAreNamed(t *testing.T) {
	for want, opts := range map[string]decode.Options{
		"neither an IP address": {UE: "phone"},
		"16 octets, not 3":      {CSKs: [][]byte{{1, 2, 3}}},
		"not 1 and 0":           {SRTCPKeys: []decode.SRTCPKey{{Key: []byte{1}}}},
	} {
		if _, err := decode.Read(t.Context(), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBothEndsOnOneAddress(t *testing.T) {
	s := sc.New()
	s.Server, s.Media = netip.AddrPortFrom(s.UE.Addr.Addr(), 5090), s.UE.Addr.Addr()
	turn(s.UE.Call()).UE.HangUp()
	decoded := read(t, decode.Options{}, s)
	expectCalls(t, decoded, first)
	if from := decoded.Calls[0].Originator; from != trace.FromUE {
		t.Errorf("the call is from the %s", from)
	}
}

// onPortsOf moves the media of the messages from an index on to the ends that an earlier call used.
func onPortsOf(s *sc.Scenario, from int, labels ...string) {
	for _, label := range labels {
		ue, network := s.Get(label).Route()
		ueNow, networkNow := s.Get(label + "#2").Route()
		move := map[netip.AddrPort]netip.AddrPort{ueNow: ue, networkNow: network}
		for _, m := range s.Messages()[from:] {
			if src, dst := m.Route(); move[src].IsValid() {
				m.Reroute(move[src], move[dst])
			}
			for now, before := range move {
				if port := fmt.Sprintf(" %d ", now.Port()); m.Kind() == carry.SIP && strings.Contains(m.Body(), port) {
					m.Replace(port, fmt.Sprintf(" %d ", before.Port()))
				}
			}
		}
	}
}

func TestPortsUsedAgainGoToTheCallInProgress(t *testing.T) {
	for _, carriers := range [][]carry.Carrier{nil, {carry.NAT}} {
		s := sc.New()
		turn(s.UE.Call()).UE.HangUp()
		from := len(s.Messages())
		turn(s.UE.Call()).UE.HangUp()
		onPortsOf(s, from, "Floor Request", "RTP")
		decoded := read(t, decode.Options{}, s, carriers...)
		want := strings.Replace(first, "10.0.0.7", decoded.UEs[0].Address.String(), 1)
		expectCalls(t, decoded, want, want)
	}
}

func TestUEsBehindOneNATAreToldApart(t *testing.T) {
	decoded := read(t, decode.Options{}, twoUEs(), carry.NAT)
	expectCalls(t, decoded, `198.51.100.1 "prearranged" 6/5/10`, `198.51.100.1 "prearranged" 5/5/10`)
	if len(decoded.UEs) != 2 || decoded.UEs[0].Name == decoded.UEs[1].Name {
		t.Errorf("%d UEs", len(decoded.UEs))
	}
}

func TestAFlowThatFitsTwoCallsIsNotGuessed(t *testing.T) {
	s := sc.New()
	a, b := s.UE.Call(), s.AddUE().Call()
	_, shared := a.Ask().Route()
	from, own := b.Ask().Route()
	s.Get("Floor Request#2").Reroute(from, shared)
	s.Get("200 INVITE#2").Replace(fmt.Sprint(" ", own.Port(), " "), fmt.Sprint(" ", shared.Port(), " "))
	decoded := read(t, decode.Options{}, s, carry.NAT)
	if len(decoded.Unread) != 1 || decoded.Unread[0].Reason != trace.AmbiguousFlow {
		t.Fatalf("unread: %v", decoded.Unread)
	}
	for _, c := range decoded.Calls[:2] {
		if len(c.Messages) != 4 || len(c.UE.Holes) == 0 {
			t.Errorf("call %d has %d messages and %d holes", c.ID, len(c.Messages), len(c.UE.Holes))
		}
	}
}

func TestCaptureThatBeginsInMidCall(t *testing.T) {
	s := sc.New()
	turn(s.UE.Call()).UE.HangUp()
	expectCalls(t, read(t, decode.Options{}, s.StartAt("Floor Request")), `10.0.0.7 "" 2/5/10`)
}

func TestServiceOfAnEncryptedCallIsNotGuessed(t *testing.T) {
	s := sc.New()
	turn(s.UE.Call(sc.MCVideo))
	if c := read(t, decode.Options{}, s, carry.SRTCP).Calls[0]; c.ServiceUnknown || c.Service != trace.MCVideo {
		t.Errorf("with its SDP, the call is %s", c.Service)
	}
	if c := read(t, decode.Options{UE: "10.0.0.7"}, s, carry.SRTCP, carry.TLS13).Calls[0]; !c.ServiceUnknown {
		t.Errorf("without its SDP, the call is %s", c.Service)
	}
}

func TestCallsOverASessionAreCutOut(t *testing.T) {
	s := sc.New()
	c := s.UE.PreEstablish()
	c.Join(sc.Chat)
	turn(c).Leave()
	c.Joined()
	decoded := read(t, decode.Options{}, s)
	expectCalls(t, decoded, `10.0.0.7 "pre-established" 4/0/0`, `10.0.0.7 "chat" 4/7/10`, `10.0.0.7 "prearranged" 0/2/0`)
	if session := decoded.Calls[0]; !slices.Equal(session.Carried, decoded.Calls[1:]) || decoded.Calls[1].Session != session {
		t.Error("the calls are not linked to their session")
	}
}

func TestARetransmissionIsFoldedAndACopyDropped(t *testing.T) {
	s := sc.New()
	c := s.UE.Dial()
	c.Invite.Repeat(500 * time.Millisecond)
	s.Wait(time.Second)
	turn(c.Accept()).UE.HangUp()
	for _, carriers := range [][]carry.Carrier{nil, {carry.Twice}, {carry.TwoHops}} {
		decoded := read(t, decode.Options{}, s, carriers...)
		expectCalls(t, decoded, first)
		if repeats := decoded.Calls[0].Setup.Repeats; len(repeats) != 1 {
			t.Errorf("%v: %d repeats", carriers, len(repeats))
		}
	}
}

func TestControlOnThePortsOfTheMediaIsBound(t *testing.T) {
	s := sc.New()
	c := s.UE.Call()
	from, to := c.UE.Talk(20 * time.Millisecond).Route()
	c.Ask().Reroute(netip.AddrPortFrom(from.Addr(), from.Port()+1), netip.AddrPortFrom(to.Addr(), to.Port()+1))
	expectCalls(t, read(t, decode.Options{}, s), `10.0.0.7 "prearranged" 4/1/1`)
}

func TestAFloodOfResponsesIsRefused(t *testing.T) {
	s := sc.New()
	c := s.UE.Ring()
	for i := range 300 {
		c.Invite.Respond(183).SetHeader("RSeq", fmt.Sprint(i+1))
	}
	decoded := read(t, decode.Options{}, s)
	if u := decoded.Unread; len(u) != 1 || u[0].Reason != trace.OverLimit || u[0].Count != 44 || len(decoded.UEs[0].Holes) == 0 {
		t.Errorf("unread: %+v", u)
	}
}
