// Package media tells RTP and RTCP by their headers, and folds RTP packets into runs.
package media

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"slices"
	"time"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

const (
	headerSize = 12
	// pause ends a run.
	pause = int64(time.Second)
	// copyWindow is the time within which a packet with the same numbers is a copy made by the capture.
	copyWindow = int64(200 * time.Millisecond)
	// maxStep is the farthest apart that two sequence numbers may be to confirm a stream.
	maxStep = 1000

	// A quarter of all random bytes begin like RTP, so streams that no second packet has confirmed are bounded.
	maxUnconfirmed = 1 << 14
	maxDoubtful    = 1 << 13
	minSweep       = 1 << 10
	cacheBits      = 10
)

// key has no padding and no pointer, which lets a map hash it in one step.
type key struct {
	src, dst         [16]byte
	srcPort, dstPort uint16
	ssrc             uint32
}

type hosts [2]netip.Addr

func hostsOf(a, b netip.Addr) hosts {
	if b.Less(a) {
		return hosts{b, a}
	}
	return hosts{a, b}
}

// control holds the order of the last APP packet between two hosts, or 0.
type control struct{ order int }

type stream struct {
	key      key
	src, dst netip.AddrPort
	// control is nil until the stream is confirmed.
	control     *control
	first, last packet.Stamp
	packets     int
	seq         uint16
	// recent is indexed by sequence number.
	recent [32]sighting
}

type sighting struct {
	time      int64
	seq       uint16
	timestamp uint32
}

// Runs folds RTP. Its memory grows with the number of runs, not of packets.
type Runs struct {
	byKey map[key]*stream
	// cache spares most packets the making and hashing of a key.
	cache [1 << cacheBits]*stream
	// streams holds the same in the order of their first packet, so that sweeps are repeatable.
	streams     []*stream
	unconfirmed int
	sweepAt     int
	controls    map[hosts]*control
	// doubtful holds the runs of unconfirmed streams.
	runs, doubtful []trace.Burst
}

// NewRuns returns an empty Runs.
func NewRuns() *Runs {
	return &Runs{byKey: map[key]*stream{}, controls: map[hosts]*control{}, sweepAt: minSweep}
}

// LooksLikeRTP reports whether a datagram begins as RTP does, on ports that media may use.
func LooksLikeRTP(p *packet.Packet) bool {
	if len(p.Data) < 2 || p.Data[0]>>6 != 2 || p.Missing == 0 && len(p.Data) < headerSize {
		return false
	}
	payloadType := p.Data[1] & 0x7f
	return (payloadType < 64 || payloadType > 95) && onMediaPorts(p) // 64 to 95 would be RTCP (RFC 5761 4)
}

// onMediaPorts rules out the services whose random identifiers can look like a header: DNS and its kin above all.
func onMediaPorts(p *packet.Packet) bool {
	const mDNS, llmnr = 5353, 5355
	return !isSystemPort(p.SrcPort) && !isSystemPort(p.DstPort) && !p.HasPort(mDNS) && !p.HasPort(llmnr)
}

// isSystemPort is false for 0, which an exported PDU has if it gives no port.
func isSystemPort(port uint16) bool { return port > 0 && port < 1024 }

// hasPayload is false for a keep-alive, and for a header that does not fit its packet.
func hasPayload(p *packet.Packet) bool {
	const hasPadding, hasExtension = 0x20, 0x10
	data := p.Data
	size := headerSize + 4*int(data[0]&0x0f)
	if data[0]&hasExtension != 0 {
		if size += 4; size <= len(data) {
			size += 4 * int(binary.BigEndian.Uint16(data[size-2:]))
		}
	}
	if data[0]&hasPadding != 0 && p.Cut == "" && size+int(data[len(data)-1]) == len(data) {
		return false
	}
	return p.Missing == packet.Unknown || size < len(data)+p.Missing
}

// Add takes a datagram that looks like RTP.
func (r *Runs) Add(p *packet.Packet) {
	if len(p.Data) < headerSize || !hasPayload(p) {
		return
	}
	now := sighting{p.Time, binary.BigEndian.Uint16(p.Data[2:]), binary.BigEndian.Uint32(p.Data[4:])}
	s := r.streamOf(p, binary.BigEndian.Uint32(p.Data[8:]))
	before := &s.recent[int(now.seq)%len(s.recent)]
	if s.packets > 0 && before.seq == now.seq && before.timestamp == now.timestamp && abs(now.time-before.time) < copyWindow {
		return
	}
	*before = now
	if s.control == nil && s.packets > 0 && now.seq != s.seq && abs(int64(int16(now.seq-s.seq))) <= maxStep {
		s.control = r.controlOf(p)
		r.unconfirmed--
	}
	s.seq = now.seq
	r.extend(s, p.Stamp)
}

func (r *Runs) streamOf(p *packet.Packet, ssrc uint32) *stream {
	const goldenRatio = 0x9e3779b1
	slot := &r.cache[(ssrc^uint32(p.SrcPort)<<16^uint32(p.DstPort))*goldenRatio>>(32-cacheBits)]
	s := *slot
	if s != nil && s.key.ssrc == ssrc && s.key.srcPort == p.SrcPort && s.key.dstPort == p.DstPort && s.src.Addr() == p.Src && s.dst.Addr() == p.Dst {
		return s
	}
	k := key{p.Src.As16(), p.Dst.As16(), p.SrcPort, p.DstPort, ssrc}
	if s = r.byKey[k]; s == nil {
		s = r.newStream(k, p)
	}
	*slot = s
	return s
}

func (r *Runs) extend(s *stream, at packet.Stamp) {
	paused := at.Time-s.last.Time >= pause || s.first.Time-at.Time >= pause
	if s.packets > 0 && (paused || s.control != nil && s.control.order > s.last.Order) {
		r.endRun(s)
	}
	if s.packets == 0 || at.Time < s.first.Time {
		s.first = at
	}
	if s.packets == 0 || at.Time >= s.last.Time {
		s.last = at
	}
	s.last.Order = at.Order
	s.packets++
}

// Interrupt ends the runs between the two hosts of an APP packet, each when its next packet comes.
func (r *Runs) Interrupt(p *packet.Packet) { r.controlOf(p).order = p.Order }

func (r *Runs) controlOf(p *packet.Packet) *control {
	pair := hostsOf(p.Src, p.Dst)
	c := r.controls[pair]
	if c == nil {
		c = &control{}
		r.controls[pair] = c
	}
	return c
}

func (r *Runs) newStream(k key, p *packet.Packet) *stream {
	if len(r.streams) >= r.sweepAt {
		flooded := r.unconfirmed > maxUnconfirmed
		r.sweep(func(s *stream) bool { return abs(p.Time-s.last.Time) > 2*pause || flooded && s.control == nil })
	}
	s := &stream{key: k, src: p.From(), dst: p.To()}
	r.byKey[k], r.streams = s, append(r.streams, s)
	r.unconfirmed++
	return s
}

func (r *Runs) sweep(isOver func(*stream) bool) {
	r.streams = slices.DeleteFunc(r.streams, func(s *stream) bool {
		if !isOver(s) {
			return false
		}
		r.endRun(s)
		delete(r.byKey, s.key)
		if s.control == nil {
			r.unconfirmed--
		}
		return true
	})
	clear(r.cache[:])
	r.sweepAt = max(minSweep, 2*len(r.streams))
}

func (r *Runs) endRun(s *stream) {
	run := trace.Burst{
		Src: s.src, Dst: s.dst, SSRC: s.key.ssrc, First: s.first.Frame, Last: s.last.Frame,
		Start: time.Unix(0, s.first.Time).UTC(), End: time.Unix(0, s.last.Time).UTC(), Packets: s.packets,
	}
	if s.control != nil {
		r.runs = append(r.runs, run)
	} else if len(r.doubtful) < maxDoubtful {
		r.doubtful = append(r.doubtful, run)
	}
	s.packets = 0
}

// Close returns the runs by start time. A lone packet counts only between hosts that exchange RTP or APP packets.
func (r *Runs) Close() []trace.Burst {
	r.sweep(func(*stream) bool { return true })
	for _, run := range r.doubtful {
		if r.controls[hostsOf(run.Src.Addr(), run.Dst.Addr())] != nil {
			r.runs = append(r.runs, run)
		}
	}
	slices.SortFunc(r.runs, func(a, b trace.Burst) int {
		return cmp.Or(a.Start.Compare(b.Start), a.First.Input-b.First.Input, a.First.Number-b.First.Number)
	})
	return r.runs
}

func abs(n int64) int64 { return max(n, -n) }
