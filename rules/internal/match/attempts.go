package match

import (
	"cmp"
	"slices"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/field"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/result"
)

// attempt is a walk that may become a run.
type attempt struct {
	*walk
	opening *trace.Message
	// unknown is set if what tells the case's call from others cannot be read, and fitting counts what agrees.
	unknown bool
	fitting int
}

// attempts returns the walks where the capture surely holds a case and, if asked, the others.
func (c *Capture) attempts(tc *testcase.Case, all bool) (sure, others []attempt) {
	opening := testcase.Opening(tc.Steps)
	p := opening.Message
	setsUp := p.Method == sip.Invite && !p.InDialog
	if tc.Kind == result.TestCaseEntry && (setsUp || p.Method == sip.Refer || p.Control == control.Connect) {
		return c.callAttempts(tc, opening, all)
	}
	add := func(s *scope) {
		for _, a := range c.occurrences(tc, opening, s) {
			if !a.unknown && (!a.strayed || tc.Kind == result.TestCaseEntry && a.failed) {
				sure = append(sure, a)
			} else if all && len(sure) == 0 {
				others = append(others, a)
			}
		}
	}
	for _, call := range c.trace.Calls {
		if ofService(tc, call) && (!setsUp || wants(tc, call)) {
			add(c.scopeOf(call.UE, call))
		}
	}
	if slices.Contains(outsideDialogs, p.Method) {
		for _, ue := range c.trace.UEs {
			add(c.scopeOf(ue, nil))
		}
	}
	return sure, others
}

func ofService(tc *testcase.Case, c *trace.Call) bool {
	return tc.Service == "" || tc.Service == c.Service
}

// wants keeps a pre-established session from being taken for a call, unless the case asks about the call's type.
func wants(tc *testcase.Case, c *trace.Call) bool {
	return c.Kind != trace.PreEstablished || slices.ContainsFunc(tc.Fits, func(r testcase.Row) bool { return r.Path.OfCall() })
}

// occurrences walks a case from each message in a scope that can open it.
func (c *Capture) occurrences(tc *testcase.Case, step *testcase.Step, s *scope) []attempt {
	var openings []*trace.Message
	initial := step.Message.Method == sip.Invite && !step.Message.InDialog
	for _, m := range s.plane(planeOf(step)) {
		if is(step, m) && (!initial || m == s.call.Setup) && (m.SIP == nil || initial || !challenged(m.Transaction)) &&
			c.fit(tc.Fits, m, s.call) != field.Broken {
			openings = append(openings, m)
		}
	}
	if len(openings) == 0 {
		return nil
	}
	recurs := !slices.ContainsFunc(c.blankMarks(tc.Steps), func(m mark) bool {
		return m.Step != step && m.Actor == step.Actor && m.Message.Method == step.Message.Method && m.Message.Control == step.Message.Control &&
			!m.Message.IsResponse()
	})
	var list []attempt
	for i := 0; i < len(openings); {
		m := openings[i]
		w := c.newWalk(tc, tc.Steps, s)
		if w.recurs = recurs; recurs && m.SIP != nil && i+1 < len(openings) {
			w.horizon = openings[i+1]
		}
		w.follow(m)
		list = append(list, attempt{walk: w, opening: m, unknown: c.fit(tc.Fits, m, s.call) == field.Unknown})
		last := w.lastOpening
		if !recurs && !w.strayed {
			last = w.latest
		}
		for i++; i < len(openings) && (openings[i] == last || openings[i].Time.Before(last.Time)); {
			i++
		}
	}
	return list
}

// callAttempts walks a test case from the set-up of each call of its service and direction.
func (c *Capture) callAttempts(tc *testcase.Case, step *testcase.Step, all bool) (sure, others []attempt) {
	var unsure []*trace.Call
	// A test of several calls has its later ones in the run of the first.
	used := map[*trace.Call]bool{}
	for _, call := range c.trace.Calls {
		switch {
		case !ofService(tc, call) || !wants(tc, call) || call.Originator == step.From().Other() || used[call]:
		case call.Setup != nil && is(step, call.Setup) && c.fit(tc.Fits, call.Setup, call) == field.Holds:
			a := c.attemptCall(tc, step, call)
			sure, used[a.call] = append(sure, a), true
			for _, s := range a.visited {
				used[s.call] = true
			}
		default:
			unsure = append(unsure, call)
		}
	}
	if all && len(sure) == 0 {
		for _, call := range unsure {
			others = append(others, c.attemptCall(tc, step, call))
		}
	}
	return sure, others
}

func (c *Capture) attemptCall(tc *testcase.Case, step *testcase.Step, call *trace.Call) attempt {
	a := attempt{walk: c.newWalk(tc, tc.Steps, c.scopeOf(call.UE, call)), opening: cmp.Or(call.Setup, call.Messages[0])}
	switch {
	case call.Setup == nil:
		a.fitting = -2
		a.unobserved()
		f := a.finding(notCaptured, result.Capture, a.opening, "The capture has a call, but not the "+step.Text+" that would set it up")
		f.Expected, f.Actual, f.Advice = step.Text, "not captured", "Start the capture before the call, and give the keys if SIP is encrypted"
		a.leave(f)
	case !is(step, call.Setup):
		a.fitting = -1
		a.otherSetup()
	default:
		a.unknown = c.fit(tc.Fits, call.Setup, call) == field.Unknown
		for i := range tc.Fits {
			if c.fit(tc.Fits[i:i+1], call.Setup, call) != field.Broken {
				a.fitting++
			}
		}
		a.follow(call.Setup)
	}
	return a
}

// otherSetup judges a call that was set up on demand where the test uses a pre-established session, or the reverse.
func (w *walk) otherSetup() {
	w.unobserved()
	m, setup := w.step(), w.call.Setup
	f := w.substitution(search{instead: setup})
	session := w.session(w.scope, setup)
	ready := session != nil && session.Setup != nil && session.Setup.Transaction.Accepted() != nil
	switch {
	case m.Actor == result.BySS:
		w.leave(f)
	case m.Message.Method == sip.Refer && ready:
		w.settle(m, result.Fail, f)
	default:
		// Without the test's preamble, this is a right way to set up a call.
		f.Severity = result.Warning
		w.leave(f)
	}
}

// closest returns the attempts that may fit or, if there are none, each UE's closest.
func closest(attempts []attempt) []attempt {
	if unknown := slices.DeleteFunc(slices.Clone(attempts), func(a attempt) bool { return !a.unknown }); len(unknown) > 0 {
		return unknown
	}
	var best []attempt
	index := map[*trace.UE]int{}
	for _, a := range attempts {
		i, seen := index[a.ue]
		if !seen {
			index[a.ue], best = len(best), append(best, a)
		} else if cmp.Or(a.fitting-best[i].fitting, a.progress()-best[i].progress()) > 0 {
			best[i] = a
		}
	}
	return best
}

// progress counts the steps whose message was seen.
func (w *walk) progress() (n int) {
	for i := range w.marks {
		if w.marks[i].message != nil {
			n++
		}
	}
	return n
}
