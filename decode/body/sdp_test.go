package body_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"mccheck/decode/body"
	"mccheck/decode/sip"
)

const (
	fmtp  = "MCPTT mc_queueing;mc_priority=5;mc_implicit_request"
	offer = "v=0\r\n" +
		"o=- 42 7 IN IP4 10.0.0.7\r\n" +
		"s=-\r\n" +
		"c=IN IP4 10.0.0.7\r\n" +
		"b=AS:38\r\n" +
		"t=0 0\r\n" +
		"a=ice-lite\r\n" +
		"m=audio 4000 RTP/AVP 99 100\r\n" +
		"i=speech\r\n" +
		"c=IN IP6 2001:db8::7\r\n" +
		"b=RR:2000\r\n" +
		"a=fmtp:99 max-red=0\r\n" +
		"m=application 4002 udp MCPTT\r\n" +
		"a=candidate:1 1 UDP 2130706431 192.0.2.1 5002 typ srflx raddr 10.0.0.7 rport 4002\r\n" +
		"a=fmtp:" + fmtp + "\r\n"
)

func params(pairs ...string) (p sip.Params) {
	for i := 0; i < len(pairs); i += 2 {
		p = append(p, sip.Param{Name: pairs[i], Value: pairs[i+1]})
	}
	return p
}

var controlParams = params("mc_queueing", "", "mc_priority", "5", "mc_implicit_request", "")

func TestSDP(t *testing.T) {
	s := parse(sdpType, offer)
	wantSound(t, s)
	want := &body.SDP{SessionID: "42", Version: "7", Attributes: params("ice-lite", ""), Media: []body.Media{{
		Type: "audio", Port: 4000, Proto: "RTP/AVP", Formats: []string{"99", "100"}, Title: "speech",
		Address: netip.MustParseAddr("2001:db8::7"), Bandwidths: params("RR", "2000", "AS", "38"), Attributes: params("fmtp", "99 max-red=0"),
	}, {
		Type: "application", Port: 4002, Proto: "udp", Formats: []string{"MCPTT"},
		Address: netip.MustParseAddr("10.0.0.7"), Bandwidths: params("AS", "38"), Params: controlParams,
		Attributes: params("candidate", "1 1 UDP 2130706431 192.0.2.1 5002 typ srflx raddr 10.0.0.7 rport 4002", "fmtp", fmtp),
		Candidates: []body.Candidate{{Component: 1, Address: netip.MustParseAddrPort("192.0.2.1:5002"), Type: "srflx"}},
	}}}
	if diff := cmp.Diff(want, s.SDP, cmpopts.EquateComparable(netip.Addr{}, netip.AddrPort{})); diff != "" {
		t.Error(diff)
	}
}

func TestSoundSDPForms(t *testing.T) {
	for name, text := range map[string]string{
		"LF":                    strings.ReplaceAll(offer, "\r\n", "\n"),
		"blank name":            replaced(t, offer, "s=-", "s="),
		"repeated times":        replaced(t, offer, "t=0 0", "t=1 2\r\nr=7d 1h 0\r\nt=3 4"),
		"host name":             replaced(t, offer, "IP6 2001:db8::7", "IP6 ue.example"),
		"multicast":             replaced(t, offer, "IP6 2001:db8::7", "IP4 239.1.1.1/64"),
		"port count":            replaced(t, offer, "4000", "4000/2"),
		"letter case":           replaced(t, offer, "application 4002 udp MCPTT", "Application 4002 UDP mcptt"),
		"MCVideo":               strings.ReplaceAll(offer, "MCPTT", "MCVideo"),
		"colons":                replaced(t, offer, fmtp, strings.ReplaceAll(fmtp, ";", ":")),
		"blanks":                replaced(t, offer, fmtp, "MCPTT  mc_queueing; mc_priority = 5 ;mc_implicit_request; "),
		"format twice":          replaced(t, offer, fmtp, "MCPTT "+fmtp),
		"several fmtp lines":    replaced(t, offer, ";mc_priority", "\r\na=fmtp:other x\r\na=fmtp:MCPTT mc_priority"),
		"a rejected line first": replaced(t, offer, "m=application", "m=application 0 udp MCPTT\r\nm=application"),
	} {
		t.Run(name, func(t *testing.T) {
			s := parse(sdpType, text)
			if wantSound(t, s); s.SDP.Control() == nil {
				t.Fatal("no control line")
			}
			if diff := cmp.Diff(controlParams, s.SDP.Control().Params); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestFaultySDPIsStillRead(t *testing.T) {
	for _, tc := range []struct {
		old, with string
		kind      body.DefectKind
		says      string
	}{
		{"v=0", "v=1", body.BadSDP, "not v=0"},
		{"v=0\r\n", "", body.BadSDP, "no v= line"},
		{"s=-\r\n", "", body.BadSDP, "no s= line"},
		{"t=0 0\r\n", "", body.BadSDP, "no t= line"},
		{"c=IN IP4 10.0.0.7\r\n", "", body.BadSDP, "no c= line for its application media"},
		{"- 42 7", "- x 7", body.BadSDP, "numeric ID"},
		{"c=IN IP6", "c=IN IP4", body.BadSDP, "such an address"},
		{"2001:db8::7", "[2001:db8::7]", body.BadSDP, "such an address"},
		{"t=0 0", "t=0", body.BadSDP, "stop time"},
		{"AS:38", "AS:38.5", body.BadSDP, "whole number"},
		{"4000", "70000", body.BadSDP, "a port"},
		{" 99 100", "", body.BadSDP, "formats"},
		{"i=speech", "x=secret", body.BadSDP, "known type"},
		{"b=AS:38\r\nt=0 0", "t=0 0\r\nb=AS:38", body.SDPLayout, "b= is out of order"},
		{"t=0 0\r\na=ice-lite\r\nm=audio 4000 RTP/AVP 99 100", "m=audio 4000 RTP/AVP 99\r\nt=0 0", body.SDPLayout, "t= is out of order"},
		{"m=audio", "\r\nm=audio", body.SDPLayout, "empty"},
		{"m=application", "  m=application", body.SDPLayout, "indented"},
		{"request\r\n", "request", body.SDPLayout, "no line end"},
	} {
		t.Run(tc.says, func(t *testing.T) {
			s := parse(sdpType, replaced(t, offer, tc.old, tc.with))
			if wantDefect(t, s, tc.kind, tc.says); len(s.SDP.Media) != 2 || len(s.SDP.Control().Params) != 3 {
				t.Errorf("%+v", s.SDP)
			}
		})
	}
}

func TestWhatIsNoSDP(t *testing.T) {
	s := parse(sdpType, groupInfo)
	if wantDefect(t, s, body.BadSDP, "no session description"); s.SDP != nil {
		t.Errorf("%+v", s.SDP)
	}
}

func TestBadlyDamagedSDPStaysSmall(t *testing.T) {
	text := replaced(t, offer, "b=AS:38\r\n", strings.Repeat("b=AS:38\r\n", 900))
	for i := range 900 {
		text += "m=" + strings.Repeat("x", i%30) + "\r\n"
	}
	s := parse(sdpType, text)
	if n := len(s.SDP.Media[0].Bandwidths); len(s.Defects) != 4 || n > 10 {
		t.Errorf("%d defects, %d bandwidths", len(s.Defects), n)
	}
}
