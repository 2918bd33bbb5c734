// Package packet takes the link, tunnel and IP headers off a frame, without copying or allocating.
package packet

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"mccheck/decode/trace"
)

// MaxDepth is the most IP headers, ESP headers and reassemblies that a frame may nest.
const MaxDepth = 32

// Unknown stands for a number of lost bytes that no header gives.
const Unknown = -1

// Layer says what a packet's data is.
type Layer uint8

// The layers at which Unwrap stops.
const (
	// Ignored holds no message: ICMP, with whatever it quotes, and tunnel upkeep.
	Ignored Layer = iota
	// Foreign is a protocol that is not read.
	Foreign
	UnknownLink
	// Broken is a header that is cut short or contradicts itself.
	Broken
	TooDeep
	// Datagram is the payload of UDP, and Segment that of TCP.
	Datagram
	Segment
	// Exported is a piece of a stream from a Wireshark exported PDU.
	Exported
	Fragment
	ESP

	firstHeader
)

// The headers that Unwrap takes off.
const (
	ethernet = firstHeader + iota
	vlan
	sll
	sll2
	loopback
	pktap
	hdlc
	ppp
	pppoe
	mpls
	exportedPDU
	nflog
	ip
	gre
	erspan2
	erspan3
	vxlan
	geneve
	tzsp
	gtp
	// The headers from here on belong to the IP header before them. Any other there begins a tunnel.
	ipv6Options
	ipv6Fragment
	authentication
	udp
	tcp
)

// The IP protocol numbers that are read.
const (
	ProtocolICMP   = 1
	ProtocolIPv4   = 4
	ProtocolTCP    = 6
	ProtocolUDP    = 17
	ProtocolIPv6   = 41
	ProtocolGRE    = 47
	ProtocolESP    = 50
	ProtocolICMPv6 = 58
	ProtocolNone   = 59
)

// The TCP flags that matter to reassembly.
const (
	FIN = 0x01
	SYN = 0x02
	RST = 0x04
	ACK = 0x10
)

// Stamp places a frame in the trace.
type Stamp struct {
	Frame trace.Frame
	// Time is in nanoseconds since 1970.
	Time int64
	// Order counts the packets of all inputs as they were read.
	Order int
}

// Join returns the stamp of what needs both frames: the frame that was read last, and the later time.
func (s Stamp) Join(other Stamp) Stamp {
	if other.Order > s.Order {
		s.Frame, s.Order = other.Frame, other.Order
	}
	s.Time = max(s.Time, other.Time)
	return s
}

// Packet is a frame of which some headers have been read. Its addresses are the innermost so far.
type Packet struct {
	Stamp
	Layer Layer
	Data  []byte
	// Cut says why the end of Data is absent, and Missing how many bytes are, or Unknown.
	Cut     trace.Reason
	Missing int
	Depth   int

	Src, Dst         netip.Addr
	SrcPort, DstPort uint16
	// Protocol is the IP protocol of the payload, or of the datagram that a fragment is part of.
	Protocol uint8
	// ID is the IP identification, and 0 in IPv6 without a fragment header.
	ID uint32

	// Offset and More place a fragment.
	Offset int
	More   bool

	// Seq, Ack and Flags are those of a segment.
	Seq, Ack uint32
	Flags    uint8

	// Dissector is the Wireshark protocol that an exported PDU names. It is a slice of the frame.
	Dissector []byte
}

// From returns the source address and port.
func (p *Packet) From() netip.AddrPort { return netip.AddrPortFrom(p.Src, p.SrcPort) }

// To returns the destination address and port.
func (p *Packet) To() netip.AddrPort { return netip.AddrPortFrom(p.Dst, p.DstPort) }

// HasPort reports whether either end uses the port.
func (p *Packet) HasPort(port uint16) bool { return p.SrcPort == port || p.DstPort == port }

// skip takes a header of n bytes off.
func (p *Packet) skip(n int, next Layer) {
	if len(p.Data) < n {
		p.Layer = Broken
		return
	}
	p.Data, p.Layer = p.Data[n:], next
}

// has reports whether n bytes are there, and marks the packet as broken if not.
func (p *Packet) has(n int) bool {
	if len(p.Data) < n {
		p.Layer = Broken
	}
	return len(p.Data) >= n
}

func (p *Packet) uint16(offset int) uint16 { return binary.BigEndian.Uint16(p.Data[offset:]) }

// limit applies the length that a header gives for Data. If Data falls short of it for no known reason, the reason is why.
func (p *Packet) limit(length int, why trace.Reason) {
	if length <= len(p.Data) {
		p.Data, p.Cut, p.Missing = p.Data[:length], "", 0
		return
	}
	p.Missing = length - len(p.Data)
	if p.Cut == "" {
		p.Cut = why
	}
}

// Decoder holds what is reused from packet to packet. The zero value is ready.
type Decoder struct {
	ethernet layers.Ethernet
	vlan     layers.Dot1Q
	ipv4     layers.IPv4
	udp      layers.UDP
	gre      layers.GRE
	tunnels  map[[2]netip.Addr]struct{}
}

// maxTunnels bounds the pairs of tunnel ends that are remembered.
const maxTunnels = 1 << 16

// IsTunnel reports whether packets between two hosts have carried other IP packets.
func (d *Decoder) IsTunnel(a, b netip.Addr) bool {
	_, forth := d.tunnels[[2]netip.Addr{a, b}]
	_, back := d.tunnels[[2]netip.Addr{b, a}]
	return forth || back
}

// enterTunnel notes the ends of a tunnel, and forgets them in the packet: they are not those of what it carries.
func (d *Decoder) enterTunnel(p *Packet) {
	ends := [2]netip.Addr{p.Src, p.Dst}
	if _, known := d.tunnels[ends]; !known && len(d.tunnels) < maxTunnels {
		if d.tunnels == nil {
			d.tunnels = map[[2]netip.Addr]struct{}{}
		}
		d.tunnels[ends] = struct{}{}
	}
	p.Src, p.Dst, p.SrcPort, p.DstPort, p.Protocol = netip.Addr{}, netip.Addr{}, 0, 0, 0
}

// Unwrap takes headers off until it reaches a payload, or a layer that needs state.
func (d *Decoder) Unwrap(p *Packet) {
	for p.Layer >= firstHeader {
		if p.Layer < ipv6Options && p.Src.IsValid() {
			d.enterTunnel(p)
		}
		switch p.Layer {
		case ip:
			d.readIP(p)
		case udp:
			d.readUDP(p)
		case tcp:
			p.readTCP()
		case ipv6Options, authentication:
			p.readExtension()
		case ipv6Fragment:
			p.readIPv6Fragment()
		case gtp:
			p.readGTP()
		case gre:
			d.readGRE(p)
		case vxlan, erspan2:
			p.skip(8, ethernet)
		case geneve:
			p.readGeneve()
		case tzsp:
			p.readTZSP()
		case erspan3:
			p.readERSPAN3()
		case exportedPDU:
			p.readExportedPDU()
		default:
			d.readLink(p)
		}
	}
}
