package content

import (
	"slices"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// dialog is the UE's side of a dialog (RFC 3261 12).
type dialog struct {
	// madeBy is the network's message that made it, or the first that shows it.
	madeBy               *trace.Message
	callID               string
	localURI, localTag   string
	remoteURI, remoteTag string

	route      []string
	routeKnown bool

	// target is empty while the capture does not show it. It came in targetFrom, in place of formerTarget.
	target, formerTarget string
	targetFrom           *trace.Message

	// lastRequest is the UE's latest that took a CSeq number.
	lastRequest *trace.Message
	// lastSDP is the UE's latest message with an SDP body.
	lastSDP *trace.Message
	// gap says that an offer or answer of the UE since then may be missing.
	gap bool
}

// dialogFor returns the dialog of a request from the UE. One with an unknown To tag is
// taken to be meant for the confirmed dialog.
func (c *call) dialogFor(m *message) *dialog {
	if m.role&(callRefer|leaveRefer) != 0 || m.role == otherRefer && m.SIP.ToTag == "" {
		return nil
	}
	d := c.dialogs[m.SIP.ToTag]
	switch {
	case d == nil:
		return c.confirmed
	case c.confirmed == nil && m.role&(prack|update) == 0:
		// The 2xx, which may have changed target and route, was not captured.
		return nil
	}
	return d
}

func (c *call) learnDialog(m *message) {
	d := m.dialog
	switch {
	case m.SIP.HeadersCut:
		d = nil
		if m.Transaction.Method == sip.Invite || m.Transaction.Method == sip.Update {
			c.loseTrack(m)
		}
	case m.From == ue && m.role&anyResponse != 0:
		d = c.learnAnswer(m)
	case m.From == ue && d != nil && m.role != ack:
		d.lastRequest = m.Message
	case m.From != ue && refreshes(m):
		d = c.learnTarget(m)
	}
	if d != nil && m.From == ue && (m.Body.SDP != nil || !whole(m.Message)) && m.role != failure {
		d.lastSDP, d.gap = m.Message, false
	}
	if t := m.Transaction; (t.Method == sip.Invite || t.Method == sip.Update) && (t.Request == nil || t.Final() == nil) {
		c.loseTrack(m)
	}
}

// loseTrack forgets what the unread part of an INVITE or UPDATE transaction may have changed.
func (c *call) loseTrack(m *message) {
	if d := c.confirmed; d != nil {
		d.gap = true
		if d.targetFrom == nil || d.targetFrom.Transaction != m.Transaction {
			d.target = ""
		}
	}
}

// refreshes reports whether a message can make a dialog or change its target.
func refreshes(m *message) bool {
	if m.role&(provisional|accept) != 0 {
		return m.SIP.ToTag != ""
	}
	return m.role&(invite|update) != 0 || m.role == otherSuccess && m.Transaction.Method == sip.Update
}

// learnAnswer takes in the UE's response, which gives a dialog its local tag.
func (c *call) learnAnswer(m *message) *dialog {
	d := c.dialogs[m.SIP.FromTag]
	if d != nil && m.role&(provisional|accept) != 0 && c.confirmed == nil {
		d.localTag = m.SIP.ToTag
		if m.role&accept != 0 {
			c.confirmed = d
		}
	}
	return d
}

// learnTarget takes in a message of the network that makes or refreshes a dialog.
func (c *call) learnTarget(m *message) *dialog {
	tag := m.SIP.ToTag
	if m.SIP.IsRequest() {
		tag = m.SIP.FromTag
	}
	d := c.dialogs[tag]
	if d == nil {
		d = c.newDialog(m, tag)
	}
	if m.role == setupInvite || m.role&(provisional|accept) != 0 && m.Transaction.Request == c.invite && c.invite != nil {
		d.madeBy, d.route, d.routeKnown = m.Message, routeSet(m.SIP), true
	}
	if m.role&accept != 0 {
		c.confirmed = d
	}
	if target := m.SIP.Headers.First("Contact").Main; target != "" {
		if target != d.target {
			d.formerTarget = d.target
		}
		d.target, d.targetFrom = target, m.Message
	}
	return d
}

func (c *call) newDialog(m *message, remoteTag string) *dialog {
	d := &dialog{madeBy: m.Message, callID: m.SIP.CallID, remoteTag: remoteTag}
	if m.SIP.IsRequest() {
		d.localURI, d.localTag, d.remoteURI = address(m.SIP, "To"), m.SIP.ToTag, address(m.SIP, "From")
	} else {
		// The UE's own request counts, whatever the response made of it.
		own := m.SIP
		if request := m.request(); request != nil {
			own, d.lastRequest = request.SIP, request
			if request.Body.SDP != nil {
				d.lastSDP = request
			}
		}
		d.callID, d.localURI, d.localTag, d.remoteURI = own.CallID, address(own, "From"), own.FromTag, address(own, "To")
	}
	if c.dialogs == nil {
		c.dialogs = map[string]*dialog{}
	}
	c.dialogs[remoteTag] = d
	return d
}

func address(m *sip.Message, header string) string { return m.Headers.First(header).Main }

func addresses(m *sip.Message, header string) []string {
	var uris []string
	for _, v := range m.Headers.Values(header) {
		uris = append(uris, v.Main)
	}
	return uris
}

func routeSet(m *sip.Message) []string {
	route := addresses(m, "Record-Route")
	if !m.IsRequest() {
		slices.Reverse(route)
	}
	return route
}
