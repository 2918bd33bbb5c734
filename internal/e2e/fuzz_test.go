package e2e

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"testing"

	"mccheck/decode"
	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/report"
	"mccheck/rules"
	"mccheck/rules/result"
)

// FuzzPipeline takes any bytes through decoding, every test case and every report format.
func FuzzPipeline(f *testing.F) {
	for i, flow := range slices.Concat(scenario.Flows(), scenario.Faults()) {
		s := scenario.Flow(flow.Name)
		f.Add(s.Bytes(carry.Pcap, carry.Raw))
		f.Add(s.Bytes(carry.RandomStack(uint64(i))...))
	}
	// A scenario's keys depend on its addresses and ciphers alone, so these open many of the seeds.
	_, keys := scenario.Flow("field").Protected(carry.ESPCBC, carry.TLS13, carry.SRTCP, carry.EncryptedXML)
	f.Fuzz(func(t *testing.T, capture []byte) {
		decoded, err := decode.Read(t.Context(), optionsFor(keys), decode.Source{Name: "capture", Reader: bytes.NewReader(capture)})
		if err != nil {
			return // no capture
		}
		judged, err := rules.Check(t.Context(), decoded, rules.Options{TestCases: []string{rules.Auto}})
		if err != nil {
			t.Fatal(err)
		}
		if judged.Verdict == result.Fail && !slices.ContainsFunc(judged.Findings, blames) {
			t.Errorf("a fail has no proof: %s", explain(judged))
		}
		writeReports(t, capture, judged)
	})
}

func writeReports(t *testing.T, capture []byte, judged *result.Trace) {
	r := &result.Report{Traces: []*result.Trace{judged}}
	for _, format := range []report.Format{report.Text, report.JSON, report.JUnit, report.HTML} {
		var out bytes.Buffer
		if err := report.Write(&out, format, r, report.Options{}); err != nil {
			t.Errorf("%s: %v", format, err)
		}
		if format == report.JSON && !json.Valid(out.Bytes()) || format == report.Text && bytes.ContainsRune(out.Bytes(), '\x1b') {
			t.Errorf("%s is not what its name says:\n%q", format, &out)
		}
	}
	if err := report.Flow(io.Discard, judged, report.FlowOptions{}); err != nil {
		t.Errorf("flow: %v", err)
	}
	// A file that is damaged before its first frame may have nothing to copy.
	if err := report.Annotate(io.Discard, bytes.NewReader(capture), r, judged, false); err != nil && judged.Trace.Counts.Frames > 0 {
		t.Errorf("pcapng: %v", err)
	}
}
