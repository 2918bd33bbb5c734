package framing

import (
	"bytes"

	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
	"mccheck/decode/trace"
)

// Gap takes a stretch that cannot be read. The message that it interrupts is delivered as cut.
func (f *Framer) Gap(gap tcp.Gap) {
	inMessage := f.state == skipping || f.state == inBody && f.head.hasLength
	switch {
	case inMessage && gap.Size != packet.Unknown && gap.Size <= f.left:
		if f.state == inBody {
			f.deliver(gap.Reason)
		}
		f.state = skipping
		f.skip(gap.Size)
		f.sink.Lost(gap, Tail)
	case f.state == inStartLine && len(f.message) == 0 && gap.Size != packet.Unknown && gap.Size <= keepAliveSize:
		f.sink.Lost(gap, KeepAlive)
		f.adrift = gap.Reason
	default:
		if len(f.message) > 0 {
			gap.Since = min(gap.Since, f.at.Time)
		}
		f.abandon(gap.Reason)
		f.sink.Lost(gap, Anything)
	}
}

// Close ends the stream.
func (f *Framer) Close(finished bool) {
	switch {
	case len(f.message) == 0:
	case f.state == inBody && (finished || !f.head.hasLength):
		f.deliver("")
	case f.state == inStartLine && !IsSIP(f.message, true) && !MayBeSIP(f.message):
		f.discard(len(f.message))
	default:
		f.cutHere(trace.TCPHole, "the capture ends inside a SIP message")
	}
}

// Refuse gives up the unfinished message because of a limit.
func (f *Framer) Refuse(limit string) {
	inBody, left := f.state == inBody && f.head.hasLength, f.left
	// Little more than the headers is of use, and the rest would only take memory.
	f.message = f.message[:min(len(f.message), f.line+maxStartLine)]
	f.cutHere(trace.OverLimit, limit)
	if inBody {
		f.state, f.left, f.adrift = skipping, left, ""
	}
}

func (f *Framer) cutHere(reason trace.Reason, detail string) {
	gap := tcp.Gap{Size: packet.Unknown, Reason: reason, Detail: detail, Since: f.at.Time, At: f.at}
	if f.abandon(reason) {
		f.sink.Lost(gap, Tail)
	} else {
		f.sink.Lost(gap, Anything)
	}
}

// abandon loses the place in the stream, and reports whether the start of a message was delivered.
func (f *Framer) abandon(reason trace.Reason) bool {
	// While hunting, a start line counts only with a header after it.
	isMessage := IsSIP(f.message, true) && (f.adrift == "" || f.state == inStartLine || bytes.IndexByte(f.message[bytes.IndexByte(f.message, '\n'):], ':') >= 0)
	if isMessage {
		f.deliver(reason)
	}
	f.reset()
	f.adrift = reason
	return isMessage
}

// discard drops the first n bytes of the current message, which turn out to be none.
func (f *Framer) discard(n int) {
	at := f.at
	if len(bytes.Trim(f.message[:n], "\x00 \t\r\n")) > 0 {
		if f.adrift == "" {
			f.adrift = trace.NotSIP
		}
		f.sink.Lost(tcp.Gap{Size: n, Reason: f.adrift, Since: at.Time, At: at}, Anything)
	}
	rest := f.message[n:]
	f.reset()
	if len(rest) > 0 {
		f.message, f.at = append(f.message, rest...), at
	}
}
