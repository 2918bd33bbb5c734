package match

import (
	"fmt"
	"slices"
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/result"
)

// nothingFor is the judgement of a capture in which a case does not even begin.
func (c *Capture) nothingFor(tc *testcase.Case) Judgement {
	step := testcase.Opening(tc.Steps)
	wanted := step.Text + " from " + sideName(step.From())
	switch {
	case step.Message.Method == sip.Invite && !step.Message.InDialog, step.Message.Method == sip.Refer && tc.Kind == result.TestCaseEntry:
		wanted = callKind(tc.Service, step.From())
	case tc.Service != "" && !slices.Contains(outsideDialogs, step.Message.Method):
		wanted += " in an " + check.ServiceName(tc.Service) + " call"
	}
	if tc.Kind == result.ProcedureEntry && len(tc.Fits) > 0 {
		wanted += " that fits the procedure"
	}
	f := check.New(noCall, result.Capture, trace.Frame{}, "The capture has no "+wanted)
	f.Clause, f.TestCase, f.Expected, f.Actual = step.Clause, tc.ID, wanted, c.inventory()
	f.Advice = "Check the test case's ID and service; \"--tc auto\" shows what the capture holds"
	r := c.newWalk(tc, tc.Steps, nil).run(nil)
	r.Reason = f.Message
	return Judgement{Runs: []result.Run{r}, Findings: []result.Finding{f}}
}

// NothingHeld is the finding for a capture that holds none of the cases.
func (c *Capture) NothingHeld() result.Finding {
	f := check.New(noCall, result.Capture, trace.Frame{}, "The capture holds none of the test cases and procedures")
	f.Actual, f.Advice = c.inventory(), "Leave out --tc to check its calls against the core specifications"
	return f
}

func callKind(service trace.Service, from trace.Side) string {
	kind := check.ServiceName(service) + " call"
	switch from {
	case trace.FromUE:
		return kind + " made by the UE"
	case trace.FromNetwork:
		return kind + " to the UE"
	}
	return kind + " already in progress"
}

// inventory counts the calls by service and direction.
func (c *Capture) inventory() string {
	var kinds []string
	counts := map[string]int{}
	for _, call := range c.trace.Calls {
		kind := callKind(call.Service, call.Originator)
		if call.Kind == trace.PreEstablished {
			kind = "pre-established session"
		}
		if counts[kind]++; counts[kind] == 1 {
			kinds = append(kinds, kind)
		}
	}
	if len(kinds) == 0 {
		return "no mission critical call"
	}
	for i, kind := range kinds {
		if counts[kind] > 1 {
			kind = strings.NewReplacer(" call", " calls", " session", " sessions").Replace(kind)
		}
		kinds[i] = fmt.Sprint(counts[kinds[i]], " ", kind)
	}
	return strings.Join(kinds, ", ")
}
