package unread

import (
	"strconv"
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

var (
	noCall = result.Rule{ID: "capture.no-call", Summary: "The capture holds a mission critical call.", Basis: result.Quoted, Severity: result.Warning}
	noUE   = result.Rule{ID: "capture.no-ue", Summary: "The capture holds the UE that was asked for.", Basis: result.Quoted, Severity: result.Warning}
)

// NoSuchUE returns a finding if the capture has UEs, but not the one selected.
func NoSuchUE(t *trace.Trace) (result.Finding, bool) {
	if len(t.UEs) > 0 || len(t.Unselected) == 0 {
		return result.Finding{}, false
	}
	const named = 5
	f := check.New(noUE, result.Capture, trace.Frame{}, "No UE in the capture matches --ue")
	f.Actual, f.Advice = strings.Join(t.Unselected[:min(len(t.Unselected), named)], ", "), "Name one of these UEs, or leave out --ue"
	if more := len(t.Unselected) - named; more > 0 {
		f.Actual += " and " + strconv.Itoa(more) + " more"
	}
	return f, true
}

// NoCall is the finding for a trace without a mission critical call.
func NoCall(t *trace.Trace) result.Finding {
	f := check.New(noCall, result.Capture, trace.Frame{}, "The capture has no mission critical call")
	switch cause, hidden := Obstacle(t); {
	case hidden:
		f.Message += " that could be read: " + Cause(cause)
		f.Advice = Advice(cause)
	case len(t.Stray) > 0:
		f.Message = "The capture has mission critical messages, but no call of a UE"
		f.Advice = "Capture on the UE's own link, or name the UE with --ue"
	case t.Counts.SIPMessages > 0:
		f.Advice = "Its SIP sets up no MCPTT or MCVideo call. Check that the capture covers the time of the call"
	default:
		f.Advice = "It has no SIP at all. Check the interface and the filter of the capture"
	}
	return f
}

// Obstacle returns the reason that hides the most frames that may have held a message.
func Obstacle(t *trace.Trace) (r trace.Reason, found bool) {
	most := -1
	for _, u := range t.Unread {
		if !u.Harmless && u.Count > most {
			r, most = u.Reason, u.Count
		}
	}
	return r, most >= 0
}

// InCall says why a part of a call could not be read; it is empty if all could.
func InCall(env check.Env, c result.Call) trace.Reason {
	call, open := c.Call, c.Outcome == result.Ongoing || c.Outcome == result.Unanswered
	for _, m := range call.Messages {
		if reason := m.Unreadable(); reason != "" {
			return reason
		}
	}
	from, until := call.Start(), call.End()
	if call.Setup == nil {
		from = from.Add(-env.Guard)
	}
	if last := call.Messages[len(call.Messages)-1]; !open && last.SIP != nil && last.Transaction.Final() == nil {
		open, until = true, until.Add(env.Guard)
	} else if open {
		until = env.End
	}
	for _, h := range call.UE.Holes {
		if h.Start.After(until) {
			break
		}
		// A hole that only touches a whole call at one end lies outside it.
		inside := h.End.After(from) && (open || h.Start.Before(until))
		if inside && (open || h.Reason != trace.FileCut) {
			return h.Reason
		}
	}
	return ""
}
