package tcp

import (
	"bytes"
	"container/list"
	"fmt"
	"hash/crc32"
	"slices"
	"sort"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

const (
	// heldOverhead is about what a held segment costs beside its data.
	heldOverhead = 128
	// fingerprintSize reaches past the start line and into the Via of a SIP message.
	fingerprintSize = 128
)

// segment is data at an offset in the stream. One without data shows only that the sender got that far.
type segment struct {
	offset  int64
	data    []byte
	missing int
	cut     trace.Reason
	at      packet.Stamp
	fin     bool
	// byPeer marks an acknowledgement, which does not show when the bytes after it were sent.
	byPeer bool
}

func (s *segment) end() int64 { return s.offset + int64(len(s.data)+s.missing) }

// half is one direction of a connection. Offsets count from base, and do not wrap.
type half struct {
	owner  *Reassembler
	stream Stream

	// known says that base is set, and settled that start is.
	known, settled, finished bool
	base                     uint32
	start, next              int64
	// joined says that start is only the lowest offset that was captured.
	joined bool
	// doubt is a hole of one number, which may have been a FIN.
	doubt *Gap
	// since is the latest time at which the byte at next had not been sent.
	since int64
	// released is the stamp of the last data. What follows it in the stream may not sort before it.
	released packet.Stamp
	// firstSize and firstSum are a fingerprint of the first segment with data.
	firstOffset int64
	firstSize   int
	firstSum    uint32

	// held is sorted by offset. Its elements are pointers so that an insertion moves little.
	held         []*segment
	waiting      *list.Element
	waitingSince int64
}

func (h *half) offset(seq uint32) int64 {
	return h.next + int64(int32(seq-h.base-uint32(h.next)))
}

func (h *half) isFar(offset int64) bool { return max(offset-h.next, h.next-offset) > maxJump }

// mayStartAt reports whether a SYN is a copy, or was captured after what followed it.
func (h *half) mayStartAt(offset int64) bool {
	if h.settled {
		return offset == h.start
	}
	return offset <= 0 && offset > -maxEarly
}

// contradicts reports whether data cannot be part of this stream. Captures that were
// made from a log may give every segment the same sequence number.
func (h *half) contradicts(offset int64, data []byte) bool {
	return h.isFar(offset) || h.settled && offset < h.start-maxEarly ||
		h.firstSize > 1 && offset == h.firstOffset && len(data) > 1 && len(data) >= h.firstSize &&
			crc32.ChecksumIEEE(data[:h.firstSize]) != h.firstSum
}

func (h *half) see(seq uint32, at packet.Stamp) {
	if !h.known {
		h.known, h.base, h.since = true, seq, at.Time
	}
}

func (h *half) settle(start int64) {
	if !h.settled {
		h.settled, h.start, h.next = true, start, start
	}
}

func (h *half) add(p *packet.Packet) {
	seq := p.Seq
	if p.Flags&packet.SYN != 0 {
		seq++
	}
	h.see(seq, p.Stamp)
	s := segment{offset: h.offset(seq), data: p.Data, missing: max(p.Missing, 0), cut: p.Cut, at: p.Stamp, fin: p.Flags&packet.FIN != 0}
	if p.Flags&packet.SYN != 0 {
		h.settle(s.offset)
	}
	if h.firstSize <= 1 && len(s.data) > 1 {
		h.firstOffset, h.firstSize = s.offset, min(len(s.data), fingerprintSize)
		h.firstSum = crc32.ChecksumIEEE(s.data[:h.firstSize])
	}
	h.take(s)
}

// acknowledged takes the peer's word that the sender has sent all before ack.
func (h *half) acknowledged(ack uint32, ofSYN bool, at packet.Stamp) {
	h.see(ack, at)
	if ofSYN && h.mayStartAt(h.offset(ack)) {
		h.settle(h.offset(ack))
	}
	h.take(segment{offset: h.offset(ack), at: at, byPeer: true})
}

func (h *half) take(s segment) {
	if h.isFar(s.offset) {
		return
	}
	if h.settled && s.offset <= h.next {
		h.release(&s)
	} else {
		h.hold(s)
	}
	if !h.settled && s.at.Time-h.waitingSince > settling || len(h.held) > MaxHeld {
		h.giveUpHole()
	}
	h.drain()
}

func (h *half) hold(s segment) {
	i := sort.Search(len(h.held), func(i int) bool { return h.held[i].offset > s.offset })
	if i > 0 && !s.fin {
		// Nothing is gained from a copy, or from an acknowledgement of what is here.
		before := h.held[i-1]
		if s.end() <= before.offset+int64(len(before.data)) && (s.byPeer || len(s.data) > 0) {
			return
		}
	}
	kept := s
	kept.data = bytes.Clone(s.data)
	h.held = slices.Insert(h.held, i, &kept)
	h.owner.memory += len(s.data) + heldOverhead
	if h.waiting == nil {
		h.waiting, h.waitingSince = h.owner.waiting.PushBack(h), s.at.Time
	}
}

// drain releases the held segments that no hole keeps back.
func (h *half) drain() {
	if !h.settled || len(h.held) == 0 || h.held[0].offset > h.next {
		return
	}
	for len(h.held) > 0 && h.held[0].offset <= h.next {
		h.release(h.held[0])
		h.owner.memory -= len(h.held[0].data) + heldOverhead
		h.held[0] = nil
		h.held = h.held[1:]
	}
	if len(h.held) == 0 {
		h.owner.waiting.Remove(h.waiting)
		h.held, h.waiting = nil, nil
		return
	}
	h.waitingSince = max(h.waitingSince, h.held[0].at.Time)
	h.owner.waiting.MoveToBack(h.waiting)
}

// release passes on what is new in a segment that begins at or before next.
func (h *half) release(s *segment) {
	if s.end() < h.next || h.finished {
		return
	}
	// A retransmission says nothing about when the bytes after it were sent. The
	// first copy may be the one that was lost, so neither does a segment that fills a hole.
	if !s.byPeer && s.offset == h.next && (len(h.held) == 0 || h.held[0].at.Order >= s.at.Order) {
		h.since = s.at.Time
	}
	if s.end() > h.next {
		h.settleDoubt()
	}
	if seen := h.next - s.offset; seen < int64(len(s.data)) {
		h.stream.Data(s.data[seen:], h.inOrder(s.at))
		h.next = s.offset + int64(len(s.data))
	}
	if s.end() > h.next {
		h.stream.Gap(Gap{Size: int(s.end() - h.next), Reason: s.cut, Since: s.at.Time, At: s.at})
		h.next = s.end()
	}
	h.finished = s.fin
}

// settleDoubt reports a missing number as a byte, now that the stream has gone on after it.
func (h *half) settleDoubt() {
	if h.doubt != nil {
		h.stream.Gap(*h.doubt)
		h.doubt = nil
	}
}

// inOrder delays data that overtook a retransmission, as the receiver does.
func (h *half) inOrder(at packet.Stamp) packet.Stamp {
	if at.Time <= h.released.Time {
		at.Time = h.released.Time
		if at.Order < h.released.Order {
			at.Time++
		}
	}
	h.released = at
	return at
}

// giveUpHole stops waiting for the bytes before the first held segment.
func (h *half) giveUpHole() {
	first := h.held[0]
	h.joined = h.joined || !h.settled
	h.settle(first.offset)
	size := first.offset - h.next
	gap := Gap{Size: int(size), Reason: trace.TCPHole, Since: min(h.since, first.at.Time), At: first.at}
	switch {
	case size <= 0, h.finished:
	case size == 1 && h.joined && h.next == h.start: // the capture began with a keep-alive probe
	case size == 1 && h.doubt == nil:
		h.doubt = &gap
	default:
		h.settleDoubt()
		gap.Detail = fmt.Sprintf("%d bytes were not captured", size)
		h.stream.Gap(gap)
	}
	h.next = max(h.next, first.offset)
	h.drain()
}
