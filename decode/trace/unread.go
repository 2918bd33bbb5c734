package trace

import "time"

// Reason says why traffic could not be read.
type Reason string

// The reasons.
const (
	SnapLength      Reason = "snap-length"
	FileCut         Reason = "file-cut"
	FileCorrupt     Reason = "file-corrupt"
	CaptureDrops    Reason = "capture-drops"
	UnknownLink     Reason = "unknown-link-type"
	BadPacket       Reason = "bad-packet"
	FragmentMissing Reason = "fragment-missing"
	TCPHole         Reason = "tcp-hole"
	TCPMidStream    Reason = "tcp-mid-stream"
	OverLimit       Reason = "over-limit"
	ESPNoKey        Reason = "esp-no-key"
	ESPWrongKey     Reason = "esp-wrong-key"
	TLSNoKey        Reason = "tls-no-key"
	TLSWrongKey     Reason = "tls-wrong-key"
	TLSUnsupported  Reason = "tls-unsupported"
	SRTCPNoKey      Reason = "srtcp-no-key"
	SRTCPWrongKey   Reason = "srtcp-wrong-key"
	XMLNoKey        Reason = "xml-no-key"
	XMLWrongKey     Reason = "xml-wrong-key"
	// NotSIP is traffic between SIP ports that is neither SIP nor a keep-alive.
	NotSIP Reason = "not-sip"
	// AmbiguousFlow is a media or control flow from behind a NAT that fits several calls.
	AmbiguousFlow Reason = "ambiguous-flow"
)

// Unread counts the frames that could not be read, in whole or in part, for one reason.
type Unread struct {
	Reason Reason
	// Detail adds what is known of the first case, such as the snap length or the limit. It holds no key.
	Detail string
	Count  int
	// Harmless is set if none of them can have held a SIP or control message.
	Harmless bool
	// Frames holds the first few of them.
	Frames []Frame
}

// Plane tells SIP from the media plane.
type Plane string

// The planes. ControlPlane is floor, transmission and pre-established session control.
const (
	SIPPlane     Plane = "sip"
	ControlPlane Plane = "control"
)

// Hole is a stretch of time in which the capture may have lost or hidden a UE's messages.
type Hole struct {
	Reason Reason
	// From is empty if either side's messages may be affected.
	From Side
	// Plane is empty if either plane may be affected.
	Plane      Plane
	Start, End time.Time
	// Frame is where the hole shows.
	Frame Frame
}

// Hole returns evidence that a message from one side, due between two times,
// may be absent only from the capture.
func (u *UE) Hole(from Side, plane Plane, after, before time.Time) (Hole, bool) {
	for _, h := range u.Holes {
		if h.Start.After(before) {
			break
		}
		if !h.End.Before(after) && (h.From == "" || h.From == from) && (h.Plane == "" || h.Plane == plane) {
			return h, true
		}
	}
	return Hole{}, false
}
