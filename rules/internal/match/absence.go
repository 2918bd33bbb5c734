package match

import (
	"cmp"
	"slices"
	"time"

	"mccheck/decode/trace"
	"mccheck/internal/moment"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

const (
	captureAgain  = "Capture both directions at the UE, with no port filter and no snap length"
	captureLonger = "Let the capture run until some time after the call has ended"
)

// absent decides whose fault it is that a step's message is not there.
func (w *walk) absent(s search) {
	m := w.step()
	m.after = s.trigger
	before := w.previous(func(*mark) bool { return true })
	onward := w.wentOn(s)
	evidence, lost := w.loss(s, cmp.Or(onward, s.instead))
	switch {
	case lost:
		w.dropAbsences(s.trigger)
		w.settle(m, result.Inconclusive, evidence)
	case before.message == nil, w.failed && (m.Actor == result.BySS || before.verdict != result.Pass):
		// It may be missing only because of what went wrong before.
		w.strayed = w.strayed || m.Actor == result.BySS && before.message != nil
		m.after = nil
	case m.Actor == result.BySS:
		w.serverOmits(s)
	default:
		w.ueOmits(s, onward)
	}
	w.prompted = false
}

// omission starts a finding that the step's message is absent.
func (w *walk) omission(r result.Rule, party result.Party, s search, message, actual string, proof *trace.Message) result.Finding {
	f := w.finding(r, party, s.trigger, message)
	f.Absent, f.Expected, f.Actual = w.step().Text, w.step().Text, actual
	if proof != nil {
		f.Related = []trace.Frame{proof.Frame}
	}
	return f
}

// loss returns the evidence that only the capture lacks the message, if there is any.
func (w *walk) loss(s search, onward *trace.Message) (result.Finding, bool) {
	m := w.step()
	until := w.env.End
	switch {
	case onward != nil:
		until = onward.Time
	case s.reply && !w.prompted:
		until = w.dueFrom(s).Add(w.env.Guard)
	}
	var why string
	hole, holed := w.ue.Hole(m.From(), planeOf(m.Step), s.trigger.Time, until)
	switch {
	case s.witness != nil:
		why = "the " + s.witness.Name() + " shows that it was sent"
	case holed && hole.Reason == trace.FileCut:
		return result.Finding{}, false
	case holed:
		why = "the capture has a gap there (" + string(hole.Reason) + ")"
	case m.Message.Control != "" && w.hidden(s.trigger.Time, until):
		why = "an unreadable message may hide it"
	case s.reply && w.absence(s.trigger, result.Capture) != nil && (m.Message.Low == 0 || m.Message.Low >= 200 || onward == nil):
		why = "the call went on as if it had come"
	default:
		return result.Finding{}, false
	}
	f := w.omission(notCaptured, result.Capture, s, w.subject()+" is not in the capture, but "+why, "not captured", s.witness)
	if s.witness == nil && holed && hole.Frame != (trace.Frame{}) {
		f.Related = []trace.Frame{hole.Frame}
	}
	f.Advice = captureAgain
	return f, true
}

// hidden reports whether the step's sender sent a control message in a stretch of time that may be, or hold, the step's.
func (w *walk) hidden(from, until time.Time) bool {
	for _, m := range w.control[since(w.control, from):] {
		if m.Time.After(until) {
			break
		}
		if m.From == w.step().From() && (m.Control.HidesMore || m.Cut != "") {
			return true
		}
	}
	return false
}

// dueFrom is when the time for an answer begins. A control message that overtook SIP cannot be answered before that.
func (w *walk) dueFrom(s search) time.Time { return moment.Later(w.latest.Time, s.trigger.Time) }

// wentOn returns a message within the guard time that shows the flow going on without a reply, or nil.
func (w *walk) wentOn(s search) *trace.Message {
	if !s.reply || s.instead != nil {
		return nil
	}
	from, own := w.dueFrom(s), planeOf(w.step().Step)
	var first *trace.Message
	for _, plane := range [...]trace.Plane{trace.SIPPlane, trace.ControlPlane} {
		ms := w.plane(plane)
		for _, m := range ms[since(ms, from):] {
			if m.Time.Sub(from) > w.env.Guard || first != nil && m.Time.After(first.Time) {
				break
			}
			if !w.taken(m) && w.movesOn(s, m, plane == own) {
				first = m
				break
			}
		}
	}
	return first
}

func (w *walk) movesOn(s search, m *trace.Message, samePlane bool) bool {
	settled := m.Time.Sub(w.dueFrom(s)) > w.env.Grace
	switch {
	case m.From == trace.FromUE && w.dueLater(m):
		return settled || m == w.end || samePlane && (m.Control == nil || !isAck(m.Control.Type))
	case w.step().Message.Control == "":
		return settled && m == w.end && m.From == trace.FromUE
	}
	return settled && (m == w.end || m.Control != nil && m.Control.Type != s.trigger.Control.Type)
}

func (w *walk) serverOmits(s search) {
	m := w.step()
	waited := w.env.End.Sub(w.dueFrom(s))
	if s.instead != nil {
		waited = s.instead.Time.Sub(w.dueFrom(s))
	}
	var f result.Finding
	switch {
	case s.instead != nil && sender(s.instead) == trace.FromNetwork && s.instead != w.end && !w.dueLater(s.instead),
		s.instead != nil && s.instead.SIP != nil && s.instead.SIP.Status >= 300 && s.instead.From == trace.FromNetwork:
		f = w.substitution(s)
	case m.Message.Control != "" && len(w.control) == 0 && (w.call == nil || len(w.call.Bursts) == 0):
		f = w.omission(notCaptured, result.Capture, s, w.subject()+" is not in the capture, which has no media plane traffic of this call", "none", nil)
		f.Advice = "Either the server left the test, or the capture holds only SIP. If media was logged apart, add that file with --merge"
	case waited > w.env.Guard, s.instead != nil && sender(s.instead) == trace.FromNetwork:
		f = w.omission(missing, result.Network, s, "The server does not send "+m.Text, "none", s.instead)
		w.dropAbsences(s.trigger)
	case s.instead != nil:
		f = w.omission(interrupted, result.UE, s, "The UE sends "+s.instead.Name()+" before the server has sent "+m.Text, s.instead.Name(), s.instead)
	default:
		f = w.endsEarly(s)
	}
	w.leave(f)
}

func (w *walk) endsEarly(s search) result.Finding {
	f := w.omission(captureEnds, result.Capture, s, "The capture ends before "+w.owner()+" "+w.step().Text+" is overdue", "the end of the capture", nil)
	f.Advice = captureLonger
	return f
}

// substitution is a finding that another message stands in the step's place.
func (w *walk) substitution(s search) result.Finding {
	m, name := w.step(), s.instead.Name()
	if s.instead.Control != nil && s.instead.Control.Malformed() {
		name = "a malformed " + name
	}
	f := w.finding(wrongMessage, check.Blame(m.From()), s.instead, capitalise(w.sender())+" sends "+name+" instead of "+m.Text)
	f.Expected, f.Actual = m.Text, name
	if s.trigger != nil {
		f.Related = []trace.Frame{s.trigger.Frame}
	}
	return f
}

func (w *walk) ueOmits(s search, onward *trace.Message) {
	m := w.step()
	proven := w.absence(s.trigger, result.UE)
	if proven != nil && (proven.Severity != result.Error || !s.reply || w.prompted) {
		proven = nil
	}
	switch cause := w.interruption(s, onward); {
	case m.Message.Control != "" && isAck(m.Message.Control) && s.trigger.Control != nil && !s.trigger.Control.AckRequested():
		f := w.finding(content, result.Network, s.trigger, "The server's "+s.trigger.Name()+" does not ask for the acknowledgement that the test expects")
		f.Field, f.Expected, f.Actual = "control.subtype", "the ack bit set", "the ack bit clear"
		w.leave(f)
	case s.trigger.Control != nil && s.trigger.Control.Sealed && !isAck(m.Message.Control):
		w.leave(w.omission(unreadable, result.Capture, s, w.subject()+" does not come, but the message that calls for it is encrypted", "none", nil))
	case cause != nil && proven == nil:
		party := check.Blame(sender(cause))
		w.leave(w.omission(interrupted, party, s, capitalise(sideName(sender(cause)))+" sends "+cause.Name()+" before the UE has sent "+m.Text, cause.Name(), cause))
	case w.prompted && (s.instead == nil || w.testCase.Kind == result.ProcedureEntry):
		f := w.omission(userAction, result.Capture, s, w.subject()+" does not come, and nothing shows that the user acted", "none", nil)
		f.Advice = "Check in the bench's log that the user did what the step before asks"
		w.leave(f)
	case s.instead != nil && s.instead.From == trace.FromUE && !w.dueLater(s.instead):
		w.strayed = w.strayed || s.instead.SIP != nil && !s.instead.SIP.IsRequest()
		w.fail(s, w.substitution(s))
	case onward != nil, s.instead != nil:
		next := cmp.Or(onward, s.instead)
		w.fail(s, w.omission(missing, result.UE, s, "The UE does not send "+m.Text, "none; the flow goes on with "+next.Name(), next))
	case proven != nil, w.env.Overdue(w.dueFrom(s)):
		w.fail(s, w.omission(missing, result.UE, s, "The UE does not send "+m.Text, "none", nil))
	default:
		w.stopped = true
		w.settle(m, result.Inconclusive, w.endsEarly(s))
	}
}

// interruption returns the message that took the call elsewhere before the UE's message was due, or nil.
func (w *walk) interruption(s search, onward *trace.Message) *trace.Message {
	cause := cmp.Or(s.instead, w.pendingEnd())
	if end := w.pendingEnd(); cause != nil && cause.SIP != nil && cause.SIP.Status == 487 && end != nil {
		cause = end
	}
	if cause == nil || onward != nil {
		return nil
	}
	waited := cause.Time.Sub(w.dueFrom(s))
	switch byServer := sender(cause) == trace.FromNetwork; {
	case byServer && w.prompted:
		return cause
	case byServer && (!s.reply || w.step().Message.Control == "") && waited <= w.env.Guard:
		return cause
	case (byServer || s.instead == nil) && waited <= w.env.Grace:
		return cause
	}
	return nil
}

// fail fails the step for a message that is absent. The finding takes the place of the rules' own, and cites their clause too.
func (w *walk) fail(s search, f result.Finding) {
	if known := w.absence(s.trigger, result.UE); known != nil && s.reply && known.Absent == w.step().Text {
		f.Clause += "; " + known.Clause
		f.Related = append(f.Related, slices.DeleteFunc(slices.Clone(known.Related), func(r trace.Frame) bool { return slices.Contains(f.Related, r) })...)
	}
	if s.reply {
		w.dropAbsences(s.trigger)
	}
	w.settle(w.step(), result.Fail, f)
	if note := w.step().Note; note != "" {
		w.findings[len(w.findings)-1].Message += ". " + note
	}
}
