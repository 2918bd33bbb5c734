package carry

import (
	"net/netip"
	"slices"
	"time"
)

const smallMTU = 576

func (st *stack) selectPlane(p packet, emit func(packet)) {
	if st.has(onlySIP) && p.Kind != SIP || st.has(onlyMedia) && p.Kind == SIP {
		return
	}
	emit(p)
}

// readdress applies the NAT and the move to IPv6.
func (st *stack) readdress(p packet, emit func(packet)) {
	switch {
	case st.has(nat) && p.Uplink:
		p.From = public(p.From)
	case st.has(nat):
		p.To = public(p.To)
	}
	if st.has(ipv6) {
		p.From = netip.AddrPortFrom(toIPv6(p.From.Addr()), p.From.Port())
		p.To = netip.AddrPortFrom(toIPv6(p.To.Addr()), p.To.Port())
	}
	emit(p)
}

// public is the NAT's mapping. It keeps no state, so that two files of one flow agree.
func public(private netip.AddrPort) netip.AddrPort {
	host := private.Addr().As16()
	port := 1024 + (uint32(private.Port())+uint32(be.Uint16(host[14:]))*1002)%64000
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{198, 51, 100, 1}), uint16(port))
}

func toIPv6(host netip.Addr) netip.Addr {
	if !host.Is4() {
		return host
	}
	b := [16]byte{0x20, 0x01, 0x0d, 0xb8}
	copy(b[12:], host.AsSlice())
	return netip.AddrFrom16(b)
}

// network turns transport segments into IP packets.
func (st *stack) network() layer {
	ids := map[netip.Addr]uint16{}
	nextID := func(host netip.Addr) uint16 {
		ids[host]++
		return ids[host]
	}
	return func(p packet, emit func(packet)) {
		id := nextID(p.From.Addr())
		whole := p
		whole.Payload = ipPacket(p.From.Addr(), p.To.Addr(), p.proto, id, p.Payload)
		switch {
		case p.Damage.FragmentMissed:
			emitAll(emit, slices.Delete(fragment(p, id, max(8, len(p.Payload)/3)), 1, 2))
		case st.has(fragments) && len(whole.Payload) > smallMTU:
			pieces := fragment(p, id, smallMTU-48)
			if st.has(fragmentsReversed) {
				slices.Reverse(pieces)
			}
			emitAll(emit, pieces)
		default:
			emit(whole)
		}
		if p.Damage.Bounced || st.has(icmpQuotes) && p.proto == protoUDP && (p.Kind == SIP || p.Kind == Control) {
			emit(portUnreachable(whole, nextID(p.To.Addr())))
		}
	}
}

// addOptions puts two headers of padding right after the IPv6 header, before that of a fragment.
func (st *stack) addOptions(p packet, emit func(packet)) {
	if ip := p.Payload; st.has(ipv6Options) {
		const hopByHop, destination, padN = 0, 60, 1
		p.Payload = slices.Concat(ip[:40], []byte{destination, 0, padN, 4, 0, 0, 0, 0, ip[6], 0, padN, 4, 0, 0, 0, 0}, ip[40:])
		be.PutUint16(p.Payload[4:], uint16(len(p.Payload)-40))
		p.Payload[6] = hopByHop
	}
	emit(p)
}

func emitAll(emit func(packet), packets []packet) {
	for _, p := range packets {
		emit(p)
	}
}

// fragment returns the IP fragments of a transport segment, each with at most size octets of it.
func fragment(p packet, id uint16, size int) []packet {
	var pieces []packet
	from, to, offset := p.From.Addr(), p.To.Addr(), 0
	for data := range slices.Chunk(p.Payload, size&^7) {
		var more uint16
		if offset+len(data) < len(p.Payload) {
			more = 1
		}
		piece := p
		if from.Is4() {
			piece.Payload = ipv4(from, to, p.proto, id, more<<13|uint16(offset/8), data)
		} else {
			header := be.AppendUint32(be.AppendUint16([]byte{p.proto, 0}, uint16(offset)|more), uint32(id))
			piece.Payload = ipPacket(from, to, protoFragment, 0, append(header, data...))
		}
		pieces = append(pieces, piece)
		offset += len(data)
	}
	return pieces
}

// portUnreachable returns the ICMP error that quotes an IP packet.
func portUnreachable(quoted packet, id uint16) packet {
	from, to := quoted.To.Addr(), quoted.From.Addr()
	if from.Is4() {
		icmp := append([]byte{3, 3, 0, 0, 0, 0, 0, 0}, quoted.Payload[:min(548, len(quoted.Payload))]...)
		be.PutUint16(icmp[2:], checksum(icmp))
		return quoted.reversed().carrying(ipPacket(from, to, protoICMP, id, icmp))
	}
	icmp := append([]byte{1, 4, 0, 0, 0, 0, 0, 0}, quoted.Payload[:min(1232, len(quoted.Payload))]...)
	return quoted.reversed().carrying(ipPacket(from, to, protoICMPv6, id, setChecksum(icmp, 2, from, to, protoICMPv6)))
}

// tap is the capture point.
func (st *stack) tap(p packet, emit func(packet)) {
	if p.Damage.Missed {
		return
	}
	emit(p)
	if !st.has(twice) {
		return
	}
	again := p.carrying(p.Payload)
	again.At, again.Damage, again.second = p.At+20*time.Microsecond, p.Damage, true
	if st.has(twoHops) && st.link.linkType != linkExportedPDU {
		again.Payload = forwarded(p.Payload)
	}
	emit(again)
}

// forwarded returns an IP packet as it leaves a router.
func forwarded(ip []byte) []byte {
	ip = slices.Clone(ip)
	if isIPv6(ip) {
		ip[7]--
		return ip
	}
	ip[8]--
	ip[10], ip[11] = 0, 0
	be.PutUint16(ip[10:], checksum(ip[:20]))
	return ip
}

func isIPv6(ip []byte) bool { return ip[0]>>4 == 6 }

// byVersion chooses by the version of an IP packet.
func byVersion[T any](ip []byte, v4, v6 T) T {
	if isIPv6(ip) {
		return v6
	}
	return v4
}
