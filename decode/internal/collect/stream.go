package collect

import (
	"bytes"
	"fmt"
	"net/netip"

	"mccheck/decode/internal/framing"
	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
	"mccheck/decode/internal/tls"
	"mccheck/decode/trace"
)

const (
	// maxBuffered is the most bytes of unfinished messages on all streams together.
	maxBuffered = 32 << 20
	// A stream that has shown no SIP after this many bytes is taken for another protocol, unless its port is SIP's.
	huntFromStart, huntMidStream = 16 << 10, 256 << 10
)

// content is what a connection carries, inside TLS if it has any.
type content int

const (
	undecided content = iota
	sipContent
	otherContent
	// webSocketSIP is SIP in WebSocket frames, which is named and not read.
	webSocketSIP
)

// connection decides by its bytes what a TCP connection carries.
type connection struct {
	collector *collector
	content   content
	fromStart bool
	// isProxied says that it began with an HTTP CONNECT, after which anything may follow.
	isProxied bool
	// session is nil unless the connection is TLS.
	session *tls.Session
	wires   [2]wire
	streams [2]stream
}

func (c *collector) readSegment(p *packet.Packet) {
	// The segment's length is unknown, so the stream can show the loss only if more follows.
	if p.Missing == packet.Unknown || p.Cut == trace.OverLimit {
		c.noteCut(p, doubtful)
	}
	c.connections.Add(p)
}

func (c *collector) accept(a, b netip.AddrPort, fromStart bool) (forth, back tcp.Stream) {
	conn := c.newConnection(a, b, fromStart)
	return &conn.wires[0], &conn.wires[1]
}

func (c *collector) newConnection(a, b netip.AddrPort, fromStart bool) *connection {
	conn := &connection{collector: c, fromStart: fromStart}
	for i, ends := range [2][2]netip.AddrPort{{a, b}, {b, a}} {
		conn.wires[i] = wire{conn: conn, next: &conn.streams[i]}
		conn.streams[i] = stream{conn: conn, src: ends[0], dst: ends[1]}
		conn.streams[i].framer = framing.New(&conn.streams[i], fromStart)
	}
	return conn
}

// wire is one direction as it was sent. It puts TLS in front of the stream when it sees a record.
type wire struct {
	conn    *connection
	next    tcp.Stream
	started bool
}

func (w *wire) Data(data []byte, at packet.Stamp) {
	conn := w.conn
	if conn.session == nil && conn.content == undecided && (tls.BeginsRecord(data) || !w.started && conn.fromStart && tls.BeginsHandshake(data)) {
		conn.startTLS()
	}
	w.started = true
	w.next.Data(data, at)
}

func (w *wire) Gap(gap tcp.Gap)     { w.next.Gap(gap) }
func (w *wire) Close(finished bool) { w.next.Close(finished) }

func (conn *connection) startTLS() {
	a, b := &conn.streams[0], &conn.streams[1]
	conn.session = tls.NewSession(&conn.collector.tlsKeys, a, b, isOtherService(a.src.Port()) || isOtherService(a.dst.Port()))
	for i := range conn.streams {
		s := &conn.streams[i]
		s.drive(func() { s.framer = framing.New(s, conn.fromStart) })
		s.read, conn.wires[i].next = 0, conn.session.Stream(i)
	}
}

// stream is one direction in clear. It feeds its framer, and is the framer's sink.
type stream struct {
	conn     *connection
	src, dst netip.AddrPort
	framer   *framing.Framer
	// read counts the bytes so far.
	read int
}

func (s *stream) Data(data []byte, at packet.Stamp) {
	conn := s.conn
	if conn.content == undecided {
		conn.content = s.classify(data)
	}
	s.read += len(data)
	switch conn.content {
	case otherContent:
	case webSocketSIP:
		s.Lost(tcp.Gap{Reason: trace.NotSIP, Detail: "SIP over WebSocket is not read", Since: at.Time, At: at}, framing.Anything)
	default:
		s.drive(func() { s.framer.Data(data, at) })
		if conn.collector.buffered > maxBuffered && s.framer.Buffered() > 0 {
			s.drive(func() { s.framer.Refuse(fmt.Sprintf("unfinished SIP messages take over %d MiB", maxBuffered>>20)) })
		}
	}
}

// drive calls the framer, and keeps count of what it holds.
func (s *stream) drive(call func()) {
	before := s.framer.Buffered()
	call()
	s.conn.collector.buffered += s.framer.Buffered() - before
}

func (s *stream) classify(data []byte) content {
	c, limit := s.conn.collector, huntMidStream
	if s.conn.fromStart {
		limit = huntFromStart
	}
	line, _, _ := bytes.Cut(data, []byte("\n"))
	line = bytes.TrimSuffix(line, []byte("\r"))
	isRequest := bytes.Contains(line[max(0, len(line)-len(" HTTP/1.1")):], []byte(" HTTP/"))
	switch {
	case s.read == 0 && bytes.HasPrefix(line, []byte("CONNECT ")):
		s.conn.isProxied = true
	case s.read == 0 && (isRequest || bytes.HasPrefix(line, []byte("HTTP/1.")) && !s.conn.isProxied):
		if bytes.Contains(bytes.ToLower(data), []byte("sec-websocket-protocol: sip")) {
			return webSocketSIP
		}
		return otherContent
	case s.read > limit && !s.framer.InMessage() && !c.isSIPEnd(s.src) && !c.isSIPEnd(s.dst):
		return otherContent
	}
	return undecided
}

func (s *stream) Gap(gap tcp.Gap) {
	if s.conn.content >= otherContent {
		s.Lost(gap, framing.Anything)
		return
	}
	s.drive(func() { s.framer.Gap(gap) })
}

func (s *stream) Close(finished bool) {
	s.drive(func() {
		if s.conn.content < otherContent {
			s.framer.Close(finished)
		}
		s.framer = framing.New(s, false)
	})
}

func (s *stream) transport() trace.Transport {
	if s.conn.session != nil {
		return trace.TLS
	}
	return trace.TCP
}

func (s *stream) Message(data []byte, at packet.Stamp, cut trace.Reason) {
	s.conn.content = sipContent
	m := &trace.Message{Sighting: sighting(at), Src: s.src, Dst: s.dst, Transport: s.transport(), Cut: cut}
	s.conn.collector.addSIP(Payload{Message: m, Data: string(data)})
}

func (s *stream) Lost(gap tcp.Gap, held framing.Extent) {
	l := loss{kind: kind{reason: gap.Reason, src: s.src, dst: s.dst, transport: s.transport()}, detail: gap.Detail, since: gap.Since, at: gap.At}
	switch conn := s.conn; {
	case held == framing.Tail:
		l.extent = tail
	case held == framing.KeepAlive, conn.content == otherContent:
		l.extent = harmless
	case conn.content != undecided:
	case conn.isProxied && gap.Reason == trace.NotSIP:
		return
	case conn.session == nil, s.read > 0, conn.session.IsWeb(), gap.Reason == trace.TCPHole, gap.Reason == trace.TCPMidStream:
		// In TLS that stays closed, the records stand for what it may hide, and a hole among them adds nothing.
		l.extent = doubtful
	}
	s.conn.collector.losses.add(l)
}
