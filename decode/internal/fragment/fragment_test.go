package fragment

import (
	"bytes"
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

// part is a fragment of a datagram whose protocol, SCTP, says nothing of its length.
type part struct {
	offset int
	data   string
	last   bool
	id     uint32
	at     time.Duration
	// snapped is the number of bytes after data that were not captured.
	snapped int
}

func (f part) packet(number int) *packet.Packet {
	p := &packet.Packet{
		Stamp: packet.Stamp{Frame: trace.Frame{Number: number}, Order: number, Time: int64(f.at)},
		Layer: packet.Fragment, Src: netip.MustParseAddr("10.0.0.1"), Dst: netip.MustParseAddr("10.0.0.2"), Protocol: 132,
		ID: f.id, Offset: f.offset, More: !f.last, Data: []byte(f.data), Missing: f.snapped,
	}
	if f.snapped > 0 {
		p.Cut = trace.SnapLength
	}
	return p
}

// reassemble describes each datagram by its frame, its data and why it is cut.
func reassemble(parts ...part) (got []string) {
	r := New(func(p *packet.Packet) {
		got = append(got, strings.TrimSpace(fmt.Sprintf("%d %q %s", p.Frame.Number, p.Data, p.Cut)))
	})
	for i, f := range parts {
		p := f.packet(i + 1)
		r.Add(p)
		clear(p.Data) // the reader's buffer is used again
	}
	r.Close()
	return got
}

func TestReassembly(t *testing.T) {
	a, b, c := part{data: "aa"}, part{offset: 2, data: "bb"}, part{offset: 4, data: "c", last: true}
	later := func(f part, d time.Duration) part { f.at = d; return f }
	for _, test := range []struct {
		name  string
		parts []part
		want  []string
	}{
		{"in order", []part{a, b, c}, []string{`3 "aabbc"`}},
		{"reversed", []part{c, b, a}, []string{`3 "aabbc"`}},
		{"overlapping", []part{a, {offset: 1, data: "abb"}, c}, []string{`3 "aabbc"`}},
		{"each captured twice", []part{a, a, b, b, c, c}, []string{`5 "aabbc"`}},
		{"sent twice with one ID", []part{a, b, c, a, b, c}, []string{`3 "aabbc"`, `6 "aabbc"`}},
		{"a second tap misses one", []part{a, b, c, a, c}, []string{`3 "aabbc"`}},
		{"two at once", []part{a, {id: 1, data: "xx"}, b, {id: 1, offset: 2, data: "y", last: true}, c}, []string{`4 "xxy"`, `5 "aabbc"`}},
		{"the middle is missing", []part{a, c}, []string{`2 "aa" fragment-missing`}},
		{"the first is missing", []part{b, c}, []string{`2 "" fragment-missing`}},
		{"the last is missing", []part{a, b}, []string{`2 "aabb" fragment-missing`}},
		{"a snap length", []part{{data: "a", snapped: 1}, b, c}, []string{`3 "a" snap-length`}},
		{"a whole copy of a snapped one", []part{{data: "a", snapped: 1}, a, b, c}, []string{`4 "aabbc"`}},
		{"the ID is used again", []part{a, {data: "xx"}, b, c}, []string{`1 "aa" fragment-missing`, `4 "xxbbc"`}},
		{
			"a leftover copy is no part of the next",
			[]part{a, b, c, c, later(part{data: "xx"}, time.Second), later(b, time.Second)},
			[]string{`3 "aabbc"`, `6 "xxbb" fragment-missing`},
		},
		{"too late", []part{a, b, later(c, time.Minute)}, []string{`2 "aabb" fragment-missing`, `3 "" fragment-missing`}},
		{"the clock steps back", []part{later(a, time.Second), b, c}, []string{`3 "aabbc"`}},
	} {
		if got := reassemble(test.parts...); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestAnyOrderWithCopies(t *testing.T) {
	const text = "the quick brown fox jumps over the lazy dog"
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		var parts []part
		for start := 0; start < len(text); {
			from, end := max(0, start-r.IntN(3)), min(len(text), start+1+r.IntN(9))
			parts = append(parts, slices.Repeat([]part{{offset: from, data: text[from:end], last: end == len(text)}}, 1+r.IntN(2))...)
			start = end
		}
		r.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
		got := reassemble(parts...)
		if len(got) == 0 || slices.ContainsFunc(got, func(d string) bool { return !strings.HasSuffix(d, `"`+text+`"`) }) {
			t.Errorf("seed %d: %q", seed, got)
		}
	}
}

func TestUDPLengthShowsHowMuchIsMissing(t *testing.T) {
	missing := 0
	r := New(func(p *packet.Packet) { missing = p.Missing })
	p := part{data: "\x13\xc4\x13\xc4\x00\x64\x00\x00"}.packet(1) // a length of 100
	p.Protocol = packet.ProtocolUDP
	r.Add(p)
	if r.Close(); missing != 92 {
		t.Errorf("%d bytes are missing", missing)
	}
}

func TestLimits(t *testing.T) {
	var many, large []part
	for i := range MaxPieces {
		many = append(many, part{offset: 16 * i, data: "x"})
	}
	for id := range uint32(MaxMemory/60000 + 1) {
		large = append(large, part{id: id, offset: 8, data: strings.Repeat("x", 60000)})
	}
	if got := reassemble(many...); !slices.Equal(got, []string{`1024 "x" over-limit`}) {
		t.Errorf("pieces: %q", got)
	}
	if got := reassemble(large...); len(got) != len(large) || got[0] != `1 "" over-limit` || !strings.HasSuffix(got[len(got)-1], "fragment-missing") {
		t.Errorf("memory: %q", got)
	}
}

// BenchmarkHostileOrder sends the most and the smallest fragments, last first. The time for each must not grow with their number.
func BenchmarkHostileOrder(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p := part{data: "12345678"}.packet(1)
			for b.Loop() {
				r := New(func(*packet.Packet) {})
				for i := range n {
					p.ID, p.Offset, p.More = uint32(i/1000), 8*(999-i%1000), i%1000 != 0
					r.Add(p)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/fragment")
		})
	}
}

// FuzzReassembler reads four bytes as a fragment. Each byte of data equals its offset, unless the fragment is marked as foreign.
func FuzzReassembler(f *testing.F) {
	f.Add([]byte{0, 8, 0, 0, 8, 8, 1, 0})
	f.Add([]byte{8, 8, 1, 0, 8, 8, 1, 0, 0, 8, 4, 1, 0, 8, 2, 200})
	f.Fuzz(func(t *testing.T, script []byte) {
		r := New(func(p *packet.Packet) {
			for i, c := range p.Data {
				if c&0x7f != byte(i)&0x7f {
					t.Fatalf("byte %d is out of place: %x", i, p.Data)
				}
			}
			if p.Cut == "" && p.Missing != 0 {
				t.Fatalf("bytes are missing for no reason: %+v", p)
			}
		})
		var now time.Duration
		for op := range slices.Chunk(script[:len(script)&^3], 4) {
			flags, data := op[2], bytes.Repeat(op[:1], int(op[1]))
			for i := range data {
				data[i] = (data[i]+byte(i))&0x7f | flags&4<<5
			}
			now += time.Duration(int8(op[3])) * 100 * time.Millisecond
			r.Add(part{offset: int(op[0]), data: string(data), last: flags&1 != 0, snapped: int(flags & 2), id: uint32(flags >> 7), at: now}.packet(1))
		}
		if r.Close(); r.open.memory != 0 {
			t.Errorf("%d bytes are still counted", r.open.memory)
		}
	})
}
