package trace

import (
	"net/netip"
	"time"
)

// Service is a mission critical service.
type Service string

// The services.
const (
	MCPTT   Service = "mcptt"
	MCVideo Service = "mcvideo"
)

// Kind is the type of a call: the session-type of its info body, which is free
// text, or one of the constants below. It is empty if the capture does not show it.
type Kind string

// The kinds that change how a call is judged.
const (
	Prearranged   Kind = "prearranged"
	Chat          Kind = "chat"
	Private       Kind = "private"
	FirstToAnswer Kind = "first-to-answer"
	VideoPull     Kind = "one-to-one video pull"
	// PreEstablished is the session itself; the calls made over it have their own kinds.
	PreEstablished Kind = "pre-established"
)

// Priority is the priority type of a call.
type Priority string

// The priority types. UnknownPriority means that the indication is encrypted or was not captured.
const (
	UnknownPriority Priority = ""
	Normal          Priority = "normal"
	Emergency       Priority = "emergency"
	ImminentPeril   Priority = "imminent-peril"
)

// Call is one UE's leg of a mission critical call, or a pre-established session.
//
// A pre-established session holds the messages of its own SIP dialog and the
// control messages and media outside any call. Each call over it holds its REFERs
// or the re-INVITE that offers it, its Connect and Disconnect, floor control and media.
type Call struct {
	// ID counts from 1 in Trace.Calls.
	ID      int
	UE      *UE
	Service Service
	// ServiceUnknown is set if all that would show the service is encrypted. Service is then MCPTT.
	ServiceUnknown bool
	Kind           Kind
	// Priority is the type asked for at set-up.
	Priority  Priority
	Broadcast bool
	// Originator is the side that began the call; it is empty if the capture does not show that.
	Originator Side
	// Peer is the group, or the other user of a private call.
	Peer   string
	CallID string
	// Setup is the INVITE, REFER or Connect that began the call; nil if it was not captured.
	Setup *Message
	// Session is the pre-established session that carries this call; nil for an on-demand call.
	Session *Call
	// Carried lists the calls made over this pre-established session.
	Carried []*Call
	// Messages is in time order. SIP retransmissions are folded into their first
	// message, repeated control messages are not, and copies made by the capture are left out.
	Messages []*Message
	// Transactions is in the order of their first message.
	Transactions []*Transaction
	// Bursts is ordered by start time.
	Bursts []*Burst
}

// Start returns the time of the call's first message.
func (c *Call) Start() time.Time { return c.Messages[0].Time }

// End returns the time of the call's last message.
func (c *Call) End() time.Time { return c.Messages[len(c.Messages)-1].Time }

// Burst is a run of RTP packets of one flow and SSRC. A pause of a second ends it,
// and so does a control message between the same two hosts. A SIP message does not.
type Burst struct {
	From Side
	// Media is the SDP media type, "audio" or "video"; empty if no SDP was captured.
	Media       string
	Src, Dst    netip.AddrPort
	SSRC        uint32
	First, Last Frame
	Start, End  time.Time
	Packets     int
}
