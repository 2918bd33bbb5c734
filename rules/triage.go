package rules

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/content"
	"mccheck/rules/internal/outcome"
	"mccheck/rules/internal/replay"
	"mccheck/rules/result"
)

// triage applies the rules that need no test case. It returns one finding for each occurrence of a fault.
func triage(ctx context.Context, env check.Env, t *trace.Trace) ([]result.Call, []result.Finding, error) {
	calls, found := make([]result.Call, len(t.Calls)), make([][]result.Finding, len(t.Calls))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(t.Calls)) {
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(calls)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				calls[i], found[i] = judgeCall(env, t.Calls[i])
			}
		})
	}
	workers.Wait()
	for _, ue := range t.UEs {
		findings := content.Messages(env, ue.Standalone)
		for i := range findings {
			findings[i].UE = ue.Name
		}
		found = append(found, findings)
	}
	return calls, append(slices.Concat(found...), content.Messages(env, t.Stray)...), ctx.Err()
}

func judgeCall(env check.Env, c *trace.Call) (result.Call, []result.Finding) {
	summary := outcome.Of(env, c)
	replayed, findings := replay.Call(env, c)
	summary.Transitions, summary.GrantTimes = replayed.Transitions, replayed.GrantTimes
	findings = append(content.Call(env, c), findings...)
	ids := []int{c.ID}
	for i := range findings {
		findings[i].UE, findings[i].Calls = c.UE.Name, ids
	}
	return summary, findings
}
