package packet

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"mccheck/decode/trace"
)

// Carry says that Data is the payload of an IP packet with the given protocol number.
func (p *Packet) Carry(protocol uint8) {
	p.Protocol = protocol
	switch protocol {
	case ProtocolUDP:
		p.Layer = udp
	case ProtocolTCP:
		p.Layer = tcp
	case ProtocolIPv4, ProtocolIPv6:
		p.Layer = ip
	case ProtocolGRE:
		p.Layer = gre
	case ProtocolESP:
		p.Layer = ESP
	case ProtocolICMP, ProtocolICMPv6, ProtocolNone:
		p.Layer = Ignored
	case 0, 43, 60: // hop-by-hop options, routing, destination options
		p.Layer = ipv6Options
	case 44:
		p.Layer = ipv6Fragment
	case 51:
		p.Layer = authentication
	case 137:
		p.Layer = mpls
	case 143:
		p.Layer = ethernet
	default:
		p.Layer = Foreign
	}
}

func (d *Decoder) readIP(p *Packet) {
	switch p.Depth++; {
	case p.Depth > MaxDepth:
		p.Layer = TooDeep
	case !p.has(1):
	case p.Data[0]>>4 == 4:
		d.readIPv4(p)
	case p.Data[0]>>4 == 6:
		p.readIPv6()
	default:
		p.Layer = Broken
	}
}

func (d *Decoder) readIPv4(p *Packet) {
	if !p.has(20) {
		return
	}
	p.Src, p.Dst = netip.AddrFrom4([4]byte(p.Data[12:])), netip.AddrFrom4([4]byte(p.Data[16:]))
	h := &d.ipv4
	if !p.decoded(h.DecodeFromBytes(p.Data, gopacket.NilDecodeFeedback)) {
		return
	}
	// With segmentation offload the length is 0. A probe that slices packets may not record their full length.
	if length := p.uint16(2); length != 0 {
		p.limit(int(length), trace.SnapLength)
	}
	p.Data, p.ID = h.Payload, uint32(h.Id)
	p.carryPart(uint8(h.Protocol), int(h.FragOffset)*8, h.Flags&layers.IPv4MoreFragments != 0)
}

func (p *Packet) carryPart(protocol uint8, offset int, more bool) {
	if offset == 0 && !more {
		p.Carry(protocol)
		return
	}
	p.Layer, p.Protocol, p.Offset, p.More = Fragment, protocol, offset, more
}

func (p *Packet) readIPv6() {
	const size = 40
	if !p.has(size) {
		return
	}
	p.Src, p.Dst, p.ID = netip.AddrFrom16([16]byte(p.Data[8:])), netip.AddrFrom16([16]byte(p.Data[24:])), 0
	length, next := p.uint16(4), p.Data[6]
	p.Data = p.Data[size:]
	if length != 0 { // it is 0 in a jumbogram and with segmentation offload
		p.limit(int(length), trace.SnapLength)
	}
	p.Carry(next)
}

func (p *Packet) readExtension() {
	if !p.has(2) {
		return
	}
	next, size := p.Data[0], (int(p.Data[1])+1)*8
	if p.Layer == authentication {
		size = (int(p.Data[1]) + 2) * 4
	}
	if p.has(size) {
		p.Data = p.Data[size:]
		p.Carry(next)
	}
}

func (p *Packet) readIPv6Fragment() {
	if !p.has(8) {
		return
	}
	next, place := p.Data[0], p.uint16(2)
	p.ID, p.Data = binary.BigEndian.Uint32(p.Data[4:]), p.Data[8:]
	p.carryPart(next, int(place&^7), place&1 != 0)
}

func (d *Decoder) readUDP(p *Packet) {
	h := &d.udp
	if !p.decoded(h.DecodeFromBytes(p.Data, gopacket.NilDecodeFeedback)) {
		return
	}
	p.SrcPort, p.DstPort = uint16(h.SrcPort), uint16(h.DstPort)
	if h.Length != 0 {
		p.limit(int(h.Length), trace.BadPacket)
	}
	p.Data = h.Payload
	p.Layer = p.udpLayer()
}

func (p *Packet) readTCP() {
	// What reassembly needs ends with the flags; a snap length may have taken the rest of the header.
	const needed = 14
	if !p.has(needed) {
		return
	}
	p.SrcPort, p.DstPort, p.Flags = p.uint16(0), p.uint16(2), p.Data[13]
	p.Seq, p.Ack = binary.BigEndian.Uint32(p.Data[4:]), binary.BigEndian.Uint32(p.Data[8:])
	switch size := int(p.Data[12]>>4) * 4; {
	case size < 20:
		p.Layer = Broken
	case size > len(p.Data) && size <= len(p.Data)+p.Missing:
		p.Missing -= size - len(p.Data)
		p.Data, p.Layer = nil, Segment
		if p.Missing == 0 {
			p.Cut = ""
		}
	default:
		p.skip(size, Segment)
	}
}
