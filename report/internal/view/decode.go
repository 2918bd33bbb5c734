package view

import (
	"fmt"
	"slices"
	"strings"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// Line is a line of a decoded message, with secrets masked.
type Line struct {
	Depth int
	Text  string
	Field result.Field // empty if no finding can point at it
	// also lists the other fields that the line holds or is part of.
	also []result.Field
}

// Decode returns a message in full: the start line, headers and bodies (also
// those decrypted or nested in a list entry), or the control fields.
func Decode(m *trace.Message) []Line {
	var d decoder
	if m.Control != nil {
		d.control(m.Control)
	} else {
		d.head(m.SIP)
		d.body(m)
	}
	for _, defect := range Defects(m) {
		d.add(0, "[malformed: "+defect+"]", "")
	}
	if reason := m.Unreadable(); reason != "" {
		d.add(0, "[not all read: "+Unreadable(reason)+"]", "")
	}
	return d.lines
}

// Marks returns the indexes of the lines that a finding's field points at; none if the field is absent.
func Marks(lines []Line, f result.Field) []int {
	if f == "" {
		return nil
	}
	same := func(other result.Field) bool { return strings.EqualFold(string(other), string(f)) }
	var marks []int
	for i, line := range lines {
		if same(line.Field) || slices.ContainsFunc(line.also, same) {
			marks = append(marks, i)
		}
	}
	return marks
}

// Defects returns what is malformed in a message, masked.
func Defects(m *trace.Message) []string {
	var texts []string
	if m.Control != nil {
		for _, d := range m.Control.Defects {
			texts = append(texts, Clean(d.Text))
		}
		return texts
	}
	for _, d := range m.SIP.Defects {
		texts = append(texts, Clean(d.Text))
	}
	if m.Body != nil {
		for _, d := range m.Body.Defects {
			texts = append(texts, Clean(d.Text))
		}
	}
	return texts
}

type decoder struct{ lines []Line }

// add appends a line whose text is already masked.
func (d *decoder) add(depth int, text string, field result.Field, also ...result.Field) {
	d.lines = append(d.lines, Line{depth, Escape(strings.ReplaceAll(text, "\t", "    ")), field, also})
}

func (d *decoder) control(m *control.Message) {
	d.add(0, m.Title(), "")
	if m.Name != "" {
		d.add(1, "Name: "+string(m.Name), "control.name")
	}
	subtype := fmt.Sprintf("Subtype: %d (%05b)", m.Subtype, m.Subtype)
	if m.AckRequested() {
		subtype += ", acknowledgement requested"
	}
	d.add(1, subtype, "control.subtype", "control.ack")
	d.add(1, fmt.Sprintf("Sender's SSRC: 0x%08x", m.SSRC), "control.header-ssrc")
	if m.Protected && !m.Sealed {
		d.add(1, "[decrypted from SRTCP]", "")
	}
	for _, f := range m.Fields {
		var field result.Field
		if f.Kind != "" {
			field = "control." + result.Field(f.Kind)
		}
		d.add(1, f.Name+": "+Mask(f.String()), field)
	}
}

// head adds the start line and the header lines as they were sent, also those that are no header.
func (d *decoder) head(m *sip.Message) {
	start, rest, _ := strings.Cut(strings.TrimLeft(m.Raw, "\r\n"), "\n")
	rest = strings.TrimSuffix(rest, m.Body)
	if m.IsRequest() {
		d.text(0, start, "request-uri")
	} else {
		d.text(0, start, "status")
	}
	for _, h := range m.Headers {
		if before, after, found := strings.Cut(rest, h.Raw); found {
			d.text(0, strings.Trim(before, "\r\n"), "")
			rest = after
		}
		d.text(0, h.Raw, "header."+result.Field(h.Name))
	}
	d.text(0, strings.Trim(rest, "\r\n"), "")
}

// text masks a piece of a message as a whole, since a secret may span lines, and adds its lines.
func (d *decoder) text(depth int, text string, field result.Field, also ...result.Field) {
	for line := range strings.Lines(Mask(text)) {
		d.add(depth, strings.TrimRight(line, "\r\n"), field, also...)
	}
}
