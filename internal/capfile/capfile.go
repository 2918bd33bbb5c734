// Package capfile reads pcap and pcapng files, plain or compressed, as a stream of blocks.
package capfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// MaxBlock is the size in bytes of the largest block that is read.
const MaxBlock = 16 << 20

// Format is a file format.
type Format string

// The formats.
const (
	Pcap   Format = "pcap"
	Pcapng Format = "pcapng"
)

// Kind says what a block holds.
type Kind int

// The kinds. A pcap file has only packets.
const (
	// Other is a block that is not looked into. It may still have a frame number.
	Other Kind = iota
	Packet
	// BadPacket is a packet block whose fields contradict the file. The blocks after it can be read.
	BadPacket
	Section
	Secrets
	Statistics
)

// TLSKeyLog is the SecretsType of an NSS key log.
const TLSKeyLog = 0x544c534b

// ByteOrder reads and writes the integers of a block.
type ByteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// Block is a pcapng block or a pcap record. It and its slices are read-only, and valid until the next call of Next.
type Block struct {
	Kind Kind
	// Frame is Wireshark's frame number, or 0 for a block that it does not number.
	Frame int
	// Type is the pcapng block type and Raw the whole block. Both are zero in a pcap file.
	Type  uint32
	Raw   []byte
	Order ByteOrder

	// Interface is set for a packet and for statistics.
	Interface *Interface
	// Time is in nanoseconds since 1970. A simple packet block has no time, and takes that of the packet before.
	Time int64
	// Data is the captured part of a packet, or the secrets.
	Data []byte
	// Length is the packet's length on the wire; it is at least len(Data).
	Length int
	// Options is the part of Raw that holds the options of a packet block. It ends where the closing length begins.
	Options []byte
	// Dropped counts the packets that the capturing program lost: since the interface's
	// previous packet, or for statistics since the capture began.
	Dropped     uint64
	SecretsType uint32
}

// Interface is a source of packets.
type Interface struct {
	// ID counts from 0 in each section.
	ID       int
	LinkType uint16
	// SnapLength is 0 if there is no limit.
	SnapLength uint32

	ticksPerSecond uint64
	offsetSeconds  int64
}

// Fault is a kind of damage.
type Fault int

// The faults.
const (
	Cut Fault = iota
	Corrupt
	OverLimit
)

// Damage is the error for a file that cannot be read to its end. The blocks before it are good.
type Damage struct {
	Fault Fault
	Cause string
}

func (d *Damage) Error() string { return d.Cause }

func damage(fault Fault, format string, args ...any) error {
	return &Damage{fault, fmt.Sprintf(format, args...)}
}

// Reader reads the blocks of one file. It needs no closing.
type Reader struct {
	stored *window
	// in is stored, or what it decompresses to.
	in     *window
	format Format
	block  Block
	err    error

	order      ByteOrder
	bigEndian  bool
	interfaces []*Interface
	frames     int
	lastTime   int64
	// recordHeader is the size of a pcap record's header.
	recordHeader int
}

// NewReader tells the format from the content. It fails if the file is no capture; the error does not name the file.
func NewReader(file io.Reader) (*Reader, error) {
	r := &Reader{stored: newWindow(file, newDigest())}
	var err error
	if r.in, err = decompressed(r.stored); err != nil {
		return nil, err
	}
	head, err := r.in.peek(sniffLength)
	switch {
	case len(head) >= 4 && binary.BigEndian.Uint32(head) == typeSection:
		r.format, err = Pcapng, r.checkFirstSection()
	case isPcap(head):
		r.format, err = Pcap, r.readFileHeader()
	case err == nil || errors.Is(err, io.EOF):
		err = notCapture(head, r.in != r.stored)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Format returns the file's format.
func (r *Reader) Format() Format { return r.format }

// PcapInterface returns the one interface of a pcap file, or nil for a pcapng file.
func (r *Reader) PcapInterface() *Interface {
	if r.format != Pcap {
		return nil
	}
	return r.interfaces[0]
}

// Next returns the next block. The error is io.EOF at the end, a *Damage, or that of the underlying reader.
func (r *Reader) Next() (*Block, error) {
	if r.err != nil {
		return nil, r.err
	}
	r.block = Block{Order: r.order}
	if r.recordHeader > 0 {
		r.err = r.readRecord()
	} else {
		r.err = r.readBlock()
	}
	if r.err != nil {
		return nil, r.err
	}
	return &r.block, nil
}

// Sum reads what is left of the file, and returns the SHA-256 in hex and the size of the file as stored.
// It is the last call on the reader.
func (r *Reader) Sum() (string, int64, error) { return r.stored.sum() }

// header returns the n bytes that begin the next block, or io.EOF if there is no next block.
func (r *Reader) header(n int) ([]byte, error) {
	data, err := r.in.peek(n)
	if err != nil && (len(data) > 0 || !errors.Is(err, io.EOF)) {
		return nil, r.cutShort(err)
	}
	return data, err
}

// take consumes n bytes that must be there.
func (r *Reader) take(n int) ([]byte, error) {
	data, err := r.in.peek(n)
	if err != nil {
		return nil, r.cutShort(err)
	}
	r.in.discard(n)
	return data, nil
}

func (r *Reader) cutShort(err error) error {
	switch {
	case !errors.Is(err, io.EOF):
		return err
	case r.frames == 0:
		return damage(Cut, "the file is cut off before the end of its first frame")
	}
	return damage(Cut, "the file is cut off after frame %d", r.frames)
}

func (r *Reader) setOrder(bigEndian bool) {
	r.bigEndian, r.order = bigEndian, binary.LittleEndian
	if bigEndian {
		r.order = binary.BigEndian
	}
}

// uint32 is order.Uint32 without the cost of a call through an interface.
func (r *Reader) uint32(b []byte) uint32 {
	if r.bigEndian {
		return binary.BigEndian.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}

func (r *Reader) numberFrame() {
	r.frames++
	r.block.Frame = r.frames
}
