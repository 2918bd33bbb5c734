package media

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

const (
	floorRequest   = "\x80\xcc\x00\x02" + "SSRC" + "MCPT"
	receiverReport = "\x80\xc9\x00\x01" + "SSRC"
	rtpHeader      = "\x80\x60\x00\x01" + "time" + "SSRC"
)

func datagram(data string) *packet.Packet {
	return &packet.Packet{
		Src: netip.AddrFrom4([4]byte{10, 0, 0, 1}), Dst: netip.AddrFrom4([4]byte{10, 0, 0, 2}),
		SrcPort: 4000, DstPort: 5000, Data: []byte(data),
	}
}

func classify(p *packet.Packet) string {
	switch {
	case HasAPP(p):
		return "APP"
	case LooksLikeRTCP(p):
		return "RTCP"
	case LooksLikeRTP(p) && len(p.Data) >= headerSize && hasPayload(p):
		return "RTP"
	case LooksLikeRTP(p):
		return "empty RTP"
	case Mentions(p.Data):
		return "hidden APP"
	}
	return ""
}

func TestClassification(t *testing.T) {
	for _, test := range []struct{ name, data, want string }{
		{"a lone APP packet", floorRequest, "APP"},
		{"one after a report", receiverReport + floorRequest, "APP"},
		{"one with a wrong version and length", "\x00\xcc\xff\xff" + "SSRC" + "MCV1", "APP"},
		{"SRTCP", "\x81\xcc\x00\x02" + "SSRC" + "\x01\x02\x03\x04" + "tag and index", "APP"},
		{"random bytes with its type", "\x81\xcc\x70\x02" + "SSRC" + "\x01\x02\x03\x04", "RTCP"},
		{"a report", receiverReport, "RTCP"},
		{"a report with ciphertext after it", receiverReport + "\x80\xcc\x00\x02\x01\x02\x03\x04\x05\x06\x07\x08", "RTCP"},
		{"an APP packet in TURN", "\x40\x01\x00\x0c" + floorRequest, "hidden APP"},
		{"text with its name", "a=fmtp:MCPTT MCPT", ""},
		{"RTP", rtpHeader + "x", "RTP"},
		{"with the marker", "\x80\xe0" + rtpHeader[2:] + "x", "RTP"},
		{"a keep-alive", rtpHeader, "empty RTP"},
		{"only padding", "\xa0" + rtpHeader[1:] + "\x00\x02", "empty RTP"},
		{"only a CSRC and an extension", "\x91" + rtpHeader[1:] + "CSRC" + "\xbe\xde\x00\x01" + "word", "empty RTP"},
		{"STUN", "\x00\x01\x00\x00\x21\x12\xa4\x42" + "transaction!", ""},
		{"too short", rtpHeader[:11], ""},
	} {
		if got := classify(datagram(test.data)); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
	dns := datagram(rtpHeader + "x")
	if dns.DstPort = 53; classify(dns) != "" {
		t.Error("a DNS query is taken for RTP")
	}
}

func TestEndsInLastPacket(t *testing.T) {
	for missing, want := range map[int]bool{4: true, 16: false, packet.Unknown: false} {
		p := datagram(floorRequest[:8])
		if p.Missing = missing; EndsInLastPacket(p) != want {
			t.Errorf("%d bytes missing: want %t", missing, want)
		}
	}
}

// sending is an RTP packet, or an APP packet if its sequence number is negative.
type sending struct{ seq, millisecond, ssrc int }

func fold(sendings ...sending) (runs []string) {
	r := NewRuns()
	for i, s := range sendings {
		p := datagram(rtpHeader + "x")
		p.Stamp = packet.Stamp{Frame: trace.Frame{Number: i + 1}, Order: i + 1, Time: int64(time.Duration(s.millisecond) * time.Millisecond)}
		binary.BigEndian.PutUint16(p.Data[2:], uint16(s.seq))
		binary.BigEndian.PutUint32(p.Data[8:], uint32(s.ssrc))
		if s.seq < 0 {
			r.Interrupt(p)
		} else {
			r.Add(p)
		}
	}
	for _, run := range r.Close() {
		runs = append(runs, fmt.Sprintf("%d in %d-%d", run.Packets, run.First.Number, run.Last.Number))
	}
	return runs
}

func TestRuns(t *testing.T) {
	for _, test := range []struct {
		name     string
		sendings []sending
		want     []string
	}{
		{"across the wrap", []sending{{65535, 0, 1}, {0, 20, 1}, {1, 40, 1}}, []string{"3 in 1-3"}},
		{"captured twice", []sending{{1, 0, 1}, {1, 1, 1}, {2, 20, 1}, {2, 21, 1}}, []string{"2 in 1-3"}},
		{"out of time order", []sending{{2, 20, 1}, {3, 40, 1}, {1, 0, 1}}, []string{"3 in 3-2"}},
		{"a pause", []sending{{1, 0, 1}, {2, 20, 1}, {3, 1020, 1}}, []string{"2 in 1-2", "1 in 3-3"}},
		{"a control message", []sending{{1, 0, 1}, {2, 20, 1}, {-1, 30, 1}, {3, 40, 1}}, []string{"2 in 1-2", "1 in 4-4"}},
		{"two sources", []sending{{1, 0, 1}, {1, 1, 2}, {2, 20, 1}, {2, 21, 2}}, []string{"2 in 1-3", "2 in 2-4"}},
		{"a lone packet", []sending{{1, 0, 1}}, nil},
		{"a lone packet beside control messages", []sending{{1, 0, 1}, {-1, 5000, 1}}, []string{"1 in 1-1"}},
	} {
		if got := fold(test.sendings...); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestNoiseTakesBoundedMemory(t *testing.T) {
	r, random, p := NewRuns(), rand.New(rand.NewPCG(1, 1)), datagram(rtpHeader+"x")
	for range 5 * maxUnconfirmed {
		binary.BigEndian.PutUint64(p.Data[4:], random.Uint64())
		if r.Add(p); len(r.streams) > 2*maxUnconfirmed || len(r.doubtful) > maxDoubtful {
			t.Fatalf("%d streams and %d runs", len(r.streams), len(r.doubtful))
		}
	}
	if runs := r.Close(); len(runs) > 0 {
		t.Errorf("%d runs", len(runs))
	}
}

func FuzzClassification(f *testing.F) {
	f.Add(receiverReport+floorRequest, uint8(0))
	f.Add("\xb1"+rtpHeader[1:]+"CSRC\xbe\xde\x00\x00x\x01", uint8(3))
	f.Fuzz(func(t *testing.T, data string, missing uint8) {
		p := datagram(data)
		if missing > 0 {
			p.Cut, p.Missing = trace.SnapLength, int(missing)-2
		}
		if LooksLikeRTP(p) && LooksLikeRTCP(p) {
			t.Error("both RTP and RTCP")
		}
		if kind := classify(p); kind == "RTP" || kind == "empty RTP" {
			NewRuns().Add(p)
		}
		EndsInLastPacket(p)
		if len(data) >= 12 && data[:3] == floorRequest[:3] && data[8:12] == "MCPT" && (!HasAPP(p) || !Mentions(p.Data)) {
			t.Error("a floor control message is overlooked")
		}
	})
}
