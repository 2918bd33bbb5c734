package packet

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
)

const (
	portGTPU       = 2152
	portNATT       = 4500
	portVXLAN      = 4789
	portLinuxVXLAN = 8472
	portGREInUDP   = 4754
	portMPLSInUDP  = 6635
	portGeneve     = 6081
	portTZSP       = 37008

	gtpPDU = 0xff
)

// udpLayer finds the tunnels. It looks at the content too, since any port may be the source port of other traffic.
func (p *Packet) udpLayer() Layer {
	// Of a header that is cut, the port and the bytes that are there must tell.
	var head [8]byte
	if copy(head[:], p.Data) < len(head) && p.Cut == "" {
		return Datagram
	}
	first, empty := head[0], len(p.Data) == 0
	hasGTPLength := head[1] == gtpPDU && int(binary.BigEndian.Uint16(head[2:]))+8 == len(p.Data)+p.Missing
	if (empty || first>>4 == 3) && (hasGTPLength || p.HasPort(portGTPU)) {
		return gtp
	}
	next, fits := Datagram, false
	switch p.DstPort {
	case portVXLAN, portLinuxVXLAN:
		next, fits = vxlan, empty || first&0x7b == 0x08
	case portGREInUDP:
		next, fits = gre, first&0x4f == 0 && head[1] == 0
	case portMPLSInUDP:
		next, fits = mpls, first < 0x40
	case portGeneve:
		next, fits = geneve, first < 0x40 && head[1]&0x3f == 0 && head[7] == 0
	case portTZSP:
		next, fits = tzsp, empty || first == 1 && head[1] <= 1 && head[2] == 0 && head[3] <= 1
	}
	if !fits {
		return Datagram
	}
	return next
}

// MayBeESP reports whether a datagram is on the NAT traversal port, and neither IKE nor a keep-alive (RFC 3948).
func (p *Packet) MayBeESP() bool {
	if !p.HasPort(portNATT) {
		return false
	}
	if len(p.Data) < 8 {
		return p.Cut != ""
	}
	return p.uint16(0)|p.uint16(2) != 0
}

// readGTP reads a GTPv1-U header with its chain of extension headers (TS 29.281 5.1).
func (p *Packet) readGTP() {
	const hasExtension, hasOptionalFields = 0x04, 0x07
	if !p.has(8) {
		return
	}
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
		if isEthernet(p.Data) || p.Cut != "" && len(p.Data) < ethernetEvidence {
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
	case h.Protocol == typeERSPAN && h.SeqPresent, h.Protocol == typeERSPAN && p.mayBeERSPAN2():
		p.Layer = erspan2
	case h.Protocol == typeERSPAN: // type I has no header of its own
		p.Layer = ethernet
	case h.Protocol == typeERSPAN3:
		p.Layer = erspan3
	default:
		p.Layer = etherLayer(uint16(h.Protocol))
	}
}

func (p *Packet) readGeneve() {
	if p.has(8) {
		p.skip(8+4*int(p.Data[0]&0x3f), etherLayer(p.uint16(2)))
	}
}

// readTZSP reads the header and the tags with which a MikroTik router mirrors an Ethernet frame.
func (p *Packet) readTZSP() {
	const tagPadding, tagEnd = 0, 1
	for p.skip(4, tzsp); p.Layer == tzsp && p.has(2); {
		switch p.Data[0] {
		case tagPadding:
			p.skip(1, tzsp)
		case tagEnd:
			p.skip(1, ethernet)
		default:
			p.skip(2+int(p.Data[1]), tzsp)
		}
	}
}

// mayBeERSPAN2 recognises a type II header from a sender that leaves out the GRE sequence number.
func (p *Packet) mayBeERSPAN2() bool {
	data := p.Data
	return len(data) > 8 && data[0]>>4 == 1 && !isEthernet(data) && (len(data) < 8+ethernetEvidence || isEthernet(data[8:]))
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
