package match

import (
	"slices"

	"mccheck/decode/trace"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/result"
)

// blankMarks returns a mark for each step that is no procedure, in order. The result is shared.
func (c *Capture) blankMarks(steps []*testcase.Step) []mark {
	marks, known := c.blanks[steps[0]]
	if !known {
		marks = appendMarks(nil, "", steps)
		c.blanks[steps[0]] = marks
	}
	return marks
}

func appendMarks(marks []mark, prefix string, steps []*testcase.Step) []mark {
	for _, s := range steps {
		if s.Actor == result.ByProcedure {
			marks = appendMarks(marks, prefix+s.ID+".", s.Steps)
		} else {
			marks = append(marks, mark{Step: s, path: prefix + s.ID, verdict: result.NotReached})
		}
	}
	return marks
}

// table nests the marks as the steps are nested, and returns those that are left over.
func table(steps []*testcase.Step, marks []mark) ([]result.Step, []mark) {
	rows := make([]result.Step, len(steps))
	for i, s := range steps {
		row := &rows[i]
		*row = result.Step{ID: s.ID, Actor: s.Actor, Text: s.Title(), Purpose: s.Purpose}
		if s.Actor == result.ByProcedure {
			row.Steps, marks = table(s.Steps, marks)
			row.Verdict = combine(row.Steps)
			for _, inner := range row.Steps {
				row.Seen = append(row.Seen, inner.Seen...)
				if inner.Verdict == row.Verdict && row.Remark == "" {
					row.Remark = inner.Remark
				}
			}
			continue
		}
		m := &marks[0]
		row.Verdict, row.Remark, marks = m.verdict, m.remark, marks[1:]
		switch {
		case m.message != nil:
			row.Seen = []trace.Sighting{m.message.Sighting}
		case m.after != nil:
			row.Absent, row.After = true, m.after.Frame
		case m.From() == "" && m.verdict == result.NotReached:
			row.Verdict = result.NotObservable
		}
	}
	return rows, marks
}

// weightiestFirst ranks what one step makes of several.
var weightiestFirst = [...]result.Verdict{result.Fail, result.Inconclusive, result.NotReached, result.Pass, result.NotObservable}

func combine(steps []result.Step) result.Verdict {
	for _, v := range weightiestFirst {
		if slices.ContainsFunc(steps, func(s result.Step) bool { return s.Verdict == v }) {
			return v
		}
	}
	return result.Skipped
}

// run puts the marks of a test and of its preamble together.
func (w *walk) run(preamble []*walk) result.Run {
	tc := w.testCase
	r := result.Run{TestCase: tc.ID, Title: tc.Title, Source: tc.Source, Verdict: result.Pass}
	if first := append(w.visited, w.scope)[0]; first != nil {
		r.UE = first.ue.Name
		if first.call != nil {
			r.Call = first.call.ID
		}
	}
	r.Steps, _ = table(tc.Steps, w.marks)
	for i, p := range preamble {
		rows, _ := table(tc.Preamble[i:i+1], p.marks)
		r.Preamble = append(r.Preamble, rows...)
		p.explain(&r, "Preamble, step ")
	}
	w.explain(&r, "Step ")
	for _, p := range tc.Purposes {
		p.Verdict = combine(slices.DeleteFunc(slices.Clone(r.Steps), func(s result.Step) bool { return s.Purpose != p.ID }))
		r.Purposes = append(r.Purposes, p)
	}
	return r
}

// explain lets the first step with the worst verdict decide the run.
func (w *walk) explain(r *result.Run, label string) {
	for i := range w.marks {
		m := &w.marks[i]
		if m.verdict == result.NotReached && m.From() != "" && r.Verdict == result.Pass {
			r.Verdict, r.Reason = result.Inconclusive, label+m.path+" could not be judged"
		}
		if m.verdict != r.Verdict && result.Worse(r.Verdict, m.verdict) == m.verdict {
			r.Verdict, r.Reason = m.verdict, label+m.path+": "+m.remark
		}
	}
}
