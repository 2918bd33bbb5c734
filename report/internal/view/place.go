package view

import (
	"slices"
	"sort"
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// spot is a row of a ladder.
type spot struct{ ladder, row int }

// stepKey names a step in a way that a finding can.
type stepKey struct {
	testCase, step string
	call           int
}

// placer puts transitions, steps and findings on the rows of their frames.
type placer struct {
	ladders []Ladder
	// byFrame has several spots for a frame that holds several messages, or one between two UEs.
	byFrame map[trace.Frame][]spot
	byCall  map[int]int
	// bursts holds the spots of each UE's bursts, ordered by their first frame.
	bursts map[string][]spot
	// absent holds the rows to insert after a spot, and absentSteps those among them that a step asked for.
	absent      map[spot][]*Row
	absentSteps map[stepKey]*Row
}

func newPlacer(ladders []Ladder) *placer {
	p := &placer{ladders, map[trace.Frame][]spot{}, map[int]int{}, map[string][]spot{}, map[spot][]*Row{}, map[stepKey]*Row{}}
	for i, l := range ladders {
		if l.Call != nil {
			p.byCall[l.Call.Call.ID] = i
		}
		for j, row := range l.Rows {
			at := spot{i, j}
			p.byFrame[row.Frame] = append(p.byFrame[row.Frame], at)
			if row.Burst != nil {
				p.bursts[p.ue(at)] = append(p.bursts[p.ue(at)], at)
				continue
			}
			for _, repeat := range row.Message.Repeats {
				p.byFrame[repeat.Frame] = append(p.byFrame[repeat.Frame], at)
			}
		}
	}
	for _, spots := range p.bursts {
		slices.SortStableFunc(spots, func(a, b spot) int { return compareFrames(p.row(a).Frame, p.row(b).Frame) })
	}
	return p
}

func (p *placer) row(at spot) *Row { return &p.ladders[at.ladder].Rows[at.row] }

func (p *placer) ue(at spot) string {
	if ue := p.ladders[at.ladder].UE; ue != nil {
		return ue.Name
	}
	return ""
}

// find returns the row of a UE's frame. Among several, it takes the first that fits.
func (p *placer) find(ue string, frame trace.Frame, fits func(*Row) bool) (best spot, ok bool) {
	for _, at := range p.byFrame[frame] {
		if ue != "" && p.ue(at) != ue && p.ue(at) != "" {
			continue
		}
		if fits(p.row(at)) {
			return at, true
		}
		if !ok {
			best, ok = at, true
		}
	}
	if ok {
		return best, true
	}
	return p.inBurst(ue, frame, fits)
}

// maxOverlap bounds the search among bursts that run at the same time.
const maxOverlap = 16

func (p *placer) inBurst(ue string, frame trace.Frame, fits func(*Row) bool) (spot, bool) {
	spots := p.bursts[ue]
	end := sort.Search(len(spots), func(i int) bool { return compareFrames(p.row(spots[i]).Frame, frame) > 0 })
	for _, at := range slices.Backward(spots[max(0, end-maxOverlap):end]) {
		if row := p.row(at); compareFrames(frame, row.Burst.Last) <= 0 && fits(row) {
			return at, true
		}
	}
	return spot{}, false
}

// transitions puts each of a call's transitions on the row of its frame or, failing that, on the last row before it.
func (p *placer) transitions(ladder int) {
	l := p.ladders[ladder]
	if len(l.Rows) == 0 {
		return
	}
	for _, t := range l.Call.Transitions {
		row := max(0, sort.Search(len(l.Rows), func(i int) bool { return l.Rows[i].Time.After(t.Time) })-1)
		for _, at := range p.byFrame[t.Frame] {
			if at.ladder == ladder {
				if row = at.row; named(p.row(at), t.Event) {
					break
				}
			}
		}
		l.Rows[row].Transitions = append(l.Rows[row].Transitions, t)
	}
}

// named reports whether a text speaks of a row's message.
func named(row *Row, text string) bool {
	if row.Message == nil {
		return false
	}
	name, _, _ := strings.Cut(row.Message.Name(), " (")
	return strings.Contains(text, name)
}

func (p *placer) run(index int, r *result.Run) {
	p.steps(r, StepRef{Run: index, Preamble: true}, r.Preamble)
	p.steps(r, StepRef{Run: index}, r.Steps)
}

func (p *placer) steps(r *result.Run, parent StepRef, steps []result.Step) {
	for i := range steps {
		step := &steps[i]
		ref := StepRef{parent.Run, Join(".", parent.Path, step.ID), step, parent.Preamble}
		switch {
		case len(step.Steps) > 0:
			p.steps(r, ref, step.Steps)
		case step.Absent:
			p.absentStep(r, ref)
		default:
			for _, seen := range step.Seen {
				if at, ok := p.find(r.UE, seen.Frame, func(row *Row) bool { return named(row, step.Text) }); ok {
					p.row(at).Steps = append(p.row(at).Steps, ref)
				}
			}
		}
	}
}

func (p *placer) absentStep(r *result.Run, ref StepRef) {
	at, ok := p.find(r.UE, ref.Step.After, func(*Row) bool { return true })
	if !ok {
		ladder, judged := p.byCall[r.Call]
		if !judged {
			return
		}
		at = spot{ladder, -1} // nothing of the test came before it
	}
	from := trace.FromUE
	if ref.Step.Actor == result.BySS {
		from = trace.FromNetwork
	}
	row := p.absentRow(at, from, ref.Step.Text)
	row.Steps = append(row.Steps, ref)
	top, _, _ := strings.Cut(ref.Path, ".")
	for _, id := range []string{ref.Path, top} {
		if key := (stepKey{r.TestCase, id, r.Call}); p.absentSteps[key] == nil {
			p.absentSteps[key] = row
		}
	}
}

// absentRow returns the one row for a message that should have followed a spot.
func (p *placer) absentRow(after spot, from trace.Side, name string) *Row {
	rows := p.ladders[after.ladder].Rows
	for after.row >= 0 && after.row+1 < len(rows) && rows[after.row+1].Frame == rows[after.row].Frame {
		after.row++ // nothing comes between the messages of one frame
	}
	for _, row := range p.absent[after] {
		if row.Absent == name && (row.From == from || from == "") {
			return row
		}
	}
	row := &Row{From: from, Absent: name}
	if len(rows) > 0 {
		row.Time = rows[max(0, after.row)].Time
	}
	p.absent[after] = append(p.absent[after], row)
	return row
}

func (p *placer) finding(index int, f *result.Finding) {
	attach := func(row *Row) {
		if n := len(row.Findings); n == 0 || row.Findings[n-1] != index {
			row.Findings = append(row.Findings, index)
		}
	}
	if f.Absent != "" && f.TestCase != "" {
		placed := false
		for _, call := range f.Calls {
			if row := p.absentSteps[stepKey{f.TestCase, f.Step, call}]; row != nil {
				attach(row)
				placed = true
			}
		}
		if placed {
			return
		}
	}
	from := side(f.Party)
	fits := func(row *Row) bool {
		if row.Burst != nil {
			return from == "" || f.Absent != "" || row.From == from
		}
		return named(row, f.Message)
	}
	for _, frame := range f.Frames {
		switch at, ok := p.find(f.UE, frame, fits); {
		case ok && f.Absent != "":
			attach(p.absentRow(at, from, f.Absent))
		case ok:
			attach(p.row(at))
		}
	}
}

func side(p result.Party) trace.Side {
	switch p {
	case result.UE:
		return trace.FromUE
	case result.Network:
		return trace.FromNetwork
	}
	return ""
}

func (p *placer) insertAbsent() {
	added := map[int]int{}
	for at, rows := range p.absent {
		added[at.ladder] += len(rows)
	}
	for i, n := range added {
		old := p.ladders[i].Rows
		rows := make([]Row, 0, len(old)+n)
		for j := -1; j < len(old); j++ {
			if j >= 0 {
				rows = append(rows, old[j])
			}
			for _, row := range p.absent[spot{i, j}] {
				rows = append(rows, *row)
			}
		}
		p.ladders[i].Rows = rows
	}
}
