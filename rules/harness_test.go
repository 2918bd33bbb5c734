package rules_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mccheck/decode"
	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules"
	"mccheck/rules/result"
)

// trial is a flow with at most one change, and what should come of it.
type trial struct {
	name string
	// flow is a ready-made one, or empty for a scenario that edit writes from nothing.
	flow string
	edit func(s *scenario.Scenario)
	via  []carry.Carrier
	// tc is the flow's own test case if it is empty, and none if it is "-".
	tc   string
	opts rules.Options

	verdict result.Verdict
	// step is the first step with the verdict, and rule and party are those of a finding there.
	step  string
	rule  result.RuleID
	party result.Party
	// cites labels the message that the finding cites.
	cites string
}

func (tr trial) judge(t *testing.T) (*result.Trace, *scenario.Scenario) {
	t.Helper()
	s := scenario.New()
	if tr.flow != "" {
		s = scenario.Flow(tr.flow)
	}
	if tr.edit != nil {
		tr.edit(s)
	}
	decoded, err := decode.Read(t.Context(), decode.Options{}, decode.Source{Name: "trace", Reader: bytes.NewReader(s.Bytes(tr.via...))})
	if err != nil {
		t.Fatal(err)
	}
	switch tr.tc {
	case "-":
	case "":
		i := slices.IndexFunc(scenario.Flows(), func(f scenario.Ready) bool { return f.Name == tr.flow })
		tr.opts.TestCases = []string{scenario.Flows()[i].TestCase}
	default:
		tr.opts.TestCases = strings.Fields(tr.tc)
	}
	r, err := rules.Check(t.Context(), decoded, tr.opts)
	if err != nil {
		t.Fatal(err)
	}
	return r, s
}

func runTrials(t *testing.T, trials []trial) {
	for _, tr := range trials {
		t.Run(tr.flow+" "+tr.name, func(t *testing.T) {
			r, s := tr.judge(t)
			if problem := tr.differs(r, s); problem != "" {
				t.Errorf("%s; got\n%s", problem, dump(r))
			}
		})
	}
}

func (tr trial) differs(r *result.Trace, s *scenario.Scenario) string {
	if r.Verdict != tr.verdict {
		return "want " + string(tr.verdict)
	}
	for _, f := range r.Findings {
		if f.Severity == result.Error && (tr.verdict == result.Pass || tr.verdict == result.Inconclusive && f.Party == result.UE) && f.TestCase != "" {
			return "want no such error as " + string(f.Rule)
		}
	}
	if tr.step != "" && tr.verdict != result.Pass && firstStep(r, tr.verdict) != tr.step {
		return fmt.Sprintf("want step %s to be the first %s", tr.step, tr.verdict)
	}
	if tr.rule != "" && !slices.ContainsFunc(r.Findings, func(f result.Finding) bool {
		return f.Rule == tr.rule && f.Party == tr.party && (tr.step == "" || f.Step == tr.step) &&
			(tr.cites == "" || len(f.Frames) > 0 && f.Frames[0].Number == s.Get(tr.cites).Frame())
	}) {
		return fmt.Sprintf("want %s against the %s in step %q, citing %q", tr.rule, tr.party, tr.step, tr.cites)
	}
	return ""
}

func firstStep(r *result.Trace, v result.Verdict) string {
	var find func(prefix string, steps []result.Step) string
	find = func(prefix string, steps []result.Step) string {
		for _, s := range steps {
			if s.Verdict == v && len(s.Steps) > 0 {
				return find(prefix+s.ID+".", s.Steps)
			} else if s.Verdict == v {
				return prefix + s.ID
			}
		}
		return ""
	}
	for _, run := range r.Runs {
		if id := find("preamble ", run.Preamble); id != "" && run.Verdict == v {
			return id
		}
		if id := find("", run.Steps); id != "" {
			return id
		}
	}
	return ""
}

func dump(r *result.Trace) string {
	text := fmt.Sprintf("%s: %s", r.Verdict, r.Reason)
	for _, run := range r.Runs {
		text += fmt.Sprintf("\n  %s on call %d: %s %s", run.TestCase, run.Call, run.Verdict, verdicts(run.Steps))
	}
	for _, f := range r.Findings {
		text += fmt.Sprintf("\n  %s %s %s step %q %v: %s (%s)", f.Severity, f.Party, f.Rule, f.Step, f.Frames, f.Message, f.Actual)
	}
	return text
}

// verdicts lists the steps that a capture can show, as "2:pass 3:fail".
func verdicts(steps []result.Step) string {
	var list []string
	for _, s := range steps {
		if s.Verdict != result.NotObservable {
			list = append(list, s.ID+":"+string(s.Verdict))
		}
	}
	return strings.Join(list, " ")
}

// withCases returns options with a user's folder that holds the files.
func withCases(t *testing.T, files ...string) rules.Options {
	t.Helper()
	dir := t.TempDir()
	for i, text := range files {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".yaml")), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	catalog, err := rules.LoadCatalog(dir)
	if err != nil {
		t.Fatal(err)
	}
	return rules.Options{Catalog: catalog}
}
