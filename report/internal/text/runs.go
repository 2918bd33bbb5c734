package text

import (
	"fmt"
	"slices"
	"strconv"

	"mccheck/decode/trace"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

const (
	// maxRuns is how many runs are shown step by step.
	maxRuns = 10
	// maxRunRows is how many rows a trace gets in a table of runs.
	maxRunRows = 20
)

// alike groups the runs that say the same, the worst first.
func alike(runs []result.Run) [][]*result.Run {
	type key struct {
		testCase, reason string
		verdict          result.Verdict
	}
	groups := groupBy(pointers(runs), func(r *result.Run) key { return key{r.TestCase, r.Reason, r.Verdict} })
	slices.SortStableFunc(groups, func(a, b []*result.Run) int { return worstFirst(a[0].Verdict, b[0].Verdict) })
	return groups
}

// runRows returns a group for each row of a table: each run by itself if there
// are few, else those that say the same together. rest holds the runs that get no row.
func runRows(runs []result.Run) (rows [][]*result.Run, rest []*result.Run) {
	if len(runs) <= maxRunRows {
		return slices.Collect(slices.Chunk(pointers(runs), 1)), nil
	}
	groups := alike(runs)
	shown := min(len(groups), maxRunRows)
	return groups[:shown], slices.Concat(groups[shown:]...)
}

// runReason returns the text of a row of runs.
func runReason(same []*result.Run) []cell {
	text := []cell{word(shortened(view.Clean(same[0].Reason)))}
	if len(same) > 1 {
		text = append(text, cell{"(and " + count(len(same)-1, "more run") + " like it)", dim})
	}
	return text
}

func moreRuns(runs []*result.Run) string {
	return fmt.Sprintf("... and %s (%s); %s.", count(len(runs), "more run"), tallyRuns(runs), seeAll)
}

func tallyRuns(runs []*result.Run) string {
	all := make([]result.Verdict, len(runs))
	for i, r := range runs {
		all[i] = r.Verdict
	}
	return tallyVerdicts(all)
}

func callNumber(id int) string {
	if id == 0 {
		return ""
	}
	return strconv.Itoa(id)
}

func (p *printer) runTable(t *result.Trace) {
	if len(t.Runs) == 0 {
		return
	}
	p.heading("Runs: " + tallyRuns(pointers(t.Runs)))
	rows := table{indent: 2, titles: []string{"Verdict", "Test case", "UE", "Call", "Reason"}, right: []int{3}}
	groups, rest := runRows(t.Runs)
	for _, same := range groups {
		r := same[0]
		rows.add([]cell{verdict(r.Verdict), word(r.TestCase), word(r.UE), word(callNumber(r.Call))}, runReason(same)...)
	}
	p.table(rows)
	if len(rest) > 0 {
		p.paragraph(2, word(moreRuns(rest)))
	}
}

func (p *printer) runs(t *result.Trace) {
	if len(t.Runs) > 1 {
		p.runTable(t)
	}
	shown := pointers(t.Runs)
	if len(shown) > maxRuns {
		groups := alike(t.Runs)
		shown = shown[:0]
		for _, same := range groups[:min(len(groups), maxRuns)] {
			shown = append(shown, same[0])
		}
	}
	for _, r := range shown {
		p.run(t, r)
	}
	if more := len(t.Runs) - len(shown); more > 0 {
		p.blank()
		p.paragraph(0, word(fmt.Sprintf("The steps of %s are not shown; --ue selects a UE's runs, and %s.", count(more, "more run"), seeAll)))
	}
}

func (p *printer) run(t *result.Trace, r *result.Run) {
	p.blank()
	p.hang([]cell{verdict(r.Verdict), word("  ")}, cell{view.Join(", ", r.TestCase, prefixed("UE ", r.UE), prefixed("call ", callNumber(r.Call))), bold})
	if r.Title != "" {
		p.paragraph(2, word(r.Title))
	}
	if r.Call == 0 && !slices.ContainsFunc(r.Steps, wasJudged) {
		// A table of steps that were all not reached would only bury the reason.
		p.paragraph(2, word(view.Join(" ", "No step was judged.", shortened(view.Clean(r.Reason)))))
		return
	}
	purposes := table{indent: 2, titles: []string{"TP", "Verdict", "Test purpose"}}
	for _, tp := range r.Purposes {
		purposes.add([]cell{word(tp.ID), stepVerdict(tp.Verdict)}, word(tp.Text))
	}
	if len(r.Purposes) > 0 {
		p.blank()
		p.table(purposes)
	}
	steps := table{indent: 2, titles: []string{"Step", "Verdict", "TP", "Frame", "Time", "Message or action"}, right: []int{3, 4}}
	if len(r.Preamble) > 0 {
		steps.add(append([]cell{{"Preamble", bold}}, make([]cell, 4)...))
		addSteps(&steps, t.Trace, r.Preamble, 0)
		steps.add(append([]cell{{"Test", bold}}, make([]cell, 4)...))
	}
	addSteps(&steps, t.Trace, r.Steps, 0)
	p.blank()
	p.table(steps)
}

func wasJudged(s result.Step) bool { return slices.Contains(verdicts, s.Verdict) }

func addSteps(rows *table, t *trace.Trace, steps []result.Step, depth int) {
	indent := spaces(2 * depth)
	for _, s := range steps {
		var frame, at string
		if len(s.Seen) > 0 && len(s.Steps) == 0 {
			frame, at = view.Frame(t, s.Seen[0].Frame), seconds(t, s.Seen[0].Time)
		}
		text := []cell{word(indent + action(s.Actor, s.Text))}
		if s.Verdict == result.NotReached || s.Verdict == result.Skipped {
			text[0].style = dim
		}
		if remark := stepRemark(t, s); remark != "" {
			text = append(text, cell{indent + "  " + remark, stepVerdict(s.Verdict).style})
		}
		rows.add([]cell{word(indent + s.ID), stepVerdict(s.Verdict), word(s.Purpose), word(frame), word(at)}, text...)
		// The steps of a procedure that did not run say no more than its own row.
		if s.Verdict != result.NotReached && s.Verdict != result.Skipped {
			addSteps(rows, t, s.Steps, depth+1)
		}
	}
}

func stepRemark(t *trace.Trace, s result.Step) string {
	remark := shortened(view.Clean(s.Remark))
	if slices.ContainsFunc(s.Steps, func(inner result.Step) bool { return inner.Remark == s.Remark }) {
		remark = ""
	}
	if s.Absent && len(s.Steps) == 0 && s.Verdict != result.Skipped {
		return view.Join(": ", "absent"+prefixed(" after frame ", view.Frame(t, s.After)), remark)
	}
	return remark
}

// action says who does what in a step.
func action(actor result.Actor, text string) string {
	switch actor {
	case result.ByUE:
		return "UE -> SS  " + text
	case result.BySS:
		return "UE <- SS  " + text
	case result.ByUser:
		return "User: " + text
	case result.Shown:
		return "UE shows: " + text
	case result.OnRadio:
		return "Radio: " + text
	}
	return text
}

// toConfirm lists the steps that a capture cannot show, once for each test case.
func (p *printer) toConfirm(t *result.Trace) {
	rows := table{indent: 2}
	seen := map[[2]string]bool{}
	var walk func(testCase, label, path string, steps []result.Step)
	walk = func(testCase, label, path string, steps []result.Step) {
		for _, s := range steps {
			id := view.Join(".", path, s.ID)
			if key := [2]string{testCase, label + id}; s.Verdict == result.NotObservable && len(s.Steps) == 0 && !seen[key] {
				seen[key] = true
				text := action(s.Actor, s.Text)
				if s.Purpose != "" {
					text += " (TP " + s.Purpose + ")"
				}
				rows.add([]cell{word("[ ]"), word(testCase), word(label + id)}, word(text))
			}
			walk(testCase, label, id, s.Steps)
		}
	}
	for _, same := range groupBy(pointers(t.Runs), func(r *result.Run) string { return r.TestCase }) {
		for _, r := range same {
			if r.Call != 0 {
				walk(r.TestCase, "preamble ", "", r.Preamble)
				walk(r.TestCase, "step ", "", r.Steps)
			}
		}
	}
	if len(rows.rows) > 0 {
		p.heading("Left for a person to confirm (a capture cannot show these steps)")
		p.table(rows)
	}
}
