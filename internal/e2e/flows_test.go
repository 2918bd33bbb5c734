package e2e

import (
	"slices"
	"testing"

	"mccheck/decode"
	"mccheck/decode/trace"
	"mccheck/internal/scenario"
	"mccheck/rules"
	"mccheck/rules/result"
)

func TestConformingFlowsPassWithNoWarning(t *testing.T) {
	for _, flow := range scenario.Flows() {
		t.Run(flow.Name, func(t *testing.T) {
			capture := scenario.Flow(flow.Name).Bytes()
			for _, testCase := range slices.Compact([]string{"", flow.TestCase}) {
				judged := judge(t, testCase, decode.Options{}, capture)
				warns := func(f result.Finding) bool { return f.Severity != result.Note }
				if judged.Verdict != result.Pass || slices.ContainsFunc(judged.Findings, warns) {
					t.Errorf("test case %q: %s", testCase, explain(judged))
				}
			}
		})
	}
}

func TestAutoFindsEachFlowsTestCase(t *testing.T) {
	for _, flow := range scenario.Flows() {
		if flow.TestCase == "" {
			continue
		}
		judged := judge(t, rules.Auto, decode.Options{}, scenario.Flow(flow.Name).Bytes())
		own := func(r result.Run) bool { return r.TestCase == flow.TestCase }
		if judged.Verdict != result.Pass || !slices.ContainsFunc(judged.Runs, own) {
			t.Errorf("%s: %q\n%s", flow.Name, verdicts(judged), explain(judged))
		}
	}
}

func TestFaultsFailAtTheirFrame(t *testing.T) {
	for _, flow := range scenario.Faults() {
		s := scenario.Flow(flow.Name)
		judged := judge(t, flow.TestCase, decode.Options{}, s.Bytes())
		fault := func(f trace.Frame) bool { return slices.Contains(s.Get("fault").Frames(), f.Number) }
		proves := func(f result.Finding) bool {
			return blames(f) && f.Party == result.UE && slices.ContainsFunc(slices.Concat(f.Frames, f.Related), fault)
		}
		if judged.Verdict != result.Fail || !slices.ContainsFunc(judged.Findings, proves) {
			t.Errorf("%s, at frame %d: %s", flow.Name, s.Get("fault").Frame(), explain(judged))
		}
	}
}
