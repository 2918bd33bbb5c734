package carry

import (
	"encoding/binary"
	"fmt"
)

// Carrier is one choice of how a flow travels or is stored.
type Carrier struct {
	name  string
	apply func(*stack)
}

func (c Carrier) String() string { return c.name }

// stack is the sum of the carriers.
type stack struct {
	flags   flag
	tls     *tlsSuite
	esp     *espSuite
	tunnels []tunnel
	link    link
	// order and ticks are the file's byte order and time resolution.
	order      binary.AppendByteOrder
	ticks      resolution
	compress   compressor
	snapLength int
	cutFrame   int
}

type flag uint64

const (
	ipv6 flag = 1 << iota
	outerIPv6
	nat
	fragments
	fragmentsReversed
	tcp
	tcpSegmented
	tcpReordered
	tcpRetransmitted
	tcpOverlapping
	tcpCoalesced
	tcpKeepAlives
	tcpNoHandshake
	embeddedSecrets
	espInUDP
	srtcpByKey
	srtcpByCSK
	encryptedXML
	icmpQuotes
	twice
	twoHops
	onlySIP
	onlyMedia
	pcap
	sections
	interfaces
	outOfOrder
	noise
	outerFragments
	ipv6Options
)

func newStack(carriers []Carrier) *stack {
	st := &stack{link: ethernetLink, order: binary.LittleEndian, ticks: microseconds}
	for _, c := range carriers {
		c.apply(st)
	}
	return st
}

func (st *stack) has(f flag) bool { return st.flags&f != 0 }

func flagged(name string, f flag) Carrier { return Carrier{name, func(st *stack) { st.flags |= f }} }

// The network. A scenario's own addresses are IPv4.
var (
	// IPv6 moves every host into 2001:db8::/96, in the SIP headers and the SDP too.
	IPv6 = flagged("IPv6", ipv6)
	// IPv6Options also puts hop-by-hop and destination options into each packet.
	IPv6Options = flagged("IPv6Options", ipv6|ipv6Options)
	// NAT shows the UEs under one public address and other ports, while their messages keep their own.
	NAT = flagged("NAT", nat)
	// Fragments splits IP packets to fit 576 octets; FragmentsReversed also sends the last fragment first.
	Fragments         = flagged("Fragments", fragments)
	FragmentsReversed = flagged("FragmentsReversed", fragments|fragmentsReversed)
	// ICMPQuotes has an ICMP error quote every SIP and control message that travels over UDP.
	ICMPQuotes = flagged("ICMPQuotes", icmpQuotes)
)

// SIP over TCP. These add up, and each implies TCP.
var (
	TCP              = flagged("TCP", tcp)
	TCPSegmented     = flagged("TCPSegmented", tcp|tcpSegmented)
	TCPReordered     = flagged("TCPReordered", tcp|tcpSegmented|tcpReordered)
	TCPOverlapping   = flagged("TCPOverlapping", tcp|tcpSegmented|tcpOverlapping)
	TCPRetransmitted = flagged("TCPRetransmitted", tcp|tcpRetransmitted)
	// TCPCoalesced puts two messages that follow each other closely into one segment.
	TCPCoalesced = flagged("TCPCoalesced", tcp|tcpCoalesced)
	// TCPKeepAlives fills pauses with TCP's probes and SIP's empty lines.
	TCPKeepAlives  = flagged("TCPKeepAlives", tcp|tcpKeepAlives)
	TCPNoHandshake = flagged("TCPNoHandshake", tcp|tcpNoHandshake)
)

// The capture point.
var (
	// Twice captures each packet on two interfaces, and TwoHops before and after a router.
	Twice   = flagged("Twice", twice)
	TwoHops = flagged("TwoHops", twice|twoHops)
	// OnlySIP and OnlyMedia write the two files of a flow that was logged apart.
	OnlySIP   = flagged("OnlySIP", onlySIP)
	OnlyMedia = flagged("OnlyMedia", onlyMedia)
)

// SnapLength keeps only the first n octets of each frame.
func SnapLength(n int) Carrier {
	return Carrier{fmt.Sprintf("SnapLength(%d)", n), func(st *stack) { st.snapLength = n }}
}

// CutInFrame ends the file in the middle of a frame.
func CutInFrame(number int) Carrier {
	return Carrier{fmt.Sprintf("CutInFrame(%d)", number), func(st *stack) { st.cutFrame = number }}
}
