package carry

import (
	"fmt"
	"net/netip"
	"slices"
	"time"
)

// What else a real capture point sees.
var (
	// OutOfOrder writes every third frame after the next one, if that follows closely. The times stay true.
	OutOfOrder = flagged("OutOfOrder", outOfOrder)
	// Noise adds a UE's DNS, HTTPS and VPN traffic with other servers.
	Noise = flagged("Noise", noise)
)

// shuffle imitates a capture from several queues. The frames of one datagram keep their order, so that the last completes it.
func (st *stack) shuffle(in stream) stream {
	if !st.has(outOfOrder) {
		return in
	}
	const closely = 25 * time.Millisecond
	return func(emit func(packet)) {
		var held []packet // at most one
		number := 0
		in(func(p packet) {
			number++
			switch {
			case len(held) == 0 && number%3 == 0 && !st.has(twice):
				held = []packet{p}
				return
			case len(held) == 1 && p.At > held[0].At && p.At-held[0].At <= closely:
				emitAll(emit, []packet{p, held[0]})
			default:
				emitAll(emit, append(held, p))
			}
			held = nil
		})
		emitAll(emit, held)
	}
}

// addNoise follows each SIP packet of a UE, in IP, with packets that begin like RTP, TLS and ESP.
func (st *stack) addNoise() layer {
	var sent uint16
	return func(p packet, emit func(packet)) {
		emit(p)
		if !st.has(noise) || p.Kind != SIP || !p.Uplink {
			return
		}
		other := netip.AddrFrom4([4]byte{203, 0, 113, 80})
		if p.From.Addr().Is6() {
			other = toIPv6(other)
		}
		sent++
		ue, random := netip.AddrPortFrom(p.From.Addr(), 50000+sent), madeUp(fmt.Sprint("noise", sent), 96)
		query := udp(ue, netip.AddrPortFrom(other, 53), []byte("\x80\x60\x01\x00\x00\x01\x00\x00\x00\x00\x00\x00\x07example\x03org\x00\x00\x01\x00\x01"))
		https := p.carrying(record(recordData, random))
		https.From, https.To = ue, netip.AddrPortFrom(other, 443)
		https = (&connection{}).segment(https, 1, tcpPSH)
		vpn := slices.Concat([]byte{0, 0, 1, 0, 0, 0, byte(sent >> 8), byte(sent)}, random)
		for i, payload := range [][]byte{query, https.Payload, vpn} {
			next := p.carrying(ipPacket(ue.Addr(), other, []byte{protoUDP, protoTCP, protoESP}[i], 0, payload))
			next.Kind = Other
			emit(next)
		}
	}
}
