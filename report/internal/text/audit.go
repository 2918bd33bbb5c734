package text

import (
	"fmt"
	"slices"

	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

func (p *printer) audit(r *result.Report) {
	var all []result.Verdict
	rows := table{indent: 2, titles: []string{"File", "Test case", "UE", "Verdict", "Reason"}}
	for _, t := range r.Traces {
		all = append(all, t.Verdict)
		addAuditRows(&rows, t)
	}
	for _, refusal := range r.Refused {
		rows.add([]cell{word(refusal.File), {}, {}, {"REFUSED", red}}, word(view.Clean(refusal.Reason)))
	}
	totals := tallyVerdicts(all)
	if len(r.Refused) > 0 {
		totals = view.Join(", ", totals, number(len(r.Refused))+" refused")
	}
	p.hang([]cell{verdict(r.Verdict()), word("  ")}, cell{view.Join(": ", "Audit of "+count(len(r.Traces)+len(r.Refused), "trace"), totals), bold})
	if len(rows.rows) > 0 {
		p.blank()
		p.table(rows)
	}
	p.claims(r.Claims)
}

func addAuditRows(rows *table, t *result.Trace) {
	file := word(view.Name(t.Trace))
	if len(t.Runs) == 0 {
		var ue string
		switch ues := t.Trace.UEs; {
		case len(ues) == 1:
			ue = ues[0].Name
		case len(ues) > 1:
			ue = count(len(ues), "UE")
		}
		rows.add([]cell{file, {}, word(ue), verdict(t.Verdict)}, word(shortened(view.Clean(t.Reason))))
		return
	}
	groups, rest := runRows(t.Runs)
	for _, same := range groups {
		r := same[0]
		rows.add([]cell{file, word(r.TestCase), word(r.UE), verdict(r.Verdict)}, runReason(same)...)
	}
	if len(rest) > 0 {
		rows.add([]cell{file, {}, {}, {}}, word(moreRuns(rest)))
	}
	beside := 0
	for i := range t.Findings {
		if f := &t.Findings[i]; f.Severity == result.Error && f.TestCase == "" {
			beside++
		}
	}
	if beside > 0 {
		last := &rows.rows[len(rows.rows)-1]
		last.text = append(last.text, cell{fmt.Sprintf("(%s beside the test)", count(beside, "error")), yellow})
	}
}

// claims lists each claim that the traces do not bear out, the contradicted ones first.
func (p *printer) claims(claims []result.Claim) {
	if len(claims) == 0 {
		return
	}
	order := []result.Standing{result.Contradicted, result.Unsupported, result.Supported}
	claims = slices.Clone(claims)
	slices.SortStableFunc(claims, func(a, b result.Claim) int {
		return slices.Index(order, a.Standing) - slices.Index(order, b.Standing)
	})
	var standings []string
	rows := table{indent: 2, titles: []string{"Standing", "File", "Test case", "Claimed", "Found", "Reason"}}
	for _, c := range claims {
		standings = append(standings, string(c.Standing))
		standing := cell{"unsupported", yellow}
		switch c.Standing {
		case result.Supported:
			continue
		case result.Contradicted:
			standing = cell{"CONTRADICTED", red}
		}
		found := string(c.Found)
		if found == "" {
			found = "-"
		}
		rows.add([]cell{standing, word(c.File), word(c.TestCase), word(string(c.Claimed)), word(found)}, word(shortened(view.Clean(c.Reason))))
	}
	p.heading("Claims: " + tally(standings))
	p.table(rows)
}
