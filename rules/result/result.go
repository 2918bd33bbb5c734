// Package result is the model of a judgement: verdicts, runs of test cases, findings and replayed states.
package result

import (
	"time"

	"mccheck/decode/trace"
)

// Verdict is the outcome of a trace, a run, a test purpose or a step.
type Verdict string

// The verdicts. The last three are for steps, and NotReached and NotObservable also for test purposes.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive"
	// NotObservable is at the user interface or on the radio, and left for a person to confirm.
	NotObservable Verdict = "not_observable"
	// NotReached comes after the point at which the flow left the test.
	NotReached Verdict = "not_reached"
	// Skipped is in a branch that was not taken, or optional and absent.
	Skipped Verdict = "skipped"
)

// Worse returns the verdict that outranks the other: fail, then inconclusive, then pass.
func Worse(a, b Verdict) Verdict {
	for _, v := range [...]Verdict{Fail, Inconclusive, Pass} {
		if a == v || b == v {
			return v
		}
	}
	return a
}

// Trace is the judgement of one trace.
type Trace struct {
	Trace   *trace.Trace
	Verdict Verdict
	// Reason is one line that says why the verdict is what it is.
	Reason string
	// Calls matches Trace.Calls, index for index.
	Calls []Call
	Runs  []Run
	// Findings holds those of the runs and all others: errors first, then in the order of the capture.
	Findings []Finding
	// Limits says in plain sentences what was not checked.
	Limits []string
}

// Outcome is how a call ended, as far as the capture shows.
type Outcome string

// The outcomes.
const (
	Completed  Outcome = "completed"
	Ongoing    Outcome = "ongoing"
	Rejected   Outcome = "rejected"
	Cancelled  Outcome = "cancelled"
	Unanswered Outcome = "unanswered"
)

// Call is what the replay made of a call.
type Call struct {
	Call    *trace.Call
	Outcome Outcome
	// Detail adds to the outcome: "488 Not Acceptable Here", "released by the UE".
	Detail string
	// SetupTime runs from the request to its acceptance; it is 0 if either is missing.
	SetupTime time.Duration
	// GrantTimes holds the time from each request for permission to its grant.
	GrantTimes []time.Duration
	// Transitions is in time order.
	Transitions []Transition
}

// Machine names a state machine.
type Machine string

// The machines.
const (
	FloorMachine        Machine = "floor"
	SessionMachine      Machine = "pre-established-session"
	TransmissionMachine Machine = "transmission"
	ReceptionMachine    Machine = "reception"
	PriorityMachine     Machine = "priority"
)

// State is the name of a state in the specification.
type State string

// Transition is a change of state. Where the capture allows several states, it lists them all.
type Transition struct {
	// Sighting is the message or the first RTP packet that caused or revealed the change.
	trace.Sighting
	Machine Machine
	// Instance tells the basic reception machines apart, by the transmitting user.
	Instance string
	From, To []State
	// Event is the cause, such as "Floor Granted" or "user presses PTT".
	Event  string
	Clause string
}
