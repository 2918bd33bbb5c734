package report_test

import (
	"io"
	"slices"
	"testing"

	"mccheck/report"
	"mccheck/rules/result"
)

// busy returns 2,000 calls, each with 6 SIP and 17 control messages, 4 bursts and 16 transitions.
func busy(b *testing.B) *result.Report {
	r := crowd(b, 2000)
	judged := r.Traces[0]
	judged.Runs, judged.Findings = nil, nil
	for i := range judged.Calls {
		c := &judged.Calls[i]
		m := c.Call.Messages
		c.Call.Messages = slices.Concat(m[:2], m[:2], slices.Repeat(m[2:5], 5), m[2:4], m[5:], m[5:])
		c.Call.Bursts = slices.Repeat(c.Call.Bursts, 4)
		c.Transitions = slices.Repeat(c.Transitions, 8)
	}
	return r
}

func BenchmarkWrite(b *testing.B) {
	r := busy(b)
	for _, format := range []report.Format{report.JSON, report.Text} {
		b.Run(string(format), func(b *testing.B) {
			b.SetBytes(int64(len(written(b, whole(format, r), report.Options{}))))
			b.ReportAllocs()
			for b.Loop() {
				if err := report.Write(io.Discard, format, r, report.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
