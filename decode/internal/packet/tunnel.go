package packet

import "github.com/gopacket/gopacket"

const (
	portGTPU       = 2152
	portNATT       = 4500
	portVXLAN      = 4789
	portLinuxVXLAN = 8472
	portGREInUDP   = 4754
	portMPLSInUDP  = 6635

	gtpPDU = 0xff
)

// udpLayer finds the tunnels. It looks at the content too, since any port may be the source port of other traffic.
func (p *Packet) udpLayer() Layer {
	if len(p.Data) < 8 {
		return Datagram
	}
	switch first := p.Data[0]; {
	case first>>4 == 3 && (p.HasPort(portGTPU) || p.Data[1] == gtpPDU && int(p.uint16(2))+8 == len(p.Data)+p.Missing):
		return gtp
	case first&0x7b == 0x08 && (p.DstPort == portVXLAN || p.DstPort == portLinuxVXLAN):
		return vxlan
	case p.DstPort == portGREInUDP && first&0x4f == 0 && p.Data[1] == 0:
		return gre
	case p.DstPort == portMPLSInUDP && first < 0x40:
		return mpls
	}
	return Datagram
}

// MayBeESP reports whether a datagram is on the NAT traversal port, and neither IKE nor a keep-alive (RFC 3948).
func (p *Packet) MayBeESP() bool {
	return p.HasPort(portNATT) && len(p.Data) >= 8 && p.uint16(0)|p.uint16(2) != 0
}

// readGTP reads a GTPv1-U header with its chain of extension headers (TS 29.281 5.1).
func (p *Packet) readGTP() {
	const hasExtension, hasOptionalFields = 0x04, 0x07
	flags, size := p.Data[0], 8
	if p.Data[1] != gtpPDU {
		p.Layer = Ignored
		return
	}
	if flags&hasOptionalFields != 0 {
		size = 12
	}
	for flags&hasExtension != 0 && size <= len(p.Data) && p.Data[size-1] != 0 {
		if size == len(p.Data) || p.Data[size] == 0 {
			p.Layer = Broken
			return
		}
		size += int(p.Data[size]) * 4
	}
	p.skip(size, ip)
	switch {
	case p.Layer == Broken:
	case len(p.Data) == 0 && p.Cut == "":
		p.Layer = Ignored
	case len(p.Data) > 0 && p.Data[0]>>4 != 4 && p.Data[0]>>4 != 6:
		// PDCP between base stations, or an Ethernet PDU session.
		p.Layer = Foreign
		if isEthernet(p.Data) {
			p.Layer = ethernet
		}
	}
}

func (d *Decoder) readGRE(p *Packet) {
	const typeERSPAN, typeERSPAN3 = 0x88be, 0x22eb
	h := &d.gre
	if !p.decoded(h.DecodeFromBytes(p.Data, gopacket.NilDecodeFeedback)) {
		return
	}
	p.Data = h.Payload
	switch {
	case len(p.Data) == 0 && p.Cut == "": // a keep-alive
		p.Layer = Ignored
	case h.Protocol == typeERSPAN && h.SeqPresent, h.Protocol == typeERSPAN && isERSPAN2(p.Data):
		p.Layer = erspan2
	case h.Protocol == typeERSPAN: // type I has no header of its own
		p.Layer = ethernet
	case h.Protocol == typeERSPAN3:
		p.Layer = erspan3
	default:
		p.Layer = etherLayer(uint16(h.Protocol))
	}
}

// isERSPAN2 recognises a type II header from a sender that leaves out the GRE sequence number.
func isERSPAN2(data []byte) bool {
	return len(data) > 8 && data[0]>>4 == 1 && !isEthernet(data) && isEthernet(data[8:])
}

func (p *Packet) readERSPAN3() {
	if !p.has(12) {
		return
	}
	const frameTypeIP = 2
	size, next := 12, ethernet
	if p.Data[11]&1 != 0 { // a platform's own subheader follows
		size = 20
	}
	if p.Data[10]>>2&0x1f == frameTypeIP {
		next = ip
	}
	p.skip(size, next)
}
