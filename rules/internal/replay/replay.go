// Package replay runs a call through the participant state machines of TS 24.380 and TS 24.581.
package replay

// SKELETON: the agreed API.

import (
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

// Replay is what the machines made of a call.
type Replay struct {
	Transitions []result.Transition
	GrantTimes  []time.Duration
}

// Call replays one call.
func Call(env check.Env, c *trace.Call) (Replay, []result.Finding) { return Replay{}, nil }

// Rules lists the rules.
func Rules() []result.Rule { return nil }
