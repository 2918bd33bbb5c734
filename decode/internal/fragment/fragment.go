// Package fragment reassembles IPv4 and IPv6 datagrams, by the capture's clock.
package fragment

import (
	"container/list"
	"net/netip"
	"time"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

// The limits.
const (
	// MaxMemory is the most bytes that unfinished datagrams may hold together.
	MaxMemory = 16 << 20
	// MaxPieces is the most fragments of one datagram.
	MaxPieces = 1024
)

const (
	// timeout is far longer than fragments take to arrive, and short enough that an IP ID rarely comes round.
	timeout = int64(10 * time.Second)
	// copyWindow is how long a finished datagram is kept, to recognise copies of its fragments.
	copyWindow = int64(2 * time.Second)
	copyMemory = 4 << 20
	// overhead is about what a datagram or a piece costs beside its data.
	overhead = 256
)

type key struct {
	src, dst netip.Addr
	id       uint32
	protocol uint8
}

// Reassembler collects fragments.
type Reassembler struct {
	deliver func(*packet.Packet)
	// open holds the datagrams that lack a fragment, and done those that were whole a moment ago.
	open, done queue
}

// New returns a Reassembler that passes each datagram to deliver, which may call Add. One that
// stays unfinished is delivered as far as it goes: without its first fragment, as packet.Broken.
func New(deliver func(*packet.Packet)) *Reassembler {
	return &Reassembler{deliver: deliver}
}

// Add takes a packet.Fragment, and copies its data.
func (r *Reassembler) Add(p *packet.Packet) {
	// What expires may be decrypted into the buffer that holds p's data, so that is copied first.
	next := newPiece(p)
	r.expire(p.Time)
	k := key{p.Src, p.Dst, p.ID, p.Protocol}
	if p.Src.Is6() {
		k.protocol = 0 // only that of the first fragment counts (RFC 8200 4.5)
	}
	previous := r.done.get(k)
	next.echo = previous != nil && previous.holds(next)

	d := r.open.remove(k)
	if d != nil && !next.echo {
		d.dropEchoes(next.at.Time)
	}
	var displaced *datagram
	if d != nil && d.conflicts(next) { // the ID is in use again
		displaced, d = d, nil
	}
	if d == nil {
		d = &datagram{key: k, protocol: p.Protocol, depth: p.Depth, size: packet.Unknown, memory: overhead}
	}
	if next.echo {
		d.original = previous.at.Time
	}
	if p.Offset == 0 {
		d.protocol = p.Protocol
	}
	d.add(next)

	switch {
	case d.whole():
		r.done.remove(k)
		r.done.push(d)
		r.deliver(d.packet(""))
	case len(d.pieces) >= MaxPieces:
		r.giveUp(d, trace.OverLimit)
	default:
		r.open.push(d)
	}
	if displaced != nil {
		r.giveUp(displaced, trace.FragmentMissing)
	}
	for r.open.memory > MaxMemory {
		r.giveUp(r.open.remove(r.open.oldest().key), trace.OverLimit)
	}
}

// expire gives up the datagrams that have waited too long.
func (r *Reassembler) expire(now int64) {
	for d := r.open.oldest(); d != nil && now-d.at.Time > timeout; d = r.open.oldest() {
		r.giveUp(r.open.remove(d.key), trace.FragmentMissing)
	}
	for d := r.done.oldest(); d != nil && (now-d.at.Time > copyWindow || r.done.memory > copyMemory); d = r.done.oldest() {
		r.done.remove(d.key)
	}
}

// Close gives up all that is unfinished.
func (r *Reassembler) Close() {
	for d := r.open.oldest(); d != nil; d = r.open.oldest() {
		r.giveUp(r.open.remove(d.key), trace.FragmentMissing)
	}
}

func (r *Reassembler) giveUp(d *datagram, why trace.Reason) {
	if !d.onlyEchoes() {
		r.deliver(d.packet(why))
	}
}

// queue holds datagrams by key, and in the order of their last fragment.
type queue struct {
	byKey  map[key]*list.Element
	order  list.List
	memory int
}

func (q *queue) push(d *datagram) {
	if q.byKey == nil {
		q.byKey = map[key]*list.Element{}
	}
	q.byKey[d.key] = q.order.PushBack(d)
	q.memory += d.memory
}

func (q *queue) get(k key) *datagram { return value(q.byKey[k]) }

func (q *queue) oldest() *datagram { return value(q.order.Front()) }

func (q *queue) remove(k key) *datagram {
	e := q.byKey[k]
	if e == nil {
		return nil
	}
	delete(q.byKey, k)
	d := q.order.Remove(e).(*datagram)
	q.memory -= d.memory
	return d
}

func value(e *list.Element) *datagram {
	if e == nil {
		return nil
	}
	return e.Value.(*datagram)
}
