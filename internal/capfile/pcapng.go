package capfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"math/bits"
)

// The pcapng block types that hold packets.
const (
	TypeObsoletePacket = 2
	TypeSimplePacket   = 3
	TypeEnhancedPacket = 6
)

const (
	typeSection    = 0x0a0d0d0a
	typeInterface  = 1
	typeStatistics = 5
	typeSecrets    = 10

	typeJournal          = 9
	typeSysdigEvent      = 0x204
	typeSysdigEventV2    = 0x216
	typeSysdigEventLarge = 0x221
	typeCustom           = 0x00000bad
	typeCustomNoCopy     = 0x40000bad

	optionEnd            = 0
	optionPacketDrops    = 4
	optionInterfaceDrops = 5
	optionSystemDrops    = 7
	optionResolution     = 9
	optionOffset         = 14

	byteOrderMagic = 0x1a2b3c4d
	// framing is the size of a block's type and its two lengths.
	framing           = 12
	sectionHeaderSize = 28
	maxInterfaces     = 1 << 16
)

func (r *Reader) checkFirstSection() error {
	header, err := r.in.peek(sectionHeaderSize)
	if errors.Is(err, io.EOF) {
		return errors.New("the file is cut off inside its pcapng header")
	} else if err != nil {
		return err
	}
	return r.beginSection(header)
}

func (r *Reader) beginSection(header []byte) error {
	r.setOrder(binary.BigEndian.Uint32(header[8:]) == byteOrderMagic)
	if r.uint32(header[8:]) != byteOrderMagic {
		return errors.New("a pcapng section header is corrupt")
	}
	if major := r.order.Uint16(header[12:]); major != 1 {
		return fmt.Errorf("unknown pcapng version %d.%d", major, r.order.Uint16(header[14:]))
	}
	r.interfaces, r.block.Order = nil, r.order
	return nil
}

func (r *Reader) readBlock() error {
	header, err := r.header(framing)
	if err != nil {
		return err
	}
	b := &r.block
	if b.Type = r.uint32(header); b.Type == typeSection {
		if header, err = r.header(sectionHeaderSize); err != nil {
			return err
		}
		if err := r.beginSection(header); err != nil {
			return damage(Corrupt, "%v after frame %d", err, r.frames)
		}
	}
	size := r.uint32(header[4:])
	switch {
	case size < framing:
		return damage(Corrupt, "the block after frame %d claims a length of %d bytes", r.frames, size)
	case size > MaxBlock:
		return damage(Corrupt, "the block after frame %d claims %d bytes, over the limit of %d MiB", r.frames, size, MaxBlock>>20)
	}
	// Some writers leave the padding out of the length, which Wireshark accepts.
	if b.Raw, err = r.take(padded(int(size))); err != nil {
		return err
	}
	end := len(b.Raw) - 4
	if closing := r.uint32(b.Raw[end:]); closing != size && int(closing) != len(b.Raw) {
		return damage(Corrupt, "the two lengths of the block after frame %d differ", r.frames)
	}
	return r.readBody(b.Raw[8:end])
}

func (r *Reader) readBody(body []byte) error {
	switch r.block.Type {
	case TypeEnhancedPacket, TypeObsoletePacket:
		r.readPacket(body)
	case TypeSimplePacket:
		r.readSimplePacket(body)
	case typeSection:
		r.block.Kind = Section
	case typeInterface:
		return r.readInterface(body)
	case typeStatistics:
		r.readStatistics(body)
	case typeSecrets:
		r.readSecrets(body)
	case typeJournal, typeCustom, typeCustomNoCopy, typeSysdigEvent, typeSysdigEventV2, typeSysdigEventLarge:
		r.numberFrame()
	}
	return nil
}

func (r *Reader) readPacket(body []byte) {
	const fixed = 20
	b := &r.block
	r.numberFrame()
	b.Kind, b.Time = BadPacket, r.lastTime
	if len(body) < fixed {
		return
	}
	id, captured := r.uint32(body), r.uint32(body[12:])
	if b.Type == TypeObsoletePacket {
		id = uint32(r.order.Uint16(body))
		if drops := r.order.Uint16(body[2:]); drops != math.MaxUint16 {
			b.Dropped = uint64(drops)
		}
	}
	if id >= uint32(len(r.interfaces)) || captured > uint32(len(body)-fixed) {
		return
	}
	iface := r.interfaces[id]
	ticks := uint64(r.uint32(body[4:]))<<32 | uint64(r.uint32(body[8:]))
	r.setPacket(iface, iface.nanoseconds(ticks), body[fixed:fixed+captured], r.uint32(body[16:]))
	if b.Options = body[fixed+padded(int(captured)):]; len(b.Options) > 0 {
		b.Dropped += r.counter(b.Options, optionPacketDrops)
	}
}

func (r *Reader) readSimplePacket(body []byte) {
	r.numberFrame()
	r.block.Kind, r.block.Time = BadPacket, r.lastTime
	if len(body) < 4 || len(r.interfaces) == 0 {
		return
	}
	iface, length := r.interfaces[0], r.uint32(body)
	captured := min(length, uint32(len(body)-4))
	if iface.SnapLength > 0 {
		captured = min(captured, iface.SnapLength)
	}
	r.setPacket(iface, r.lastTime, body[4:4+captured], length)
}

func (r *Reader) readInterface(body []byte) error {
	switch {
	case len(body) < 8:
		return damage(Corrupt, "the interface description after frame %d is too short", r.frames)
	case len(r.interfaces) == maxInterfaces:
		return damage(OverLimit, "a section has more than %d interfaces", maxInterfaces)
	}
	iface := &Interface{ID: len(r.interfaces), LinkType: r.order.Uint16(body), SnapLength: r.uint32(body[4:]), ticksPerSecond: 1e6}
	for code, value := range r.options(body[8:]) {
		switch {
		case code == optionResolution && len(value) > 0:
			if iface.ticksPerSecond = ticksPerSecond(value[0]); iface.ticksPerSecond == 0 {
				return damage(Corrupt, "the interface described after frame %d has an impossible time resolution", r.frames)
			}
		case code == optionOffset && len(value) == 8:
			iface.offsetSeconds = int64(r.order.Uint64(value))
		}
	}
	r.interfaces = append(r.interfaces, iface)
	return nil
}

func (r *Reader) readStatistics(body []byte) {
	if len(body) < 12 || r.uint32(body) >= uint32(len(r.interfaces)) {
		return
	}
	b := &r.block
	b.Kind, b.Interface = Statistics, r.interfaces[r.uint32(body)]
	b.Dropped = r.counter(body[12:], optionInterfaceDrops) + r.counter(body[12:], optionSystemDrops)
}

func (r *Reader) readSecrets(body []byte) {
	b := &r.block
	b.Kind = Secrets
	if len(body) >= 8 {
		b.SecretsType = r.uint32(body)
		b.Data = body[8:][:min(r.uint32(body[4:]), uint32(len(body)-8))]
	}
}

// options yields the codes and values of the options that are well formed.
func (r *Reader) options(data []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(data) >= 4 {
			code, size := r.order.Uint16(data), int(r.order.Uint16(data[2:]))
			if code == optionEnd || 4+padded(size) > len(data) || !yield(code, data[4:4+size]) {
				return
			}
			data = data[4+padded(size):]
		}
	}
}

// counter returns a 64-bit option; it is 0 if absent, or all ones for "unknown".
func (r *Reader) counter(options []byte, wanted uint16) uint64 {
	for code, value := range r.options(options) {
		if code == wanted && len(value) == 8 && r.order.Uint64(value) != math.MaxUint64 {
			return r.order.Uint64(value)
		}
	}
	return 0
}

func padded(n int) int { return (n + 3) &^ 3 }

// ticksPerSecond reads if_tsresol, a power of 10 or of 2. It returns 0 if the result needs more than 64 bits.
func ticksPerSecond(resolution byte) uint64 {
	if resolution&0x80 != 0 {
		return 1 << (resolution & 0x7f)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

// nanoseconds keeps the time within the years of a pcap file, 1970 to 2106, so that no arithmetic on it overflows.
func (i *Interface) nanoseconds(ticks uint64) int64 {
	var seconds, fraction uint64
	switch i.ticksPerSecond { // dividing by a constant is many times faster
	case 1e6:
		seconds, fraction = ticks/1e6, ticks%1e6*1e3
	case 1e9:
		seconds, fraction = ticks/1e9, ticks%1e9
	default:
		seconds = ticks / i.ticksPerSecond
		high, low := bits.Mul64(ticks%i.ticksPerSecond, 1e9)
		fraction, _ = bits.Div64(high, low, i.ticksPerSecond)
	}
	return min(max(int64(seconds)+i.offsetSeconds, 0), math.MaxUint32)*1e9 + int64(fraction)
}
