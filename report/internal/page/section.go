package page

import (
	"fmt"
	"strings"

	"mccheck/decode/trace"
	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// section is one trace.
type section struct {
	ID, Name, Reason string
	Verdict          badge
	Runs             []run
	Ladders          []*ladder
	Findings         []*finding
	// Tally counts the findings by severity.
	Tally   string
	Confirm []string
	Limits  []string
	Inputs  []trace.Input
	Facts   []prose.Fact
}

// builder makes a section. The ladders come first, since steps and findings link to their rungs.
type builder struct {
	*result.Trace
	id      string
	decoded *decoded
	ueIndex map[string]int
	// findings matches Trace.Findings, cleaned.
	findings []result.Finding
	// stepSpots holds the first rung of each step, and findingSpots that of each finding.
	stepSpots    map[*result.Step]*rung
	findingSpots map[int]findingSpot
}

func newBuilder(t *result.Trace, index int, d *decoded) *builder {
	b := &builder{
		Trace: t, id: fmt.Sprint("t", index+1), decoded: d, ueIndex: map[string]int{},
		stepSpots: map[*result.Step]*rung{}, findingSpots: map[int]findingSpot{},
	}
	for i, ue := range t.Trace.UEs {
		b.ueIndex[ue.Name] = i + 1
	}
	for _, f := range t.Findings {
		b.findings = append(b.findings, view.Finding(f))
	}
	return b
}

// ueKey names a UE for the filters. What belongs to no UE has the key of its trace, which stands for all its UEs.
func (b *builder) ueKey(name string) string {
	if b.ueIndex[name] == 0 {
		return b.id
	}
	return fmt.Sprint(b.id, "-", b.ueIndex[name])
}

// callKey names a call for the filters. Call 0, which is none, passes no filter of calls.
func (b *builder) callKey(id int) string { return fmt.Sprint(b.id, "-", id) }

func (b *builder) section() section {
	s := section{ID: b.id, Name: view.Name(b.Trace.Trace), Reason: view.Clean(b.Reason), Verdict: badge(b.Verdict)}
	s.Ladders = b.ladders()
	s.Runs, s.Confirm = b.runs(), prose.Confirmations(b.Trace)
	s.Findings, s.Limits, s.Facts = b.findingGroups(), prose.Unchecked(b.Trace), b.facts()
	var counts []string
	for _, c := range countSeverities(b.findings) {
		counts = append(counts, c.Text)
	}
	s.Tally = strings.Join(counts, ", ")
	for _, input := range b.Trace.Trace.Inputs {
		input.Name = view.Escape(input.Name)
		s.Inputs = append(s.Inputs, input)
	}
	return s
}

func (b *builder) facts() []prose.Fact {
	t, c := b.Trace.Trace, b.Trace.Trace.Counts
	facts := []prose.Fact{{Name: "Contents", Value: strings.Join([]string{
		prose.Count(c.Frames, "frame"), prose.Count(c.SIPMessages, "SIP message"),
		prose.Count(c.ControlMessages, "control message"), prose.Count(c.RTPPackets, "RTP packet"),
	}, ", ")}}
	if !t.Start.IsZero() {
		start := t.Start.UTC().Format("2006-01-02 15:04:05.000 MST")
		facts = append(facts, prose.Fact{Name: "Captured", Value: start + ", for " + view.Duration(t.End.Sub(t.Start))})
	}
	return append(facts, prose.Sources(b.Trace)...)
}
