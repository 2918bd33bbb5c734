package page

import (
	"fmt"

	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// openRuns is how many runs start unfolded.
const openRuns = 4

type run struct {
	ID, UEKey, CallKey          string
	TestCase, Title, UE, Reason string
	Call                        int
	Verdict                     badge
	Open                        bool
	Purposes                    []purpose
	Steps                       []step
}

type purpose struct {
	ID, Text string
	Verdict  badge
}

type step struct {
	Path, Who, Text, Purpose, Frames, Remark string
	Target                                   string
	Verdict                                  badge
	Inner, Preamble                          bool
}

// runs returns the runs, the worst first.
func (b *builder) runs() []run {
	var runs []run
	for _, verdict := range []result.Verdict{result.Fail, result.Inconclusive, result.Pass} {
		for i := range b.Runs {
			if r := &b.Runs[i]; r.Verdict == verdict {
				runs = append(runs, b.run(r, len(runs)))
			}
		}
	}
	return runs
}

func (b *builder) run(r *result.Run, position int) run {
	out := run{
		ID: fmt.Sprint(b.id, "-run", position+1), UEKey: b.ueKey(r.UE), CallKey: b.callKey(r.Call),
		TestCase: view.Clean(r.TestCase), Title: view.Clean(r.Title), UE: view.Clean(r.UE), Reason: view.Clean(r.Reason),
		Call: r.Call, Verdict: badge(r.Verdict), Open: position < openRuns,
	}
	for _, p := range r.Purposes {
		out.Purposes = append(out.Purposes, purpose{view.Clean(p.ID), view.Clean(p.Text), badge(p.Verdict)})
	}
	for ref := range prose.Steps(r) {
		s := ref.Step
		out.Steps = append(out.Steps, step{
			Path: prose.StepLabel(ref), Who: prose.Actor(s.Actor), Text: view.Clean(s.Text), Purpose: view.Clean(s.Purpose),
			Frames: prose.StepFrames(b.Trace.Trace, s), Remark: view.Clean(s.Remark), Target: b.stepTarget(s),
			Verdict: badge(s.Verdict), Inner: ref.Path != s.ID, Preamble: ref.Preamble,
		})
	}
	return out
}

// stepTarget returns a step's rung. For a procedure it is that of the first step that gave it its verdict.
func (b *builder) stepTarget(s *result.Step) string {
	if r := b.stepSpots[s]; r != nil {
		return r.ID
	}
	var first string
	for i := range s.Steps {
		target := b.stepTarget(&s.Steps[i])
		if target != "" && s.Steps[i].Verdict == s.Verdict {
			return target
		}
		if first == "" {
			first = target
		}
	}
	return first
}
