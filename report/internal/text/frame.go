package text

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/trace"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// rung is a row with its ladder.
type rung struct {
	view.Row
	ladder view.Ladder
}

// Frame writes the messages of one frame in full.
func Frame(w io.Writer, t *result.Trace, call, name string, opts Options) error {
	frame, err := parseFrame(t.Trace, name)
	if err != nil {
		return err
	}
	ladders, err := selectLadders(t, call)
	if err != nil {
		return err
	}
	found := rungsAt(ladders, frame)
	if len(found) == 0 {
		return noMessage(t.Trace, ladders, frame, call)
	}
	p := newPrinter(w, opts)
	for _, r := range found {
		p.message(t, r)
	}
	return p.flush()
}

func parseFrame(t *trace.Trace, name string) (trace.Frame, error) {
	colon := strings.LastIndexByte(name, ':')
	n, err := strconv.Atoi(name[colon+1:])
	if err != nil || n < 1 {
		return trace.Frame{}, fmt.Errorf("%q is not a frame number", name)
	}
	if colon < 0 && len(t.Inputs) <= 1 {
		return trace.Frame{Number: n}, nil
	}
	var choices []string
	var matches []trace.Frame
	for i, input := range t.Inputs {
		frame := trace.Frame{Input: i, Number: n}
		file := name[:max(colon, 0)]
		if file == input.Name {
			return frame, nil
		}
		if file == filepath.Base(input.Name) {
			matches = append(matches, frame)
		}
		choices = append(choices, view.Frame(t, frame))
	}
	if len(matches) == 1 {
		return matches[0], nil
	}
	return trace.Frame{}, fmt.Errorf("frame %q does not name one file of the trace; use one of: %s", name, some(choices, maxListed))
}

func rungsAt(ladders []view.Ladder, frame trace.Frame) []rung {
	var found []rung
	repeated := func(s trace.Sighting) bool { return s.Frame == frame }
	for _, l := range ladders {
		for _, row := range l.Rows {
			if row.Frame == frame || row.Burst != nil && row.Burst.Last == frame || row.Message != nil && slices.ContainsFunc(row.Message.Repeats, repeated) {
				found = append(found, rung{row, l})
			}
		}
	}
	return found
}

func noMessage(t *trace.Trace, ladders []view.Ladder, frame trace.Frame, call string) error {
	for _, u := range t.Unread {
		if slices.Contains(u.Frames, frame) {
			return fmt.Errorf("frame %s could not be read: %s", view.Frame(t, frame), view.Unreadable(u.Reason))
		}
	}
	var before, after trace.Frame
	for _, l := range ladders {
		for _, row := range l.Rows {
			switch f := row.Frame; {
			case row.Message == nil || f.Input != frame.Input:
			case f.Number < frame.Number && f.Number > before.Number:
				before = f
			case f.Number > frame.Number && (after.Number == 0 || f.Number < after.Number):
				after = f
			}
		}
	}
	nearest := labelled("frame", view.Frames(t, []trace.Frame{before, after}))
	return fmt.Errorf("frame %s completes no SIP or control message%s%s",
		view.Frame(t, frame), prefixed(" of call ", view.Escape(call)), prefixed("; try ", nearest))
}

func (p *printer) message(t *result.Trace, r rung) {
	p.heading("Frame " + view.Frame(t.Trace, r.Frame) + ": " + rowName(r.Row))
	about := table{indent: 2}
	about.field("Time", seconds(t.Trace, r.Time)+" s ("+r.Time.UTC().Format("2006-01-02 15:04:05.000000")+" UTC)")
	about.field("In", ladderTitle(r.ladder))
	direction := map[trace.Side]string{trace.FromUE: "UE to network", trace.FromNetwork: "network to UE"}[r.From]
	if b := r.Burst; b != nil {
		about.field("Sent", view.Join(", ", direction, fmt.Sprintf("%s -> %s, SSRC 0x%08x", b.Src, b.Dst, b.SSRC)))
		about.field("Burst", rowFields(t.Trace, r.Row))
	} else {
		m := r.Message
		about.field("Sent", view.Join(", ", direction, fmt.Sprintf("%s -> %s over %s", m.Src, m.Dst, m.Transport), repeats(t.Trace, m)))
	}
	for _, tr := range r.Transitions {
		about.field("State", fmt.Sprintf("%s: %s => %s (%s)", machine(tr), states(tr.From), states(tr.To), view.Join(", ", view.Clean(tr.Event), tr.Clause)))
	}
	for _, line := range stepLines(t, r.Row) {
		about.field("Step", line.text)
	}
	p.table(about)
	var findings []*result.Finding
	for _, i := range r.Findings {
		findings = append(findings, &t.Findings[i])
	}
	if r.Message != nil {
		p.blank()
		p.decoded(r.Message, findings)
	}
	p.findingList(t.Trace, "Findings", findings)
}

// decoded writes a message unwrapped, as it was sent, with a mark at each line that a finding points at.
func (p *printer) decoded(m *trace.Message, findings []*result.Finding) {
	lines := view.Decode(m)
	marked := map[int]bool{}
	for _, f := range findings {
		for _, i := range view.Marks(lines, f.Field) {
			marked[i] = true
		}
	}
	for i, line := range lines {
		if text := spaces(2*line.Depth) + line.Text; marked[i] {
			p.line(cell{"! " + text, yellow})
		} else {
			p.line(word("  " + text))
		}
	}
}
