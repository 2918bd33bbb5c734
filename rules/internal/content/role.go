package content

import (
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// role is what a message does in its call. The values combine into sets.
type role uint32

const (
	setupInvite role = 1 << iota
	reInvite
	// ack acknowledges a 2xx, and failureAck any other final response.
	ack
	failureAck
	// looseAck acknowledges a response that was not captured.
	looseAck
	bye
	cancel
	prack
	update
	// callRefer makes a call over a pre-established session, and leaveRefer leaves it.
	callRefer
	leaveRefer
	otherRefer
	otherRequest

	trying
	ringing
	progress
	// setupAccept is the 2xx to an initial INVITE, and reAccept that to any other INVITE.
	setupAccept
	reAccept
	otherSuccess
	failure

	controlMessage

	invite      = setupInvite | reInvite
	refer       = callRefer | leaveRefer | otherRefer
	answerable  = invite | bye | cancel | prack | update | refer | otherRequest
	anyRequest  = answerable | ack | failureAck | looseAck
	provisional = ringing | progress
	accept      = setupAccept | reAccept
	anyResponse = trying | provisional | accept | otherSuccess | failure
	anySIP      = anyRequest | anyResponse
	// negotiating messages can hold an SDP offer or answer.
	negotiating = invite | update | callRefer | ack | provisional | accept | otherSuccess
)

// possibleRoles returns the roles that a start line allows.
func possibleRoles(method sip.Method, status int) role {
	switch {
	case status >= 300:
		return failure
	case status >= 200 && method == sip.Invite:
		return accept
	case status >= 200:
		return otherSuccess
	case status == 100, status > 0 && method != sip.Invite:
		return trying
	case status == 180:
		return ringing
	case status > 0:
		return progress
	}
	switch method {
	case sip.Invite:
		return invite
	case sip.Ack:
		return ack | failureAck | looseAck
	case sip.Bye:
		return bye
	case sip.Cancel:
		return cancel
	case sip.Prack:
		return prack
	case sip.Update:
		return update
	case sip.Refer:
		return refer
	}
	return otherRequest
}

// roleOf picks among the possible roles by what the call has shown so far.
func (c *call) roleOf(m *trace.Message) role {
	t, method := m.Transaction, m.SIP.Method
	if !m.SIP.IsRequest() {
		method = t.Method
	}
	roles := possibleRoles(method, m.SIP.Status)
	switch {
	case roles == invite && c.initial(m):
		return setupInvite
	case roles == invite:
		return reInvite
	case roles == accept && t.Request != nil && t.Request == c.invite:
		return setupAccept
	case roles == accept:
		return reAccept
	case roles == refer:
		return c.referRole(m)
	case roles&ack == 0:
		return roles
	case t.Accepted() != nil:
		return ack
	case t.Final() != nil:
		return failureAck
	}
	return looseAck
}

// initial takes an INVITE in a confirmed dialog for a re-INVITE even if it lacks the To tag.
func (c *call) initial(m *trace.Message) bool {
	return m.SIP.ToTag == "" && c.confirmed == nil && c.Session == nil && (!m.SIP.HeadersCut || m == c.Setup)
}

// referRole takes any later REFER that does not make a call for an attempt to leave,
// so that one without method=BYE is still judged.
func (c *call) referRole(m *trace.Message) role {
	onDemand := c.Session == nil && c.callType != session && (c.invite != nil || m.SIP.ToTag != "")
	if onDemand || m.From != ue {
		return otherRefer
	}
	target := m.SIP.Headers.First("Refer-To")
	uri, _ := sip.ParseURI(target.Main)
	method := uri.Params.Get("method")
	switch {
	case strings.EqualFold(method, string(sip.Bye)):
		return leaveRefer
	case strings.EqualFold(method, string(sip.Cancel)) && (c.connect == nil || c.callType == private):
		return otherRefer
	case c.connect != nil && uri.Scheme != "cid":
		return leaveRefer
	case uri.Scheme == "cid", m.Body.List != nil, uri.Headers.Has("body"):
		return callRefer
	case m == c.Setup && m.SIP.Body != "":
		return callRefer
	}
	return leaveRefer
}
