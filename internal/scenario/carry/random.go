package carry

import "math/rand/v2"

// choice is a set of carriers of which a random stack has one, so many times in a hundred.
type choice struct {
	percent  int
	carriers []Carrier
}

func choices() []choice {
	tunnels := []Carrier{GTPU, GTPUExtended, GRE, ERSPAN, VXLAN, IPInIP, ESPTunnel}
	tcpHabits := []Carrier{TCP, TCPSegmented, TCPReordered, TCPOverlapping, TCPRetransmitted, TCPCoalesced, TCPKeepAlives, TCPNoHandshake}
	return []choice{
		{25, []Carrier{SRTCP, SRTCPByCSK}},
		{15, []Carrier{EncryptedXML}},
		{30, tcpHabits}, {20, tcpHabits}, {20, tcpHabits},
		{20, []Carrier{TLS12, TLS12AES256, TLS12ChaCha, TLS13, TLS13AES256, TLS13ChaCha}},
		{25, []Carrier{ESPNull, ESPGCM, ESPCBC, ESP3DES}},
		{20, []Carrier{ESPInUDP}},
		{35, []Carrier{IPv6, IPv6Options}},
		{15, []Carrier{NAT}},
		{30, []Carrier{Fragments, FragmentsReversed}},
		{10, []Carrier{ICMPQuotes}},
		{45, tunnels}, {20, tunnels},
		{20, []Carrier{OuterIPv6}},
		{25, []Carrier{OuterFragments}},
		{20, []Carrier{Noise}},
		{20, []Carrier{OutOfOrder}},
		{90, []Carrier{Ethernet, VLAN, QinQ, PPPoE, MPLS, SLL, SLL2, Raw, Loopback, ExportedPDU}},
		{20, []Carrier{Twice, TwoHops}},
		{70, []Carrier{Pcap, Sections, Interfaces, EmbeddedSecrets}},
		{30, []Carrier{BigEndian}},
		{40, []Carrier{Nanoseconds, BinaryTime}},
		{25, []Carrier{Gzip, Zstd, LZ4}},
	}
}

// RandomStack returns carriers that lose nothing: with its [Keys], the capture holds the whole flow.
// The same seed gives the same stack.
func RandomStack(seed uint64) []Carrier {
	r := rand.New(rand.NewPCG(seed, 0))
	var stack []Carrier
	for _, c := range choices() {
		if r.IntN(100) < c.percent {
			stack = append(stack, c.carriers[r.IntN(len(c.carriers))])
		}
	}
	return stack
}
