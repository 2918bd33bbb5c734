// Package tcp turns segments into streams: each byte once and in order, and each hole with its evidence.
package tcp

import (
	"container/list"
	"net/netip"
	"time"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

// The limits. Past one, the oldest hole is taken as final or the idlest connection is closed.
const (
	MaxConnections = 1 << 16
	// MaxMemory is the most bytes that may wait behind holes, and MaxHeld the most segments in one direction.
	MaxMemory = 16 << 20
	MaxHeld   = 4096
)

const (
	// patience is how long a hole may wait for a retransmission. SIP has given up by then.
	patience = int64(time.Minute)
	// settling is how long a stream without a SYN waits for segments that belong before its first.
	settling = int64(2 * time.Second)
	// maxJump is the farthest that a sequence number of the same connection may lie from the expected one.
	maxJump = 64 << 20
	// maxEarly is the farthest that one may lie before the first that was captured.
	maxEarly = 64 << 10
)

// Stream takes one direction of a connection.
type Stream interface {
	// Data takes the next bytes, which are valid only during the call.
	Data(data []byte, at packet.Stamp)
	Gap(Gap)
	// Close ends the stream. finished says that the sender ended it, and nothing is missing from its end.
	Close(finished bool)
}

// Gap is a stretch of a stream that cannot be read.
type Gap struct {
	// Size is in bytes, or packet.Unknown.
	Size   int
	Reason trace.Reason
	Detail string
	// The bytes were sent between Since and At, the frame that shows their absence.
	Since int64
	At    packet.Stamp
}

// Accept returns the streams from a to b and from b to a. fromStart says that a's SYN or SYN-ACK was captured.
type Accept func(a, b netip.AddrPort, fromStart bool) (forth, back Stream)

// Reassembler follows every connection.
type Reassembler struct {
	accept      Accept
	connections map[[2]netip.AddrPort]*connection
	// idle orders the connections by their last segment, and waiting the halves by the age of their hole.
	idle, waiting list.List
	memory        int
}

type connection struct {
	key    [2]netip.AddrPort
	halves [2]half
	idle   *list.Element
	// ended is the time of the first FIN or RST, or 0.
	ended int64
}

// New returns a Reassembler.
func New(accept Accept) *Reassembler {
	return &Reassembler{accept: accept, connections: map[[2]netip.AddrPort]*connection{}}
}

// Add takes a packet.Segment, and copies what it must keep.
func (r *Reassembler) Add(p *packet.Packet) {
	key, side := [2]netip.AddrPort{p.From(), p.To()}, 0
	if key[0].Compare(key[1]) > 0 {
		key[0], key[1], side = key[1], key[0], 1
	}
	c := r.connections[key]
	if c != nil && c.replacedBy(p, side) {
		r.close(c)
		c = nil
	}
	if c == nil {
		if p.Flags&packet.RST != 0 {
			return
		}
		c = r.open(key, side, p)
	}
	r.idle.MoveToBack(c.idle)
	if p.Flags&(packet.FIN|packet.RST) != 0 && c.ended == 0 {
		c.ended = p.Time
	}
	if p.Flags&packet.RST == 0 { // the numbers in a reset may be made up
		if p.Flags&packet.ACK != 0 {
			c.halves[1-side].acknowledged(p.Ack, p.Flags&packet.SYN != 0, p.Stamp)
		}
		c.halves[side].add(p)
	}
	r.expire(p.Time)
}

// replacedBy reports whether a segment belongs to a new connection between the same ports.
func (c *connection) replacedBy(p *packet.Packet, side int) bool {
	h := &c.halves[side]
	switch {
	case !h.known, p.Flags&packet.RST != 0:
		return false
	case p.Flags&packet.SYN != 0:
		reopened := c.ended != 0 && p.Time-c.ended > settling
		return reopened || !h.mayStartAt(h.offset(p.Seq+1))
	}
	return len(p.Data)+p.Missing > 1 && h.contradicts(h.offset(p.Seq), p.Data)
}

func (r *Reassembler) open(key [2]netip.AddrPort, side int, p *packet.Packet) *connection {
	if len(r.connections) >= MaxConnections {
		r.close(r.idle.Front().Value.(*connection))
	}
	c := &connection{key: key}
	forth, back := r.accept(p.From(), p.To(), p.Flags&packet.SYN != 0)
	c.halves[side], c.halves[1-side] = half{owner: r, stream: forth}, half{owner: r, stream: back}
	c.idle, r.connections[key] = r.idle.PushBack(c), c
	return c
}

func (r *Reassembler) expire(now int64) {
	for e := r.waiting.Front(); e != nil; e = r.waiting.Front() {
		h := e.Value.(*half)
		if now-h.waitingSince <= patience && r.memory <= MaxMemory {
			return
		}
		h.giveUpHole()
	}
}

func (r *Reassembler) close(c *connection) {
	// Both directions are read to their end first, since TLS needs the hello of each.
	for i := range c.halves {
		for h := &c.halves[i]; len(h.held) > 0; {
			h.giveUpHole()
		}
	}
	for i := range c.halves {
		c.halves[i].stream.Close(c.halves[i].finished)
	}
	r.idle.Remove(c.idle)
	delete(r.connections, c.key)
}

// Close ends every connection.
func (r *Reassembler) Close() {
	for e := r.idle.Front(); e != nil; e = r.idle.Front() {
		r.close(e.Value.(*connection))
	}
}
