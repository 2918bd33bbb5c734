package tcp

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

// isn makes the sequence numbers wrap after five bytes.
const isn = 1<<32 - 5

// sent is a segment of the client at an offset in its stream, or the server's acknowledgement of all before the offset.
type sent struct {
	offset  int
	data    string
	flags   uint8
	acked   bool
	snapped int
	at      time.Duration
}

var syn = sent{offset: -1, flags: packet.SYN}

func (s sent) packet(number int) *packet.Packet {
	p := &packet.Packet{
		Stamp: packet.Stamp{Frame: trace.Frame{Number: number}, Order: number, Time: int64(time.Hour + s.at)},
		Src:   netip.AddrFrom4([4]byte{10, 0, 0, 1}), Dst: netip.AddrFrom4([4]byte{10, 0, 0, 2}), SrcPort: 40000, DstPort: 5060,
		Seq: uint32(isn + s.offset), Flags: s.flags, Data: []byte(s.data), Missing: s.snapped,
	}
	if s.snapped > 0 {
		p.Cut = trace.SnapLength
	}
	if s.acked {
		p.Src, p.Dst, p.SrcPort, p.DstPort = p.Dst, p.Src, p.DstPort, p.SrcPort
		p.Seq, p.Ack, p.Flags = 77, p.Seq, p.Flags|packet.ACK
	}
	return p
}

// recorder writes a stream as text, with [gaps], and a full stop or a bar for an end with or without a FIN.
type recorder struct {
	strings.Builder
	stamps []packet.Stamp
	gaps   []Gap
}

func (r *recorder) Data(data []byte, at packet.Stamp) {
	r.Write(data)
	r.stamps = append(r.stamps, at)
}

func (r *recorder) Gap(gap Gap) {
	fmt.Fprintf(r, "[%d %s]", gap.Size, gap.Reason)
	r.gaps = append(r.gaps, gap)
}

func (r *recorder) Close(finished bool) {
	r.WriteString(map[bool]string{true: ".", false: "|"}[finished])
}

// feed returns what the client's streams hold so far, and the reassembler.
func feed(segments ...sent) (*recorder, *Reassembler) {
	client := &recorder{}
	r := New(func(a, _ netip.AddrPort, _ bool) (forth, back Stream) {
		if a.Port() == 5060 {
			return &recorder{}, client
		}
		return client, &recorder{}
	})
	for i, s := range segments {
		p := s.packet(i + 1)
		r.Add(p)
		clear(p.Data) // the reader's buffer is used again
	}
	return client, r
}

func TestStreams(t *testing.T) {
	a, b, c := sent{data: "abc"}, sent{offset: 3, data: "def"}, sent{offset: 6, data: "ghi"}
	for _, test := range []struct {
		name     string
		segments []sent
		want     string
	}{
		{"in order", []sent{syn, a, b, c, {offset: 9, flags: packet.FIN}, {offset: 10, acked: true}}, "abcdefghi."},
		{"reversed", []sent{syn, c, b, a}, "abcdefghi|"},
		{"reversed, with no handshake", []sent{c, b, a}, "abcdefghi|"},
		{"the SYN comes late", []sent{b, syn, a}, "abcdef|"},
		{"all twice", []sent{syn, syn, a, a, b, b, syn}, "abcdef|"},
		{"retransmitted in one piece", []sent{syn, a, c, {data: "abcdefghij"}}, "abcdefghij|"},
		{"overlapping", []sent{syn, a, {offset: 4, data: "efg"}, {offset: 2, data: "cde"}}, "abcdefg|"},
		{"data in the SYN", []sent{{offset: -1, flags: packet.SYN, data: "abc"}, b}, "abcdef|"},
		{"a keep-alive probe", []sent{syn, a, {offset: 2, data: "\x00"}, b}, "abcdef|"},
		{"the acknowledgement comes first", []sent{syn, {offset: 3, acked: true}, a}, "abc|"},
		{"a hole", []sent{syn, a, c}, "abc[3 tcp-hole]ghi|"},
		{"a hole that only the peer shows", []sent{syn, a, {offset: 6, acked: true}}, "abc[3 tcp-hole]|"},
		{"a hole that only the FIN shows", []sent{syn, a, {offset: 6, flags: packet.FIN}}, "abc[3 tcp-hole]."},
		{"a hole after the peer's SYN", []sent{{flags: packet.SYN, acked: true}, b}, "[3 tcp-hole]def|"},
		{"a FIN that was not captured", []sent{syn, a, {offset: 4, acked: true}}, "abc|"},
		{"a byte that was not captured", []sent{syn, a, {offset: 4, acked: true}, {offset: 4, data: "ef"}}, "abc[1 tcp-hole]ef|"},
		{"the capture begins with a probe", []sent{{offset: 2}, {offset: 3, acked: true}, b}, "def|"},
		{"a snap length", []sent{syn, {data: "a", snapped: 2}, b}, "a[2 snap-length]def|"},
		{"a reset with made-up numbers", []sent{syn, a, {offset: 5000, flags: packet.RST}, b}, "abcdef|"},
		{"a new SYN", []sent{syn, a, {offset: 999, flags: packet.SYN}, {offset: 1000, data: "xyz"}}, "abc|xyz|"},
		{"the same SYN after the end", []sent{syn, {data: "abc", flags: packet.FIN}, {offset: -1, flags: packet.SYN, at: time.Minute}, a}, "abc.abc|"},
		{"a new connection far ahead, with no SYN", []sent{syn, a, {offset: 1 << 30, data: "xyz"}}, "abc|xyz|"},
		{"a new connection behind, with no SYN", []sent{syn, a, {offset: -1 << 20, data: "xyz"}}, "abc|xyz|"},
		{"a log with one number for all", []sent{a, {data: "xyz"}}, "abc|xyz|"},
	} {
		got, r := feed(test.segments...)
		if r.Close(); got.String() != test.want || r.memory != 0 {
			t.Errorf("%s: got %q, want %q; %d bytes held", test.name, got, test.want, r.memory)
		}
	}
}

func TestAHoleLiesBetweenItsNeighbours(t *testing.T) {
	got, _ := feed(syn, sent{data: "abc", at: time.Second}, sent{offset: 6, data: "ghi", at: 5 * time.Second}, sent{offset: 9, at: 2 * time.Minute})
	if len(got.gaps) != 1 || got.gaps[0].Since != int64(time.Hour+time.Second) || got.gaps[0].At.Frame.Number != 3 {
		t.Errorf("%q: %+v", got, got.gaps)
	}
}

func TestDataThatOvertookSortsAfterTheRetransmission(t *testing.T) {
	got, _ := feed(syn, sent{offset: 3, data: "def"}, sent{data: "abc", at: time.Second})
	if first, second := got.stamps[0], got.stamps[1]; first.Frame.Number != 3 || second.Frame.Number != 2 || second.Time <= first.Time {
		t.Errorf("%+v", got.stamps)
	}
}

func TestAnyOrderWithCopies(t *testing.T) {
	const text = "the quick brown fox jumps over the lazy dog"
	for seed := range uint64(200) {
		random, segments := rand.New(rand.NewPCG(seed, 0)), slices.Repeat([]sent{syn}, int(seed%2))
		for start := 0; start < len(text); {
			from, end := max(0, start-random.IntN(3)), min(len(text), start+1+random.IntN(9))
			segments = append(segments, slices.Repeat([]sent{{offset: from, data: text[from:end]}, {offset: end, acked: true}}, 1+random.IntN(2))...)
			start = end
		}
		random.Shuffle(len(segments), func(i, j int) { segments[i], segments[j] = segments[j], segments[i] })
		got, r := feed(segments...)
		if r.Close(); got.String() != text+"|" {
			t.Errorf("seed %d: %q", seed, got)
		}
	}
}

func TestPastALimitAHoleIsFinal(t *testing.T) {
	for name, size := range map[string]int{"segments": 1, "memory": 60000} {
		segments := []sent{syn}
		for i := range min(MaxHeld, MaxMemory/(size+heldOverhead)) {
			segments = append(segments, sent{offset: 9 + i*size, data: strings.Repeat("x", size)})
		}
		got, r := feed(segments...)
		if got.Len() > 0 {
			t.Errorf("%s: the hole is given up at the limit", name)
		}
		r.Add(sent{offset: 9 + (len(segments)-1)*size, data: strings.Repeat("x", size)}.packet(0))
		if !strings.HasPrefix(got.String(), "[9 tcp-hole]x") || r.memory != 0 {
			t.Errorf("%s: past the limit %d bytes are held", name, r.memory)
		}
	}
}

func TestPastTheLimitTheIdlestConnectionIsClosed(t *testing.T) {
	got, r := feed(sent{data: "abc"})
	p := syn.packet(2)
	for port := range MaxConnections {
		p.SrcPort, p.DstPort = uint16(port), 80
		r.Add(p)
	}
	if got.String() != "abc|" || len(r.connections) != MaxConnections {
		t.Errorf("%q, with %d connections", got, len(r.connections))
	}
}

// BenchmarkHostileOrder sends single bytes, last first. The time for each must not grow with their number.
func BenchmarkHostileOrder(b *testing.B) {
	for _, n := range []int{20_000, 200_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p := sent{data: "x"}.packet(2)
			for b.Loop() {
				_, r := feed(syn)
				for i := range n {
					p.Seq = uint32(isn + i/4000*4000 + 3999 - i%4000)
					r.Add(p)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/segment")
		})
	}
}

// ordered checks that each byte, which equals its offset, follows from the data and gaps before it.
type ordered struct {
	*testing.T
	next  byte
	known bool
}

func (o *ordered) Data(data []byte, _ packet.Stamp) {
	if o.known && data[0] != o.next {
		o.Fatalf("byte %d comes in the place of %d", data[0], o.next)
	}
	o.next, o.known = data[len(data)-1]+1, true
}

func (o *ordered) Gap(gap Gap) {
	if o.next += byte(gap.Size); gap.Size <= 0 || gap.Reason == "" || gap.Since > gap.At.Time {
		o.Fatalf("%+v", gap)
	}
}

func (o *ordered) Close(bool) {}

// FuzzReassembler reads four bytes as a segment.
func FuzzReassembler(f *testing.F) {
	f.Add([]byte{0, 0, packet.SYN, 0, 9, 8, 0, 0, 1, 8, 0, 0, 30, 0, 0x80, 100})
	f.Add([]byte{9, 8, 0x40, 0, 1, 8, packet.FIN, 30, 1, 8, packet.RST, 200})
	f.Fuzz(func(t *testing.T, script []byte) {
		r := New(func(_, _ netip.AddrPort, _ bool) (forth, back Stream) { return &ordered{T: t}, &ordered{T: t} })
		var now time.Duration
		for i := 0; i+4 <= len(script); i += 4 {
			op := script[i:]
			now += time.Duration(int8(op[3])) * 300 * time.Millisecond
			s := sent{offset: int(op[0]), flags: op[2] & 7, acked: op[2]&0x80 != 0, snapped: int(op[2] & 0x40 >> 4), at: now}
			for n := range op[1] % 32 {
				if !s.acked {
					s.data += string([]byte{op[0] + n + s.flags&packet.SYN>>1})
				}
			}
			r.Add(s.packet(i + 1))
		}
		if r.Close(); r.memory != 0 || r.waiting.Len() != 0 {
			t.Errorf("%d bytes are still counted", r.memory)
		}
	})
}
