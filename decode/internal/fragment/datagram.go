package fragment

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

// piece is a fragment. Its data ends before end if it was cut.
type piece struct {
	start, end int
	data       []byte
	cut        trace.Reason
	at         packet.Stamp
	// size is that of the whole datagram, if this piece shows it.
	size int
	// echo marks a copy of part of a datagram that has been delivered.
	echo bool
}

func newPiece(p *packet.Packet) piece {
	f := piece{start: p.Offset, data: bytes.Clone(p.Data), cut: p.Cut, at: p.Stamp, size: packet.Unknown}
	f.end = f.start + len(p.Data) + max(p.Missing, 0)
	switch {
	case !p.More:
		f.size = f.end
	case f.start == 0 && p.Protocol == packet.ProtocolUDP && len(p.Data) >= 6:
		if length := int(binary.BigEndian.Uint16(p.Data[4:])); length > f.end {
			f.size = length
		}
	}
	return f
}

// differs reports whether two pieces have different bytes in the same place.
func (f *piece) differs(g *piece) bool {
	from, to := max(f.start, g.start), min(f.start+len(f.data), g.start+len(g.data))
	return from < to && !bytes.Equal(f.data[from-f.start:to-f.start], g.data[from-g.start:to-g.start])
}

type datagram struct {
	key      key
	protocol uint8
	depth    int
	// pieces is sorted by start.
	pieces []piece
	size   int
	at     packet.Stamp
	memory int
	// original is when the datagram that the echoes copy was whole.
	original int64
}

func (d *datagram) add(f piece) {
	i, _ := slices.BinarySearchFunc(d.pieces, f.start, func(g piece, start int) int { return g.start - start })
	if i == len(d.pieces) || d.pieces[i].start != f.start || d.pieces[i].end < f.end || len(d.pieces[i].data) < len(f.data) {
		d.pieces = slices.Insert(d.pieces, i, f)
		d.memory += len(f.data) + overhead
	}
	d.size, d.at = max(d.size, f.size), d.at.Join(f.at)
}

// conflicts reports whether a piece must be part of another datagram.
func (d *datagram) conflicts(f piece) bool {
	if d.size != packet.Unknown && (f.end > d.size || f.size != packet.Unknown && f.size != d.size) {
		return true
	}
	for i := range d.pieces {
		if g := &d.pieces[i]; f.differs(g) || f.size != packet.Unknown && g.end > f.size {
			return true
		}
	}
	return false
}

// holds reports whether a whole datagram has the piece in it.
func (d *datagram) holds(f piece) bool { return !d.conflicts(f) }

// dropEchoes removes leftover copies when a new datagram takes the same ID. An echo that
// came nearer to now than to its original stays: the two datagrams have those bytes in common.
func (d *datagram) dropEchoes(now int64) {
	kept := slices.DeleteFunc(d.pieces, func(f piece) bool { return f.echo && f.at.Time-d.original < now-f.at.Time })
	if len(kept) == len(d.pieces) {
		return
	}
	d.pieces, d.size = kept, packet.Unknown
	for _, f := range kept {
		d.size = max(d.size, f.size)
	}
}

func (d *datagram) onlyEchoes() bool {
	return !slices.ContainsFunc(d.pieces, func(f piece) bool { return !f.echo })
}

func (d *datagram) whole() bool {
	covered := 0
	for i := range d.pieces {
		if d.pieces[i].start > covered {
			return false
		}
		covered = max(covered, d.pieces[i].end)
	}
	return covered == d.size
}

// packet returns the datagram up to its first absent byte. why is empty if every piece came, though some may be cut.
func (d *datagram) packet(why trace.Reason) *packet.Packet {
	p := &packet.Packet{Stamp: d.at, Src: d.key.src, Dst: d.key.dst, ID: d.key.id, Depth: d.depth + 1}
	var cut trace.Reason
	for _, f := range d.pieces {
		if f.start > len(p.Data) {
			break
		}
		if known := len(p.Data) - f.start; known <= len(f.data) {
			p.Data = append(p.Data, f.data[known:]...)
		}
		cut = cmp.Or(cut, f.cut)
	}
	if len(p.Data) != d.size {
		p.Cut, p.Missing = cmp.Or(why, cut), max(d.size-len(p.Data), packet.Unknown)
	}
	p.Carry(d.protocol)
	switch {
	case p.Depth > packet.MaxDepth:
		p.Layer = packet.TooDeep
	case d.pieces[0].start > 0 && p.Layer != packet.Ignored:
		p.Layer = packet.Broken
	}
	return p
}
