package page

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"mccheck/decode/trace"
	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// rung is a row of a ladder.
type rung struct {
	ID, Class     string
	Frame, Time   string
	Name, Summary string
	Steps         []stepChip
	Remarks       []remark
	Cells         []laneCell
}

type stepChip struct {
	Label   string
	Verdict badge
}

// remark is a finding in its place.
type remark struct {
	ID, Party, Message, Expected, Actual string
	Severity                             result.Severity
	// Marks lists the faulty lines of the decoded message.
	Marks string
}

var directions = map[trace.Side]string{trace.FromUE: " up", trace.FromNetwork: " down", "": " across"}

// rung names each step's test case too if the ladder has several runs.
func (b *builder) rung(row view.Row, cells []laneCell, severalRuns bool) *rung {
	r := &rung{Frame: view.Frame(b.Trace.Trace, row.Frame), Cells: cells}
	var facts []string
	var lines []view.Line
	switch {
	case row.Message != nil:
		facts, lines = b.describeMessage(r, row.Message), view.Decode(row.Message)
	case row.Burst != nil:
		facts = b.describeBurst(r, row.Burst)
	default:
		r.Class, r.Name = "absent", "Missing: "+view.Clean(row.Absent)
		facts = []string{"This message was due here, and the capture does not hold it."}
	}
	r.Class += directions[row.From]
	for _, t := range row.Transitions {
		facts = append(facts, prose.Transition(t))
	}
	r.ID = b.decoded.add(facts, lines)
	for _, ref := range row.Steps {
		label := prose.StepLabel(ref)
		if severalRuns {
			label = view.Clean(b.Runs[ref.Run].TestCase) + ": " + label
		}
		r.Steps = append(r.Steps, stepChip{label, badge(ref.Step.Verdict)})
		if b.stepSpots[ref.Step] == nil {
			b.stepSpots[ref.Step] = r
		}
	}
	for _, index := range row.Findings {
		b.addRemark(r, index, lines)
	}
	return r
}

func (b *builder) describeMessage(r *rung, m *trace.Message) (facts []string) {
	r.Class, r.Time, r.Name, r.Summary = "sip", b.seconds(m.Time), view.Clean(m.Name()), view.Summary(m)
	if m.Control != nil {
		r.Class = "control"
	}
	path := fmt.Sprintf("%s → %s", m.Src, m.Dst)
	if m.From == "" {
		r.Summary = path + " " + r.Summary
	}
	facts = []string{path + " over " + string(m.Transport)}
	if len(m.Repeats) > 0 {
		frames := make([]trace.Frame, len(m.Repeats))
		for i, repeat := range m.Repeats {
			frames[i] = repeat.Frame
		}
		facts = append(facts, "Sent again in frame "+view.Frames(b.Trace.Trace, frames))
	}
	return facts
}

func (b *builder) describeBurst(r *rung, burst *trace.Burst) (facts []string) {
	t := b.Trace.Trace
	r.Class, r.Time, r.Name = "rtp", b.seconds(burst.Start), strings.TrimSpace("RTP "+view.Clean(burst.Media))
	r.Summary = prose.Count(burst.Packets, "packet") + " in " + view.Duration(burst.End.Sub(burst.Start))
	return []string{
		fmt.Sprintf("%s → %s, SSRC 0x%08x", burst.Src, burst.Dst, burst.SSRC),
		fmt.Sprintf("%s, frames %s to %s", r.Summary, view.Frame(t, burst.First), view.Frame(t, burst.Last)),
	}
}

func (b *builder) addRemark(r *rung, index int, lines []view.Line) {
	f := b.findings[index]
	marks := view.Marks(lines, f.Field)
	numbers := make([]string, len(marks))
	for i, line := range marks {
		numbers[i] = strconv.Itoa(line)
	}
	id := fmt.Sprint(r.ID, "-", len(r.Remarks)+1)
	r.Remarks = append(r.Remarks, remark{id, prose.Party(f.Party), f.Message, f.Expected, f.Actual, f.Severity, strings.Join(numbers, " ")})
	if _, placed := b.findingSpots[index]; !placed {
		b.findingSpots[index] = findingSpot{id, newExcerpt(r.Frame, lines, marks)}
	}
}

// unseenRung shows a step at the user interface or on the radio.
func (b *builder) unseenRung(ref view.StepRef, cells []laneCell) *rung {
	text := view.Clean(ref.Step.Text)
	r := &rung{
		ID:    b.decoded.add([]string{text, "A capture cannot show this step. It is left for a person to confirm."}, nil),
		Class: "unseen", Name: prose.Actor(ref.Step.Actor), Summary: text, Cells: cells,
		Steps: []stepChip{{prose.StepLabel(ref), badge(ref.Step.Verdict)}},
	}
	b.stepSpots[ref.Step] = r
	return r
}

func (b *builder) seconds(t time.Time) string {
	return strconv.FormatFloat(t.Sub(b.Trace.Trace.Start).Seconds(), 'f', 3, 64)
}
