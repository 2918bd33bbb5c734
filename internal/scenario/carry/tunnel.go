package carry

import (
	"net/netip"
	"slices"
)

// Tunnels around all traffic. They nest, the first one innermost.
var (
	GTPU = tunnelled("GTPU", gtpu)
	// GTPUExtended has a sequence number and two extension headers.
	GTPUExtended = tunnelled("GTPUExtended", gtpuExtended)
	GRE          = tunnelled("GRE", gre)
	ERSPAN       = tunnelled("ERSPAN", erspan)
	VXLAN        = tunnelled("VXLAN", vxlan)
	IPInIP       = tunnelled("IPInIP", ipInIP)
	// ESPTunnel is ESP in tunnel mode with null encryption.
	ESPTunnel = tunnelled("ESPTunnel", espTunnel)
	// OuterIPv6 has the tunnels run over IPv6.
	OuterIPv6 = flagged("OuterIPv6", outerIPv6)
	// OuterFragments has the tunnels split their own packets to fit 576 octets.
	OuterFragments = flagged("OuterFragments", outerFragments)
)

// tunnel wraps an IP packet for one direction of the outer network.
type tunnel func(h *hop, ip []byte) (proto byte, payload []byte)

// hop is one direction of a tunnel.
type hop struct {
	from, to netip.Addr
	uplink   bool
	sent     uint32
	sa       *association
}

func tunnelled(name string, t tunnel) Carrier {
	return Carrier{name, func(st *stack) { st.tunnels = append(st.tunnels, t) }}
}

func (st *stack) tunnelLayer(t tunnel, depth int) layer {
	access, core := netip.AddrFrom4([4]byte{172, 16, byte(depth), 1}), netip.AddrFrom4([4]byte{172, 16, byte(depth), 2})
	if st.has(outerIPv6) {
		access, core = toIPv6(access), toIPv6(core)
	}
	hops := map[bool]*hop{true: {from: access, to: core, uplink: true}, false: {from: core, to: access}}
	return func(p packet, emit func(packet)) {
		h := hops[p.Uplink]
		h.sent++
		proto, payload := t(h, p.Payload)
		if st.has(outerFragments) && len(payload) > smallMTU-48 {
			p.From, p.To, p.proto, p.Payload = netip.AddrPortFrom(h.from, 0), netip.AddrPortFrom(h.to, 0), proto, payload
			emitAll(emit, fragment(p, uint16(h.sent), smallMTU-48))
			return
		}
		p.Payload = ipPacket(h.from, h.to, proto, uint16(h.sent), payload)
		emit(p)
	}
}

func (h *hop) udp(fromPort, toPort uint16, parts ...[]byte) (byte, []byte) {
	return protoUDP, udp(netip.AddrPortFrom(h.from, fromPort), netip.AddrPortFrom(h.to, toPort), slices.Concat(parts...))
}

func (h *hop) gtp(flags byte, optional, ip []byte) (byte, []byte) {
	const gPDU, port = 255, 2152
	header := be.AppendUint16([]byte{flags, gPDU}, uint16(len(optional)+len(ip)))
	teid := h.to.As16()
	return h.udp(port, port, header, teid[12:], optional, ip)
}

func gtpu(h *hop, ip []byte) (byte, []byte) { return h.gtp(0x30, nil, ip) }

func gtpuExtended(h *hop, ip []byte) (byte, []byte) {
	const pdcpNumber, pduSessionContainer, qosFlow = 0xc0, 0x85, 5
	var pduType byte
	if h.uplink {
		pduType = 1 << 4
	}
	return h.gtp(0x36, []byte{
		byte(h.sent >> 8), byte(h.sent), 0, pdcpNumber,
		1, 0, byte(h.sent), pduSessionContainer,
		1, pduType, qosFlow, 0,
	}, ip)
}

func gre(_ *hop, ip []byte) (byte, []byte) {
	return protoGRE, slices.Concat([]byte{0x20, 0}, etherType(ip), []byte{0, 0, 0, 42}, ip) // with a key
}

func erspan(h *hop, ip []byte) (byte, []byte) {
	header := be.AppendUint32([]byte{0x10, 0, 0x88, 0xbe}, h.sent) // GRE with a sequence number
	typeII := []byte{0x10, 0, 0, 1, 0, 0, 0, 0}                    // session 1
	return protoGRE, slices.Concat(header, typeII, ethernet(h.uplink, etherType(ip), ip))
}

func vxlan(h *hop, ip []byte) (byte, []byte) {
	return h.udp(49152, 4789, []byte{0x08, 0, 0, 0, 0, 0, 42, 0}, ethernet(h.uplink, etherType(ip), ip))
}

func ipInIP(_ *hop, ip []byte) (byte, []byte) { return byVersion[byte](ip, protoIPv4, protoIPv6), ip }

func espTunnel(h *hop, ip []byte) (byte, []byte) {
	if h.sa == nil {
		h.sa = newAssociation(espSuite{}, h.from, h.to)
	}
	return protoESP, h.sa.seal(ipInIP(h, ip))
}
