package replay

import (
	"fmt"
	"testing"
	"time"

	sc "mccheck/internal/scenario"
	"mccheck/rules/internal/check"
	"mccheck/rules/settings"
)

// BenchmarkFaults replays calls in which every message is at fault, or is about a transmitter of its own.
func BenchmarkFaults(b *testing.B) {
	for _, x := range []struct {
		name    string
		service sc.Service
		play    func(c *sc.Call, i int)
	}{
		{"no-ack", sc.MCPTT, func(c *sc.Call, _ int) { c.SS.Send(sc.FloorTaken).AskAck() }},
		{"no-answer", sc.MCPTT, func(c *sc.Call, _ int) { c.Ask() }},
		{"transmitters", sc.MCVideo, func(c *sc.Call, i int) {
			c.UE.Send(sc.ReceiveMediaRequest, sc.Text(sc.FieldGrantedParty, fmt.Sprintf("sip:%d@%s", i, sc.Domain)))
		}},
	} {
		for _, n := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("%s/%d", x.name, n), func(b *testing.B) {
				s := sc.New()
				c := s.UE.Call(x.service)
				for i := range n {
					x.play(c, i)
				}
				s.Idle()
				t := read(b, s.Bytes())
				for b.Loop() {
					if _, findings := Call(check.Env{Settings: settings.Default(), End: t.End}, t.Calls[0]); len(findings) == 0 {
						b.Fatal("no finding")
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/message")
			})
		}
	}
}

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
