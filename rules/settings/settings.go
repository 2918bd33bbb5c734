// Package settings holds the values of a bench and the tolerances that a verdict depends on.
package settings

import (
	"time"

	"mccheck/decode/trace"
)

// Settings are the values that a capture cannot show. Start from Default.
type Settings struct {
	// Guard is how long an answer may take before its absence is a fault.
	Guard time.Duration
	// Grace is how long media and messages in flight may go on after what should have stopped them.
	Grace time.Duration
	// Strict holds the UE to a test's tables where its text allows two readings.
	Strict bool
	// Parameters holds the test parameters by name, such as px_MCPTT_Group_A_ID.
	Parameters map[string]string
	// ResourcePriority holds the Resource-Priority value for each priority type, such as "mcpttp.7".
	ResourcePriority map[trace.Priority]string
	Services         map[trace.Service]Service
}

// Service holds a bench's values for one service. What is not given is not checked.
type Service struct {
	// ParticipatingPSI is the public service identity of the participating function.
	ParticipatingPSI string
	// PreEstablishedPSI is the public service identity for pre-established sessions.
	PreEstablishedPSI string
	Timers            map[Timer]time.Duration
	// Counters holds the limit of the counter that goes with each retry timer; the default is 3.
	Counters map[Timer]int
}

// Timer is a participant timer of TS 24.380 or TS 24.581. The numbers differ in meaning between the two.
type Timer string

// The timers.
const (
	T100 Timer = "T100"
	T101 Timer = "T101"
	T102 Timer = "T102"
	T103 Timer = "T103"
	T104 Timer = "T104"
	T132 Timer = "T132"
)

// Default returns the settings for an unknown bench.
func Default() Settings {
	return Settings{Guard: 10 * time.Second, Grace: 500 * time.Millisecond}
}
