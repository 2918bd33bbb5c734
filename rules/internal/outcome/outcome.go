// Package outcome says how a call ended, as far as the capture shows.
package outcome

import (
	"strconv"
	"strings"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

// Of fills in Call, Outcome, Detail and SetupTime.
func Of(env check.Env, c *trace.Call) result.Call {
	s := survey(c)
	summary := result.Call{Call: c}
	summary.Outcome, summary.Detail = s.outcome(env)
	if s.accepted != nil && s.refusal == nil && c.Setup != nil {
		summary.SetupTime = max(s.accepted.Time.Sub(s.began.Time), 0)
	}
	return summary
}

// milestones are the messages that decide a call's outcome. Each is nil if there is none.
type milestones struct {
	call *trace.Call
	// began is the first attempt, before any challenge.
	began *trace.Message
	// setup is the transaction of the last attempt.
	setup *trace.Transaction
	// accepted is the 2xx to the INVITE; over a pre-established session, the UE's Acknowledge or the server's Connect.
	accepted *trace.Message
	// refusal is an Acknowledge that refuses, or a Disconnect in place of the Connect.
	refusal      *trace.Message
	cancel, stop *trace.Message
	// used says that there is traffic which only an established call has.
	used bool
}

func survey(c *trace.Call) milestones {
	s := milestones{call: c, began: c.Setup, used: len(c.Bursts) > 0}
	if len(c.Transactions) > 0 {
		first := c.Transactions[0]
		if first.Method == sip.Invite && first.Request == nil {
			s.setup = first
		}
		if c.Setup != nil && c.Setup.SIP != nil && first.Request != nil && first.Method == c.Setup.SIP.Method {
			s.began = first.Request
		}
	}
	if c.Setup != nil && c.Setup.SIP != nil {
		s.setup = c.Setup.Transaction
	}
	if s.setup != nil && s.setup.Method == sip.Invite {
		s.accepted = s.setup.Accepted()
		s.used = s.used || s.setup.ACK != nil && s.setup.Final() == nil
	}
	for _, m := range c.Messages {
		if m.Control != nil {
			s.addControl(m)
		} else {
			s.addSIP(m)
		}
	}
	return s
}

func (s *milestones) addSIP(m *trace.Message) {
	t := m.Transaction
	switch {
	case t.Method == sip.Cancel && s.cancel == nil:
		s.cancel = m
	case s.stop != nil:
	case t.Method == sip.Bye:
		s.stop = m
	case t.Method == sip.Refer && t != s.setup && s.leaves(t):
		s.stop = m
	}
}

// leaves reports whether a later REFER ended a call over a pre-established session.
func (s *milestones) leaves(t *trace.Transaction) bool {
	onDemand := s.call.Session == nil && (s.setup != nil && s.setup.Method == sip.Invite || t.Request != nil && t.Request.SIP.ToTag != "")
	return !onDemand && t.From == trace.FromUE && t.Accepted() != nil
}

func (s *milestones) addControl(m *trace.Message) {
	referred := s.setup != nil && s.setup.Method == sip.Refer
	switch m.Control.Type {
	case control.Connect:
		if referred && s.accepted == nil {
			s.accepted = m
		}
	case control.Acknowledge:
		if code, _ := m.Control.Number(control.ReasonCode); code != 0 && s.stop == nil && s.call.Kind != trace.PreEstablished {
			s.refusal = m
		} else if s.accepted == nil && s.setup == nil && s.stop == nil {
			s.accepted = m
		}
	case control.Disconnect:
		switch {
		case s.stop != nil || s.call.Kind == trace.PreEstablished:
		case referred && s.accepted == nil && !s.used:
			s.refusal = m
		default:
			s.stop = m
		}
	default:
		// The server may send control messages before it answers.
		s.used = s.used || m.From == trace.FromUE || referred || s.call.Originator != trace.FromUE
	}
}

func (s *milestones) outcome(env check.Env) (result.Outcome, string) {
	var final *trace.Message
	if s.setup != nil {
		final = s.setup.Final()
	}
	established := s.accepted != nil || s.used || s.call.Setup == nil && (s.setup == nil || final != nil)
	switch {
	case final != nil && final.SIP.Status == 487:
		return result.Cancelled, "by " + side(s.setup.From)
	case final != nil && final.SIP.Status >= 300:
		return result.Rejected, strings.TrimSpace(strconv.Itoa(final.SIP.Status) + " " + final.SIP.Reason)
	case s.refusal != nil:
		return result.Rejected, refusalText(s.refusal.Control)
	case s.stop != nil && (established || s.cancel == nil && s.stop.SIP != nil && s.stop.Transaction.Method == sip.Bye):
		return result.Completed, s.stopText()
	case s.cancel != nil && !established:
		return result.Cancelled, "by " + side(s.cancel.Transaction.From)
	case s.stop != nil:
		return result.Cancelled, "by " + side(sender(s.stop))
	case established && s.endedWithSession():
		return result.Completed, "ended with its pre-established session"
	case established:
		return result.Ongoing, ""
	}
	return s.pending(env, final)
}

// pending describes a call that was neither accepted nor refused.
func (s *milestones) pending(env check.Env, final *trace.Message) (result.Outcome, string) {
	detail := "no response"
	switch {
	case s.setup == nil:
		detail = "no Acknowledge"
	case final != nil:
		detail = "no Connect"
	case len(s.setup.Responses) > 0:
		if last := s.setup.Responses[len(s.setup.Responses)-1]; last.SIP.Status > 100 {
			return result.Unanswered, "ringing when the capture ends"
		}
		detail = "no final response"
	}
	if !env.Overdue(s.call.Start()) {
		detail += " before the capture ends"
	}
	return result.Unanswered, detail
}

// endedWithSession reports whether the pre-established session was released under the call.
func (s *milestones) endedWithSession() bool {
	session := s.call.Session
	if session == nil {
		return false
	}
	// A BYE is among the last transactions of its dialog.
	const tail = 4
	for _, t := range session.Transactions[max(0, len(session.Transactions)-tail):] {
		if t.Method == sip.Bye {
			return true
		}
	}
	return false
}

func (s *milestones) stopText() string {
	if s.stop.SIP != nil && s.stop.Transaction.Method == sip.Refer {
		return "left by the UE"
	}
	return "released by " + side(sender(s.stop))
}

// sender returns the side that began an exchange, of which only the response may have been captured.
func sender(m *trace.Message) trace.Side {
	if m.SIP != nil {
		return m.Transaction.From
	}
	return m.From
}

func refusalText(m *control.Message) string {
	if f, found := m.Field(control.ReasonCode); found {
		return "Acknowledge with Reason Code " + f.String()
	}
	return "Disconnect in place of Connect"
}

func side(s trace.Side) string {
	if s == trace.FromUE {
		return "the UE"
	}
	return "the network"
}
