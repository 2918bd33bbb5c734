package capfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	magicMicro = 0xa1b2c3d4
	magicNano  = 0xa1b23c4d
	// magicModified marks Kuznetzov's variant, whose record headers have 8 more bytes.
	magicModified = 0xa1b2cd34

	fileHeaderSize = 24
	// usualSnapLength is libpcap's maximum. Some writers keep to it whatever their file header says.
	usualSnapLength = 256 << 10
)

func isPcapMagic(magic uint32) bool {
	return magic == magicMicro || magic == magicNano || magic == magicModified
}

func isPcap(head []byte) bool {
	return len(head) >= 4 && (isPcapMagic(binary.BigEndian.Uint32(head)) || isPcapMagic(binary.LittleEndian.Uint32(head)))
}

func (r *Reader) readFileHeader() error {
	header, err := r.in.peek(fileHeaderSize)
	if errors.Is(err, io.EOF) {
		return errors.New("the file is cut off inside its pcap header")
	} else if err != nil {
		return err
	}
	r.in.discard(fileHeaderSize)
	r.setOrder(isPcapMagic(binary.BigEndian.Uint32(header)))
	if major := r.order.Uint16(header[4:]); major != 2 {
		return fmt.Errorf("unknown pcap version %d.%d", major, r.order.Uint16(header[6:]))
	}
	// The upper half of the link type field describes the frame check sequence.
	iface := &Interface{LinkType: uint16(r.uint32(header[20:])), SnapLength: r.uint32(header[16:]), ticksPerSecond: 1e6}
	r.interfaces, r.recordHeader = []*Interface{iface}, 16
	switch r.uint32(header) {
	case magicNano:
		iface.ticksPerSecond = 1e9
	case magicModified:
		r.recordHeader = 24
	}
	return nil
}

func (r *Reader) readRecord() error {
	header, err := r.header(r.recordHeader)
	if err != nil {
		return err
	}
	iface := r.interfaces[0]
	seconds, fraction := r.uint32(header), r.uint32(header[4:])
	captured, length := r.uint32(header[8:]), r.uint32(header[12:])
	switch {
	case length == 0 && isPcap(header):
		return damage(Corrupt, "a second pcap file begins after frame %d; join files with mergecap", r.frames)
	case seconds|fraction|captured|length == 0:
		return damage(Corrupt, "zeros take the place of frame %d", r.frames+1)
	case captured > max(iface.SnapLength, usualSnapLength) || captured > MaxBlock:
		return damage(Corrupt, "frame %d claims a length of %d bytes", r.frames+1, captured)
	}
	record, err := r.take(r.recordHeader + int(captured))
	if err != nil {
		return err
	}
	nanoseconds := int64(fraction)
	if iface.ticksPerSecond == 1e6 {
		nanoseconds *= 1e3
	}
	r.numberFrame()
	r.setPacket(iface, int64(seconds)*1e9+nanoseconds, record[r.recordHeader:], length)
	return nil
}

func (r *Reader) setPacket(iface *Interface, time int64, data []byte, length uint32) {
	b := &r.block
	b.Kind, b.Interface, b.Time = Packet, iface, time
	b.Data, b.Length = data[:len(data):len(data)], max(len(data), int(length))
	r.lastTime = time
}
