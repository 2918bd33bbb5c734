package text

import (
	"io"
	"slices"

	"mccheck/decode/trace"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// Write writes the whole report.
func Write(w io.Writer, r *result.Report, opts Options) error {
	p := newPrinter(w, opts)
	if isAudit(r) {
		p.audit(r)
	}
	for _, t := range r.Traces {
		if isAudit(r) {
			p.rule()
		}
		p.trace(t)
	}
	if isAudit(r) {
		p.rule()
	}
	p.provenance(r)
	return p.flush()
}

// Summary writes the verdict lines, or the audit table and the claims.
func Summary(w io.Writer, r *result.Report, opts Options) error {
	p := newPrinter(w, opts)
	if isAudit(r) {
		p.audit(r)
	} else {
		p.verdict(r.Traces[0])
		p.runTable(r.Traces[0])
	}
	return p.flush()
}

func isAudit(r *result.Report) bool {
	return len(r.Traces) != 1 || len(r.Refused) > 0 || len(r.Claims) > 0
}

func (p *printer) rule() {
	p.blank()
	p.line(cell{string(slices.Repeat([]byte("="), min(p.width, defaultWidth))), dim})
}

func (p *printer) trace(t *result.Trace) {
	p.verdict(t)
	p.calls(t)
	p.runs(t)
	p.findings(t)
	p.toConfirm(t)
	p.unread(t.Trace)
	p.limits(t)
}

func (p *printer) verdict(t *result.Trace) {
	p.blank()
	p.hang([]cell{verdict(t.Verdict), word("  ")}, cell{view.Name(t.Trace), bold})
	if t.Reason != "" {
		p.paragraph(2, word(shortened(view.Clean(t.Reason))))
	}
	p.paragraph(2, cell{view.Join("; ", findingCounts(t.Findings), trafficCounts(t.Trace)), dim})
}

func findingCounts(findings []result.Finding) string {
	counts := map[result.Severity]int{}
	for i := range findings {
		counts[findings[i].Severity]++
	}
	var parts []string
	for _, s := range []result.Severity{result.Error, result.Warning, result.Note} {
		if counts[s] > 0 {
			parts = append(parts, count(counts[s], string(s)))
		}
	}
	if len(parts) == 0 {
		return "No findings"
	}
	return view.Join(", ", parts...)
}

func trafficCounts(t *trace.Trace) string {
	c := t.Counts
	text := count(c.Frames, "frame") + ": " + number(c.SIPMessages) + " SIP, " + number(c.ControlMessages) + " control, " + number(c.RTPPackets) + " RTP"
	if len(t.Unread) > 0 {
		text += "; not all could be read"
	}
	return text
}

func (p *printer) unread(t *trace.Trace) {
	if len(t.Unread) == 0 {
		return
	}
	p.heading("Frames that could not be read")
	rows := table{indent: 2, right: []int{0}}
	for _, u := range t.Unread {
		frames := labelled("frame", view.Frames(t, u.Frames[:min(len(u.Frames), maxListed)]))
		if frames != "" && u.Count > min(len(u.Frames), maxListed) {
			frames += ", ..."
		}
		rows.add([]cell{{number(u.Count), yellow}}, word(view.Join("; ", view.Join(": ", view.Unreadable(u.Reason), view.Clean(u.Detail)), frames)))
	}
	p.table(rows)
}

func (p *printer) limits(t *result.Trace) {
	if len(t.Limits) == 0 && len(t.Trace.Unselected) == 0 {
		return
	}
	p.heading("Not checked")
	for _, limit := range t.Limits {
		p.bullet(2, view.Clean(limit))
	}
	if ues := t.Trace.Unselected; len(ues) > 0 {
		p.bullet(2, "Left out by --ue: "+some(ues, maxListed)+".")
	}
}

// provenance says what is needed to get the same report again.
func (p *printer) provenance(r *result.Report) {
	p.heading("About this report")
	rows := table{indent: 2}
	var runs []*result.Run
	for _, t := range r.Traces {
		runs = append(runs, pointers(t.Runs)...)
		for _, input := range t.Trace.Inputs {
			rows.add([]cell{{"Input", dim}}, word(input.Name+", "+count(int(input.Size), "byte")), word("SHA-256 "+input.SHA256))
		}
	}
	for _, same := range groupBy(runs, func(r *result.Run) string { return r.TestCase }) {
		if run := same[0]; run.Source != "" {
			rows.field("Follows", run.TestCase+": "+run.Source)
		}
	}
	var settings []string
	for _, s := range r.Settings {
		settings = append(settings, s.Name+" "+s.Value)
	}
	rows.field("Settings", view.Join("; ", settings...))
	rows.field("Program", view.Join(" ", "mccheck", r.Version))
	p.table(rows)
}
