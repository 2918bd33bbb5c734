package match

import (
	"slices"
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

// absence returns the finding of the other rules that a party's answer to a message is absent, or nil.
func (w *walk) absence(trigger *trace.Message, party result.Party) *result.Finding {
	for _, f := range w.byFrame[trigger.Frame] {
		if f.Absent != "" && f.Party == party && f.UE == w.ue.Name {
			return f
		}
	}
	return nil
}

// dropAbsences lets the step's finding replace those of the other rules about the same absence.
func (w *walk) dropAbsences(trigger *trace.Message) {
	for _, party := range [...]result.Party{w.party(), result.Capture} {
		if f := w.absence(trigger, party); f != nil {
			w.replaced = append(w.replaced, f)
		}
	}
}

// adopt returns a finding of the other rules as the run's own.
func (w *walk) adopt(known *result.Finding) result.Finding {
	w.replaced = append(w.replaced, known)
	f := *known
	switch {
	case f.Party == result.Network && f.Severity == result.Error:
		// A deviation of the server that breaks no step and no row is a warning.
		f.Severity = result.Warning
	case f.Party == result.UE && slices.Contains(w.testCase.Binding, f.Rule):
		f.Severity = result.Error
	}
	return f
}

// adoptOn adds what the other rules found in a step's message to the faults in its rows, each fault once.
func (w *walk) adoptOn(s search, faults []result.Finding) []result.Finding {
	rows := len(faults)
	for _, known := range w.byFrame[s.found.Frame] {
		if known.Party != check.Blame(s.found.From) || known.Absent != "" || known.UE != w.ue.Name || slices.Contains(w.replaced, known) {
			continue
		}
		f := w.adopt(known)
		i := slices.IndexFunc(faults[:rows], func(o result.Finding) bool { return f.Field != "" && o.Field == f.Field })
		switch {
		case check.IsUnaskedAck(f.Rule):
			// The test asks for it, whatever the ack bit says.
		case i < 0:
			faults = append(faults, f)
		case f.Severity == result.Error && faults[i].Severity != result.Error:
			faults[i] = f
		}
	}
	return faults
}

// adoptBetween takes in what the other rules found between the steps of a test case, such as media without permission.
func (w *walk) adoptBetween(opening *trace.Message) {
	until := w.latest.Time
	if w.ended && !w.stopped {
		until = w.env.End
	}
	replaced := make(map[*result.Finding]bool, len(w.replaced))
	for _, f := range w.replaced {
		replaced[f] = true
	}
	for _, s := range append(w.visited, w.scope) {
		if s.call == nil || len(w.byCall[s.call.ID]) == 0 {
			continue
		}
		clock := newClock(s.call)
		for _, known := range w.byCall[s.call.ID] {
			at, placed := clock.time(known.Frames)
			if replaced[known] || !placed || known.Party == result.Capture || at.Before(opening.Time) || at.After(until) {
				continue
			}
			// The server's silence may be what stopped the run.
			if known.Party == result.Network && known.Absent != "" && (w.stopped || w.failed) {
				continue
			}
			f := w.adopt(known)
			if m := w.stepAt(f.Frames[0], at); f.Severity == result.Error {
				w.settle(m, result.Fail, f)
			} else {
				w.record(m, f)
			}
		}
	}
}

// adoptDebts fails a procedure's step if the UE owes its control message an answer that no step names.
func (w *walk) adoptDebts() {
	for i := range w.marks {
		m := &w.marks[i]
		if m.message == nil || m.message.Control == nil || m.verdict != result.Pass {
			continue
		}
		if f := w.absence(m.message, result.UE); f != nil && f.Severity == result.Error && !slices.Contains(w.replaced, f) {
			w.settle(m, result.Fail, w.adopt(f))
		}
	}
}

// stepAt returns the step whose message is in a frame, or else the UE's last step that was taken or failed before a time, or else the first.
func (w *walk) stepAt(frame trace.Frame, at time.Time) *mark {
	var best *mark
	for i := range w.marks {
		switch m := &w.marks[i]; {
		case m.message == nil:
			if m.verdict == result.Fail && m.after != nil && m.after.Time.Before(at) {
				best = m
			}
		case m.message.Frame == frame:
			return m
		case best == nil, m.Actor == result.ByUE && !m.message.Time.After(at):
			best = m
		}
	}
	return best
}

// clock tells the times of a call's frames.
type clock map[trace.Frame]time.Time

func newClock(c *trace.Call) clock {
	times := make(clock, len(c.Messages)+2*len(c.Bursts))
	for _, b := range c.Bursts {
		times[b.First], times[b.Last] = b.Start, b.End
	}
	for _, m := range c.Messages {
		times[m.Frame] = m.Time
		for _, r := range m.Repeats {
			times[r.Frame] = r.Time
		}
	}
	return times
}

// time returns the time of the first of the frames that the call knows.
func (c clock) time(frames []trace.Frame) (time.Time, bool) {
	for _, f := range frames {
		if t, known := c[f]; known {
			return t, true
		}
	}
	return time.Time{}, false
}
