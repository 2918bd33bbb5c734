package machine

import (
	"slices"
	"strings"

	"mccheck/decode/control"
	"mccheck/rules/settings"
)

// Event is what starts a procedure.
type Event struct {
	Name string
	kind eventKind
	// timer is the one that expires.
	timer settings.Timer
}

type eventKind uint8

const (
	received eventKind = iota
	signalled
	userAction
	expiry
)

// Got is the arrival of a control message.
func Got(message control.Type) Event { return Event{Name: string(message)} }

func signal(name string) Event { return Event{Name: name, kind: signalled} }

func user(action string) Event { return Event{Name: "user " + action, kind: userAction} }

func expires(t settings.Timer) Event {
	return Event{Name: string(t) + " expires", kind: expiry, timer: t}
}

func runsOut(t settings.Timer) Event {
	return Event{Name: string(t) + " expires for the last time", kind: expiry, timer: t}
}

// Seen reports whether a capture shows the event. The others are inferred from what they cause.
func (e Event) Seen() bool { return e.kind == received || e.kind == signalled }

// The events that SIP, SDP and RTP give.
var (
	Originated      = signal("call set up")
	Answered        = signal("call answered")
	GrantInAnswer   = signal("grant in the SDP answer")
	Upgrade         = signal("implicit request in a re-INVITE")
	MediaIn         = signal("media received")
	ReleaseBegins   = signal("call release begins")
	ReleaseComplete = signal("call released")

	SessionUp   = signal("session set up")
	SessionDown = signal("session released")
	CallMade    = signal("REFER accepted")
	CallOffered = signal("re-INVITE accepted")
	CallLeft    = signal("call left")
	// FloorMessage is any message that the session passes on to the floor machine.
	FloorMessage = signal("floor control message")

	EmergencyOn  = signal("emergency indicated")
	EmergencyOff = signal("emergency cancelled")
	PerilOn      = signal("imminent peril indicated")
	PerilOff     = signal("imminent peril cancelled")
)

// RTP stands for media in a row's Send column.
const RTP control.Type = "RTP"

// Fact is a set of the conditions that guard rows.
type Fact uint16

// The facts.
const (
	// Implicit means that the SIP request stands as a request for permission.
	Implicit Fact = 1 << iota
	// Broadcast means that the UE began the call as a broadcast, and it has not become a normal call.
	Broadcast
	// Shared means that dual floor or multi-talker applies.
	Shared
	// NotQueued is queue position 254.
	NotQueued
	// CancelResult and CancelNotice are purposes 1 and 2 of Queued Floor Requests.
	CancelResult
	CancelNotice
	// QueueIt is cause 7 of Transmission Revoked.
	QueueIt
	// Automatic is Reception Mode 0, and Manual is Reception Mode 1.
	Automatic
	Manual
	// Accepted means that a Receive Media Response grants, or that the UE accepts a Connect.
	Accepted
	// preemptive and namesThisUser rest on the UE's configuration, which no capture shows.
	preemptive
	namesThisUser
)

// Facts says what is known at an event. A fact in neither set is false.
type Facts struct{ True, Unknown Fact }

// With returns the facts and one more, which is true, false or not known.
func (f Facts) With(fact Fact, holds, known bool) Facts {
	switch {
	case !known:
		f.Unknown |= fact
	case holds:
		f.True |= fact
	}
	return f
}

// Request is a message that the UE repeats on a timer until it is answered.
type Request struct {
	Message control.Type
	Timer   settings.Timer
	// Retry is the clause that repeats it, and Limit the one that stops at the counter's limit.
	Retry, Limit string
	Again        Again
	Answers      []control.Type
	// Usual counts the first of Answers that are meant as answers; the rest only overtake the request.
	Usual int
}

// AnsweredBy reports whether a message of the server ends the retries.
func (q *Request) AnsweredBy(message control.Type) bool { return slices.Contains(q.Answers, message) }

// Expected names the usual answers, which come first in Answers.
func (q *Request) Expected() string {
	names := make([]string, q.Usual)
	for i := range names {
		names[i] = string(q.Answers[i])
	}
	return strings.Join(names, " or ")
}

// Again says when the user can cause a request anew, which on the wire looks like a retry.
type Again uint8

// The values of Again.
const (
	Never Again = iota
	AfterGivingUp
	AtAnyTime
)
