package content

import (
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
)

// call is a call, with what its messages have established up to the one being judged.
type call struct {
	*trace.Call
	env      check.Env
	words    *vocabulary
	callType callType

	// signalling holds the SIP messages; those from next on follow the one being judged.
	signalling []*trace.Message
	next       int

	// invite is the latest initial INVITE: a challenge makes the UE send another.
	invite *trace.Message
	// dialogs is keyed by the network's tag, which tells forks apart.
	dialogs   map[string]*dialog
	confirmed *dialog
	// provisionals holds what was sent before each INVITE's final response.
	provisionals map[*trace.Transaction]*early
	// connect is the latest Connect.
	connect *trace.Message
	// controlled says that there has been a control message other than Disconnect.
	controlled bool
	// left says that the UE has left the call by a REFER.
	left bool
	// priority is the call's present one, which raisedBy asked for.
	priority trace.Priority
	raisedBy *trace.Message

	// sequel is computed on first need.
	sequel *sequel
}

func newCall(env check.Env, c *trace.Call) *call {
	state := &call{
		Call: c, env: env, words: vocabularyOf(c.Service), callType: typeOf(c),
		signalling: make([]*trace.Message, 0, min(len(c.Messages), 3*len(c.Transactions))),
		priority:   c.Priority, raisedBy: c.Setup,
	}
	for _, m := range c.Messages {
		if m.SIP != nil {
			state.signalling = append(state.signalling, m)
		}
	}
	return state
}

// place finds the part that the next message plays in the call.
func (c *call) place(captured *trace.Message) message {
	m := message{Message: captured, call: c, role: controlMessage}
	if m.Control != nil {
		if m.Control.Type == control.Connect && m.From != ue {
			c.connect = captured
		}
		c.controlled = c.controlled || m.Control.Type != control.Disconnect
		return m
	}
	c.next++
	m.role = c.roleOf(captured)
	m.set = m.Body
	if m.role == callRefer {
		m.set = &noBodies
		if entry := m.Body.Entry(); entry != nil && !entry.Sealed {
			m.set = entry.Body
		}
	}
	m.offer, m.offeredIn = offerFor(&m)
	if m.From == ue && m.role&(anyRequest&^(setupInvite|cancel|failureAck|looseAck)) != 0 {
		m.dialog = c.dialogFor(&m)
	}
	return m
}

// offerFor returns the offer of a response's request, or that of the 2xx which an ACK acknowledges.
func offerFor(m *message) (*body.SDP, *trace.Message) {
	request := m.Transaction.Request
	switch {
	case m.role == ack && offerless(request):
		accepted := m.Transaction.Accepted()
		return accepted.Body.SDP, accepted
	case m.role&anyResponse == 0 || request == nil:
		return nil, nil
	case request.SIP.Method == sip.Refer:
		return request.Body.Call().SDP, request
	case request.SIP.Method == sip.Invite, request.SIP.Method == sip.Update:
		return request.Body.SDP, request
	}
	return nil, nil
}

// offerless reports whether an INVITE is known to hold no offer, not even one under a wrong type.
func offerless(request *trace.Message) bool {
	return whole(request) && findPart(request.Body, sdpType) == nil && !partsUncertain(request.Body) &&
		!strings.Contains(request.SIP.Body, "\nm=")
}

// learn takes in a SIP message that has been judged.
func (c *call) learn(m *message) {
	if m.role == setupInvite {
		c.invite = m.Message
	}
	if m.role&provisional != 0 {
		c.learnProvisional(m)
	}
	if m.role == reInvite && m.Transaction.Accepted() != nil {
		c.learnPriority(m)
	}
	if m.role == leaveRefer && m.Transaction.Accepted() != nil {
		c.left = true
	}
	c.learnDialog(m)
}
