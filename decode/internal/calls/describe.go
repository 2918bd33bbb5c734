package calls

import (
	"cmp"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// describe lists a call's transactions and reads from its set-up what kind of call it is.
func describe(c *trace.Call) {
	seen := map[*trace.Transaction]bool{}
	for _, m := range c.Messages {
		if m.SIP != nil && !seen[m.Transaction] {
			seen[m.Transaction] = true
			c.Transactions = append(c.Transactions, m.Transaction)
		}
	}
	if c.Setup == nil {
		c.Originator = unseenOriginator(c)
		return
	}
	c.Originator = c.Setup.From
	switch {
	case c.Kind == trace.PreEstablished:
		c.Priority, c.Peer = trace.Normal, c.Setup.SIP.RequestURI
	case c.Setup.SIP != nil:
		describeRequest(c)
	default:
		describeConnect(c)
	}
}

// unseenOriginator reads who began a call from the provisional responses to an INVITE that the capture lacks.
func unseenOriginator(c *trace.Call) trace.Side {
	if m := c.Messages[0]; m.SIP != nil && m.SIP.CSeqMethod == sip.Invite && m.SIP.Status > 100 && m.SIP.Status < 200 {
		return m.From.Other()
	}
	return ""
}

func describeRequest(c *trace.Call) {
	bodies := c.Setup.Body.Call()
	info := bodies.Info
	c.Kind = trace.Kind(info.Text(body.SessionType))
	c.Broadcast = info.True(body.BroadcastInd)
	emergency, _ := info.Get(body.EmergencyInd)
	peril, _ := info.Get(body.ImminentPerilInd)
	switch {
	case info.True(body.EmergencyInd):
		c.Priority = trace.Emergency
	case info.True(body.ImminentPerilInd):
		c.Priority = trace.ImminentPeril
	case emergency.Sealed, peril.Sealed, info == nil && c.Setup.Unreadable() != "":
	default:
		c.Priority = trace.Normal
	}
	if c.Setup.From == trace.FromNetwork {
		c.Peer = cmp.Or(info.Text(body.CallingGroupID), info.Text(body.CallingUserID), c.Setup.SIP.Headers.First("From").Main)
	} else if entry := c.Setup.Body.Entry(); entry != nil {
		c.Peer = entry.URI
	} else {
		c.Peer = info.Text(body.RequestURI)
	}
}

// connectKinds is the session type of a Session Identity field.
var connectKinds = map[uint32]trace.Kind{1: trace.Private, 3: trace.Prearranged, 4: trace.Chat}

func describeConnect(c *trace.Call) {
	m := c.Setup.Control
	kind, _ := m.Number(control.SessionIdentity)
	c.Kind = connectKinds[kind]
	c.Peer = cmp.Or(m.Text(control.GroupIdentity), m.Text(control.InvitingUser))
}

func namesCall(b *body.Set) bool {
	_, typed := b.Info.Get(body.SessionType)
	_, aimed := b.Info.Get(body.RequestURI)
	return typed || aimed || b.List != nil
}

// serviceOfAll takes the service by majority, so that one wrong header does not move a call to the other.
func serviceOfAll(ms []*trace.Message) trace.Service {
	const enough = 8
	var first trace.Service
	lead := 0
	for _, m := range ms {
		s := serviceOf(m)
		switch {
		case s == "":
		case first == "" || s == first:
			first = s
			lead++
		default:
			lead--
		}
		if lead >= enough {
			break
		}
	}
	if lead >= 0 {
		return first
	}
	if first == trace.MCPTT {
		return trace.MCVideo
	}
	return trace.MCPTT
}

// serviceOf is empty for a message that shows no mission critical service.
func serviceOf(m *trace.Message) trace.Service {
	if m.Control != nil {
		switch m.Control.Name {
		case control.MCPT:
			return trace.MCPTT
		case control.MCV0, control.MCV1, control.MCV2:
			return trace.MCVideo
		}
		return ""
	}
	bodies := m.Body.Call()
	if line := bodies.SDP.Control(); line != nil && len(line.Formats) > 0 {
		return trace.Service(strings.ToLower(line.Formats[0]))
	}
	if bodies.Info != nil {
		return trace.Service(bodies.Info.Service)
	}
	if !m.SIP.IsRequest() {
		return ""
	}
	// A Contact may list all that the UE can do, so it counts only if no service is asked for.
	for _, name := range [...]string{"P-Preferred-Service", "P-Asserted-Service", "Accept-Contact", "Contact"} {
		if value := m.SIP.Headers.Get(name); value != "" && (name != "Contact" || bodies.SDP == nil) {
			return taggedService(value)
		}
	}
	return ""
}

func taggedService(value string) trace.Service {
	value = strings.ToLower(value)
	for _, s := range [...]trace.Service{trace.MCPTT, trace.MCVideo} {
		if strings.Contains(value, "3gpp."+string(s)) || strings.Contains(value, "icsi."+string(s)) {
			return s
		}
	}
	return ""
}
