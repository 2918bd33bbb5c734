package content

import (
	"fmt"
	"testing"

	sc "mccheck/internal/scenario"
	"mccheck/rules/settings"
)

func benchmark(b *testing.B, f flow) {
	tr := read(b, play(f).Bytes())
	b.ReportAllocs()
	for b.Loop() {
		if found := keep(judgeTrace(tr, settings.Default()), errs, warns); len(found) > 0 {
			b.Fatal(show(found))
		}
	}
}

func BenchmarkCall(b *testing.B) { benchmark(b, talking()) }

// Ten times the size should take ten times as long.
func BenchmarkScale(b *testing.B) {
	repeat := func(name string, start func(*sc.Scenario), each func(*sc.Scenario), sizes ...int) {
		for _, n := range sizes {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				benchmark(b, func(s *sc.Scenario) {
					start(s)
					for range n {
						each(s)
					}
				})
			})
		}
	}
	call := func(s *sc.Scenario) { s.UE.Call() }
	repeat("floor-turns", call, func(s *sc.Scenario) { s.Call.Ask(); s.Call.Grant(); s.Call.Release() }, 2000, 20000)
	repeat("re-invites", call, func(s *sc.Scenario) { s.Call.UE.Modify() }, 200, 2000)
	repeat("calls", call, voice, 200, 2000)
	repeat("calls-over-a-session", referred, func(s *sc.Scenario) { s.Call.Join(); s.Call.Leave() }, 200, 2000)
}
