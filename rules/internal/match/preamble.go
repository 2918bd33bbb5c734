package match

import (
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/result"
)

// preamble judges each exchange of the preamble on its last occurrence before the run's opening message.
// It is not the test, so it fails nobody: what goes wrong there makes the run inconclusive.
func (w *walk) preamble(opening *trace.Message) []*walk {
	var walks []*walk
	first := append(w.visited, w.scope)[0]
	for i := range w.testCase.Preamble {
		steps := w.testCase.Preamble[i : i+1]
		p := w.newWalk(w.testCase, steps, first)
		walks = append(walks, p)
		step := testcase.Opening(steps)
		if step == nil {
			p.unobserved()
			continue
		}
		if s, m := w.before(first, step, opening); m != nil {
			p.scope = s
			p.follow(m)
		} else {
			p.lacks(step, opening)
		}
		p.soften()
	}
	return walks
}

// before finds the message that opens an exchange of the preamble: in the call, in its session, or outside calls.
func (w *walk) before(s *scope, step *testcase.Step, opening *trace.Message) (*scope, *trace.Message) {
	scopes := []*scope{s}
	if session := w.session(s, opening); session != nil {
		scopes = append(scopes, w.scopeOf(s.ue, session))
	}
	if step.Message.Method == sip.Invite && !step.Message.InDialog {
		for _, s := range scopes {
			if s.call != nil && s.call.Setup != nil && s.call.Setup != opening && is(step, s.call.Setup) {
				return s, s.call.Setup
			}
		}
		return nil, nil
	}
	// An exchange lies shortly before the test, and a long search for each run would take quadratic time.
	const reach = 200
	for _, s := range append(scopes, w.scopeOf(s.ue, nil)) {
		ms := s.plane(planeOf(step))
		ms = ms[:since(ms, opening.Time)]
		for i := len(ms) - 1; i >= max(0, len(ms)-reach); i-- {
			if is(step, ms[i]) {
				return s, ms[i]
			}
		}
	}
	return nil, nil
}

// session returns the pre-established session that carries a call or, for an on-demand call, one that could have. It may be nil.
func (c *Capture) session(s *scope, opening *trace.Message) *trace.Call {
	if s.call == nil || s.call.Session != nil {
		return sessionOf(s.call)
	}
	for _, session := range c.sessions[s.ue] {
		end := c.scopeOf(s.ue, session).end
		if session != s.call && session.Service == s.call.Service && session.Start().Before(opening.Time) && (end == nil || end.Time.After(opening.Time)) {
			return session
		}
	}
	return nil
}

func sessionOf(c *trace.Call) *trace.Call {
	if c == nil {
		return nil
	}
	return c.Session
}

// unobserved marks the steps before the first message, which no capture shows.
func (w *walk) unobserved() {
	for w.at = 0; w.at < len(w.marks) && w.step().From() == ""; w.at++ {
		w.step().verdict = result.NotObservable
	}
}

// lacks records that an exchange of the preamble is not in the capture.
func (w *walk) lacks(step *testcase.Step, opening *trace.Message) {
	w.unobserved()
	f := w.finding(preamble, result.Capture, opening, "The capture lacks "+w.owner()+" "+step.Text+" of the preamble")
	f.Expected, f.Actual, f.Advice = step.Text, "not captured", "Start the capture before the UE registers"
	if step.Optional {
		f.Severity, w.step().verdict, w.step().remark = result.Note, result.Skipped, "not in the capture"
		w.record(w.step(), f)
		return
	}
	w.settle(w.step(), result.Inconclusive, f)
}

func (w *walk) soften() {
	for i := range w.marks {
		switch m := &w.marks[i]; {
		case m.verdict != result.Fail && m.verdict != result.Inconclusive:
		case m.Optional:
			m.verdict = result.Skipped
		default:
			m.verdict = result.Inconclusive
		}
	}
	for i := range w.findings {
		f := &w.findings[i]
		if f.Step = "preamble " + f.Step; f.Party == result.UE && f.Severity == result.Error {
			f.Severity = result.Warning
		}
	}
}
