package text

import (
	"io"

	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// List writes a line for each entry.
func List(w io.Writer, entries []result.Entry, opts Options) error {
	p := newPrinter(w, opts)
	titles := map[result.EntryKind]string{result.TestCaseEntry: "Test cases", result.ProcedureEntry: "Procedures", result.RuleEntry: "Rules"}
	for _, same := range groupBy(entries, func(e result.Entry) result.EntryKind { return e.Kind }) {
		p.heading(titles[same[0].Kind])
		rows := table{indent: 2}
		for _, e := range same {
			if e.Rule != nil {
				rows.add([]cell{word(e.ID), severity(e.Rule.Severity)}, word(e.Rule.Summary))
			} else {
				rows.add([]cell{word(e.ID), {}}, word(e.Title), cell{prefixed("from ", e.File), dim})
			}
		}
		p.table(rows)
	}
	p.blank()
	p.paragraph(0, cell{"mccheck explain ID shows the steps, checks and clauses of one of them.", dim})
	return p.flush()
}

// Explain writes all that is known of each entry.
func Explain(w io.Writer, entries []result.Entry, opts Options) error {
	p := newPrinter(w, opts)
	for i, e := range entries {
		if i > 0 {
			p.rule()
		}
		p.heading(e.ID + " (" + string(e.Kind) + ")")
		if e.Rule != nil {
			p.explainRule(e.Rule)
		} else {
			p.explainCase(e)
		}
	}
	return p.flush()
}

var bases = map[result.Basis]string{
	result.Quoted:       "read in the text of a specification or an RFC",
	result.Corroborated: "known from two or more independent secondary sources",
	result.SingleSource: "known from one secondary source, so never an error",
	result.Unsourced:    "not checked against any source, so never an error",
}

func (p *printer) explainRule(r *result.Rule) {
	p.paragraph(2, word(r.Summary))
	p.blank()
	rows := table{indent: 2}
	rows.field("Clause", r.Clause)
	rows.field("Severity", string(r.Severity)+" (the highest that it gives outside a test case)")
	rows.field("Basis", view.Join(": ", string(r.Basis), bases[r.Basis]))
	p.table(rows)
}

func (p *printer) explainCase(e result.Entry) {
	p.paragraph(2, word(e.Title))
	about := table{indent: 2}
	about.field("Follows", e.Source)
	about.field("File", e.File)
	p.table(about)
	if len(e.Purposes) > 0 {
		p.heading("Test purposes")
		rows := table{indent: 2}
		for _, tp := range e.Purposes {
			rows.add([]cell{word(tp.ID)}, word(tp.Text))
		}
		p.table(rows)
	}
	p.plan("Preamble", e.Preamble)
	p.plan("Steps", e.Steps)
	if len(e.Readings) > 0 {
		p.heading("How defects of the text are read")
		for _, reading := range e.Readings {
			p.bullet(2, reading)
		}
	}
}

func (p *printer) plan(title string, steps []result.PlannedStep) {
	if len(steps) > 0 {
		p.heading(title)
		p.plannedSteps(2, steps)
	}
}

func (p *printer) plannedSteps(indent int, steps []result.PlannedStep) {
	idWidth := 0
	for _, s := range steps {
		idWidth = max(idWidth, word(s.ID).width()+gap)
	}
	for _, s := range steps {
		text := cell{action(s.Actor, s.Text), bold}
		if aside := view.Join("; ", prefixed("TP ", s.Purpose), s.When); aside != "" {
			text.text += "  (" + aside + ")"
		}
		p.hang([]cell{word(spaces(indent)), word(s.ID).padded(idWidth)}, text)
		inner := indent + idWidth + gap
		for _, c := range s.Checks {
			if c.Clause != "" {
				c.Text += " [" + c.Clause + "]"
			}
			level := cell{string(c.Severity), severity(c.Severity).style}
			p.hang([]cell{word(spaces(inner)), level.padded(labelWidth)}, word(c.Text))
		}
		p.plannedSteps(inner, s.Steps)
	}
}
