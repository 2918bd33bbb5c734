package packet

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
)

// LinkLayer returns the first layer of a frame, by its link type in the tcpdump registry.
func LinkLayer(linkType uint16) Layer {
	switch linkType {
	case 1:
		return ethernet
	case 0, 108:
		return loopback
	case 9, 50:
		return ppp
	case 51:
		return pppoe
	case 12, 14, 101, 228, 229: // 12 and 14 are raw IP on some systems
		return ip
	case 104:
		return hdlc
	case 113:
		return sll
	case 219:
		return mpls
	case 239:
		return nflog
	case 252:
		return exportedPDU
	case 258:
		return pktap
	case 276:
		return sll2
	}
	return UnknownLink
}

// MayCarryIP is false for the link types of buses and of signalling links: SS7, LAPD, I2C, CAN, D-Bus and netlink.
func MayCarryIP(linkType uint16) bool {
	switch linkType {
	case 139, 140, 141, 142, 177, 203, 209, 227, 231, 253:
		return false
	}
	return true
}

func etherLayer(etherType uint16) Layer {
	switch etherType {
	case 0x0800, 0x86dd:
		return ip
	case 0x8100, 0x88a8, 0x9100, 0x9200:
		return vlan
	case 0x8847, 0x8848:
		return mpls
	case 0x8864:
		return pppoe
	case 0x6558:
		return ethernet
	case 0x880b, 0x8881:
		return ppp
	}
	return Foreign
}

func (d *Decoder) readLink(p *Packet) {
	switch p.Layer {
	case ethernet:
		if p.decoded(d.ethernet.DecodeFromBytes(p.Data, gopacket.NilDecodeFeedback)) {
			p.skip(14, etherLayer(uint16(d.ethernet.EthernetType)))
		}
	case vlan:
		if p.decoded(d.vlan.DecodeFromBytes(p.Data, gopacket.NilDecodeFeedback)) {
			p.skip(4, etherLayer(uint16(d.vlan.Type)))
		}
	case sll:
		p.readTyped(16, 14)
	case sll2:
		p.readTyped(20, 0)
	case hdlc:
		p.readTyped(4, 2)
	case loopback:
		p.readLoopback()
	case pktap:
		p.readPKTAP()
	case nflog:
		p.readNFLOG()
	case pppoe:
		p.skip(6, ppp)
	case ppp:
		p.readPPP()
	default:
		p.readMPLS()
	}
}

func (p *Packet) decoded(err error) bool {
	if err != nil {
		p.Layer = Broken
	}
	return err == nil
}

// readTyped reads a header of fixed size that has an EtherType in it.
func (p *Packet) readTyped(size, typeOffset int) {
	if p.has(size) {
		p.skip(size, etherLayer(p.uint16(typeOffset)))
	}
}

// readLoopback reads an address family in either byte order. That of IPv6 differs between systems.
func (p *Packet) readLoopback() {
	if !p.has(4) {
		return
	}
	switch p.Data[0] | p.Data[3] {
	case 2, 10, 23, 24, 28, 30:
		p.skip(4, ip)
	default:
		p.skip(4, Foreign)
	}
}

// readPKTAP reads Apple's header: its own length, a record type and the link type of the frame.
func (p *Packet) readPKTAP() {
	const used = 12
	if p.has(used) {
		size := min(binary.LittleEndian.Uint32(p.Data), 1<<30)
		p.skip(max(used, int(size)), LinkLayer(binary.LittleEndian.Uint16(p.Data[8:])))
	}
}

// readNFLOG finds the packet among netfilter's attributes. Their byte order shows in their type, which is below 256.
func (p *Packet) readNFLOG() {
	const typePayload = 9
	for p.skip(4, nflog); p.Layer == nflog && p.has(4); {
		size, kind := int(p.uint16(0)), p.Data[3]
		if kind == 0 {
			size, kind = int(binary.LittleEndian.Uint16(p.Data)), p.Data[2]
		}
		if kind == typePayload {
			p.skip(4, ip)
		} else {
			p.skip(max(4, (size+3)&^3), nflog)
		}
	}
}

func (p *Packet) readPPP() {
	if len(p.Data) >= 2 && p.uint16(0) == 0xff03 {
		p.Data = p.Data[2:]
	}
	if !p.has(2) {
		return
	}
	size, protocol := 2, p.uint16(0)
	if p.Data[0]&1 != 0 { // a compressed protocol field
		size, protocol = 1, uint16(p.Data[0])
	}
	switch protocol {
	case 0x0021, 0x0057:
		p.skip(size, ip)
	case 0x0281, 0x0283:
		p.skip(size, mpls)
	default:
		p.skip(size, Foreign)
	}
}

// readMPLS reads one label. Nothing names what follows the last, so its first four bits must tell.
func (p *Packet) readMPLS() {
	if !p.has(5) {
		return
	}
	switch bottom, version := p.Data[2]&1 != 0, p.Data[4]>>4; {
	case !bottom:
		p.skip(4, mpls)
	case version == 4, version == 6:
		p.skip(4, ip)
	case version == 0 && !isEthernet(p.Data[4:]): // a pseudowire's control word
		p.skip(8, ethernet)
	default:
		p.skip(4, ethernet)
	}
}

// ethernetEvidence is the number of bytes that isEthernet needs.
const ethernetEvidence = 18

// isEthernet reports whether data is a frame as it stands, and not once four more bytes are skipped.
func isEthernet(data []byte) bool {
	return len(data) >= ethernetEvidence && etherLayer(binary.BigEndian.Uint16(data[12:])) != Foreign &&
		(etherLayer(binary.BigEndian.Uint16(data[16:])) == Foreign || etherLayer(binary.BigEndian.Uint16(data[12:])) != ip)
}
