// Package trace is the model of a decoded capture: its UEs, their calls and the
// messages of each, and whatever could not be read. It holds facts and no verdicts.
package trace

import (
	"net/netip"
	"time"
)

// Trace is one capture, or several merged in time order.
type Trace struct {
	Inputs []Input
	// Start and End are the earliest and latest frame times.
	Start, End time.Time
	Counts     Counts
	UEs        []*UE
	// Calls holds the calls of every UE, in the order in which they began.
	Calls []*Call
	// Unread lists the frames that could not be read, by reason.
	Unread []Unread
	// Stray holds mission critical messages that belong to no UE's call: those of
	// MBMS bearers, of hops inside the network, and those too damaged to place.
	Stray []*Message
	// Unselected names the UEs that were found but not asked for.
	Unselected []string
}

// Input is one file of a trace.
type Input struct {
	// Name is the path as given; "-" is standard input.
	Name string
	// SHA256 is the hex digest of the file as stored, before decompression.
	SHA256 string
	Size   int64
}

// Counts includes retransmissions and every UE and hop.
type Counts struct {
	Frames          int
	SIPMessages     int
	CallIDs         int
	ControlMessages int
	RTPPackets      int
}

// Frame names a frame as Wireshark numbers it. The zero value is no frame.
type Frame struct {
	// Input is an index into Trace.Inputs.
	Input  int
	Number int
}

// UE is one device under judgement.
type UE struct {
	// Name is the address, with the SIP port where several UEs share an address.
	Name    string
	Address netip.Addr
	// Identity is the SIP URI that the UE uses, if the capture shows one.
	Identity string
	Calls    []*Call
	// Standalone holds its SIP messages outside mission critical calls, in time order.
	Standalone []*Message
	// Holes lists where traffic to or from this UE is missing or unreadable, by start time.
	Holes []Hole
}

// Side is one end of a UE's leg.
type Side string

// The two sides.
const (
	FromUE      Side = "ue"
	FromNetwork Side = "network"
)

// Other returns the opposite side.
func (s Side) Other() Side {
	if s == FromUE {
		return FromNetwork
	}
	return FromUE
}
