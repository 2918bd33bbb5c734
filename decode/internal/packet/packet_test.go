package packet

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"mccheck/decode/trace"
)

func unhex(parts ...string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(strings.Join(parts, ""), " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

// These put a header before hexadecimal parts. The hosts are 10.0.0.1 and 10.0.0.2, or ::1 and ::2.

func v4(protocol int, parts ...string) string { return v4At(protocol, 0, parts...) }

func v4At(protocol, place int, parts ...string) string {
	return fmt.Sprintf("4500 %04x 0007 %04x 40%02x 0000 0a000001 0a000002 %x", 20+len(unhex(parts...)), place, protocol, unhex(parts...))
}

func v6(next int, parts ...string) string {
	return fmt.Sprintf("60000000 %04x %02x40 %032x %032x %x", len(unhex(parts...)), next, 1, 2, unhex(parts...))
}

func udpTo(port int, parts ...string) string {
	return fmt.Sprintf("13c4 %04x %04x 0000 %x", port, 8+len(unhex(parts...)), unhex(parts...))
}

const (
	macs = "020000000001 020000000002"
	// greeting is a datagram from port 5060 to port 5062 with the payload "hello, world".
	greeting = "13c4 13c6 0014 0000 68656c6c6f2c20776f726c64"
)

var (
	inner4, inner6 = v4(17, greeting), v6(17, greeting)
	innerFrame     = macs + "0800" + inner4
)

// carriers has frames that all hold the greeting.
var carriers = []struct {
	name     string
	linkType uint16
	frame    []byte
}{
	{"Ethernet with padding and a check sequence", 1, unhex(innerFrame, "000000000000 deadbeef")},
	{"QinQ", 1, unhex(macs, "88a8 000a", "8100 0064", "86dd", inner6)},
	{"PPPoE", 1, unhex(macs, "8864", "11 00 0001 002a", "0021", inner4)},
	{"PPP with a compressed protocol field", 9, unhex("ff03", "57", inner6)},
	{"Cisco HDLC", 104, unhex("0f00 0800", inner4)},
	{"two MPLS labels", 1, unhex(macs, "8847", "003e8040", "007d0140", inner4)},
	{"MPLS pseudowire", 1, unhex(macs, "8847", "007d0140", innerFrame)},
	{"MPLS pseudowire with a control word", 1, unhex(macs, "8847", "007d0140", "00000001", innerFrame)},
	{"SLL", 113, unhex("0004 0001 0006 0200000000010000 0800", inner4)},
	{"SLL2 with a VLAN tag", 276, unhex("8100 0000 00000002 0001 04 06 0200000000010000", "0064 0800", inner4)},
	{"BSD loopback, little-endian", 0, unhex("1e000000", inner6)},
	{"OpenBSD loopback, big-endian", 108, unhex("00000002", inner4)},
	{"PKTAP", 258, unhex("10000000 01000000 01000000 00000000", innerFrame)},
	{"NFLOG, little-endian", 239, unhex("02 00 0005", "0500 0a00 00000000", "2c00 0900", inner4)},
	{"NFLOG, big-endian", 239, unhex("02 00 0005", "0008 0001 08000300", "002c 0009", inner4)},
	{"IPv4 options", 101, unhex("4600 002c 0007 0000 4011 0000 0a000001 0a000002", "94040000", greeting)},
	{"IPv4 length 0 from offload", 101, unhex("4500 0000 0007 4000 4011 0000 0a000001 0a000002", greeting)},
	{"IPv6 hop-by-hop, routing and destination options", 101, unhex(v6(0, "2b00 010400000000", "3c00 040000000000", "1100 010400000000", greeting))},
	{"IPv6 atomic fragment", 101, unhex(v6(44, "1100 0000 00000009", greeting))},
	{"authentication header", 101, unhex(v4(51, "1104 0000 00000100 00000001 000000000000000000000000", greeting))},
	{"IPv6 in IPv4 in IPv6", 101, unhex(v6(4, v4(41, inner6)))},
	{"GTP-U", 101, unhex(v4(17, udpTo(2152, "30ff 0028 00000001", inner4)))},
	{"GTP-U on another port", 101, unhex(v4(17, udpTo(3333, "30ff 0028 00000001", inner4)))},
	{"GTP-U with a sequence number, and a next type that does not count", 101, unhex(v4(17, udpTo(2152, "32ff 002c 00000001 0001 00 85", inner4)))},
	{"GTP-U with two extension headers", 101, unhex(v4(17, udpTo(2152, "34ff 0038 00000001 0000 00 c0", "01 0001 85", "02 100500000000 00", inner4)))},
	{"GTP-U with an Ethernet session", 101, unhex(v4(17, udpTo(2152, "30ff 0036 00000001", innerFrame)))},
	{"GRE with checksum, key and sequence number", 101, unhex(v4(47, "b000 0800 00000000 0000002a 00000001", inner4))},
	{"GRE bridging", 101, unhex(v4(47, "0000 6558", innerFrame))},
	{"GRE in UDP", 101, unhex(v4(17, udpTo(4754, "0000 86dd", inner6)))},
	{"MPLS in UDP", 101, unhex(v4(17, udpTo(6635, "007d0140", inner4)))},
	{"ERSPAN I", 101, unhex(v4(47, "0000 88be", innerFrame))},
	{"ERSPAN II", 101, unhex(v4(47, "1000 88be 00000001", "1000 0001 00000000", innerFrame))},
	{"ERSPAN II without a sequence number", 101, unhex(v4(47, "0000 88be", "1000 0001 00000000", innerFrame))},
	{"ERSPAN III with a subheader", 101, unhex(v4(47, "0000 22eb", "2000 0001 00000000 0000 0001", "0000000000000000", innerFrame))},
	{"ERSPAN III with an IP packet", 101, unhex(v4(47, "0000 22eb", "2000 0001 00000000 0000 0800", inner4))},
	{"VXLAN", 101, unhex(v4(17, udpTo(4789, "08000000 00002a00", innerFrame)))},
	{"Geneve with an option", 101, unhex(v4(17, udpTo(6081, "0100 6558 00002a00", "01080100", innerFrame)))},
	{"TZSP with padding and a tag", 101, unhex(v4(17, udpTo(37008, "01 00 0001", "00", "0a01c8", "01", innerFrame)))},
	{"exported message", 252, unhex(
		"000c 0004 73697000", "0014 0004 0a000001", "0015 0004 0a000002", // the dissector "sip" and the addresses
		"0018 0004 00000003", "0019 0004 000013c4", "001a 0004 000013c6", // UDP and the ports
		"0000 0000", "68656c6c6f2c20776f726c64")},
	{"exported IP packet", 252, unhex("000c 0004 69700000", "0000 0000", inner4)},
	{"exported UDP datagram", 252, unhex("000c 0004 75647000", "0014 0004 0a000001", "0015 0004 0a000002", "0000 0000", greeting)},
}

// unwrap reads a frame of which the last bytes were not captured.
func unwrap(d *Decoder, linkType uint16, frame []byte, missing int) *Packet {
	kept := len(frame) - missing
	p := &Packet{Layer: LinkLayer(linkType), Data: frame[:kept:kept], Missing: missing}
	if missing > 0 {
		p.Cut = trace.SnapLength
	}
	d.Unwrap(p)
	return p
}

func TestCarriers(t *testing.T) {
	for _, c := range carriers {
		p := unwrap(new(Decoder), c.linkType, c.frame, 0)
		ends := fmt.Sprint(p.From(), " ", p.To())
		if p.Layer != Datagram || string(p.Data) != "hello, world" || p.Cut != "" ||
			ends != "10.0.0.1:5060 10.0.0.2:5062" && ends != "[::1]:5060 [::2]:5062" {
			t.Errorf("%s: layer %d, %s, %q, cut %q", c.name, p.Layer, ends, p.Data, p.Cut)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	var d Decoder
	var p Packet
	for _, c := range carriers {
		read := func() {
			p = Packet{Layer: LinkLayer(c.linkType), Data: c.frame}
			d.Unwrap(&p)
		}
		if n := testing.AllocsPerRun(10, read); n != 0 {
			t.Errorf("%s: %v allocations", c.name, n)
		}
	}
}

// A cut frame must not pass for other traffic, or for the traffic of a tunnel's ends.
func TestEverySnapLength(t *testing.T) {
	for _, c := range carriers {
		end := bytes.Index(c.frame, []byte("world")) + len("world")
		for kept := range end {
			p := unwrap(new(Decoder), c.linkType, c.frame[:end], end-kept)
			isGreeting := p.Layer == Datagram && p.DstPort == 5062 && bytes.HasPrefix(unhex(greeting)[8:], p.Data)
			isUndecided := p.Layer == Datagram && p.DstPort == 3333 && len(p.Data) < 4
			if p.Cut != trace.SnapLength || !isGreeting && !isUndecided && (p.Layer != Broken || p.DstPort != 0) {
				t.Errorf("%s, cut to %d: layer %d, to %v, %q, cut %q", c.name, kept, p.Layer, p.To(), p.Data, p.Cut)
			}
		}
	}
}

func TestWhereUnwrappingStops(t *testing.T) {
	nested := func(depth int) string {
		packet := inner4
		for range depth - 1 {
			packet = v4(4, packet)
		}
		return packet
	}
	for _, c := range []struct {
		name, packet string
		want         Layer
		cut          trace.Reason
	}{
		{"an ICMP error with its quote", v4(1, "0303 0000 00000000", inner4), Ignored, ""},
		{"an ICMPv6 error with its quote", v6(58, "0104 0000 00000000", inner6), Ignored, ""},
		{"a GTP echo", v4(17, udpTo(2152, "3201 0004 00000000 0001 0000")), Ignored, ""},
		{"a GRE keep-alive", v4(47, "0000 0000"), Ignored, ""},
		{"PDCP in GTP-U", v4(17, udpTo(2152, "30ff 0003 00000001", "800102")), Foreign, ""},
		{"SCTP", v4(132, "0b590b59"), Foreign, ""},
		{"ESP", v6(50, "00000100 00000001"), ESP, ""},
		{"RTP on the port of GTP-U", v4(17, udpTo(2152, "8060 0001 00000000 00000001")), Datagram, ""},
		{"IP version 5", "55", Broken, ""},
		{"an IPv4 header of 16 bytes", "44" + inner4[2:], Broken, ""},
		{"a TCP header of 16 bytes", v4(6, "13c413c6 00000001 00000002 4018 ffff 00000000"), Broken, ""},
		{"a GTP extension of no length", v4(17, udpTo(2152, "34ff 0030 00000001 0000 00 85", "00000000", inner4)), Broken, ""},
		{"a UDP length beyond the IP packet", v4(17, "13c4 13c6 0064 0000 6869"), Datagram, trace.BadPacket},
		{"an IP length beyond the frame", inner4[:len(inner4)-4], Datagram, trace.SnapLength},
		{"the greatest depth", nested(MaxDepth), Datagram, ""},
		{"one level more", nested(MaxDepth + 1), TooDeep, ""},
	} {
		if p := unwrap(new(Decoder), 101, unhex(c.packet), 0); p.Layer != c.want || p.Cut != c.cut {
			t.Errorf("%s: layer %d and cut %q, want %d and %q", c.name, p.Layer, p.Cut, c.want, c.cut)
		}
	}
}

func TestFragments(t *testing.T) {
	for packet, want := range map[string]string{
		v4At(17, 0x2000, greeting):             "ID 7 at 0, more true",
		v4At(17, 0x00b9, greeting):             "ID 7 at 1480, more false",
		v6(44, "1100 05c9 00010009", greeting): "ID 65545 at 1480, more true",
	} {
		p := unwrap(new(Decoder), 101, unhex(packet), 0)
		got := fmt.Sprintf("ID %d at %d, more %t", p.ID, p.Offset, p.More)
		if got != want || p.Layer != Fragment || p.Protocol != ProtocolUDP || !bytes.Equal(p.Data, unhex(greeting)) {
			t.Errorf("got %s (%+v), want %s", got, p, want)
		}
	}
}

func TestSegment(t *testing.T) {
	frame := unhex(v4(6, "13c413c6 00000001 00000002 6018 ffff 00000000", "01010101", "6869")) // four no-op options
	for missing, want := range map[int]string{0: `"hi" 0`, 1: `"h" 1`, 5: `"" 2`, 12: `"" 2`} {
		p := unwrap(new(Decoder), 101, frame, missing)
		if got := fmt.Sprintf("%q %d", p.Data, p.Missing); got != want || p.Layer != Segment || p.Seq != 1 || p.Ack != 2 || p.Flags&ACK == 0 {
			t.Errorf("%d bytes cut: got %s (%+v), want %s", missing, got, p, want)
		}
	}
}

func TestTunnelEndsAreRemembered(t *testing.T) {
	var d Decoder
	ends := unwrap(&d, 101, unhex(inner4), 0)
	if d.IsTunnel(ends.Src, ends.Dst) {
		t.Error("a plain datagram makes a tunnel")
	}
	if p := unwrap(&d, 101, unhex(v4(41, inner6)), 0); !d.IsTunnel(ends.Dst, ends.Src) || d.IsTunnel(p.Src, p.Dst) {
		t.Error("the outer hosts, and only they, are the tunnel's ends")
	}
}

func TestMayBeESP(t *testing.T) {
	for payload, want := range map[string]bool{"00000100 00000001": true, "00000000 11223344": false /* IKE */, "ff": false /* keep-alive */} {
		if unwrap(new(Decoder), 101, unhex(v4(17, udpTo(4500, payload))), 0).MayBeESP() != want {
			t.Errorf("%s: want %t", payload, want)
		}
	}
}

func FuzzUnwrap(f *testing.F) {
	for _, c := range carriers {
		f.Add(c.linkType, c.frame, uint8(0))
	}
	f.Fuzz(func(t *testing.T, linkType uint16, frame []byte, missing uint8) {
		before := bytes.Clone(frame)
		p := unwrap(new(Decoder), linkType, frame, min(int(missing), len(frame)))
		if p.Layer >= firstHeader || p.Missing < 0 || p.Missing > 0 && p.Cut == "" || !bytes.Contains(frame, p.Data) || !bytes.Equal(frame, before) {
			t.Errorf("%+v", p)
		}
	})
}
