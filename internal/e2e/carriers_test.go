package e2e

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode"
	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules/result"
)

func TestVerdictsDoNotDependOnTheCarriers(t *testing.T) {
	for n, flow := range slices.Concat(scenario.Flows(), scenario.Faults()) {
		t.Run(flow.Name, func(t *testing.T) {
			t.Parallel()
			s := scenario.Flow(flow.Name)
			want := verdicts(judge(t, flow.TestCase, decode.Options{}, s.Bytes()))
			eachSeed(t, n, func(t *testing.T, seed uint64) {
				stack := carry.RandomStack(seed)
				capture, keys := s.Protected(stack...)
				captures := [][]byte{capture}
				if seed%5 == 4 {
					captures = [][]byte{s.Bytes(append(stack, carry.OnlyMedia)...), s.Bytes(append(stack, carry.OnlySIP)...)}
				}
				judged := judge(t, flow.TestCase, optionsFor(keys), captures...)
				if diff := cmp.Diff(want, verdicts(judged)); diff != "" {
					t.Errorf("%v in %d files (-plain +carried):\n%s%s", stack, len(captures), diff, explain(judged))
				}
			})
		})
	}
}

// verdicts lists every verdict, each call's outcome, and the errors and warnings of either side, with no frame or address.
func verdicts(judged *result.Trace) []string {
	list := []string{string(judged.Verdict)}
	for _, call := range judged.Calls {
		list = append(list, fmt.Sprint("call ", call.Outcome))
	}
	for _, run := range judged.Runs {
		list = append(list, fmt.Sprint(run.TestCase, " ", run.Verdict))
		for _, p := range run.Purposes {
			list = append(list, fmt.Sprint("purpose ", p.ID, " ", p.Verdict))
		}
		list = appendSteps(list, run.Steps)
	}
	var findings []string
	for _, f := range judged.Findings {
		if f.Severity != result.Note && f.Party != result.Capture {
			findings = append(findings, fmt.Sprint(f.Severity, " ", f.Party, " ", f.Rule))
		}
	}
	slices.Sort(findings)
	return append(list, findings...)
}

func appendSteps(list []string, steps []result.Step) []string {
	for _, step := range steps {
		list = appendSteps(append(list, fmt.Sprint("step ", step.ID, " ", step.Verdict)), step.Steps)
	}
	return list
}
