package page

import (
	"slices"
	"strings"

	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// maxExcerpt is how many lines of a message a finding quotes.
const maxExcerpt = 7

// statement is what a finding says, apart from where.
type statement struct {
	Rule                                      string
	Severity                                  result.Severity
	Party                                     string
	Message, Expected, Actual, Advice, Clause string
	TestCase, Step                            string
}

// finding is a statement with all the UEs that it holds for.
type finding struct {
	statement
	Target  string
	Excerpt *excerpt
	Places  []place
}

type place struct {
	UE, UEKey, CallKeys    string
	Frames, Filter, Target string
	Count                  int
}

// excerpt is the faulty part of a message. Unlike the panel, it prints and needs no script.
type excerpt struct {
	Frame string
	Lines []excerptLine
}

type excerptLine struct {
	Text   string
	Marked bool
}

// findingSpot is where a finding first shows in a ladder.
type findingSpot struct {
	target  string
	excerpt *excerpt
}

type severityCount struct {
	Severity result.Severity
	Text     string
}

func (b *builder) findingGroups() []*finding {
	var groups []*finding
	byStatement := map[statement]*finding{}
	for i, f := range b.findings {
		s := statement{view.Clean(string(f.Rule)), f.Severity, prose.Party(f.Party), f.Message, f.Expected, f.Actual, f.Advice, f.Clause, f.TestCase, f.Step}
		if byStatement[s] == nil {
			byStatement[s] = &finding{statement: s, Target: b.findingSpots[i].target, Excerpt: b.findingSpots[i].excerpt}
			groups = append(groups, byStatement[s])
		}
		byStatement[s].Places = append(byStatement[s].Places, b.place(i))
	}
	return groups
}

func (b *builder) place(index int) place {
	f, t := b.findings[index], b.Trace.Trace
	var calls []string
	for _, id := range f.Calls {
		calls = append(calls, b.callKey(id))
	}
	p := place{
		UE: f.UE, UEKey: b.ueKey(b.Findings[index].UE), CallKeys: strings.Join(calls, " "),
		Filter: view.Filter(t, f), Target: b.findingSpots[index].target, Count: f.Count,
	}
	switch frames := view.Frames(t, f.Frames); {
	case frames == "" && f.UE == "":
		p.Frames = "the whole trace"
	case frames == "":
	case f.Absent != "":
		p.Frames = "due after frame " + frames
	case len(view.Distinct(f.Frames)) > 1:
		p.Frames = "frames " + frames
	default:
		p.Frames = "frame " + frames
	}
	return p
}

// newExcerpt returns the marked lines with one before and after; it is nil if none is marked.
func newExcerpt(frame string, lines []view.Line, marks []int) *excerpt {
	if len(marks) == 0 {
		return nil
	}
	e := &excerpt{Frame: frame}
	first, last := max(marks[0]-1, 0), min(marks[len(marks)-1]+1, len(lines)-1)
	for i := first; i <= last; i++ {
		if len(e.Lines) == maxExcerpt {
			e.Lines = append(e.Lines, excerptLine{Text: "…"})
			break
		}
		e.Lines = append(e.Lines, excerptLine{indented(lines[i]), slices.Contains(marks, i)})
	}
	return e
}

func countSeverities(findings []result.Finding) []severityCount {
	counts := map[result.Severity]int{}
	for _, f := range findings {
		counts[f.Severity]++
	}
	var list []severityCount
	for _, s := range []result.Severity{result.Error, result.Warning, result.Note} {
		if counts[s] > 0 {
			list = append(list, severityCount{s, prose.Count(counts[s], string(s))})
		}
	}
	return list
}
