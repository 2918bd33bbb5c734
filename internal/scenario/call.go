package scenario

import (
	"fmt"
	"net/netip"
	"strconv"
)

// Call is a call, or a pre-established session with the calls over it.
type Call struct {
	// UE and SS are its two ends: the client and the server side.
	UE, SS *Side
	// Invite is its latest INVITE.
	Invite *Message
	// SessionID is the server's Contact URI. ReferredID is the session identity of the latest call over a
	// pre-established session.
	SessionID, ReferredID string

	setup
	ue             *UE
	preEstablished bool
	inviteSeq      int
	finalTo        string // the To of the final response to Invite
	rejected       bool
	rseq           int
	sequence       uint16 // the latest Message Sequence Number
}

// Side is one end of a call.
type Side struct {
	// SSRC is the source of its control messages and of its RTP.
	SSRC uint32

	*leg
	media       netip.AddrPort // audio; video is two ports on and control four
	sdpID       uint32
	sdpVersion  int
	sdpMedia    string // the latest description, without its origin
	rtpSent     int
	lastControl *Message
}

func (u *UE) newCall(opts []Option) *Call {
	s := u.s
	c := &Call{setup: newSetup(opts), ue: u, SessionID: "sip:session-" + s.token() + "@" + Domain}
	side := func(host netip.Addr, port int) *Side {
		return &Side{SSRC: s.unique(), sdpID: s.unique() >> 1, media: netip.AddrPortFrom(host, uint16(port))}
	}
	c.UE = side(u.Addr.Addr(), 40000+6*(u.calls%4000))
	c.SS = side(s.Media, 10000+6*(s.calls%4000))
	c.UE.leg = &leg{ue: u, call: c, uplink: true}
	c.SS.leg = &leg{ue: u, call: c}
	u.service = c.service
	u.calls++
	s.calls++
	s.Call = c
	return c
}

func (c *Call) side(uplink bool) *Side {
	if uplink {
		return c.UE
	}
	return c.SS
}

func (d *Side) peer() *Side { return d.call.side(!d.uplink) }

func (c *Call) inviter() *Side { return c.side(c.Invite.FromUE()) }

// Accept completes the latest INVITE: 100 if the server answers, 200, ACK.
func (c *Call) Accept() *Call {
	if c.Invite.FromUE() {
		c.Invite.Respond(100)
	}
	c.Invite.Respond(200)
	c.inviter().Request("ACK")
	return c
}

// Reject refuses the latest INVITE and acknowledges that. It returns the response, for [Message.Warn].
func (c *Call) Reject(code int) *Message {
	response := c.Invite.Respond(code)
	c.inviter().Request("ACK")
	return response
}

// Cancel cancels the latest INVITE: CANCEL, 200, 487, ACK.
func (c *Call) Cancel() {
	c.inviter().Request("CANCEL").Respond(200)
	c.Reject(487)
}

// Reliably sends a reliable provisional response to the latest INVITE, its PRACK and the 200 to that. It returns the first.
func (c *Call) Reliably(code int) *Message {
	c.rseq++
	response := c.Invite.Respond(code).AddHeader("Require", "100rel").AddHeader("RSeq", strconv.Itoa(c.rseq))
	c.inviter().Request("PRACK").Respond(200)
	return response
}

// Request sends a request in the call's dialog. ACK, CANCEL and PRACK refer to the latest INVITE.
func (d *Side) Request(method string) *Message {
	c := d.call
	switch {
	case method == "INVITE":
		return d.Reinvite()
	case method == "CANCEL":
		return d.send(c.inTransaction(method))
	case method == "ACK" && c.rejected:
		return d.send(c.inTransaction(method)).SetHeader("To", c.finalTo)
	case method == "ACK":
		return d.send(d.numbered(method, c.inviteSeq))
	}
	t := d.request(method)
	switch method {
	case "PRACK":
		t.add("RAck", fmt.Sprintf("%d %d INVITE", c.rseq, c.inviteSeq))
	case "UPDATE":
		t.add("Contact", d.contact())
	}
	return d.send(t)
}

// inTransaction returns a request that shares the latest INVITE's Request-URI and branch.
func (c *Call) inTransaction(method string) *sipText {
	invite := contentOf[*sipText](c.Invite)
	t := &sipText{start: method + invite.start[len("INVITE"):], method: method, ue: c.ue, toTag: invite.toTag}
	for _, name := range []string{"Via", "Max-Forwards", "Route", "From", "To", "Call-ID"} {
		if value := invite.get(name); value != "" {
			t.add(name, value)
		}
	}
	t.add("CSeq", fmt.Sprint(c.inviteSeq, " ", method))
	t.add("Content-Length", "0")
	return t
}

// HangUp ends the dialog: BYE, 200. It returns the BYE.
func (d *Side) HangUp() *Message {
	bye := d.Request("BYE")
	bye.Respond(200)
	return bye
}

// Modify is [Side.Reinvite] and [Call.Accept]. It returns the re-INVITE.
func (d *Side) Modify(opts ...Option) *Message {
	invite := d.Reinvite(opts...)
	d.call.Accept()
	return invite
}

func (d *Side) contact() string {
	if d.uplink {
		return d.ue.contact(d.call.service)
	}
	return contact(d.call.SessionID, d.call.service) + ";isfocus"
}
