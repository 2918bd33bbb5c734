package view

import (
	"slices"
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// Row is a rung of a ladder: a message, a burst, or a message that is absent.
type Row struct {
	Frame trace.Frame // zero if Absent
	// Time of an absent message is that of the row before it.
	Time        time.Time
	From        trace.Side
	Message     *trace.Message
	Burst       *trace.Burst
	Absent      string
	Transitions []result.Transition
	Findings    []int // indexes into result.Trace.Findings
	Steps       []StepRef
}

// StepRef places a step of a run on a row.
type StepRef struct {
	Run  int    // index into result.Trace.Runs
	Path string // "7", or "2.4" for step 4 of the procedure that step 2 calls
	Step *result.Step
	// Preamble is set for a step of the preamble, whose paths may repeat those of the body.
	Preamble bool
}

// Ladder is the rows of a call, or of a UE's messages outside calls (Call is nil), or of the stray messages (UE is nil too).
type Ladder struct {
	UE   *trace.UE
	Call *result.Call
	Rows []Row
}

// Ladders returns every ladder of a trace, in linear time: those of the calls
// in order, then those of the UEs, then that of the stray messages.
func Ladders(t *result.Trace) []Ladder {
	var ladders []Ladder
	for i := range t.Calls {
		c := &t.Calls[i]
		ladders = append(ladders, Ladder{c.Call.UE, c, rows(c.Call.Messages, c.Call.Bursts)})
	}
	for _, ue := range t.Trace.UEs {
		if len(ue.Standalone) > 0 {
			ladders = append(ladders, Ladder{ue, nil, rows(ue.Standalone, nil)})
		}
	}
	if len(t.Trace.Stray) > 0 {
		ladders = append(ladders, Ladder{nil, nil, rows(t.Trace.Stray, nil)})
	}
	p := newPlacer(ladders)
	for i := range t.Calls {
		p.transitions(i)
	}
	for i := range t.Runs {
		p.run(i, &t.Runs[i])
	}
	for i := range t.Findings {
		p.finding(i, &t.Findings[i])
	}
	p.insertAbsent()
	return ladders
}

// rows merges messages and bursts in time order.
func rows(messages []*trace.Message, bursts []*trace.Burst) []Row {
	merged := make([]Row, 0, len(messages)+len(bursts))
	for len(messages) > 0 || len(bursts) > 0 {
		if len(bursts) == 0 || len(messages) > 0 && !startsBefore(bursts[0], messages[0]) {
			m := messages[0]
			merged, messages = append(merged, Row{Frame: m.Frame, Time: m.Time, From: m.From, Message: m}), messages[1:]
		} else {
			b := bursts[0]
			merged, bursts = append(merged, Row{Frame: b.First, Time: b.Start, From: b.From, Burst: b}), bursts[1:]
		}
	}
	return slices.Clip(merged)
}

func startsBefore(b *trace.Burst, m *trace.Message) bool {
	if b.Start.Equal(m.Time) {
		return compareFrames(b.First, m.Frame) < 0
	}
	return b.Start.Before(m.Time)
}
