package carry

import "slices"

// Links. Ethernet is the default.
var (
	Ethernet = onLink("Ethernet", ethernetLink)
	VLAN     = onLink("VLAN", link{linkEthernet, tagged(0x81, 0x00, 0, 100)})
	QinQ     = onLink("QinQ", link{linkEthernet, tagged(0x88, 0xa8, 0, 10, 0x81, 0x00, 0, 100)})
	PPPoE    = onLink("PPPoE", link{linkEthernet, pppoe})
	MPLS     = onLink("MPLS", link{linkEthernet, mpls})
	SLL      = onLink("SLL", link{linkSLL, sll})
	SLL2     = onLink("SLL2", link{linkSLL2, sll2})
	Raw      = onLink("Raw", rawLink)
	Loopback = onLink("Loopback", link{linkLoopback, loopback})
	// ExportedPDU holds bare messages, as Wireshark exports them, so the carriers between SIP and the link have no effect.
	ExportedPDU = onLink("ExportedPDU", link{linkExportedPDU, exportedPDU})
)

const (
	linkLoopback    = 0
	linkEthernet    = 1
	linkRaw         = 101
	linkSLL         = 113
	linkExportedPDU = 252
	linkSLL2        = 276
)

type link struct {
	linkType uint16
	frame    func(packet) []byte
}

var (
	ethernetLink = link{linkEthernet, tagged()}
	rawLink      = link{linkRaw, func(p packet) []byte { return p.Payload }}
)

func onLink(name string, l link) Carrier { return Carrier{name, func(st *stack) { st.link = l }} }

func etherType(ip []byte) []byte { return byVersion(ip, []byte{0x08, 0x00}, []byte{0x86, 0xdd}) }

func hardwareAddress(ue bool) []byte {
	if ue {
		return []byte{2, 0, 0, 0, 0, 7}
	}
	return []byte{2, 0, 0, 0, 0, 1}
}

// ethernet returns a frame, padded to the minimum size, whose parts start with the EtherType.
func ethernet(uplink bool, parts ...[]byte) []byte {
	frame := slices.Concat(append([][]byte{hardwareAddress(!uplink), hardwareAddress(uplink)}, parts...)...)
	return append(frame, make([]byte, max(0, 60-len(frame)))...)
}

func tagged(tags ...byte) func(packet) []byte {
	return func(p packet) []byte { return ethernet(p.Uplink, tags, etherType(p.Payload), p.Payload) }
}

func pppoe(p packet) []byte {
	session := []byte{0x88, 0x64, 0x11, 0, 0, 1}
	return ethernet(p.Uplink, session, vector(2, []byte{0, byVersion[byte](p.Payload, 0x21, 0x57)}, p.Payload))
}

func mpls(p packet) []byte {
	const bottom, ttl = 1 << 8, 64
	labels := be.AppendUint32(be.AppendUint32(nil, 1000<<12|ttl), 2000<<12|bottom|ttl)
	return ethernet(p.Uplink, []byte{0x88, 0x47}, labels, p.Payload)
}

// direction is Linux's packet type on the UE: sent by it, or to it.
func direction(p packet) byte {
	if p.Uplink {
		return 4
	}
	return 0
}

func sll(p packet) []byte {
	return slices.Concat([]byte{0, direction(p), 0, 1, 0, 6}, hardwareAddress(p.Uplink), []byte{0, 0}, etherType(p.Payload), p.Payload)
}

func sll2(p packet) []byte {
	index := byte(2)
	if p.second {
		index++
	}
	return slices.Concat(etherType(p.Payload), []byte{0, 0, 0, 0, 0, index, 0, 1, direction(p), 6}, hardwareAddress(p.Uplink), []byte{0, 0}, p.Payload)
}

func loopback(p packet) []byte {
	return slices.Concat([]byte{byVersion[byte](p.Payload, 2, 30), 0, 0, 0}, p.Payload) // macOS's address families
}

func exportedPDU(p packet) []byte {
	const tagEnd, tagDissector, tagIPv4, tagIPv6, tagPortType, tagSourcePort, tagDestinationPort = 0, 12, 20, 22, 24, 25, 26
	const portTypeUDP = 3
	tag := func(id byte, value []byte) []byte { return append([]byte{0, id}, vector(2, value)...) }
	number := func(n uint16) []byte { return be.AppendUint32(nil, uint32(n)) }
	dissector := map[Kind]string{SIP: "sip\x00", Control: "rtcp", RTP: "rtp\x00", Other: "data"}[p.Kind]
	source := byte(tagIPv4)
	if p.From.Addr().Is6() {
		source = tagIPv6
	}
	return slices.Concat(
		tag(tagDissector, []byte(dissector)),
		tag(source, p.From.Addr().AsSlice()), tag(source+1, p.To.Addr().AsSlice()),
		tag(tagPortType, number(portTypeUDP)),
		tag(tagSourcePort, number(p.From.Port())), tag(tagDestinationPort, number(p.To.Port())),
		tag(tagEnd, nil), p.Payload)
}
