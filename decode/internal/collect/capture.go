// Package collect makes the one pass over a capture's frames. It keeps the
// signalling, folds RTP into runs, and records what it could not read.
package collect

import (
	"net/netip"
	"time"

	"mccheck/decode/trace"
)

// Capture is what remains of the frames after the pass. Its lists are in no particular order.
type Capture struct {
	Inputs     []trace.Input
	Frames     int
	Start, End time.Time
	// SIP holds one framed message each, with copies and retransmissions over UDP.
	SIP []Payload
	// RTCP holds each UDP payload that may have an APP packet in it, in clear or protected.
	RTCP   []Payload
	RTP    []Run
	Losses []Loss
}

// Payload is an application message that is yet to be parsed, cited by the frame that completes it.
// A cut one also has its Loss.
type Payload struct {
	*trace.Message
	// IPID is the innermost IPv4 identification, or 0. It tells a packet captured twice from one sent twice.
	IPID uint16
	// RTCP is set for a payload of Capture.RTCP.
	RTCP bool
	Data string
}

// Run is a trace.Burst that is not yet bound to a call, so From and Media are empty.
// A packet captured twice counts once, and one with no payload (a keep-alive) not at all.
type Run = trace.Burst

// Loss is traffic of one flow that could not be read. Like losses close in time are folded into one.
type Loss struct {
	Reason trace.Reason
	Detail string
	// Src and Dst are invalid if not even the addresses are known, and have port 0 if only they are.
	Src, Dst netip.AddrPort
	// Transport is empty if it is not known.
	Transport trace.Transport
	// Harmless is set if the traffic is known to have held no SIP or control message:
	// RTP or DNS cut by a snap length, a hole in an HTTP stream.
	Harmless bool
	// Delivered is set if all that was lost is the end of a Payload that has Cut set.
	Delivered bool
	// Start and End bound the time at which the lost traffic was sent.
	Start, End time.Time
	Count      int
	// Frames holds the first few frames.
	Frames []trace.Frame
}
