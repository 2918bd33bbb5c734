package replay

import (
	"fmt"
	"testing"
	"time"

	sc "mccheck/internal/scenario"
	"mccheck/rules/internal/check"
	"mccheck/rules/settings"
)

// BenchmarkCall replays one call. Its time for each message should not grow with the call.
func BenchmarkCall(b *testing.B) {
	for _, pace := range []struct {
		name string
		rest time.Duration
	}{{"paced", time.Second}, {"rushed", 0}} {
		for _, turns := range []int{3, 2_000, 20_000} {
			b.Run(fmt.Sprintf("%s/%d", pace.name, 5*turns), func(b *testing.B) {
				s := sc.New()
				c := s.UE.Call()
				for range turns {
					c.Turn(60 * ms)
					s.Wait(pace.rest)
				}
				c.UE.HangUp()
				t := read(b, s.Bytes())
				env := check.Env{Settings: settings.Default(), End: t.End}
				b.ReportAllocs()
				for b.Loop() {
					if r, findings := Call(env, t.Calls[0]); len(findings) > 0 || len(r.GrantTimes) != turns {
						b.Fatalf("%d findings and %d grants", len(findings), len(r.GrantTimes))
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(t.Calls[0].Messages)), "ns/message")
			})
		}
	}
}
