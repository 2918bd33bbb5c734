package carry

import (
	"net/netip"
	"time"
)

const (
	tcpSYN = 0x02
	tcpPSH = 0x08
	tcpACK = 0x10

	fullSegment  = 1360
	smallSegment = 211
	overlap      = 17
	// nagleDelay is how long TCPCoalesced holds a message back, and keepAliveAfter the pause that TCPKeepAlives fills.
	nagleDelay     = 50 * time.Millisecond
	keepAliveAfter = 500 * time.Millisecond
)

// coalesce joins a SIP message to the next datagram if that is one of the same flow.
func (st *stack) coalesce(in stream) stream {
	if !st.has(tcpCoalesced) {
		return in
	}
	return func(emit func(packet)) {
		var held []packet // at most one
		in(func(p packet) {
			sound := p.Kind == SIP && p.Damage == Damage{}
			if len(held) == 1 && sound && held[0].From == p.From && held[0].To == p.To && p.At-held[0].At <= nagleDelay {
				p.Payload, p.joined, held = append(held[0].Payload, p.Payload...), held[0].Frames, nil
				emit(p)
				return
			}
			emitAll(emit, held)
			if held = nil; sound {
				held = []packet{p}
			} else {
				emit(p)
			}
		})
		emitAll(emit, held)
	}
}

// transport puts datagrams into UDP or, for SIP, into the TCP connection that the UE opens.
func (st *stack) transport(keys *Keys) layer {
	connections := map[[2]netip.AddrPort]*connection{}
	return func(p packet, emit func(packet)) {
		if p.Kind != SIP || !st.has(tcp) {
			p.proto, p.Payload = protoUDP, udp(p.From, p.To, p.Payload)
			emit(p)
			return
		}
		p.proto = protoTCP
		up := p.carrying(nil)
		if !p.Uplink {
			up = up.reversed()
		}
		ends := [2]netip.AddrPort{up.From, up.To}
		c := connections[ends]
		if c == nil {
			c = st.open(up, keys, emit)
			connections[ends] = c
		} else if st.has(tcpKeepAlives) && p.At-c.last >= keepAliveAfter {
			c.keepAlive(up)
		}
		c.last = p.At
		c.write(p)
	}
}

type connection struct {
	*stack
	emit    func(packet)
	next    map[bool]uint32 // the next sequence number, by Uplink
	session *tlsSession
	last    time.Duration
}

func (st *stack) open(up packet, keys *Keys, emit func(packet)) *connection {
	// The UE's sequence numbers wrap within its first large message.
	c := &connection{stack: st, emit: emit, next: map[bool]uint32{true: 1<<32 - 1000, false: 0x5eed0000}}
	if !st.has(tcpNoHandshake) {
		emit(c.segment(up, c.next[true]-1, tcpSYN))
		emit(c.segment(up.reversed(), c.next[false]-1, tcpSYN|tcpACK))
		emit(c.segment(up, c.next[true], tcpACK))
	}
	if st.tls != nil {
		c.session = newTLSSession(st.tls, up.From.String()+up.To.String())
		keys.TLSKeyLog += c.session.keyLog
		sender := up
		for _, flight := range c.session.handshake() {
			c.send(sender.carrying(flight))
			sender = sender.reversed()
		}
	}
	return c
}

func (c *connection) keepAlive(up packet) {
	c.emit(c.segment(up.carrying([]byte{0}), c.next[true]-1, tcpACK))
	c.emit(c.segment(up.reversed(), c.next[false], tcpACK))
	c.write(up.carrying([]byte("\r\n\r\n")))
	c.write(up.reversed().carrying([]byte("\r\n")))
}

// write sends application data.
func (c *connection) write(p packet) {
	if c.session != nil {
		p.Payload = c.session.records(p.Uplink, p.Payload)
	}
	c.send(p)
}

// send emits the segments of a payload, and the acknowledgement.
func (c *connection) send(p packet) {
	size := fullSegment
	switch {
	case p.joined != nil:
		size = len(p.Payload)
	case c.has(tcpSegmented):
		size = smallSegment
	}
	var segments []packet
	for start := 0; start < len(p.Payload); start += size {
		piece, from := p, start
		if start > 0 {
			piece.Damage = Damage{Missed: p.Damage.Missed}
			if c.has(tcpOverlapping) {
				from -= overlap
			}
		}
		piece.Payload = p.Payload[from:min(start+size, len(p.Payload))]
		segments = append(segments, c.segment(piece, c.next[p.Uplink]+uint32(from), tcpPSH|tcpACK))
	}
	if c.has(tcpReordered) && len(segments) > 1 {
		segments[0], segments[1] = segments[1], segments[0]
	}
	emitAll(c.emit, segments)
	if c.has(tcpRetransmitted) && len(segments) > 0 {
		again := segments[0]
		again.Frames, again.joined = nil, nil
		c.emit(again)
	}
	c.next[p.Uplink] += uint32(len(p.Payload))
	c.emit(c.segment(p.reversed().carrying(nil), c.next[!p.Uplink], tcpACK))
}

// segment puts a TCP header before the packet's payload.
func (c *connection) segment(p packet, seq uint32, flags byte) packet {
	b := make([]byte, 20, 20+len(p.Payload))
	be.PutUint16(b, p.From.Port())
	be.PutUint16(b[2:], p.To.Port())
	be.PutUint32(b[4:], seq)
	if flags&tcpACK != 0 {
		be.PutUint32(b[8:], c.next[!p.Uplink])
	}
	b[12], b[13] = 5<<4, flags
	be.PutUint16(b[14:], 0xffff)
	p.Payload = setChecksum(append(b, p.Payload...), 16, p.From.Addr(), p.To.Addr(), protoTCP)
	return p
}
