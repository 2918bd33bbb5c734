package page

import (
	"fmt"
	"slices"
	"strings"

	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// A browser lays out only what is unfolded, so these two keep a large report quick to open.
const (
	openLadders  = 4
	maxOpenRungs = 500
)

type ladder struct {
	UEKey, CallKey, Severities string
	Title, Description         string
	Tally                      []severityCount
	Open                       bool
	// Left and Right name the lifelines.
	Left, Right string
	Lanes       []string
	Rungs       []*rung
	// runs holds the indexes of the runs that have steps here.
	runs      []int
	relevance relevance
}

// relevance orders the ladders.
type relevance int

const (
	failedRun relevance = iota
	openRun
	passedRun
	withError
	otherCall
	outsideCalls
)

var runRelevance = map[result.Verdict]relevance{result.Fail: failedRun, result.Inconclusive: openRun, result.Pass: passedRun}

// HasSteps reports whether the ladder needs a column of steps.
func (l *ladder) HasSteps() bool { return len(l.runs) > 0 }

// ladders returns the ladders, the most relevant first and otherwise in the order of the capture.
func (b *builder) ladders() []*ladder {
	var ladders []*ladder
	for _, source := range view.Ladders(b.Trace) {
		ladders = append(ladders, b.ladder(source))
	}
	slices.SortStableFunc(ladders, func(x, y *ladder) int { return int(x.relevance - y.relevance) })
	for i, l := range ladders[:min(len(ladders), openLadders)] {
		l.Open = (i == 0 || l.relevance < outsideCalls) && len(l.Rungs) <= maxOpenRungs
	}
	return ladders
}

func (b *builder) ladder(source view.Ladder) *ladder {
	l := b.heading(source)
	b.weigh(l, source.Rows)
	lanes := newLanes(source.Rows)
	l.Lanes = lanes.titles()
	var unseen unseenSteps
	if len(l.runs) == 1 {
		unseen = placeUnseen(&b.Runs[l.runs[0]])
	}
	addUnseen := func(row view.Row, places map[*result.Step][]view.StepRef) {
		for _, ref := range row.Steps {
			for _, step := range places[ref.Step] {
				l.Rungs = append(l.Rungs, b.unseenRung(step, lanes.advance(nil)))
			}
			delete(places, ref.Step) // A step may have several rows.
		}
	}
	for _, row := range source.Rows {
		addUnseen(row, unseen.before)
		l.Rungs = append(l.Rungs, b.rung(row, lanes.advance(row.Transitions), len(l.runs) > 1))
		addUnseen(row, unseen.after)
	}
	return l
}

func (b *builder) heading(source view.Ladder) *ladder {
	l := &ladder{
		UEKey: b.ueKey(""), CallKey: b.callKey(0), Left: "Sender", Right: "Receiver", relevance: outsideCalls,
		Title: "Other messages", Description: "that belong to no UE's call",
	}
	if source.UE != nil {
		l.UEKey, l.Left, l.Right = b.ueKey(source.UE.Name), "UE "+view.Clean(source.UE.Name), "Network"
		l.Title, l.Description = l.Left, "SIP outside mission critical calls"
	}
	if c := source.Call; c != nil {
		l.CallKey, l.relevance = b.callKey(c.Call.ID), otherCall
		l.Title, l.Description = fmt.Sprintf("Call %d · %s", c.Call.ID, l.Left), view.CallLine(*c)
	}
	return l
}

// weigh counts a ladder's findings and runs, which decide how relevant it is.
func (b *builder) weigh(l *ladder, rows []view.Row) {
	var findings []result.Finding
	counted := map[int]bool{}
	for _, row := range rows {
		for _, i := range row.Findings {
			if !counted[i] {
				counted[i] = true
				findings = append(findings, b.findings[i])
			}
		}
		for _, ref := range row.Steps {
			l.runs = append(l.runs, ref.Run)
			l.relevance = min(l.relevance, runRelevance[b.Runs[ref.Run].Verdict])
		}
	}
	slices.Sort(l.runs)
	l.runs = slices.Compact(l.runs)
	l.Tally = countSeverities(findings)
	var severities []string
	for _, c := range l.Tally {
		severities = append(severities, string(c.Severity))
		if c.Severity == result.Error {
			l.relevance = min(l.relevance, withError)
		}
	}
	l.Severities = strings.Join(severities, " ")
}

// unseenSteps hangs the steps that a capture cannot show on their neighbours that it can.
type unseenSteps struct {
	before, after map[*result.Step][]view.StepRef
}

// placeUnseen puts an indication after the message that causes it, and an action before the message that it causes.
func placeUnseen(r *result.Run) unseenSteps {
	u := unseenSteps{map[*result.Step][]view.StepRef{}, map[*result.Step][]view.StepRef{}}
	var previous *result.Step
	var waiting []view.StepRef
	for ref := range prose.Steps(r) {
		switch s := ref.Step; {
		case len(s.Steps) > 0:
		case len(s.Seen) > 0 || s.Absent:
			u.before[s], previous, waiting = waiting, s, nil
		case s.Verdict != result.NotObservable:
		case s.Actor == result.Shown && previous != nil && waiting == nil:
			u.after[previous] = append(u.after[previous], ref)
		default:
			waiting = append(waiting, ref)
		}
	}
	u.after[previous] = append(u.after[previous], waiting...)
	return u
}
