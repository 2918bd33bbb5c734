package e2e

import (
	"bytes"
	"flag"
	"fmt"
	"strings"
	"testing"

	"mccheck/decode"
	"mccheck/internal/scenario/carry"
	"mccheck/rules"
	"mccheck/rules/result"
)

var seeds = flag.Int("seeds", 12, "how many random cases each property tries on each flow")

// eachSeed runs a subtest for each of the seeds of the nth flow, so that one can be run again by its name.
func eachSeed(t *testing.T, n int, test func(t *testing.T, seed uint64)) {
	for i := range *seeds {
		seed := uint64(n*1_000_000 + i)
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, seed) })
	}
}

func optionsFor(keys carry.Keys) decode.Options {
	var opts decode.Options
	if keys.ESPSA != "" {
		opts.ESPTables = []decode.KeyFile{{Name: "esp_sa", Text: []byte(keys.ESPSA)}}
	}
	if keys.TLSKeyLog != "" {
		opts.TLSKeyLogs = []decode.KeyFile{{Name: "keylog", Text: []byte(keys.TLSKeyLog)}}
	}
	if keys.CSK != nil {
		opts.CSKs = [][]byte{keys.CSK}
	}
	if keys.SRTCPKey != nil {
		opts.SRTCPKeys = []decode.SRTCPKey{{Key: keys.SRTCPKey, Salt: keys.SRTCPSalt}}
	}
	return opts
}

// judge reads the captures as one trace and checks it against a test case, or none.
func judge(t *testing.T, testCase string, opts decode.Options, captures ...[]byte) *result.Trace {
	t.Helper()
	var sources []decode.Source
	for i, capture := range captures {
		sources = append(sources, decode.Source{Name: fmt.Sprint("capture", i), Reader: bytes.NewReader(capture)})
	}
	decoded, err := decode.Read(t.Context(), opts, sources...)
	if err != nil {
		t.Fatal(err)
	}
	judged, err := rules.Check(t.Context(), decoded, rules.Options{TestCases: strings.Fields(testCase)})
	if err != nil {
		t.Fatal(err)
	}
	return judged
}

func blames(f result.Finding) bool { return f.Severity == result.Error && f.Party != result.Capture }

// explain says why a trace got its verdict.
func explain(judged *result.Trace) string {
	text := fmt.Sprintf("%s: %s", judged.Verdict, judged.Reason)
	for _, f := range judged.Findings {
		text += fmt.Sprintf("\n%s %s %s %v: %s", f.Severity, f.Party, f.Rule, f.Frames, f.Message)
	}
	return text
}
