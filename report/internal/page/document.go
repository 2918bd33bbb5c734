package page

import (
	"fmt"
	"strings"

	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// document is what the templates show. All its text has been cleaned.
type document struct {
	shell
	Title, Reason string
	Verdict       badge
	Version       string
	Program       []prose.Fact
	// Audit is set if the page opens with the summary table and folds each trace.
	Audit   bool
	Summary []summaryRow
	Claims  []claim
	Traces  []section
	// UEs and Calls are the choices of the filters.
	UEs, Calls []choice
	Decoded    *decoded
}

// badge is a verdict or a claim's standing, and the CSS class that shows it.
type badge string

// refused is the badge of a file that could not be judged.
const refused badge = "refused"

// Word returns the badge as it is read.
func (b badge) Word() string { return prose.Word(result.Verdict(b)) }

type choice struct{ Key, UE, Label string }

type summaryRow struct {
	File, Target, TestCase, UE, Reason string
	Verdict                            badge
}

type claim struct {
	File, TestCase, Reason   string
	Claimed, Found, Standing badge
}

func newDocument(s shell, r *result.Report) *document {
	d := &document{
		shell:   s,
		Verdict: badge(r.Verdict()),
		Version: view.Clean(r.Version),
		Program: prose.Program(r),
		Audit:   len(r.Traces) != 1 || len(r.Refused) > 0 || len(r.Claims) > 0,
		Decoded: newDecoded(),
	}
	for i, t := range r.Traces {
		b := newBuilder(t, i, d.Decoded)
		d.Traces = append(d.Traces, b.section())
		d.addChoices(b)
	}
	if d.Audit {
		d.addAudit(r)
	} else {
		d.Title, d.Reason = d.Traces[0].Name, d.Traces[0].Reason
	}
	return d
}

func (d *document) addChoices(b *builder) {
	var file string
	if d.Audit {
		file = " in " + view.Name(b.Trace.Trace)
	}
	for _, ue := range b.Trace.Trace.UEs {
		d.UEs = append(d.UEs, choice{Key: b.ueKey(ue.Name), Label: view.Clean(ue.Name) + file})
	}
	for _, c := range b.Trace.Trace.Calls {
		label := fmt.Sprintf("Call %d of %s%s", c.ID, view.Clean(c.UE.Name), file)
		d.Calls = append(d.Calls, choice{b.callKey(c.ID), b.ueKey(c.UE.Name), label})
	}
}

func (d *document) addAudit(r *result.Report) {
	verdicts := map[badge]int{refused: len(r.Refused)}
	for _, t := range d.Traces {
		verdicts[t.Verdict]++
		if len(t.Runs) == 0 {
			d.Summary = append(d.Summary, summaryRow{t.Name, t.ID, "none (triage)", "", t.Reason, t.Verdict})
		}
		for _, run := range t.Runs {
			d.Summary = append(d.Summary, summaryRow{t.Name, run.ID, run.TestCase, run.UE, run.Reason, run.Verdict})
		}
	}
	for _, f := range r.Refused {
		d.Summary = append(d.Summary, summaryRow{File: view.Escape(f.File), Reason: view.Clean(f.Reason), Verdict: refused})
	}
	standings := map[badge]int{}
	for _, c := range r.Claims {
		standings[badge(c.Standing)]++
		d.Claims = append(d.Claims, claim{
			view.Escape(c.File), view.Clean(c.TestCase), view.Clean(c.Reason),
			badge(c.Claimed), badge(c.Found), badge(c.Standing),
		})
	}
	d.Title = "Audit of " + prose.Count(len(r.Traces)+len(r.Refused), "trace")
	d.Reason = tally(verdicts, badge(result.Fail), badge(result.Inconclusive), badge(result.Pass), refused)
	if len(r.Claims) > 0 {
		d.Reason += ". Claims: " + tally(standings, badge(result.Contradicted), badge(result.Unsupported), badge(result.Supported))
	}
}

func tally(counts map[badge]int, order ...badge) string {
	var parts []string
	for _, b := range order {
		if counts[b] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[b], b))
		}
	}
	return strings.Join(parts, ", ")
}
