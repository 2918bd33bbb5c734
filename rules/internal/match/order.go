package match

import (
	"time"

	"mccheck/decode/trace"
	"mccheck/internal/moment"
	"mccheck/rules/result"
)

// judgeOrder checks that a UE's answer comes in its turn and in time.
func (w *walk) judgeOrder(s search) {
	m := w.step()
	if m.Actor != result.ByUE || m.Optional || !s.reply || s.trigger == nil {
		return
	}
	if s.instead != nil {
		if _, holed := w.ue.Hole(trace.FromUE, trace.SIPPlane, s.trigger.Time, s.instead.Time); !holed {
			f := w.finding(wrongMessage, result.UE, s.instead, "The UE sends "+s.instead.Name()+" before "+m.Text)
			f.Expected, f.Actual, f.Related = m.Text, s.instead.Name(), []trace.Frame{s.found.Frame}
			w.settle(m, result.Fail, f)
		}
		return
	}
	from := moment.Later(w.dueFrom(s), s.repeated)
	delay := s.found.Time.Sub(from)
	if before := w.previous(func(*mark) bool { return true }); w.prompted || delay <= w.env.Guard || before.message == nil {
		return
	}
	// What was captured may be a repeat of an answer that came in time.
	if _, holed := w.ue.Hole(trace.FromUE, planeOf(m.Step), s.trigger.Time, s.found.Time); holed {
		return
	}
	f := w.finding(late, result.UE, s.found, w.subject()+" comes after the guard time")
	f.Expected, f.Actual = "within "+w.env.Guard.String(), "after "+delay.Round(time.Millisecond).String()
	f.Related = []trace.Frame{s.trigger.Frame}
	w.dropAbsences(s.trigger)
	w.settle(m, result.Fail, f)
}

// ruleOut judges a step whose message must not come.
func (w *walk) ruleOut() {
	m, s := w.step(), w.seek()
	if s.trigger == nil && s.found == nil {
		return
	}
	m.verdict = result.Pass
	if s.found != nil {
		m.message = s.found
		f := w.finding(forbidden, w.party(), s.found, capitalise(w.sender())+" sends "+s.found.Name()+", which the test rules out here")
		f.Expected, f.Actual = m.Title(), s.found.Name()
		if w.strayed = true; m.Actor == result.BySS {
			w.leave(f)
		} else {
			w.settle(m, result.Fail, f)
		}
		return
	}
	if m.Optional {
		return
	}
	until := w.env.End
	switch {
	case m.Within > 0:
		until = w.latest.Time.Add(m.Within)
	case s.instead != nil:
		until = s.instead.Time
	}
	var f result.Finding
	switch _, holed := w.ue.Hole(m.From(), planeOf(m.Step), s.trigger.Time, until); {
	case until.After(w.env.End):
		f = w.finding(captureEnds, result.Capture, s.trigger, "The capture ends within the "+m.Within.String()+" in which "+m.Text+" must not come")
		f.Advice = captureLonger
	case holed || s.witness != nil:
		f = w.finding(notCaptured, result.Capture, s.trigger, "The capture may have lost a "+m.Text+", which must not come")
		f.Advice = captureAgain
	default:
		return
	}
	w.settle(m, result.Inconclusive, f)
}
