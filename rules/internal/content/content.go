// Package content judges what the SIP and control messages of a call hold, and
// whether its SIP transactions complete. Its functions are safe for concurrent use.
package content

import (
	"slices"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

// catalogue holds every rule, in the order in which a message's findings are reported.
var catalogue = slices.Concat(
	malformedRules, controlRules, requestRules, dialogRules, ackRules, responseRules, provisionalRules,
	featureRules, timerRules, identityRules, privateRules, priorityRules, sessionRules, referRules, entryRules,
	multipartRules, mediaRules, offerAnswerRules, parameterRules, schemaRules, rejectionRules, completionRules,
)

// forControl spares the control messages, which are most of a call, the walk over the SIP rules.
var forControl = slices.DeleteFunc(slices.Clone(catalogue), func(r rule) bool { return r.on&controlMessage == 0 })

// Call returns one finding for each fault in the messages of a call, in their order.
func Call(env check.Env, c *trace.Call) []result.Finding {
	var findings []result.Finding
	state := newCall(env, c)
	var m message
	for _, captured := range c.Messages {
		m = state.place(captured)
		if m.Control != nil {
			findings = m.judge(forControl, findings)
			continue
		}
		findings = m.judge(catalogue, findings)
		state.learn(&m)
	}
	return findings
}

// Messages reports what is malformed in messages outside any call. Only a mission
// critical message from a known side gets an error.
func Messages(env check.Env, ms []*trace.Message) []result.Finding {
	var findings []result.Finding
	state := &call{env: env, Call: &trace.Call{}, callType: otherCall}
	var m message
	for _, captured := range ms {
		m = message{Message: captured, call: state, role: otherRequest}
		if m.Control != nil {
			m.role = controlMessage
		}
		first := len(findings)
		findings = m.judge(malformedRules, findings)
		if len(findings) == first || m.From != "" && missionCritical(captured) {
			continue
		}
		for i := first; i < len(findings); i++ {
			findings[i].Severity = atMostWarning(findings[i].Severity)
		}
	}
	return findings
}

// Rules describes every rule.
func Rules() []result.Rule {
	rules := make([]result.Rule, 0, len(catalogue))
	for i := range catalogue {
		described, _ := catalogue[i].describe(trace.MCPTT, trace.MCVideo)
		rules = append(rules, described)
	}
	return rules
}

// Covers returns the rules that can apply to a SIP message, as they stand for one
// service. Status 0 means the request; otherwise method is that of the CSeq.
func Covers(service trace.Service, from trace.Side, method sip.Method, status int) []result.Rule {
	var rules []result.Rule
	roles := possibleRoles(method, status)
	for i := range catalogue {
		r := &catalogue[i]
		if described, ok := r.describe(service); ok && r.concerns(roles, from) {
			rules = append(rules, described)
		}
	}
	return rules
}

// judge appends the findings of the rules that apply to the message.
func (m *message) judge(rules []rule, findings []result.Finding) []result.Finding {
	for i := range rules {
		r := &rules[i]
		if !r.concerns(m.role, m.From) || !m.shows(r.needs) {
			continue
		}
		src, sourced := r.sourceFor(m.call.Service, m.call.callType)
		if !sourced || r.applies != nil && !r.applies(m) {
			continue
		}
		for _, f := range r.check(m) {
			findings = append(findings, r.report(m, src, f))
		}
	}
	return findings
}
