package carry

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// Files. The default is little-endian pcapng in microseconds.
var (
	Pcap        = flagged("Pcap", pcap)
	BigEndian   = Carrier{"BigEndian", func(st *stack) { st.order = binary.BigEndian }}
	Nanoseconds = Carrier{"Nanoseconds", func(st *stack) { st.ticks = nanoseconds }}
	// BinaryTime has pcapng count in 2^-30 s.
	BinaryTime = Carrier{"BinaryTime", func(st *stack) { st.ticks = binaryTicks }}
	// Sections starts a new pcapng section, in the other byte order, every few frames.
	Sections = flagged("Sections", sections)
	// Interfaces has pcapng hold all but SIP on a second interface, with raw IP and nanoseconds.
	Interfaces = flagged("Interfaces", interfaces)

	Gzip = compressed("Gzip", func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
	LZ4  = compressed("LZ4", func(w io.Writer) io.WriteCloser { return lz4.NewWriter(w) })
	Zstd = compressed("Zstd", func(w io.Writer) io.WriteCloser {
		return must(zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<16)))
	})
)

type compressor func(io.Writer) io.WriteCloser

func compressed(name string, c compressor) Carrier {
	return Carrier{name, func(st *stack) { st.compress = c }}
}

// resolution is a unit of time, with its code in pcapng.
type resolution struct {
	perSecond uint64
	code      byte
}

var (
	microseconds = resolution{1e6, 6}
	nanoseconds  = resolution{1e9, 9}
	binaryTicks  = resolution{1 << 30, 0x80 | 30}
)

// split returns the seconds since 1970 and the ticks since then, rounded up so that a reader that truncates gets the time back.
func (r resolution) split(at time.Duration) (seconds, ticks uint64) {
	t := Start.Add(at)
	return uint64(t.Unix()), (uint64(t.Nanosecond())*r.perSecond + 1e9 - 1) / 1e9
}

// format is a kind of capture file.
type format interface {
	// header returns the start of the file.
	header() []byte
	// frame returns a frame's record, and the blocks that must come before it.
	frame(number int, p packet) (before, record []byte)
}

func (st *stack) writeFile(w io.Writer, packets stream, keys *Keys) error {
	if st.compress == nil {
		return st.writeFrames(w, packets, keys)
	}
	z := st.compress(w)
	return errors.Join(st.writeFrames(z, packets, keys), z.Close())
}

func (st *stack) writeFrames(w io.Writer, packets stream, keys *Keys) error {
	var f format = &pcapngFormat{stack: st, order: st.order, keys: keys}
	if st.has(pcap) {
		f = pcapFormat{st}
	}
	out := bufio.NewWriterSize(w, 1<<16)
	write := func(b []byte) { _, _ = out.Write(b) } // Flush returns the first error
	write(f.header())
	number := 0
	packets(func(p packet) {
		if number++; st.cutFrame > 0 && number > st.cutFrame {
			return
		}
		before, record := f.frame(number, p)
		if number == st.cutFrame {
			record = record[:len(record)*2/3]
		}
		write(before)
		write(record)
		for _, frames := range []*[]int{p.Frames, p.joined} {
			if frames != nil {
				*frames = append(*frames, number)
			}
		}
	})
	return out.Flush()
}

// captured returns what the capture keeps of a frame.
func (st *stack) captured(frame []byte, damage Damage) []byte {
	return frame[:max(1, min(len(frame)-damage.Snapped, st.snap()))]
}

func (st *stack) snap() int {
	if st.snapLength > 0 {
		return st.snapLength
	}
	return 262144
}

func appendWords(order binary.AppendByteOrder, b []byte, words ...uint32) []byte {
	for _, w := range words {
		b = order.AppendUint32(b, w)
	}
	return b
}

type pcapFormat struct{ *stack }

func (f pcapFormat) clock() (magic uint32, ticks resolution) {
	if f.ticks == nanoseconds {
		return 0xa1b23c4d, nanoseconds
	}
	return 0xa1b2c3d4, microseconds
}

func (f pcapFormat) header() []byte {
	magic, _ := f.clock()
	b := f.order.AppendUint16(f.order.AppendUint16(f.order.AppendUint32(nil, magic), 2), 4)
	return appendWords(f.order, b, 0, 0, uint32(f.snap()), uint32(f.link.linkType))
}

func (f pcapFormat) frame(_ int, p packet) (before, record []byte) {
	frame := f.link.frame(p)
	data := f.captured(frame, p.Damage)
	_, clock := f.clock()
	seconds, ticks := clock.split(p.At)
	record = appendWords(f.order, make([]byte, 0, 16+len(data)), uint32(seconds), uint32(ticks), uint32(len(data)), uint32(len(frame)))
	return nil, append(record, data...)
}
