// Package framing recognises SIP by its content, and cuts a byte stream into messages (RFC 3261 18.3).
package framing

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
	"mccheck/decode/trace"
)

// The limits, in bytes.
const (
	MaxMessage = 4 << 20
	MaxHeaders = 1 << 20
)

const (
	// keepAliveSize is that of a double CRLF (RFC 5626 3.5.1).
	keepAliveSize = 4
	// unframed is the length of a body that has no usable Content-Length.
	unframed = math.MaxInt32
)

// Sink takes what a Framer finds.
type Sink interface {
	// Message takes a message, and must not keep data. cut is empty for a whole one.
	Message(data []byte, at packet.Stamp, cut trace.Reason)
	// Lost takes a gap, or bytes that are part of no message.
	Lost(gap tcp.Gap, extent Extent)
}

// Extent says what a loss may have held.
type Extent int

// The extents.
const (
	// Anything may have held whole messages.
	Anything Extent = iota
	// Tail is only the end of a message that was delivered as cut.
	Tail
	// KeepAlive lies between messages, and is too short to be one.
	KeepAlive
)

type state int

const (
	// inStartLine expects a message, or hunts for one if the place in the stream is lost.
	inStartLine state = iota
	inHeaders
	inBody
	// skipping passes over the rest of a body whose message was cut.
	skipping
)

// Framer is a tcp.Stream. Each byte is looked at a fixed number of times.
type Framer struct {
	sink  Sink
	state state
	// adrift is why the place in the stream is lost; it is empty while the place is known.
	adrift trace.Reason
	// message holds what has come of the current one, and line is where its last line begins.
	message []byte
	line    int
	at      packet.Stamp
	head    head
	// left counts the bytes of the body that are yet to come.
	left int
}

// head is what the header lines so far say.
type head struct {
	lines             int
	length            int
	hasLength         bool
	hasType, isDialog bool
	// inLength says that the last header is a Content-Length whose value is folded onto the next line.
	inLength bool
	// embeds says that the body is known to hold a SIP message of its own.
	embeds bool
}

// New returns a Framer. fromStart says that the stream is known to begin between messages.
func New(sink Sink, fromStart bool) *Framer {
	if fromStart {
		return &Framer{sink: sink}
	}
	return &Framer{sink: sink, adrift: trace.TCPMidStream}
}

// Data takes the next bytes.
func (f *Framer) Data(data []byte, at packet.Stamp) {
	if f.state == inBody && f.interruptedBy(data) {
		f.deliver("")
	}
	for len(data) > 0 {
		switch f.state {
		case inBody:
			data = f.readBody(data, at)
		case skipping:
			n := min(f.left, len(data))
			data = data[n:]
			f.skip(n)
		default:
			data = f.readLine(data, at)
		}
	}
}

// interruptedBy reports whether a segment begins a new message, although the body before it is short of its
// Content-Length or has none. That is the sender's fault, and the parser names it.
func (f *Framer) interruptedBy(data []byte) bool {
	if f.head.embeds || !IsSIP(data, false) || !bytes.Contains(data, []byte(version+"/")) {
		return false
	}
	f.head.embeds = bytes.Contains(bytes.ToLower(f.message), []byte("message/sip"))
	return !f.head.embeds
}

func (f *Framer) readLine(data []byte, at packet.Stamp) []byte {
	if len(f.message) == 0 {
		if data = trimLineEnds(data); len(data) == 0 {
			return nil
		}
	}
	n := bytes.IndexByte(data, '\n') + 1
	ended := n > 0
	if !ended {
		n = len(data)
	}
	f.message, f.at = append(f.message, data[:n]...), f.at.Join(at)
	switch {
	case f.state == inHeaders && len(f.message) > MaxHeaders:
		f.Refuse(fmt.Sprintf("a SIP message has over %d MiB of headers", MaxHeaders>>20))
	case ended && f.state == inHeaders:
		f.readHeader(f.message[f.line:])
	case ended:
		f.readStartLine()
	case f.state == inStartLine && len(f.message) > 2*maxStartLine:
		f.discard(len(f.message) - maxStartLine)
	}
	return data[n:]
}

func (f *Framer) readStartLine() {
	start := startLineIn(f.message)
	if IsSIP(f.message, false) && (f.adrift == "" || start < 0 && !isRestOfRequestLine(f.message)) {
		start = 0
	}
	if start < 0 {
		f.discard(len(f.message))
		return
	}
	if start > 0 {
		f.discard(start)
	}
	f.state, f.line = inHeaders, len(f.message)
}

func (f *Framer) readHeader(line []byte) {
	name, value, isHeader := bytes.Cut(line, []byte(":"))
	name = bytes.TrimRight(name, " \t")
	h := &f.head
	h.lines++
	switch {
	case len(trimLineEnds(line)) == 0:
		f.endHeaders()
		return
	case f.adrift != "" && (h.lines == 1 && !isToken(name) || !h.isDialog && startLineIn(line) >= 0):
		// What looked like a start line was part of a body, as in message/sipfrag.
		f.discard(f.line)
		f.readStartLine()
		return
	case h.inLength && (line[0] == ' ' || line[0] == '\t'):
		h.readLength(line)
	case !isHeader:
	case !h.hasLength && (equalFold(name, "Content-Length") || equalFold(name, "l")):
		h.readLength(value)
	default:
		h.inLength = false
		h.hasType = h.hasType || equalFold(name, "Content-Type") || equalFold(name, "c")
		h.isDialog = h.isDialog || equalFold(name, "Call-ID") || equalFold(name, "i")
	}
	f.line = len(f.message)
}

func (h *head) readLength(value []byte) {
	value = bytes.TrimSpace(value)
	length, err := strconv.ParseUint(string(value), 10, 30)
	h.length, h.hasLength, h.inLength = int(length), err == nil, len(value) == 0
}

func (f *Framer) endHeaders() {
	if f.adrift != "" && !f.head.isDialog {
		f.discard(len(f.message))
		return
	}
	f.adrift, f.state, f.left = "", inBody, 0
	switch {
	case f.head.hasLength:
		f.left = f.head.length
	case f.head.hasType:
		f.left = unframed
	}
	if f.left == 0 {
		f.deliver("")
	}
}

func (f *Framer) readBody(data []byte, at packet.Stamp) []byte {
	n := min(f.left, len(data))
	if len(f.message)+n > MaxMessage {
		f.Refuse(fmt.Sprintf("a SIP message is larger than %d MiB", MaxMessage>>20))
		return data
	}
	f.message, f.at = append(f.message, data[:n]...), f.at.Join(at)
	if f.left -= n; f.left == 0 {
		f.deliver("")
	}
	return data[n:]
}

func (f *Framer) deliver(cut trace.Reason) {
	f.sink.Message(f.message, f.at, cut)
	f.reset()
}

// Buffered returns the size of the unfinished message.
func (f *Framer) Buffered() int { return len(f.message) }

// InMessage reports whether a start line has come, and not yet the end of its message.
func (f *Framer) InMessage() bool { return f.state != inStartLine }

// Rewind forgets the unfinished message if data begins with it, since it is then about to come again.
func (f *Framer) Rewind(data []byte) {
	if len(f.message) > 0 && bytes.HasPrefix(trimLineEnds(data), f.message) {
		f.reset()
	}
}

func (f *Framer) reset() {
	f.state, f.message, f.line, f.at, f.head = inStartLine, f.message[:0], 0, packet.Stamp{}, head{}
	if cap(f.message) > maxStartLine {
		f.message = nil
	}
}

func (f *Framer) skip(n int) {
	if f.left -= n; f.left == 0 {
		f.state = inStartLine
	}
}
