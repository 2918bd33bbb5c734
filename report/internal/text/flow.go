package text

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/trace"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// Flow writes the ladders of a trace, or those of one call.
func Flow(w io.Writer, t *result.Trace, call string, opts Options) error {
	ladders, err := selectLadders(t, call)
	if err != nil {
		return err
	}
	p := newPrinter(w, opts)
	p.verdict(t)
	placed := map[int]bool{}
	for _, l := range ladders {
		p.ladder(t, l)
		for _, row := range l.Rows {
			for _, i := range row.Findings {
				placed[i] = true
			}
		}
	}
	var rest []*result.Finding
	for i, f := range pointers(t.Findings) {
		inCall := func(l view.Ladder) bool { return slices.Contains(f.Calls, l.Call.Call.ID) }
		if !placed[i] && (call == "" || slices.ContainsFunc(ladders, inCall)) {
			rest = append(rest, f)
		}
	}
	p.findingList(t.Trace, "Findings at no message above", rest, result.Note)
	p.unread(t.Trace)
	if len(ladders) > 0 {
		p.blank()
		p.paragraph(0, cell{"--frame N shows a message in full, with what each finding expected.", dim})
	}
	return p.flush()
}

// selectLadders returns every ladder, or those of the calls with a number or Call-ID.
func selectLadders(t *result.Trace, call string) ([]view.Ladder, error) {
	ladders := view.Ladders(t)
	if call == "" {
		return ladders, nil
	}
	for _, name := range []func(*trace.Call) string{
		func(c *trace.Call) string { return strconv.Itoa(c.ID) },
		func(c *trace.Call) string { return c.CallID },
	} {
		other := func(l view.Ladder) bool { return l.Call == nil || name(l.Call.Call) != call }
		if chosen := slices.DeleteFunc(slices.Clone(ladders), other); len(chosen) > 0 {
			return chosen, nil
		}
	}
	if len(t.Calls) == 0 {
		return nil, errors.New("no call " + strconv.Quote(call) + ": the capture has no mission critical call")
	}
	var choices []string
	for _, c := range t.Calls {
		choices = append(choices, fmt.Sprintf("%d (%s)", c.Call.ID, view.Join(", ", "UE "+c.Call.UE.Name, prefixed("Call-ID ", c.Call.CallID))))
	}
	return nil, fmt.Errorf("no call %q; the capture has %s", call, shortened(view.Clean(some(choices, 3))))
}

func ladderTitle(l view.Ladder) string {
	switch {
	case l.Call != nil:
		return fmt.Sprintf("Call %d, UE %s", l.Call.Call.ID, l.UE.Name)
	case l.UE != nil:
		return "SIP outside mission critical calls, UE " + l.UE.Name
	}
	return "Messages of no UE's call (MBMS, inside the network, or too damaged to place)"
}

// rungs holds the widths of a ladder's columns.
type rungs struct{ frame, time, span int }

// minSpan leaves room for the names of the two sides.
const minSpan = 22

func measure(t *trace.Trace, rows []view.Row) rungs {
	r := rungs{len("Frame"), len("Time"), minSpan}
	for _, row := range rows {
		r.frame = max(r.frame, word(view.Frame(t, row.Frame)).width())
		r.time = max(r.time, len(seconds(t, row.Time)))
		r.span = max(r.span, columns(rowName(row))+len("<-  ->"))
	}
	return r
}

func (r rungs) lead(frame, time string, between cell) []cell {
	return []cell{word(spaces(2+r.frame-word(frame).width()) + frame + spaces(gap+r.time-len(time)) + time + spaces(gap)), between, word(spaces(gap))}
}

func (p *printer) ladder(t *result.Trace, l view.Ladder) {
	p.heading(ladderTitle(l))
	if l.Call != nil {
		p.paragraph(2, word(shortened(view.CallLine(*l.Call))))
		if id := l.Call.Call.CallID; id != "" {
			p.paragraph(2, cell{"Call-ID " + shortened(view.Clean(id)), dim})
		}
	}
	r := measure(t.Trace, l.Rows)
	left, right := "UE", "Network"
	if l.UE == nil {
		left, right = "Sender", "Receiver"
	}
	p.blank()
	p.line(r.lead("Frame", "Time", word(left+spaces(r.span+2-len(left)-len(right))+right))...)
	rails := r.lead("", "", word("|"+spaces(r.span)+"|"))
	var current []result.Transition
	for _, row := range l.Rows {
		at := seconds(t.Trace, row.Time)
		if row.Absent != "" {
			at = ""
		}
		text := slices.Concat([]cell{word(rowFields(t.Trace, row))}, stateLines(row, &current), stepLines(t, row), findingLines(t, row))
		lead := r.lead(view.Frame(t.Trace, row.Frame), at, arrow(row, r.span))
		if p.width-cellsWidth(lead) >= minText {
			p.beside(lead, rails, text)
			continue
		}
		p.line(lead...)
		if slices.ContainsFunc(text, func(c cell) bool { return c.text != "" }) {
			p.hang([]cell{word(spaces(2 + r.frame + gap + r.time + 2*gap))}, text...)
		}
	}
}

// maxName keeps a hostile method name from widening a whole ladder.
const maxName = 40

func rowName(row view.Row) string {
	name := "no " + row.Absent
	switch {
	case row.Message != nil:
		name = row.Message.Name()
	case row.Burst != nil:
		name = view.Join(" ", "RTP", row.Burst.Media)
	}
	if runes := []rune(view.Clean(name)); len(runes) > maxName {
		return string(runes[:maxName-3]) + "..."
	}
	return view.Clean(name)
}

func arrow(row view.Row, span int) cell {
	stroke, look := "-", plain
	switch {
	case row.Burst != nil:
		stroke, look = "=", dim
	case row.Absent != "":
		stroke, look = ".", red
	case row.Message.Control != nil:
		look = cyan
	}
	name := rowName(row)
	tail, head := stroke, ">"
	if row.From == trace.FromNetwork {
		tail, head = "<", stroke
	}
	return cell{"|" + tail + stroke + " " + name + " " + strings.Repeat(stroke, span-columns(name)-5) + head + "|", look}
}

func rowFields(t *trace.Trace, row view.Row) string {
	if b := row.Burst; b != nil {
		if b.Packets == 1 {
			return "1 packet"
		}
		return fmt.Sprintf("%s in %s, to frame %s", count(b.Packets, "packet"), view.Duration(b.End.Sub(b.Start)), view.Frame(t, b.Last))
	}
	m := row.Message
	if m == nil {
		return ""
	}
	var ends string
	if m.From == "" {
		ends = m.Src.String() + " -> " + m.Dst.String()
	}
	return view.Join(", ", ends, shortened(view.Summary(m)), repeats(t, m))
}

func repeats(t *trace.Trace, m *trace.Message) string {
	frames := make([]trace.Frame, len(m.Repeats))
	for i, r := range m.Repeats {
		frames[i] = r.Frame
	}
	return prefixed("sent again in ", labelled("frame", view.Frames(t, frames)))
}

// stateLines gives the state after a row. A control message that changes nothing
// repeats the state of the machine that it is for, which current keeps track of.
func stateLines(row view.Row, current *[]result.Transition) []cell {
	var lines []cell
	for _, t := range row.Transitions {
		if t.Machine == result.FloorMachine || t.Machine == result.TransmissionMachine {
			*current = []result.Transition{t}
		}
		if line := (cell{"=> " + state(t), green}); !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 && row.Message != nil && row.Message.Control != nil {
		for _, t := range *current {
			lines = append(lines, cell{"== " + state(t), dim})
		}
	}
	return lines
}

func state(t result.Transition) string { return machine(t) + ": " + states(t.To) }

func machine(t result.Transition) string {
	return view.Clean(view.Join(" of ", strings.Replace(string(t.Machine), "established-", "established ", 1), t.Instance))
}

func states(all []result.State) string {
	names := make([]string, len(all))
	for i, s := range all {
		names[i] = string(s)
	}
	if len(names) == 0 {
		return "unknown"
	}
	return strings.Join(names, " or ")
}

func stepLines(t *result.Trace, row view.Row) []cell {
	var lines []cell
	for _, ref := range row.Steps {
		kind := " step "
		if ref.Preamble {
			kind = " preamble "
		}
		v := stepVerdict(ref.Step.Verdict)
		lines = append(lines, cell{t.Runs[ref.Run].TestCase + kind + ref.Path + ": " + v.text, v.style})
	}
	return lines
}

func findingLines(t *result.Trace, row view.Row) []cell {
	var lines []cell
	for _, i := range row.Findings {
		f := &t.Findings[i]
		s := severity(f.Severity)
		line := cell{fmt.Sprintf("! %s, %s: %s", s.text, party(f.Party), shortened(view.Clean(f.Message))), s.style}
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}
