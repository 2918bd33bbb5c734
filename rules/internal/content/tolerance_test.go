package content

import (
	"slices"
	"strings"
	"testing"
	"time"

	sc "mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

func TestReadyFlowsAreClean(t *testing.T) {
	for _, ready := range sc.Flows() {
		t.Run(ready.Name, func(t *testing.T) {
			for _, set := range []settings.Settings{settings.Default(), bench()} {
				if found := judge(t, sc.Flow(ready.Name), set, carry.TCP); len(found) > 0 {
					t.Error(show(found))
				}
			}
		})
	}
}

func TestLargeRequestOverTCP(t *testing.T) {
	if found := ofRule(judge(t, play(video), settings.Default(), carry.TCP), "request.size"); len(found) > 0 {
		t.Error(show(found))
	}
}

// retried has the server challenge the INVITE, which the UE sends again.
func retried(code int) flow {
	return func(s *sc.Scenario) {
		first := s.UE.Dial()
		first.Reject(code)
		second := s.UE.Dial()
		callID := second.Invite.Header("Call-ID")
		second.Accept().UE.HangUp()
		for _, m := range s.Messages() {
			if m.Header("Call-ID") == callID {
				number, method, _ := strings.Cut(m.Header("CSeq"), " ")
				m.SetHeader("Call-ID", first.Invite.Header("Call-ID")).SetHeader("CSeq", "1"+number+" "+method)
			}
		}
	}
}

// variants are conforming flows that a careless rule would find fault with.
var variants = map[string]flow{
	"both tags in one Accept-Contact": func(s *sc.Scenario) {
		voice(s)
		s.Get("INVITE").SetHeader("Accept-Contact", `*;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3aurn-7%3a3gpp-service.ims.icsi.mcptt";explicit;require`)
	},
	"a Contact with both services": func(s *sc.Scenario) {
		video(s)
		s.Get("INVITE").ReplaceInHead(`>;+g.3gpp.mcvideo;+g.3gpp.icsi-ref="`,
			`>;+g.3gpp.mcptt;+g.3gpp.mcvideo;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt,`)
	},
	"refresher=uac": func(s *sc.Scenario) { video(s); s.Get("INVITE").SetHeader("Session-Expires", "1800; refresher = UAC") },
	"types without +xml": func(s *sc.Scenario) {
		referred(s)
		s.Get(calling).Replace("mcptt-info+xml", "mcptt-info").Replace("resource-lists+xml", "resource-lists")
	},
	"fmtp joined by colons": func(s *sc.Scenario) { voice(s); s.Get("INVITE").Replace(";mc_", ":mc_") },
	"booleans as digits": func(s *sc.Scenario) {
		dial(sc.Emergency)(s)
		s.Get("INVITE").Replace(">true<", ">1<").Replace(">false<", ">0<")
	},
	"an extension": func(s *sc.Scenario) {
		voice(s)
		s.Get("INVITE").Replace("</mcptt-Params>", "<anyExt><functional-alias-URI>sip:a@b</functional-alias-URI></anyExt></mcptt-Params>")
	},
	"an SSRC in the answer alone": func(s *sc.Scenario) { voice(s); s.Get("200 INVITE").Replace("mc_queueing", "mc_queueing;mc_ssrc=7") },
	"an answer that renumbers the codec": func(s *sc.Scenario) {
		answer()(s)
		s.Get("200 INVITE").Replace("AVP 9", "AVP 10").Replace("rtpmap:9", "rtpmap:10").Replace("fmtp:9", "fmtp:10")
	},
	"a private call with no floor control": dial(sc.Private, sc.NoFloorControl),
	"a forced answer": func(s *sc.Scenario) {
		dial(sc.Private)(s)
		s.Get("INVITE").RemoveHeader("Answer-Mode").SetHeader("Priv-Answer-Mode", "Auto;require")
	},
	"a REFER's list under its own type": func(s *sc.Scenario) {
		referred(s)
		m := s.Get(calling)
		id := strings.Replace(m.Header("Refer-To"), "cid:", "", 1)
		list := m.Body()[strings.Index(m.Body(), "<?xml"):strings.LastIndex(m.Body(), "--outer-part--")]
		m.SetBody("application/resource-lists+xml", list).SetHeader("Content-ID", id).SetHeader("Refer-To", strings.Replace(m.Header("Refer-To"), "@", "%40", 1))
	},
	"a REFER and its 200 with no SDP": func(s *sc.Scenario) {
		referred(s)
		s.Get(calling).RemovePart("application/sdp")
		s.Get("200 REFER").SetBody("", "")
	},
	"two calls over one session": func(s *sc.Scenario) {
		referred(s)
		s.Wait(3 * time.Second)
		s.Call.Join(sc.Chat)
		s.Call.Leave()
		s.Call.UE.HangUp()
	},
	"a server without the session timer": func(s *sc.Scenario) {
		answer()(s)
		s.Get("INVITE").SetHeader("Supported", "100rel").RemoveHeader("Session-Expires")
		s.Get("200 INVITE").RemoveHeader("Require").RemoveHeader("Session-Expires")
	},
	"a server that refreshes by itself": func(s *sc.Scenario) {
		answer()(s)
		s.Get("INVITE").SetHeader("Session-Expires", "1800;refresher=uac")
		s.Get("200 INVITE").SetHeader("Session-Expires", "1800;refresher=uac")
	},
	"a refresh that repeats the first offer": func(s *sc.Scenario) {
		modify(with(sc.MCVideo, sc.ImplicitRequest))(s)
		s.Get("INVITE#2").SetBody(s.Get("INVITE").Header("Content-Type"), s.Get("INVITE").Body())
	},
	"a refresh by UPDATE": func(s *sc.Scenario) {
		c := s.UE.Call()
		c.UE.Request("UPDATE").Respond(200)
		c.SS.Request("INFO").Respond(200)
		c.UE.HangUp()
	},
	"an upgrade by the server that the UE cancels": func(s *sc.Scenario) {
		c := s.UE.Called()
		c.SS.Modify(sc.Emergency)
		c.UE.Modify(sc.Normal)
		c.SS.HangUp()
	},
	"a moved session": refreshed,
	"a strict router": func(s *sc.Scenario) {
		voice(s)
		s.Get("200 INVITE").SetHeader("Record-Route", "<sip:old.example>")
		for _, label := range []string{"ACK", "BYE"} {
			s.Get(label).SetURI("sip:old.example").SetHeader("Route", "<"+s.Call.SessionID+">")
		}
	},
	"a NAT whose address the UE adopts": func(s *sc.Scenario) {
		voice(s)
		s.Get("200 INVITE").ReplaceInHead(";branch", ";received=203.0.113.9;rport=4000;branch")
		s.Get("ACK").ReplaceInHead("UDP "+s.UE.Addr.String(), "UDP 203.0.113.9:4000")
	},
	"a fork that only rings": func(s *sc.Scenario) {
		c := s.UE.Dial(sc.Private, sc.Manual)
		c.Invite.Respond(180).SetHeader("To", "<"+sc.MCPTT.PSI()+">;tag=fork").SetHeader("Contact", "<sip:fork@b>").RemoveHeader("Record-Route")
		c.Accept().UE.HangUp()
	},
	"a call that rejoins its session": func(s *sc.Scenario) {
		voice(s)
		session := s.Call.SessionID
		voice(s)
		s.Get("INVITE#2").SetURI(session)
	},
	"a 407":                             retried(407),
	"a 422":                             retried(422),
	"a cancelled call":                  cancelled,
	"a long ring":                       func(s *sc.Scenario) { s.UE.Ring(sc.Private, sc.Manual).Invite.Respond(180) },
	"a manual group call with only 100": func(s *sc.Scenario) { s.UE.Ring(sc.Manual).Invite.Respond(100) },
	"crossing BYEs": func(s *sc.Scenario) {
		c := s.UE.Call()
		ours, theirs := c.UE.Request("BYE"), c.SS.Request("BYE")
		ours.Respond(481)
		theirs.Respond(481)
	},
	"retransmissions": func(s *sc.Scenario) {
		c := s.UE.Dial()
		c.Invite.Repeat(time.Second / 2)
		s.Wait(time.Second)
		c.Accept()
		s.Get("200 INVITE").Repeat(time.Second / 2)
		s.Get("ACK").Postpone(time.Second)
	},
}

func TestConformingVariants(t *testing.T) {
	for name, f := range variants {
		t.Run(name, func(t *testing.T) {
			for _, set := range []settings.Settings{settings.Default(), bench()} {
				if found := keep(judge(t, play(f), set), errs, warns); len(found) > 0 {
					t.Fatal(show(found))
				}
			}
		})
	}
}

// A capture that starts late, stops early, cuts a message or misses one in a way that shows must not turn into a fault.
func TestDamageGivesNoError(t *testing.T) {
	type damage func(s *sc.Scenario, label string) []carry.Carrier
	damages := map[string]damage{
		"starts at":       func(s *sc.Scenario, label string) []carry.Carrier { s.StartAt(label); return nil },
		"stops after":     func(s *sc.Scenario, label string) []carry.Carrier { s.StopAfter(label); return nil },
		"cuts the end of": func(s *sc.Scenario, label string) []carry.Carrier { s.Get(label).Snap(8); return nil },
		"cuts half of": func(s *sc.Scenario, label string) []carry.Carrier {
			s.Get(label).Snap(len(s.Get(label).Bytes()) / 2)
			return nil
		},
		"misses on TCP": func(s *sc.Scenario, label string) []carry.Carrier {
			s.Get(label).Miss()
			return []carry.Carrier{carry.TCP}
		},
		"misses on UDP": func(s *sc.Scenario, label string) []carry.Carrier {
			// Nothing shows the loss of the flow's last message.
			if labels := s.Labels(); label != labels[len(labels)-2] {
				s.Get(label).Miss()
			}
			return nil
		},
	}
	for _, name := range []string{"mcptt/6.1.1.5", "mcptt/6.1.1.14", "mcvideo/6.1.1.10", "mcvideo/6.4.2", "field/emergency", "field/pre-established"} {
		for _, label := range sc.Flow(name).Labels() {
			for how, apply := range damages {
				s := sc.Flow(name)
				if s.Get(label).Kind() != carry.SIP {
					continue
				}
				carriers := apply(s, label)
				if found := keep(judgeTrace(read(t, s.Bytes(carriers...)), bench()), errs, warns); len(found) > 0 {
					t.Errorf("%s %s %s:%s", name, how, label, show(found))
				}
			}
		}
	}
}

func TestEncryptedBodiesGiveNoFinding(t *testing.T) {
	for _, f := range []flow{dial(sc.Emergency), dial(sc.Private), referred, upgraded, modify(with(sc.Emergency), sc.Normal), pulled} {
		if found := judge(t, play(f), bench(), carry.TCP, carry.EncryptedXML); len(found) > 0 {
			t.Error(show(found))
		}
	}
}

func TestOutsideCalls(t *testing.T) {
	s := sc.New()
	s.UE.Register()
	s.Get("REGISTER#2").RemoveHeader("Max-Forwards").Replace("</mcpttString>", "")
	s.Get("401 REGISTER").AddHeader("Call-ID", "again")
	found := judgeTrace(read(t, s.Bytes()), settings.Default())
	var got []result.Severity
	for _, f := range found {
		got = append(got, f.Severity)
	}
	// The 401 shows no mission critical service.
	if want := []result.Severity{warns, errs, errs}; !slices.Equal(got, want) {
		t.Errorf("want %v, got:%s", want, show(found))
	}
	if text := show(found); strings.Contains(text, sc.DigestResponse) || strings.Contains(text, sc.AccessToken) {
		t.Errorf("a secret is quoted:%s", text)
	}
}

func TestRejectionIsExplained(t *testing.T) {
	s := sc.New()
	s.UE.Dial(sc.MCVideo).Reject(403).Warn("120 user is not affiliated to this group")
	found := ofRule(judge(t, s, settings.Default()), "call.rejected")
	if len(found) != 1 || found[0].Clause != "TS 24.281 4.4" || !strings.Contains(found[0].Message, "check the affiliation") ||
		found[0].Actual != "403 Forbidden; Warning: 120 user is not affiliated to this group" {
		t.Error(show(found))
	}
}

func TestOneOddToTagIsReportedOnce(t *testing.T) {
	s := sc.Flow("mcptt/6.1.1.14")
	odd := s.Get("180 INVITE").SetHeader("To", "<"+s.UE.Identity+">;tag=other")
	if found := keep(judge(t, s, settings.Default()), errs); len(found) != 1 || found[0].Frames[0].Number != odd.Frame() {
		t.Error(show(found))
	}
}

func TestAnswerToMalformedOfferIsNoError(t *testing.T) {
	s := play(answer())
	s.Get("INVITE").RemoveLine("c=IN")
	s.Get("200 INVITE").Replace("AMR-WB/16000", "EVS/16000")
	found := judge(t, s, settings.Default())
	if codec := ofRule(found, "sdp.answer-codec"); len(codec) != 1 || codec[0].Severity != warns || len(ofRule(found, "body.malformed")) == 0 {
		t.Error(show(found))
	}
}

func TestMissingFieldIsNamed(t *testing.T) {
	s := play(referred)
	s.Get("Acknowledge").Remove(sc.FieldReasonCode)
	found := ofRule(judge(t, s, settings.Default()), "control.required-field")
	if len(found) != 1 || found[0].Message != "Acknowledge lacks its Reason Code field" || found[0].Actual != "no fields" || found[0].Clause != connectClause {
		t.Error(show(found))
	}
}

func TestMissingAnswerNamesItsDebtor(t *testing.T) {
	s := play(func(s *sc.Scenario) { s.UE.Called().SS.Request("BYE") })
	found := ofRule(judge(t, s, settings.Default()), "transaction.unanswered")
	if len(found) != 1 || found[0].Party != result.UE || found[0].Absent != "200 (BYE)" {
		t.Errorf("%+v", found)
	}
}

// On a stream, the BYE proves that no ACK came before it, long before the guard time ends.
func TestAckPassedOverOnTCP(t *testing.T) {
	s := sc.New()
	video(s)
	found := ofRule(judge(t, s.Drop("ACK"), settings.Default(), carry.TCP), "transaction.unacknowledged")
	if len(found) != 1 || found[0].Severity != errs || found[0].Party != result.UE {
		t.Error(show(found))
	}
}
