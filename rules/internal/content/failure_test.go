package content

import (
	"bytes"
	"time"

	sc "mccheck/internal/scenario"
)

// instead ends a flow after one message, and goes on in another way.
func instead(label string, then edit) edit {
	return func(s *sc.Scenario) *sc.Message {
		m := then(s.StopAfter(label))
		s.Idle()
		return m
	}
}

func rejecting(code int) edit {
	return instead("INVITE", func(s *sc.Scenario) *sc.Message { return s.Call.Reject(code) })
}

func silentFrom(label, cited string) edit {
	return func(s *sc.Scenario) *sc.Message { return s.SilentFrom(label).Get(cited) }
}

func rewritten(label, old, with string) edit {
	return func(s *sc.Scenario) *sc.Message {
		m := s.Get(label)
		return m.SetBytes(bytes.ReplaceAll(m.Bytes(), []byte(old), []byte(with)))
	}
}

var failureFixtures = []fixture{
	{"sip.malformed", errs, video, without("ACK", "Max-Forwards")},
	{"sip.malformed", errs, video, setting("ACK", "Content-Length", "12")},
	{"sip.malformed", errs, video, rewritten("200 BYE", "Content-Length: 0", "no colon")},
	{"sip.line-ends", warns, video, rewritten("BYE", "\r\n", "\n")},
	{"body.malformed", errs, video, inBody("INVITE", "</mcvideo-Params>", "")},
	{"body.malformed", errs, video, inBody("INVITE", "urn:3gpp:ns:mcvideoInfo:1.0", "urn:example")},
	{"body.malformed", errs, video, inHead("INVITE", "boundary=", "boundary=x")},
	{"body.malformed", errs, referred, inBody(calling, "</mcptt-Params>", "")},
	{"body.malformed", errs, answer(), noLine("200 INVITE", "o=-")},
	{"control.malformed", errs, talking(), func(s *sc.Scenario) *sc.Message { return s.Get("Floor Granted").Cut(4) }},
	{"control.malformed", errs, talking(), func(s *sc.Scenario) *sc.Message { return s.Get("Floor Request").AskAck() }},
	{"control.malformed", errs, talking(), func(s *sc.Scenario) *sc.Message {
		return s.Get("Floor Ack").Set(sc.Field{ID: sc.FieldSource, Value: []byte{0, 0, 0, 0, 0}})
	}},
	{"control.malformed", warns, talking(), func(s *sc.Scenario) *sc.Message { return s.Get("Floor Idle").SetCode("MCPT", 12) }},
	{"control.required-field", errs, talking(), func(s *sc.Scenario) *sc.Message { return s.Get("Floor Granted").Remove(sc.FieldDuration) }},
	{"control.required-field", errs, referred, func(s *sc.Scenario) *sc.Message { return s.Get("Acknowledge").Remove(sc.FieldReasonCode) }},
	{"control.required-field", warns, referred, func(s *sc.Scenario) *sc.Message { return s.Get("Connect").Remove(sc.FieldSessionIdentity) }},
	{"control.sender", errs, talking(), func(s *sc.Scenario) *sc.Message { return s.Call.UE.Send(sc.FloorIdle).MoveAfter("Floor Idle") }},
	{"control.sender", errs, talking(sc.MCVideo), func(s *sc.Scenario) *sc.Message {
		return s.Call.SS.Send(sc.TransmissionRequest).MoveAfter("Transmission Idle")
	}},

	{"call.rejected", warns, voice, rejecting(403)},
	{"call.rejected", warns, answer(), rejecting(488)},
	{"call.rejected", warns, voice, rejecting(407)},
	{"call.rejected", warns, referred, instead(calling, func(s *sc.Scenario) *sc.Message { return s.Get(calling).Respond(403) })},
	{"call.declined", notes, answer(), rejecting(486)},
	{"call.declined", notes, dial(sc.Private), func(s *sc.Scenario) *sc.Message {
		return rejecting(480)(s).Warn("110 user declined the call invitation")
	}},
	{"request.rejected", warns, upgraded, instead("INVITE#2", func(s *sc.Scenario) *sc.Message { return s.Call.Reject(403) })},
	{"call.refused", warns, referred, func(s *sc.Scenario) *sc.Message { return s.Get("Acknowledge").Set(sc.ReasonCode(2)) }},
	{"call.refused", warns, referred, instead("200 REFER", func(s *sc.Scenario) *sc.Message { return s.Call.SS.Send(sc.Disconnect) })},
	{"call.busy", notes, referred, func(s *sc.Scenario) *sc.Message { return s.Get("Acknowledge").Set(sc.ReasonCode(1)) }},
	{"warning.form", errs, answer(), func(s *sc.Scenario) *sc.Message { return rejecting(480)(s).AddHeader("Warning", `110 ue "declined"`) }},
	{"warning.on-success", notes, voice, func(s *sc.Scenario) *sc.Message { return s.Get("200 INVITE").Warn("111 group call proceeded") }},

	{"transaction.unanswered", errs, voice, silentFrom("100 INVITE", "INVITE")},
	{"transaction.unanswered", errs, voice, silentFrom("200 INVITE", "INVITE")},
	{"transaction.unanswered", errs, answer(sc.Manual), silentFrom("183 INVITE", "INVITE")},
	{"transaction.unanswered", errs, voice, silentFrom("200 BYE", "BYE")},
	{"transaction.unanswered", errs, referred, silentFrom("200 REFER#2", leave)},
	{"transaction.unanswered", errs, cancelled, silentFrom("487 INVITE", "INVITE")},
	{"transaction.unanswered", errs, manual, func(s *sc.Scenario) *sc.Message {
		s.Drop("200 PRACK").Get("PRACK").Repeat(time.Second / 2)
		return s.Get("PRACK")
	}},
	{"transaction.unanswered", warns, voice, func(s *sc.Scenario) *sc.Message {
		bye := s.StopAfter("BYE").Get("BYE")
		bye.Repeat(time.Second / 2)
		bye.Repeat(3 * time.Second / 2)
		return bye
	}},
	{"transaction.late", warns, voice, func(s *sc.Scenario) *sc.Message { return s.Get("200 BYE").Delay(15 * time.Second) }},
	{"transaction.unacknowledged", errs, video, silentFrom("ACK", "200 INVITE")},
	{"transaction.unacknowledged", errs, answer(), silentFrom("ACK", "200 INVITE")},
	{"transaction.unacknowledged", errs, video, func(s *sc.Scenario) *sc.Message {
		s.Drop("ACK").Get("BYE").Postpone(time.Second)
		s.Get("200 INVITE").Repeat(time.Second / 2)
		return s.Get("200 INVITE")
	}},
	{"transaction.no-prack", errs, manual, func(s *sc.Scenario) *sc.Message {
		s.SilentFrom("PRACK").Get("183 INVITE").Repeat(time.Second / 2)
		return s.Get("183 INVITE")
	}},
	{"transaction.not-captured", notes, voice, func(s *sc.Scenario) *sc.Message {
		s.Get("200 INVITE").Miss()
		return s.Get("INVITE")
	}},
	{"transaction.not-captured", notes, voice, func(s *sc.Scenario) *sc.Message {
		s.Get("ACK").Miss()
		return s.Get("200 INVITE")
	}},
}
