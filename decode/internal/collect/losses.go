package collect

import (
	"fmt"
	"net/netip"
	"time"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

const (
	// foldWithin is the longest pause between like losses that are kept as one.
	foldWithin = int64(time.Second)
	// maxLosses bounds the losses that are kept apart. Past it they lose their addresses and are folded.
	maxLosses = 1 << 16
	// maxDoubtful is the part of them that may wait to see whether their stream is SIP.
	maxDoubtful = maxLosses / 4
	keptFrames  = 10
)

// extent says what a loss may have held.
type extent uint8

const (
	anything extent = iota
	// tail is the end of a payload that was delivered as cut.
	tail
	harmless
	// doubtful is harmless unless one of the stream's ends is found to speak SIP.
	doubtful
)

// when returns the extent if a condition holds, and anything if not.
func (e extent) when(condition bool) extent {
	if condition {
		return e
	}
	return anything
}

// kind is what losses must share to be folded.
type kind struct {
	reason    trace.Reason
	src, dst  netip.AddrPort
	transport trace.Transport
	extent    extent
}

// loss is a Loss in the making. The traffic was sent between since and at.
type loss struct {
	kind
	detail string
	since  int64
	at     packet.Stamp
	// count is 0 for one frame.
	count  int
	frames []trace.Frame
}

func lossOf(p *packet.Packet, reason trace.Reason, detail string) loss {
	l := loss{kind: kind{reason: reason}, detail: detail, since: p.Time, at: p.Stamp}
	if p.Src.IsValid() {
		l.src, l.dst = p.From(), p.To()
	}
	switch p.Protocol {
	case packet.ProtocolUDP:
		l.transport = trace.UDP
	case packet.ProtocolTCP:
		l.transport = trace.TCP
	}
	return l
}

// losses folds losses as they come, so that a capture in which every frame is cut takes no more memory than another.
type losses struct {
	all    []*loss
	latest map[kind]*loss
	// doubtful counts the losses with that extent.
	doubtful int
	isSIP    func(netip.AddrPort) bool
	// snapLength is the greatest length to which a frame was cut.
	snapLength int
}

func (ls *losses) add(l loss) {
	if l.extent == doubtful && ls.doubtful >= maxDoubtful && !ls.continues(l) && !ls.resolve(&l) {
		return
	}
	if l.extent == harmless || len(ls.all) >= maxLosses {
		l.src, l.dst, l.transport = netip.AddrPort{}, netip.AddrPort{}, ""
	}
	into := ls.foldInto(&l)
	if into == nil {
		into = &loss{kind: l.kind, since: l.since, at: packet.Stamp{Time: l.at.Time}}
		if ls.latest == nil {
			ls.latest = map[kind]*loss{}
		}
		ls.all, ls.latest[l.kind] = append(ls.all, into), into
		if l.extent == doubtful {
			ls.doubtful++
		}
	}
	into.absorb(&l)
}

// continues reports whether a loss would be folded into an earlier one.
func (ls *losses) continues(l loss) bool { return ls.foldInto(&l) != nil }

func (ls *losses) foldInto(l *loss) *loss {
	before := ls.latest[l.kind]
	if before == nil || l.extent == harmless || len(ls.all) >= maxLosses ||
		l.since-before.at.Time <= foldWithin && before.since-l.at.Time <= foldWithin {
		return before
	}
	return nil
}

func (l *loss) absorb(other *loss) {
	if l.detail == "" {
		l.detail = other.detail
	}
	l.since, l.at.Time = min(l.since, other.since), max(l.at.Time, other.at.Time)
	frame := other.at.Frame
	if frame.Number > 0 && frame == l.at.Frame {
		return
	}
	l.at.Frame, l.count = frame, l.count+max(other.count, 1)
	if frame.Number > 0 && len(l.frames) < keptFrames {
		l.frames = append(l.frames, frame)
	}
}

// resolve settles a doubtful loss. It reports false for what was no loss: bytes of another protocol, which were read well.
func (ls *losses) resolve(l *loss) bool {
	if ls.isSIP(l.src) || ls.isSIP(l.dst) {
		l.extent = anything
		return true
	}
	l.extent = harmless
	return l.reason != trace.NotSIP && l.reason != trace.TCPMidStream
}

// close returns the losses, with times within those of the trace.
func (ls *losses) close(start, end int64, isTunnel func(a, b netip.Addr) bool) []Loss {
	var out []Loss
	for _, l := range ls.all {
		if l.extent == doubtful && !ls.resolve(l) {
			continue
		}
		// The ends of a tunnel do not say whose traffic was lost in it.
		if l.src.Port() == 0 && isTunnel(l.src.Addr(), l.dst.Addr()) {
			l.src, l.dst, l.transport = netip.AddrPort{}, netip.AddrPort{}, ""
		}
		if l.reason == trace.SnapLength && l.detail == "" && ls.snapLength > 0 {
			l.detail = fmt.Sprintf("frames are cut to %d bytes", ls.snapLength)
		}
		out = append(out, Loss{
			Reason: l.reason, Detail: l.detail, Src: l.src, Dst: l.dst, Transport: l.transport,
			Harmless: l.extent == harmless, Delivered: l.extent == tail, Count: l.count, Frames: l.frames,
			Start: toTime(min(max(l.since, start), end)), End: toTime(min(max(l.at.Time, start), end)),
		})
	}
	return out
}
