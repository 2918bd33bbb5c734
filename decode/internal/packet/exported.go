package packet

import (
	"bytes"
	"encoding/binary"
	"net/netip"
)

// The tags of a Wireshark exported PDU.
const (
	tagEnd       = 0
	tagDissector = 12
	tagHeuristic = 13
	tagIPv4Src   = 20
	tagIPv4Dst   = 21
	tagIPv6Src   = 22
	tagIPv6Dst   = 23
	tagPortType  = 24
	tagSrcPort   = 25
	tagDstPort   = 26

	portTypeTCP = 2
)

func (p *Packet) readExportedPDU() {
	// A modem's log may give no addresses at all.
	p.Src, p.Dst, p.Protocol = netip.IPv4Unspecified(), netip.IPv4Unspecified(), ProtocolUDP
	for tag := uint16(tagDissector); tag != tagEnd; {
		if !p.has(4) || !p.has(4+int(p.uint16(2))) {
			p.Src, p.Dst, p.SrcPort, p.DstPort, p.Protocol = netip.Addr{}, netip.Addr{}, 0, 0, 0
			return
		}
		size := 4 + int(p.uint16(2))
		tag = p.uint16(0)
		p.readTag(tag, p.Data[4:size])
		p.Data = p.Data[size:]
	}
	switch string(p.Dissector) {
	case "ip", "ipv6", "raw_ip":
		p.Src, p.Dst, p.SrcPort, p.DstPort, p.Layer = netip.Addr{}, netip.Addr{}, 0, 0, ip
	case "eth", "eth_withoutfcs", "eth_withfcs", "eth_maybefcs":
		p.Src, p.Dst, p.SrcPort, p.DstPort, p.Layer = netip.Addr{}, netip.Addr{}, 0, 0, ethernet
	case "udp":
		p.Carry(ProtocolUDP)
	case "tcp":
		p.Carry(ProtocolTCP)
	default:
		p.Layer = Datagram
		if p.Protocol == ProtocolTCP {
			p.Layer = Exported
		}
	}
}

func (p *Packet) readTag(tag uint16, value []byte) {
	var number uint32
	if len(value) == 4 {
		number = binary.BigEndian.Uint32(value)
	}
	address, isAddress := netip.AddrFromSlice(value)
	switch {
	case tag == tagDissector, tag == tagHeuristic:
		p.Dissector = bytes.TrimRight(value, "\x00")
	case isAddress && (tag == tagIPv4Src || tag == tagIPv6Src):
		p.Src = address
	case isAddress && (tag == tagIPv4Dst || tag == tagIPv6Dst):
		p.Dst = address
	case tag == tagPortType && number == portTypeTCP:
		p.Protocol = ProtocolTCP
	case tag == tagSrcPort:
		p.SrcPort = uint16(number)
	case tag == tagDstPort:
		p.DstPort = uint16(number)
	}
}
