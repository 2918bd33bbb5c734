package content

import (
	"time"

	sc "mccheck/internal/scenario"
)

// echoed applies one replacement to a request and to its 200, so that the response still copies it.
func echoed(method, old, with string) edit {
	return func(s *sc.Scenario) *sc.Message {
		s.Get("200 "+method).ReplaceInHead(old, with)
		return s.Get(method).ReplaceInHead(old, with)
	}
}

func cancelled(s *sc.Scenario) {
	c := s.UE.Dial(sc.Private, sc.Manual)
	c.Invite.Respond(180)
	c.Cancel()
}

// refreshed has the server move the session, which the UE's BYE follows.
func refreshed(s *sc.Scenario) {
	c := s.UE.Call()
	c.SS.Modify().SetHeader("Contact", "<sip:moved@"+sc.Domain+">")
	s.Wait(time.Second)
	c.UE.HangUp().SetURI("sip:moved@" + sc.Domain)
}

var dialogFixtures = []fixture{
	{"request.branch", errs, video, inHead("ACK", "z9hG4bK", "")},
	{"request.via-transport", errs, video, inHead("ACK", "SIP/2.0/UDP", "SIP/2.0/TCP")},
	{"request.via-transport", warns, video, func(s *sc.Scenario) *sc.Message {
		s.Get("100 INVITE").ReplaceInHead("SIP/2.0/UDP", "SIP/2.0/TCP")
		return echoed("INVITE", "SIP/2.0/UDP", "SIP/2.0/TCP")(s)
	}},
	{"request.max-forwards", errs, video, setting("ACK", "Max-Forwards", "0")},
	{"request.max-forwards", warns, video, setting("BYE", "Max-Forwards", "0")},
	{"request.from-tag", errs, referred, func(s *sc.Scenario) *sc.Message {
		s.Get("200 REFER").SetHeader("From", "<"+s.UE.Identity+">")
		return s.Get(calling).SetHeader("From", "<"+s.UE.Identity+">")
	}},
	{"request.contact", errs, video, without("INVITE", "Contact")},
	{"request.same-transaction", errs, cancelled, sentTo("CANCEL", sc.PeerID)},
	{"request.same-transaction", errs, cancelled, inHead("ACK", "z9hG4bK", "z9hG4bKx")},
	{"request.size", notes, video, func(s *sc.Scenario) *sc.Message { return s.Get("INVITE") }},

	{"dialog.target", errs, video, sentTo("ACK", sc.MCVideo.PSI())},
	{"dialog.target", errs, video, sentTo("BYE", sc.GroupID)},
	{"dialog.target", errs, answer(sc.VideoPull), sentTo("BYE", sc.MCVideo.PSI())},
	{"dialog.target", errs, referred, sentTo("ACK", sc.MCPTT.SessionPSI())},
	{"dialog.target", errs, modify(nil, sc.Emergency), sentTo("INVITE#2", sc.MCPTT.PSI())},
	{"dialog.target", errs, refreshed, func(s *sc.Scenario) *sc.Message { return s.Get("BYE").SetURI(s.Call.SessionID) }},
	{"dialog.identity", errs, video, inHead("ACK", "From: <sip:", "From: <sip:x")},
	{"dialog.identity", errs, video, inHead("ACK", "Call-ID: ", "Call-ID: x")},
	{"dialog.identity", errs, video, setting("ACK", "To", "<"+sc.MCVideo.PSI()+">")},
	{"dialog.identity", errs, video, echoed("BYE", ">;tag=", ">;tag=x")},
	{"dialog.identity", errs, video, echoed("BYE", "Call-ID: ", "Call-ID: x")},
	{"dialog.identity", errs, answer(sc.VideoPull), echoed("BYE", "To: <sip:", "To: <sip:x")},
	{"dialog.route", errs, video, without("ACK", "Route")},
	{"dialog.route", errs, video, func(s *sc.Scenario) *sc.Message {
		return s.Get("BYE").SetHeader("Route", s.Get("200 INVITE").Header("Record-Route"))
	}},
	{"dialog.route", errs, answer(), without("BYE", "Route")},
	{"dialog.route", warns, video, inHead("BYE", "Route: ", "Route: <sip:outbound.example;lr>, ")},
	{"dialog.cseq", errs, video, echoed("BYE", "CSeq: 2", "CSeq: 1")},

	{"ack.cseq", errs, video, setting("ACK", "CSeq", "2 ACK")},
	{"ack.sent-by", errs, video, inHead("ACK", "UDP 10.0.0.7", "UDP 10.0.0.70")},
	{"ack.body", errs, video, func(s *sc.Scenario) *sc.Message { return s.Get("ACK").SetBody("text/plain", "hello") }},
}

var manual = answer(sc.Manual)

func twoReliable(s *sc.Scenario) {
	c := s.UE.Ring(sc.Manual)
	c.Reliably(183)
	c.Reliably(180)
	c.Accept()
}

var responseFixtures = []fixture{
	{"response.copied-headers", errs, answer(), inHead("200 INVITE", "z9hG4bK", "z9hG4bKx")},
	{"response.copied-headers", errs, answer(), inHead("200 INVITE", "From: <sip:", "From: <sip:x")},
	{"response.copied-headers", errs, manual, inHead("183 INVITE", "Call-ID: ", "Call-ID: x")},
	{"response.copied-headers", errs, manual, inHead("200 PRACK", "CSeq: ", "CSeq: 9")},
	{"response.copied-headers", errs, manual, inHead("183 INVITE", "SIP/2.0/UDP", "SIP/2.0/TCP")},
	{"response.copied-headers", errs, voice, inHead("200 BYE", "To: <sip:", "To: <sip:x")},
	{"response.to-tag", errs, answer(sc.Private, sc.Manual), func(s *sc.Scenario) *sc.Message {
		return s.Get("180 INVITE").SetHeader("To", "<"+s.UE.Identity+">")
	}},
	{"response.to-tag", errs, answer(sc.Private, sc.Manual), func(s *sc.Scenario) *sc.Message {
		s.Get("180 INVITE").SetHeader("To", "<"+s.UE.Identity+">;tag=other")
		return s.Get("200 INVITE")
	}},
	{"response.record-route", errs, answer(), without("200 INVITE", "Record-Route")},
	{"response.record-route", errs, manual, without("183 INVITE", "Record-Route")},
	{"response.contact", errs, answer(), without("200 INVITE", "Contact")},
	{"response.contact-tags", errs, answer(sc.VideoPull), inHead("200 INVITE", ";+g.3gpp.mcvideo", "")},
	{"response.require-timer", errs, answer(), without("200 INVITE", "Require")},
	{"response.session-expires", errs, answer(), without("200 INVITE", "Session-Expires")},
	{"response.session-expires", errs, answer(sc.VideoPull), inHead("200 INVITE", "refresher=uas", "refresher=uac")},
	{"response.session-expires", errs, answer(), inHead("200 INVITE", ";refresher=uas", "")},
	{"timer.interval", errs, answer(), inHead("200 INVITE", "1800", "3600")},
	{"response.answer-state", warns, answer(), setting("200 INVITE", "P-Answer-State", "Unconfirmed")},
	{"provisional.contact-tags", warns, manual, inHead("183 INVITE", ";+g.3gpp.mcptt", "")},
	{"provisional.contact-tags", warns, answer(sc.Private, sc.Manual), without("180 INVITE", "Contact")},
	{"response.contact", errs, manual, without("183 INVITE", "Contact")},
	{"provisional.answer-state", errs, manual, setting("183 INVITE", "P-Answer-State", "Confirmed")},
	{"provisional.reliable", errs, manual, without("183 INVITE", "RSeq")},
	{"provisional.reliable", errs, manual, without("183 INVITE", "Require")},
	{"provisional.reliable", errs, manual, func(s *sc.Scenario) *sc.Message {
		s.Get("INVITE").SetHeader("Supported", "timer")
		return s.Get("183 INVITE")
	}},
	{"provisional.reliable", errs, answer(sc.Private, sc.Manual), func(s *sc.Scenario) *sc.Message {
		s.Get("INVITE").SetHeader("Require", "100rel")
		return s.Get("180 INVITE")
	}},
	{"provisional.rseq", errs, twoReliable, func(s *sc.Scenario) *sc.Message {
		s.Get("PRACK#2").SetHeader("RAck", s.Get("PRACK").Header("RAck"))
		return s.Get("180 INVITE").SetHeader("RSeq", s.Get("183 INVITE").Header("RSeq"))
	}},
	{"provisional.rack", errs, manual, without("PRACK", "RAck")},
	{"provisional.rack", errs, manual, setting("PRACK", "RAck", "1 7 INVITE")},
	{"private.ringing", warns, answer(sc.Private, sc.Manual), func(s *sc.Scenario) *sc.Message { return s.Drop("180 INVITE").Get("200 INVITE") }},
	{"private.ringing", warns, answer(sc.Private, sc.Manual), func(s *sc.Scenario) *sc.Message {
		s.Get("INVITE").RemoveHeader("Answer-Mode").SetHeader("Priv-Answer-Mode", "Auto;require")
		return s.Get("200 INVITE")
	}},
}
