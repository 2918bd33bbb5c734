package annotate

import (
	"bytes"
	"encoding/binary"
	"math"

	"mccheck/internal/capfile"
)

const (
	typeSection    = 0x0a0d0d0a
	typeInterface  = 1
	byteOrderMagic = 0x1a2b3c4d

	optionEnd        = 0
	optionComment    = 1
	optionResolution = 9

	// blockHead is the size of a block's type and first length.
	blockHead = 8
	// sectionOptions is where the options of a section header begin.
	sectionOptions = 24
	// unknownLength stands for a section's length, which the comments change.
	unknownLength = math.MaxUint64
	nanoseconds   = 9
)

var defaultOrder capfile.ByteOrder = binary.LittleEndian

// builder makes pcapng blocks. A block is valid until the next is made.
type builder struct {
	order capfile.ByteOrder
	data  []byte
}

func (b *builder) newSection(order capfile.ByteOrder, comments []string) []byte {
	b.begin(order, typeSection)
	b.uint32s(byteOrderMagic)
	b.data = order.AppendUint16(order.AppendUint16(b.data, 1), 0) // version 1.0
	b.data = order.AppendUint64(b.data, unknownLength)
	return b.end(nil, comments)
}

func (b *builder) section(old *capfile.Block, comments []string) []byte {
	b.begin(old.Order, typeSection)
	b.data = append(b.data, old.Raw[blockHead:blockHead+8]...) // the byte order and the version
	b.data = b.order.AppendUint64(b.data, unknownLength)
	end := len(old.Raw) - 4
	return b.end(old.Raw[min(sectionOptions, end):end], comments)
}

func (b *builder) newInterface(order capfile.ByteOrder, iface *capfile.Interface) []byte {
	b.begin(order, typeInterface)
	b.data = order.AppendUint16(order.AppendUint16(b.data, iface.LinkType), 0)
	b.uint32s(iface.SnapLength)
	b.option(optionResolution, []byte{nanoseconds})
	b.option(optionEnd, nil)
	return b.end(nil, nil)
}

// newPacket makes an enhanced packet block of the first interface.
func (b *builder) newPacket(p *capfile.Block, ticks uint64, comments []string) []byte {
	b.begin(p.Order, capfile.TypeEnhancedPacket)
	b.uint32s(0, uint32(ticks>>32), uint32(ticks), uint32(len(p.Data)), uint32(p.Length))
	b.padded(p.Data)
	return b.end(nil, comments)
}

// packet copies an enhanced or obsolete packet block.
func (b *builder) packet(old *capfile.Block, comments []string) []byte {
	b.begin(old.Order, old.Type)
	b.data = append(b.data, old.Raw[blockHead:len(old.Raw)-4-len(old.Options)]...)
	return b.end(old.Options, comments)
}

func (b *builder) begin(order capfile.ByteOrder, blockType uint32) {
	b.order, b.data = order, b.data[:0]
	b.uint32s(blockType, 0)
}

// end adds the old options, the comments and the lengths.
func (b *builder) end(oldOptions []byte, comments []string) []byte {
	start := len(b.data)
	b.copyOptions(oldOptions)
	for _, comment := range comments {
		b.option(optionComment, []byte(comment))
	}
	if len(b.data) > start {
		b.option(optionEnd, nil)
	}
	length := uint32(len(b.data) + 4)
	b.order.PutUint32(b.data[4:], length)
	b.uint32s(length)
	return b.data
}

// copyOptions leaves out the comments of an earlier annotation, which could contradict the new ones.
func (b *builder) copyOptions(options []byte) {
	for len(options) >= 4 {
		code, end := b.order.Uint16(options), 4+int(b.order.Uint16(options[2:]))
		if code == optionEnd || end > len(options) {
			return
		}
		if value := options[4:end]; code != optionComment || !bytes.HasPrefix(value, []byte(prefix)) {
			b.option(code, value)
		}
		options = options[min((end+3)&^3, len(options)):]
	}
}

func (b *builder) option(code uint16, value []byte) {
	b.data = b.order.AppendUint16(b.order.AppendUint16(b.data, code), uint16(len(value)))
	b.padded(value)
}

func (b *builder) padded(value []byte) {
	b.data = append(b.data, value...)
	b.data = append(b.data, make([]byte, -len(value)&3)...)
}

func (b *builder) uint32s(values ...uint32) {
	for _, v := range values {
		b.data = b.order.AppendUint32(b.data, v)
	}
}
