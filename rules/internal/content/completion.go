package content

import (
	"slices"
	"strconv"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// completionRules are about answers that never came. Each absence is either
// the fault of the side that owed the answer, or a loss in the capture.
var completionRules = []rule{
	{
		id: "transaction.unanswered", summary: "A request gets its final response within the guard time, unless it waits for a person.",
		sources: cite(quoted, "RFC 3261 8.2.6, 17.2"), on: answerable,
		applies: func(m *message) bool { return m.Transaction.Final() == nil && m.responseLoss() == "" },
		check:   checkAnswered,
	},
	{
		id: "transaction.late", summary: "The first response to a request comes within the guard time.", level: should,
		sources: cite(quoted, "RFC 3261 17.2"), on: anyResponse,
		applies: func(m *message) bool { return m.Transaction.Request != nil && m.Transaction.Responses[0] == m.Message },
		check:   checkPrompt,
	},
	{
		id: "transaction.unacknowledged", summary: "The final response to an INVITE is acknowledged.",
		sources: cite(quoted, "RFC 3261 13.2.2.4, 17.1.1.3"), on: accept | failure,
		applies: func(m *message) bool { return m.awaitsAck() && m.ackLoss() == "" }, check: checkAcknowledged,
	},
	{
		id: "transaction.no-prack", summary: "A reliable provisional response gets a PRACK.",
		sources: cite(quoted, "RFC 3262 4"), on: provisional,
		applies: func(m *message) bool { return reliable(m.SIP) && !m.holeInAnswer() }, check: checkPracked,
	},
	{
		id: "transaction.not-captured", summary: "An answer that the rest of the capture shows to have been sent, or may hide, is in the capture.",
		level: remark, sources: cite(quoted, ""), on: answerable | accept | failure, check: checkCaptured,
	},
}

const (
	flowWentOn  = "the call went on as if it had come"
	holeThere   = "the capture has a gap there"
	oneWay      = "the capture has no SIP in that direction"
	captureHint = "Capture both directions at the UE, with no port filter and no snap length"
)

func repeatFrames(m *trace.Message) []trace.Frame {
	const enough = 10
	var frames []trace.Frame
	for _, s := range m.Repeats[:min(len(m.Repeats), enough)] {
		frames = append(frames, s.Frame)
	}
	return frames
}

// holeInAnswer reports whether the capture may hide the answer to the message or to a repeat of it.
func (m *message) holeInAnswer() bool {
	last := m.Time
	if len(m.Repeats) > 0 {
		last = m.Repeats[len(m.Repeats)-1].Time
	}
	return m.call.hole(m.From.Other(), m.Time, last.Add(m.call.env.Guard))
}

// quietOverUDP says that the sender saw no need to repeat a message. On a stream, a loss would leave a hole.
func (m *message) quietOverUDP() bool { return m.Transport == trace.UDP && len(m.Repeats) == 0 }

// responseLoss says why the final response to a request may be missing only from the capture, or is empty.
func (m *message) responseLoss() string {
	owing := m.From.Other()
	switch {
	case m.Transaction.ACK != nil, m.role == setupInvite && m.establishedAnyway(), m.quietOverUDP() && m.senderMovedOn():
		return flowWentOn
	case m.ringing():
		return ""
	case m.holeInAnswer(), len(m.Transaction.Responses) > 0 && m.call.hole(owing, m.Time, m.call.env.End):
		return holeThere
	case m.call.Transactions[0].ACK != nil && m.call.later().last[activity{owing, anySignalling}].IsZero():
		return oneWay
	}
	return ""
}

// establishedAnyway reports whether there is traffic that needs an accepted INVITE.
// The server's control messages do not: they may come before its 200.
func (m *message) establishedAnyway() bool {
	return m.sentAfter(ue, anyMedia) || m.From != ue && m.sentAfter(m.From, anyMedia) ||
		len(m.Repeats) == 0 && (m.sentAfter(ue, sip.Bye) || m.sentAfter(trace.FromNetwork, sip.Bye))
}

// senderMovedOn reports whether the sender did what it does after an answer, and not after giving up.
func (m *message) senderMovedOn() bool {
	if m.role == callRefer && m.sentAfter(trace.FromNetwork, connecting) {
		return true
	}
	if m.role == bye {
		return false
	}
	return m.followedBy(func(next *trace.Message) bool {
		goesOn := next.From == m.From && next.SIP.IsRequest() && next.SIP.Method != sip.Cancel
		if m.role&invite != 0 {
			// PRACK and UPDATE may come while an INVITE is open, and BYE may give it up.
			goesOn = goesOn && next.SIP.Method == sip.Invite
		}
		return goesOn && (m.role == prack || next.Time.Sub(m.Time) <= m.call.env.Guard)
	})
}

// cancellation returns the CANCEL of an INVITE, or nil.
func (m *message) cancellation() *trace.Message {
	if m.role&invite == 0 {
		return nil
	}
	return m.call.later().cancels[sequenced{m.From, m.SIP.CSeq}]
}

// ringing reports whether an INVITE is waiting for a person.
func (m *message) ringing() bool {
	if m.role&invite == 0 || m.cancellation() != nil {
		return false
	}
	responses := m.Transaction.Responses
	if slices.ContainsFunc(responses, func(r *trace.Message) bool { return r.SIP.Status > 100 }) || m.call.later().prackedInvites[m.SIP.CSeq] {
		return true
	}
	// A group call in manual mode need not send more than 100 Trying.
	manual := m.SIP.Headers.Lists(answerMode, "Manual") || m.SIP.Headers.Lists(privAnswerMode, "Manual")
	return len(responses) > 0 && (manual || m.SIP.HeadersCut)
}

func (m *message) finalName() string {
	if m.cancellation() != nil {
		return "487 (" + string(m.SIP.Method) + ")"
	}
	return "200 (" + string(m.SIP.Method) + ")"
}

func checkAnswered(m *message) faults {
	if m.ringing() {
		return nil
	}
	f := fault{field: "status", expected: "a final response", actual: "none", absent: m.finalName(), related: repeatFrames(m.Message)}
	since, cancelled := m.Time, m.cancellation()
	if cancelled != nil {
		since, f.related = cancelled.Time, append(f.related, cancelled.Frame)
	}
	begun := len(m.Transaction.Responses) > 0
	switch {
	case m.call.env.Overdue(since):
		f.message = m.Name() + " is never answered"
		if begun {
			f.message = m.Name() + " never gets a final response"
		}
		// The UE's own setting may make it wait for its user. A receiver may drop a damaged request.
		mayWait := begun && cancelled == nil && m.role == setupInvite && m.From != ue && m.call.callType&(private|pullOrPush) == 0
		f.doubtful = mayWait || m.Cut == trace.FragmentMissing || slices.ContainsFunc(m.SIP.Defects, breaksRouting)
	case len(m.Repeats) > 1 && !begun:
		f.message, f.doubtful = m.Name()+" is repeated and still unanswered when the capture ends", true
	default:
		return nil
	}
	return faults{f}
}

func breaksRouting(d sip.Defect) bool { return d.Kind != sip.BareLF }

func checkPrompt(m *message) faults {
	request, guard := m.Transaction.Request, m.call.env.Guard
	if m.Time.Sub(request.Time) <= guard || m.call.hole(m.From, request.Time, m.Time) {
		return nil
	}
	// An INVITE that was not repeated had a provisional response, which the capture lacks.
	if request.SIP.Method == sip.Invite && len(request.Repeats) == 0 {
		return nil
	}
	return wrong("status", request.Name()+" is answered late", "a response within "+guard.String(), "later").against(request)
}

func (m *message) awaitsAck() bool {
	t := m.Transaction
	return t.Method == sip.Invite && t.ACK == nil && t.Final() == m.Message
}

// ackLoss says why an ACK may be missing only from the capture, or is empty.
func (m *message) ackLoss() string {
	if m.holeInAnswer() {
		return holeThere
	}
	// Over UDP the response is repeated until the ACK comes: a sender that goes on without one repeat has had it.
	if m.quietOverUDP() && (m.sentAfter(m.From, anySignalling) || m.sentAfter(m.From, anyMedia) || m.sessionUsedAfter()) {
		return flowWentOn
	}
	return ""
}

// sessionUsedAfter reports whether the message's sender went on to take part in a call over this pre-established session.
func (m *message) sessionUsedAfter() bool {
	carried := m.call.Carried
	return len(carried) > 0 && slices.ContainsFunc(carried[len(carried)-1].Messages, func(later *trace.Message) bool {
		return later.From == m.From && later.Time.After(m.Time)
	})
}

func checkAcknowledged(m *message) faults {
	env := m.call.env
	// The ACK for a repeat may still be on its way when the capture ends.
	repeated := len(m.Repeats) > 0 && env.End.Sub(m.Repeats[0].Time) > env.Grace
	// On a stream, a later message with no hole before it proves that nothing came in between.
	passedOver := m.Transport != trace.UDP && m.sentAfter(m.From.Other(), sip.Bye)
	if !repeated && !passedOver && !env.Overdue(m.Time) {
		return nil
	}
	return faults{{
		field: "status", message: m.Name() + " is never acknowledged", expected: string(sip.Ack), actual: "none",
		absent: string(sip.Ack), related: repeatFrames(m.Message), doubtful: m.role == failure,
	}}
}

func checkPracked(m *message) faults {
	env, final := m.call.env, m.Transaction.Final()
	overtaken := final != nil && final.Time.Sub(m.Time) <= env.Guard && len(m.Repeats) < 2
	if overtaken || !env.Overdue(m.Time) || m.sentAfter(m.From.Other(), sip.Prack) {
		return nil
	}
	return faults{{
		field: "status", message: "The reliable " + strconv.Itoa(m.SIP.Status) + " never gets its PRACK", expected: string(sip.Prack), actual: "none",
		absent: string(sip.Prack), related: repeatFrames(m.Message), doubtful: m.quietOverUDP(),
	}}
}

func checkCaptured(m *message) faults {
	var why, missing, what string
	switch {
	case m.role&answerable != 0 && m.Transaction.Final() == nil:
		why, missing, what = m.responseLoss(), m.finalName(), "final response to "
	case m.role&answerable == 0 && m.awaitsAck():
		why, missing, what = m.ackLoss(), string(sip.Ack), "ACK for "
	}
	if why == "" {
		return nil
	}
	return faults{{
		field: "status", message: "The " + what + m.Name() + " is not in the capture, but " + why,
		expected: missing, actual: "not captured", absent: missing, advice: captureHint,
	}}
}
