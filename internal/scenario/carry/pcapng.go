package carry

import "encoding/binary"

const (
	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockPacket    = 6
	blockSecrets   = 10

	framesInSection = 7
)

type pcapngFormat struct {
	*stack
	order binary.AppendByteOrder // of this section
	keys  *Keys
	ports []port
}

// port is a capture interface.
type port struct {
	link  link
	ticks resolution
}

func (f *pcapngFormat) block(kind uint32, words []uint32, data []byte) []byte {
	padding := -len(data) & 3
	size := uint32(12 + 4*len(words) + len(data) + padding)
	b := appendWords(f.order, make([]byte, 0, size), kind, size)
	b = append(appendWords(f.order, b, words...), data...)
	return f.order.AppendUint32(append(b, make([]byte, padding)...), size)
}

// header starts a section. A second sighting of a packet has an interface of its own, after those of the first.
func (f *pcapngFormat) header() []byte {
	f.ports = []port{{f.link, f.ticks}}
	if f.has(interfaces) && f.link.linkType != linkExportedPDU {
		f.ports = append(f.ports, port{rawLink, nanoseconds})
	}
	versionAndLength := f.order.AppendUint64(f.order.AppendUint16(f.order.AppendUint16(nil, 1), 0), 1<<64-1)
	b := f.block(blockSection, []uint32{0x1a2b3c4d}, versionAndLength)
	b = f.describe(b)
	if f.has(twice) {
		b = f.describe(b)
	}
	return b
}

func (f *pcapngFormat) describe(b []byte) []byte {
	const optionResolution = 9
	for _, p := range f.ports {
		body := f.order.AppendUint32(append(f.order.AppendUint16(nil, p.link.linkType), 0, 0), uint32(f.snap()))
		if p.ticks != microseconds {
			body = f.order.AppendUint16(f.order.AppendUint16(body, optionResolution), 1)
			body = append(body, p.ticks.code, 0, 0, 0, 0, 0, 0, 0) // padding, and the end of the options
		}
		b = append(b, f.block(blockInterface, nil, body)...)
	}
	return b
}

func (f *pcapngFormat) frame(number int, p packet) (before, record []byte) {
	if f.has(sections) && number%framesInSection == 0 {
		f.order = otherOrder(f.order)
		before = f.header()
	}
	if log := f.keys.TLSKeyLog; f.has(embeddedSecrets) && log != "" {
		const tlsKeyLog = 0x544c534b
		before = append(before, f.block(blockSecrets, []uint32{tlsKeyLog, uint32(len(log))}, []byte(log))...)
		f.keys.TLSKeyLog = ""
	}
	id := 0
	if p.Kind != SIP {
		id = len(f.ports) - 1
	}
	on := f.ports[id]
	if p.second {
		id += len(f.ports)
	}
	frame := on.link.frame(p)
	data := f.captured(frame, p.Damage)
	seconds, ticks := on.ticks.split(p.At)
	stamp := seconds*on.ticks.perSecond + ticks
	return before, f.block(blockPacket, []uint32{uint32(id), uint32(stamp >> 32), uint32(stamp), uint32(len(data)), uint32(len(frame))}, data)
}

func otherOrder(order binary.AppendByteOrder) binary.AppendByteOrder {
	if order == binary.BigEndian {
		return binary.LittleEndian
	}
	return binary.BigEndian
}
