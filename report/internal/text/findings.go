package text

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"mccheck/decode/trace"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

const (
	// maxPerRule is how many different findings of one rule and severity are shown in full.
	maxPerRule = 12
	// maxListed is how many UEs, calls or frames a list names.
	maxListed = 6
	// labelWidth fits the longest severity.
	labelWidth = len("warning") + gap
)

// fault is a finding, folded with those of other UEs that say the same.
type fault struct {
	result.Finding
	ues []string
}

func fold(findings []*result.Finding) []fault {
	type key struct {
		rule                                              result.RuleID
		severity                                          result.Severity
		party                                             result.Party
		message, expected, actual, clause, testCase, step string
	}
	var faults []fault
	for _, same := range groupBy(findings, func(f *result.Finding) key {
		return key{f.Rule, f.Severity, f.Party, f.Message, f.Expected, f.Actual, f.Clause, f.TestCase, f.Step}
	}) {
		faults = append(faults, merge(same))
	}
	return faults
}

// merge adds findings up under the text of the first.
func merge(findings []*result.Finding) fault {
	sum := fault{Finding: view.Finding(*findings[0])}
	sum.Count, sum.Calls, sum.Frames, sum.Related = 0, nil, nil, nil
	seen := map[string]bool{"": true}
	for _, f := range findings {
		sum.Count += max(f.Count, 1)
		sum.Calls = append(sum.Calls, f.Calls...)
		sum.Frames = append(sum.Frames, f.Frames...)
		sum.Related = append(sum.Related, f.Related...)
		if !seen[f.UE] {
			seen[f.UE] = true
			sum.ues = append(sum.ues, f.UE)
		}
	}
	slices.Sort(sum.Calls)
	sum.Calls = slices.Compact(sum.Calls)
	own := view.Distinct(sum.Frames)
	if len(findings) > 1 {
		slices.SortFunc(own, func(a, b trace.Frame) int { return cmp.Or(a.Input-b.Input, a.Number-b.Number) })
	}
	sum.Frames, sum.Related = own, view.Distinct(own, sum.Related)[len(own):]
	return sum
}

func (p *printer) findings(t *result.Trace) {
	var inRuns, others []*result.Finding
	for _, f := range pointers(t.Findings) {
		if f.TestCase != "" {
			inRuns = append(inRuns, f)
		} else {
			others = append(others, f)
		}
	}
	if len(t.Runs) == 0 {
		p.findingList(t.Trace, "Findings", pointers(t.Findings), result.Note)
		return
	}
	p.findingList(t.Trace, "Findings of the test", inRuns, result.Note)
	p.findingList(t.Trace, "Findings beside the test (the verdict is that of the runs)", others, result.Warning, result.Note)
}

// findingList shows the findings of the brief severities as short paragraphs, and the others in full.
func (p *printer) findingList(t *trace.Trace, title string, findings []*result.Finding, brief ...result.Severity) {
	if len(findings) == 0 {
		return
	}
	p.heading(title)
	faults := fold(findings)
	first := true
	for _, s := range []result.Severity{result.Error, result.Warning, result.Note} {
		shown, rest := limitPerRule(faults, s)
		short := slices.Contains(brief, s)
		for i, f := range shown {
			if !first && (!short || i == 0) {
				p.blank()
			}
			first = false
			if short {
				p.note(t, f)
			} else {
				p.fault(t, f)
			}
		}
		for _, same := range groupBy(rest, func(f fault) result.RuleID { return f.Rule }) {
			p.moreFaults(t, same)
		}
	}
}

func limitPerRule(faults []fault, s result.Severity) (shown, rest []fault) {
	counts := map[result.RuleID]int{}
	for _, f := range faults {
		if f.Severity != s {
			continue
		}
		if counts[f.Rule]++; counts[f.Rule] <= maxPerRule {
			shown = append(shown, f)
		} else {
			rest = append(rest, f)
		}
	}
	return shown, rest
}

func label(s result.Severity) []cell { return []cell{word("  "), severity(s).padded(labelWidth)} }

func (p *printer) moreFaults(t *trace.Trace, same []fault) {
	var frames []trace.Frame
	for _, f := range same {
		frames = append(frames, f.Frames...)
	}
	f := same[0]
	p.blank()
	p.hang(label(f.Severity), word(fmt.Sprintf("... and %s of rule %s%s; %s.",
		count(len(same), "more "+string(f.Severity)), f.Rule, prefixed(", in ", labelled("frame", view.Frames(t, frames))), seeAll)))
}

func (p *printer) fault(t *trace.Trace, f fault) {
	p.hang(label(f.Severity), cell{shortened(f.Message), bold})
	rows := table{indent: 2 + labelWidth}
	rows.field("Party", f.blame())
	rows.field("Where", f.where(t))
	rows.field("Expected", shortened(f.Expected))
	rows.field("Actual", shortened(f.Actual))
	rows.field("Advice", f.Advice)
	rows.field("Clause", f.Clause)
	rows.field("Rule", string(f.Rule))
	for i := range rows.rows {
		rows.rows[i].cells[0] = rows.rows[i].cells[0].padded(len("Wireshark"))
	}
	p.table(rows)
	// A filter is never wrapped, so that it can be pasted.
	for _, ff := range view.Filters(f.Finding) {
		if len(t.Inputs) > 1 {
			ff.Filter += "    (in " + view.InputName(t, ff.Input) + ")"
		}
		p.line(word(spaces(rows.indent)), cell{"Wireshark" + spaces(gap), dim}, word(ff.Filter))
	}
}

func (p *printer) note(t *trace.Trace, f fault) {
	values := view.Join("; ", prefixed("expected ", shortened(f.Expected)), prefixed("actual ", shortened(f.Actual)))
	p.hang(label(f.Severity), word(view.Join(": ", shortened(f.Message), values)), word(f.Advice),
		cell{view.Join("; ", f.blame(), f.where(t), f.Clause, string(f.Rule)), dim})
}

func (f fault) blame() string {
	ues := labelled("UE", some(f.ues, maxListed))
	switch {
	case ues == "":
		return party(f.Party)
	case f.Party == result.UE:
		return ues
	case f.Party == result.Network:
		return "network, towards " + ues
	}
	return party(f.Party) + ", for " + ues
}

func (f fault) where(t *trace.Trace) string {
	frames := labelled("frame", view.Frames(t, f.Frames))
	if f.Absent != "" {
		frames = "no " + f.Absent + prefixed(" after ", frames)
	}
	if related := labelled("frame", view.Frames(t, f.Related)); related != "" {
		frames = view.Join(" ", frames, "(see also "+related+")")
	}
	if f.Count > 1 {
		frames = view.Join(": ", count(f.Count, "time"), frames)
	}
	calls := make([]string, len(f.Calls))
	for i, id := range f.Calls {
		calls[i] = strconv.Itoa(id)
	}
	return view.Join("; ", f.TestCase+prefixed(" step ", f.Step), labelled("call", some(calls, maxListed)), frames)
}
