// Package match runs test cases and procedures on the calls of a trace. docs/verdicts.md gives its rules.
package match

import (
	"slices"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/result"
)

// Capture is a trace with what the message rules and the state machines found in it. It is not safe for concurrent use.
type Capture struct {
	env   check.Env
	trace *trace.Trace
	// byFrame holds each finding under its first frame.
	byFrame  map[trace.Frame][]*result.Finding
	byCall   map[int][]*result.Finding
	sessions map[*trace.UE][]*trace.Call
	scopes   map[scopeKey]*scope
	blanks   map[*testcase.Step][]mark
	guessed  []string
}

type scopeKey struct {
	ue   *trace.UE
	call *trace.Call
}

// Judgement is the runs of one test case or procedure.
type Judgement struct {
	Runs     []result.Run
	Findings []result.Finding
	// Replaced points to those of the capture's findings whose place Findings takes.
	Replaced []*result.Finding
}

// NewCapture prepares a trace for its runs. It does not change the findings.
func NewCapture(env check.Env, t *trace.Trace, findings []result.Finding) *Capture {
	c := &Capture{
		env: env, trace: t, byFrame: map[trace.Frame][]*result.Finding{}, byCall: map[int][]*result.Finding{},
		sessions: map[*trace.UE][]*trace.Call{}, scopes: map[scopeKey]*scope{}, blanks: map[*testcase.Step][]mark{},
	}
	for i := range findings {
		f := &findings[i]
		if len(f.Frames) > 0 {
			c.byFrame[f.Frames[0]] = append(c.byFrame[f.Frames[0]], f)
		}
		for _, id := range f.Calls {
			c.byCall[id] = append(c.byCall[id], f)
		}
	}
	for _, call := range t.Calls {
		if call.Kind == trace.PreEstablished {
			c.sessions[call.UE] = append(c.sessions[call.UE], call)
		}
	}
	return c
}

// Judge runs a case wherever it fits, or else on each UE's closest attempt. It returns at least one run.
func (c *Capture) Judge(tc *testcase.Case) Judgement {
	sure, others := c.attempts(tc, true)
	if len(sure) == 0 {
		sure = closest(others)
	}
	if len(sure) == 0 {
		return c.nothingFor(tc)
	}
	return conclude(sure)
}

// Held runs a case only where the capture holds it. It may return no run.
func (c *Capture) Held(tc *testcase.Case) Judgement {
	sure, _ := c.attempts(tc, false)
	return conclude(sure)
}

// Guessed names the test parameters that the runs needed and were not given.
func (c *Capture) Guessed() []string { return slices.Sorted(slices.Values(c.guessed)) }

func (c *Capture) scopeOf(ue *trace.UE, call *trace.Call) *scope {
	s := c.scopes[scopeKey{ue, call}]
	if s == nil {
		s = newScope(ue, call)
		c.scopes[scopeKey{ue, call}] = s
	}
	return s
}

func conclude(attempts []attempt) Judgement {
	var j Judgement
	var all []*walk
	for _, a := range attempts {
		if a.testCase.Kind == result.TestCaseEntry && a.latest != nil {
			a.adoptBetween(a.opening)
		} else {
			a.adoptDebts()
		}
		preamble := a.preamble(a.opening)
		j.Runs = append(j.Runs, a.run(preamble))
		all = append(append(all, preamble...), a.walk)
	}
	for _, w := range all {
		j.Findings, j.Replaced = append(j.Findings, w.findings...), append(j.Replaced, w.replaced...)
	}
	j.Findings = append(j.Findings, inconsistencies(all)...)
	return j
}
