// Package check holds what every family of rules shares.
package check

import (
	"strings"
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

// Env is what a rule knows beyond the call that it judges.
type Env struct {
	settings.Settings
	// End is the time of the capture's last frame.
	End time.Time
}

// Overdue reports whether the capture goes on past the guard time that starts at t.
func (e Env) Overdue(t time.Time) bool { return e.End.Sub(t) > e.Guard }

// Blame returns the party on one side.
func Blame(s trace.Side) result.Party {
	switch s {
	case trace.FromUE:
		return result.UE
	case trace.FromNetwork:
		return result.Network
	}
	return result.Capture
}

// New starts a finding of a rule at one frame. The caller that walks the calls fills in UE and Calls.
func New(r result.Rule, party result.Party, at trace.Frame, message string) result.Finding {
	f := result.Finding{Rule: r.ID, Severity: r.Severity, Party: party, Message: message, Clause: r.Clause, Count: 1}
	if at != (trace.Frame{}) {
		f.Frames = []trace.Frame{at}
	}
	return f
}

// ServiceName returns a service as it is written. Without one, it is "mission critical".
func ServiceName(s trace.Service) string {
	switch s {
	case trace.MCPTT:
		return "MCPTT"
	case trace.MCVideo:
		return "MCVideo"
	}
	return "mission critical"
}

// IsUnaskedAck reports whether a rule is the one against an acknowledgement that nobody asked for.
func IsUnaskedAck(id result.RuleID) bool { return strings.HasSuffix(string(id), ".ack.unasked") }

// IsLoss reports whether a rule finds a message that was sent, but that the capture lacks.
func IsLoss(id result.RuleID) bool { return strings.HasSuffix(string(id), ".not-captured") }
