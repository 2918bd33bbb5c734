package junit

import (
	"fmt"
	"slices"

	"mccheck/decode/trace"
	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

type runKey struct {
	testCase, ue string
	call         int
}

// traceSuite has a case for each run. The trace's own verdict is a case too if no run stands for it.
func traceSuite(r *result.Report, t *result.Trace) suite {
	s := suite{Name: view.Name(t.Trace), Properties: properties(prose.Origin(r, t))}
	findings := make([]string, len(t.Findings))
	byRun := map[runKey][]string{}
	for i, f := range t.Findings {
		findings[i] = describe(t.Trace, f)
		calls := f.Calls
		if len(calls) == 0 {
			calls = []int{0}
		}
		for _, call := range calls {
			key := runKey{f.TestCase, f.UE, call}
			byRun[key] = append(byRun[key], findings[i])
		}
	}
	for i := range t.Runs {
		run := &t.Runs[i]
		own := prose.List("Findings", byRun[runKey{run.TestCase, run.UE, run.Call}])
		s.Cases = append(s.Cases, newCase(prose.RunName(run), run.Verdict, run.Reason, append(own, runTable(t.Trace, run)...)))
	}
	all := prose.List("Findings", findings)
	if !slices.ContainsFunc(t.Runs, func(run result.Run) bool { return run.Verdict == t.Verdict }) {
		s.Cases = append(s.Cases, newCase("triage", t.Verdict, t.Reason, all))
		all = nil
	}
	// Few CI systems show properties, so the output repeats them.
	s.Output = newText(append(all, prose.Footer(r, t)...))
	return s
}

func newCase(name string, verdict result.Verdict, reason string, detail []string) testCase {
	c := testCase{Name: name}
	message := prose.Verdict(verdict, reason)
	// Some CI systems show the text and not the message.
	p := &problem{string(verdict), message, cdata(append([]string{message}, detail...)...)}
	switch verdict {
	case result.Pass:
		c.Output = newText(detail)
	case result.Fail:
		c.Failure = p
	default:
		c.Error = p
	}
	return c
}

func describe(t *trace.Trace, f result.Finding) string {
	line := prose.Finding(f)
	if f.UE != "" {
		line += "; UE: " + view.Clean(f.UE)
	}
	if frames := view.Frames(t, f.Frames); frames != "" {
		line += "; frames: " + frames
	}
	if f.Count > 1 {
		line += fmt.Sprintf(" (%d times)", f.Count)
	}
	return line
}

func runTable(t *trace.Trace, run *result.Run) []string {
	var purposes, steps []string
	for _, p := range run.Purposes {
		purposes = append(purposes, view.Clean(fmt.Sprintf("%s %s: %s", p.ID, prose.Word(p.Verdict), p.Text)))
	}
	for ref := range prose.Steps(run) {
		line := prose.Step(ref)
		if frames := prose.StepFrames(t, ref.Step); frames != "" {
			line += "; frames: " + frames
		}
		steps = append(steps, line)
	}
	return append(prose.List("Test purposes", purposes), prose.List("Steps", steps)...)
}
