package content

import (
	"slices"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

const resourcePriority = "Resource-Priority"

// privatePriority is the emergency private call, and any call whose type is not known.
var privatePriority = callControl(anyCall, singleSource, singleSource, "6.2.8.3")

// priorityRules are about emergency and imminent peril calls, their upgrades and their cancels.
var priorityRules = []rule{
	{
		id: "priority.header", summary: "A request for an emergency or imminent peril call has Resource-Priority.",
		sources: slices.Concat(groupSetup(corroborated), privatePriority), on: setupInvite, from: ue, needs: bodies,
		applies: raisesPriority, check: checkPriorityPresent,
	},
	{
		id: "priority.upgrade-header", summary: "An upgrade to emergency or imminent peril has Resource-Priority.",
		sources: slices.Concat(callControl(group, corroborated, corroborated, "6.2.8.1.2, 6.2.8.1.12"), privatePriority),
		on:      reInvite, from: ue, needs: bodies, applies: raisesPriority, check: checkPriorityPresent,
	},
	{
		id: "priority.refer-header", summary: "A REFER for an emergency or imminent peril call has Resource-Priority.",
		sources: referSetup(singleSource), on: callRefer, from: ue, needs: bodies,
		applies: raisesPriority, check: checkPriorityPresent,
	},
	{
		id: "priority.emergency-cancel-header", summary: "The cancel of an emergency has Resource-Priority.",
		sources: slices.Concat(callControl(group, corroborated, corroborated, "6.2.8.1.2"), privatePriority),
		on:      reInvite, from: ue, needs: bodies,
		applies: func(m *message) bool { return m.cancels(trace.Emergency) }, check: checkPriorityPresent,
	},
	{
		id: "priority.peril-cancel-header", summary: "The cancel of an imminent peril has Resource-Priority.",
		sources: callControl(anyCall, singleSource, singleSource, "6.2.8.1.12"), on: reInvite, from: ue, needs: bodies,
		applies: func(m *message) bool { return m.cancels(trace.ImminentPeril) }, check: checkPriorityPresent,
	},
	{
		id: "priority.form", summary: "A Resource-Priority value is a namespace, a dot and a priority.",
		sources: cite(quoted, "RFC 4412 3.1"), on: invite | update | callRefer,
		applies: hasResourcePriority, check: checkPriorityForm,
	},
	{
		id: "priority.value", summary: "Resource-Priority has the configured value for the priority asked for; a cancel gives up the higher value.",
		sources: callControl(anyCall, corroborated, corroborated, "6.2.8.1.15"), on: invite | callRefer, from: ue, needs: bodies,
		applies: func(m *message) bool { return hasResourcePriority(m) && m.priorityAsked() != trace.UnknownPriority },
		check:   checkPriorityValue,
	},
	{
		id: "priority.indicators", summary: "emergency-ind excludes imminentperil-ind, and when true comes with alert-ind.",
		sources: callControl(anyCall, singleSource, singleSource, "6.3.3.1.17"), on: invite | callRefer, from: ue, needs: bodies,
		applies: func(m *message) bool { return m.has(body.EmergencyInd) }, check: checkIndicators,
	},
	{
		id: "priority.alert-location", summary: "An emergency call that also raises an alert has a location body.",
		sources: callControl(anyCall, singleSource, unsourced, "6.2.8.1.1"), on: invite | callRefer, from: ue, needs: bodies,
		applies: func(m *message) bool { return m.isTrue(body.EmergencyInd) && m.isTrue(body.AlertInd) },
		check: func(m *message) faults {
			isLocation := func(p body.Part) bool { return strings.Contains(p.Type, "location-info") }
			if slices.ContainsFunc(m.set.Parts, isLocation) || slices.ContainsFunc(m.Body.Parts, isLocation) || partsUncertain(m.set) {
				return nil
			}
			return wrong(m.field("body"), m.Name()+" raises an emergency alert without a location", "a location-info body", partTypes(m.set))
		},
	},
	{
		id: "priority.cancel-info", summary: "The cancel of a group's emergency or imminent peril repeats the session type and the group.",
		sources: []source{
			{trace.MCPTT, group, corroborated, "TS 24.379 10.1.1.2.1.4, 10.1.1.2.1.5"},
			{trace.MCVideo, group, corroborated, "TS 24.281 9.2.1.2.1.4, 9.2.1.2.1.5"},
		},
		on: reInvite, from: ue, needs: bodies,
		applies: func(m *message) bool { return m.priorityAsked() == trace.Normal }, check: checkCancelInfo,
	},
}

func (m *message) has(name body.ElementName) bool {
	_, found := m.element(name)
	return found
}

func (m *message) isTrue(name body.ElementName) bool {
	e, _ := m.element(name)
	return e.Value == "true" || e.Value == "1"
}

func (m *message) isFalse(name body.ElementName) bool {
	e, _ := m.element(name)
	return e.Value == "false" || e.Value == "0"
}

// indicatorHidden reports whether encryption or damage hides what priority a request asks for.
func (m *message) indicatorHidden() bool {
	emergency, _ := m.element(body.EmergencyInd)
	peril, _ := m.element(body.ImminentPerilInd)
	return emergency.Sealed || peril.Sealed || m.elementsUncertain()
}

// priorityAsked is Normal for a cancel, and unknown for a request that asks for no change:
// the group may be in a priority state that the capture does not show.
func (m *message) priorityAsked() trace.Priority {
	switch {
	case m.isTrue(body.EmergencyInd):
		return trace.Emergency
	case m.isTrue(body.ImminentPerilInd):
		return trace.ImminentPeril
	case m.role != reInvite || m.indicatorHidden():
	case m.call.priority == trace.Emergency && m.isFalse(body.EmergencyInd),
		m.call.priority == trace.ImminentPeril && m.isFalse(body.ImminentPerilInd):
		return trace.Normal
	}
	return trace.UnknownPriority
}

func raisesPriority(m *message) bool {
	asked := m.priorityAsked()
	return asked == trace.Emergency || asked == trace.ImminentPeril
}

func (m *message) cancels(p trace.Priority) bool {
	return m.call.priority == p && m.priorityAsked() == trace.Normal
}

// learnPriority takes in a re-INVITE of either side that was accepted.
func (c *call) learnPriority(m *message) {
	if asked := m.priorityAsked(); asked != trace.UnknownPriority || m.indicatorHidden() || !whole(m.Message) {
		c.priority, c.raisedBy = asked, m.Message
	}
}

func hasResourcePriority(m *message) bool { return m.SIP.Headers.Has(resourcePriority) }

func priorityName(p trace.Priority) string { return strings.ReplaceAll(string(p), "-", " ") }

func checkPriorityPresent(m *message) faults {
	if hasResourcePriority(m) {
		return nil
	}
	asked := m.priorityAsked()
	expected := m.call.env.ResourcePriority[asked]
	if expected == "" {
		expected = "the " + priorityName(asked) + " value of the service configuration"
	}
	return m.wrongHeader(resourcePriority, m.Name()+" asks for "+priorityName(asked)+" priority without Resource-Priority", expected)
}

func checkPriorityForm(m *message) faults {
	malformed := func(v sip.Value) bool {
		namespace, priority, _ := strings.Cut(v.Text, ".")
		return namespace == "" || priority == "" || strings.ContainsAny(priority, ". \t;") || strings.ContainsAny(namespace, " \t")
	}
	if values := m.SIP.Headers.Values(resourcePriority); values != nil && !slices.ContainsFunc(values, malformed) {
		return nil
	}
	return m.wrongHeader(resourcePriority, "The Resource-Priority of "+m.Name()+" is malformed", "namespace.priority, such as mcpttp.7")
}

func checkPriorityValue(m *message) faults {
	asked, values := m.priorityAsked(), m.call.env.ResourcePriority
	if want := values[asked]; want != "" {
		if m.SIP.Headers.Lists(resourcePriority, want) {
			return nil
		}
		// A user who is still in the emergency state keeps that value.
		higher := values[trace.Emergency] != "" && m.SIP.Headers.Lists(resourcePriority, values[trace.Emergency])
		return m.wrongHeader(resourcePriority, m.Name()+" does not have the configured Resource-Priority for "+priorityName(asked)+" priority", want).
			doubtfulIf(higher && m.call.priority == trace.Emergency && asked == trace.ImminentPeril)
	}
	raised := m.call.raisedBy
	if asked != trace.Normal || raised == nil || raised.SIP == nil || !strings.EqualFold(headerText(raised.SIP.Headers, resourcePriority), m.header(resourcePriority)) {
		return nil
	}
	// A service configuration could give both priorities one value.
	return m.wrongHeader(resourcePriority, "The cancel keeps the Resource-Priority of the "+priorityName(m.call.priority)+" call", "the normal value").
		against(raised).doubtfulIf(true)
}

func checkIndicators(m *message) faults {
	switch {
	case m.has(body.ImminentPerilInd):
		return wrong(m.field("info.imminentperil-ind"), m.Name()+" has both <emergency-ind> and <imminentperil-ind>", "one of them", "both")
	case m.isTrue(body.EmergencyInd) && !m.has(body.AlertInd) && !m.elementsUncertain():
		return wrong(m.field("info.alert-ind"), m.Name()+" asks for an emergency call without <alert-ind>", "<alert-ind> true or false", absent)
	}
	return nil
}

func checkCancelInfo(m *message) faults {
	fs := slices.Concat(checkSessionType(m), checkGroup(m))
	named, _ := m.element(body.RequestURI)
	if fs == nil && m.call.Originator == ue && named.Value != "" && m.call.Peer != "" && !sip.SameURI(named.Value, m.call.Peer) {
		// The group may since have been regrouped.
		return wrong("info.request-uri", "The cancel names another group than the call", m.call.Peer, named.Value).against(m.call.Setup).doubtfulIf(true)
	}
	return fs
}
