package content

import (
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// rejectionRules give no error: a rejection does not show which side is at fault.
// Their party is the side that rejected.
var rejectionRules = []rule{
	{
		id: "call.rejected", summary: "A call is not rejected.", level: should,
		sources: cite(quoted, "RFC 3261 21"), on: failure,
		applies: func(m *message) bool { return endsSetup(m) && !declined(m) }, check: explainRejection,
	},
	{
		id: "call.declined", summary: "The called user is free and takes the call.", level: remark,
		sources: cite(quoted, "RFC 3261 21"), on: failure,
		applies: func(m *message) bool { return endsSetup(m) && declined(m) }, check: explainRejection,
	},
	{
		id: "request.rejected", summary: "A request within a call, such as an upgrade, is not rejected.", level: should,
		sources: cite(quoted, "RFC 3261 21"), on: failure,
		applies: func(m *message) bool { return !endsSetup(m) }, check: explainRejection,
	},
	{
		id: "call.refused", summary: "A call over a pre-established session is not refused in an Acknowledge, or ended before its Connect.", level: should,
		sources: sessionControl, on: controlMessage, applies: func(m *message) bool { return !saysBusy(m) }, check: explainRefusal,
	},
	{
		id: "call.busy", summary: "The called user of a call over a pre-established session is not busy.", level: remark,
		sources: sessionControl, on: controlMessage, applies: saysBusy, check: explainRefusal,
	},
	{
		id: "warning.form", summary: "A mission critical warning has the code 399, and its number at the start of the text.",
		sources: callControl(anyCall, corroborated, corroborated, "4.4"), on: anyResponse,
		applies: hasWarning, check: checkWarningCode,
	},
	{
		id: "warning.on-success", summary: "A call is accepted without a warning.", level: remark,
		sources: callControl(anyCall, corroborated, corroborated, "4.4"), on: accept | otherSuccess, applies: hasWarning,
		check: func(m *message) faults {
			w := warningOf(m.SIP)
			if w.number == 0 {
				return nil
			}
			return wrong("header.Warning", m.Name()+" comes with a warning"+w.explanation(), "no warning", w.text)
		},
	},
}

// connectClause is the UE's answer to a Connect.
const connectClause = "TS 24.380 9.2.2.3.2"

var sessionControl = []source{{trace.MCPTT, anyCall, quoted, connectClause}}

// challenges are the responses that ask for the request again, in another form or at another address.
var challenges = []int{301, 302, 305, 401, 407, 421, 422, 423, 494}

// statusMeanings explains the responses that calls commonly fail with.
var statusMeanings = map[int]string{
	400: "it could not parse the request",
	401: "it wants credentials",
	403: "the request is not allowed",
	404: "the target is unknown",
	407: "it wants credentials",
	408: "nobody answered in time",
	415: "it does not support the type of body",
	420: "it lacks a required extension",
	422: "the session interval is too short",
	480: "the user is not available",
	481: "it does not know the dialog",
	486: "the user is busy",
	488: "it cannot use the SDP offer or the body that holds it",
	500: "it had an internal error",
	503: "the service is overloaded or down",
	600: "the user is busy",
	603: "the user declined",
	606: "it cannot use the SDP offer",
}

func hasWarning(m *message) bool { return m.SIP.Headers.Has("Warning") }

// endsSetup reports whether a failure response is that to the request which makes the call.
func endsSetup(m *message) bool {
	request := m.Transaction.Request
	if request == nil {
		return m.Transaction.Method == sip.Invite && m.Transaction == m.call.Transactions[0]
	}
	return request == m.call.Setup || request == m.call.invite
}

func declined(m *message) bool {
	switch status, number := m.SIP.Status, warningOf(m.SIP).number; {
	case number == userDeclined, status == 486, status == 600, status == 603:
		return true
	default:
		// A user may be allowed to decline without giving the reason.
		return status == 480 && number == 0 && m.From == ue
	}
}

// routine reports whether a failure response is part of an exchange that went well.
func routine(m *message) bool {
	t, status := m.Transaction, m.SIP.Status
	switch {
	case status == 487, status == 491:
		return true
	case status == 481 && (t.Method == sip.Cancel || t.Method == sip.Bye):
		// The request crossed the other side's answer or BYE.
		return t.Method == sip.Cancel || !m.call.later().last[activity{m.From, sip.Bye}].IsZero()
	case slices.Contains(challenges, status):
		// A REFER that is sent again is a new call, and so is an INVITE with a new Call-ID.
		return m.sentAfter(t.From, t.Method) || m.call.retried(m.Message) || !m.call.env.Overdue(m.Time)
	}
	return false
}

// retried reports whether the UE's next call follows a challenge at once.
func (c *call) retried(challenge *trace.Message) bool {
	next := c.nextCall()
	return next != nil && next.Originator == challenge.From.Other() && next.Start().Sub(challenge.Time) <= c.env.Guard
}

func sideName(s trace.Side) string {
	if s == ue {
		return "UE"
	}
	return "network"
}

func explainRejection(m *message) faults {
	if routine(m) {
		return nil
	}
	what, status, w := "the call", strconv.Itoa(m.SIP.Status), warningOf(m.SIP)
	switch {
	case !endsSetup(m) && m.Transaction.Method == sip.Invite:
		what = "a re-INVITE"
	case !endsSetup(m):
		what = "a request (" + string(m.Transaction.Method) + ")"
	case m.call.callType == session:
		what = "the pre-established session"
	}
	why := w.explanation()
	if meaning := statusMeanings[m.SIP.Status]; why == "" && meaning != "" {
		why = ": " + meaning
	}
	actual := strings.TrimSpace(status + " " + m.SIP.Reason)
	if w.text != "" {
		actual += "; Warning: " + w.text
	}
	if reason := m.SIP.Headers.First("Reason").Params.Get("text"); reason != "" {
		actual += "; Reason: " + reason
	}
	fs := wrong("status", "The "+sideName(m.From)+" rejected "+what+" with "+status+why, "a 2xx response", actual).against(m.Transaction.Request)
	if w.number != 0 {
		fs[0].clause = m.call.words.callControl + " 4.4"
	}
	return fs
}

func checkWarningCode(m *message) faults {
	w := warningOf(m.SIP)
	if !w.misplaced {
		return nil
	}
	return m.wrongHeader("Warning", "The warning number of "+m.Name()+" stands in place of the code 399",
		`399 host "`+strconv.Itoa(w.number)+` text"`)
}

func saysBusy(m *message) bool {
	const busy = 1
	if m.Control.Type != control.Acknowledge {
		return false
	}
	code, _ := m.Control.Number(control.ReasonCode)
	return code == busy
}

func explainRefusal(m *message) faults {
	switch m.Control.Type {
	case control.Acknowledge:
		f, _ := m.Control.Field(control.ReasonCode)
		if code, _ := f.Number(); code != 0 && m.From == ue {
			return wrong(controlField(control.ReasonCode), "The UE refused the call in its Acknowledge", "0 (accepted)", f.String()).against(m.call.connect)
		}
	case control.Disconnect:
		setup := m.call.Setup
		if m.From == ue || m.call.controlled || m.call.left || setup == nil || setup.SIP == nil || setup.SIP.Method != sip.Refer {
			return nil
		}
		actual := string(control.Disconnect)
		if f, found := m.Control.Field(control.ReasonCause); found {
			actual += ", cause " + f.String()
		}
		fs := wrong("control.subtype", "The network ended the call before it was connected", string(control.Connect), actual).against(setup)
		fs[0].clause = "TS 24.380 9.2.2.4.5"
		return fs
	}
	return nil
}

func controlField(k control.Kind) result.Field { return result.Field("control." + string(k)) }
