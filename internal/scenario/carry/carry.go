// Package carry takes a scenario's datagrams through transports, protection, tunnels and links into a capture file.
//
// Carriers may be given in any order, but for tunnels, which are listed from the inside out:
//
//	s.Bytes(carry.TCP, carry.IPv6, carry.GTPU, carry.VXLAN, carry.VLAN, carry.Pcap, carry.Gzip)
//
// Of two carriers for the same layer, the later one holds.
package carry

import (
	"io"
	"net/netip"
	"time"
)

// Start is the time at which a scenario's clock reads zero.
var Start = time.Date(2025, time.March, 4, 10, 0, 0, 0, time.UTC)

// Kind is the kind of a datagram's payload.
type Kind int

// The kinds.
const (
	Other Kind = iota
	SIP
	Control
	RTP
)

// Datagram is one message or media packet, as its sender hands it to the network.
type Datagram struct {
	At       time.Duration
	From, To netip.AddrPort
	// Uplink is set if a UE sends it.
	Uplink  bool
	Kind    Kind
	Payload []byte
	Damage  Damage
	// Frames, if not nil, is given the number of each frame that carries the datagram.
	Frames *[]int
}

// Damage is what goes wrong with one datagram. Over TCP, all but Missed strike its first segment.
type Damage struct {
	// Missed keeps it out of the capture, and FragmentMissed one of its IP fragments.
	Missed, FragmentMissed bool
	// Snapped is how many octets the capture leaves off the end of its frames.
	Snapped int
	// Bounced has an ICMP error quote it.
	Bounced bool
}

// Keys opens a protected capture. What the capture does not need is empty.
type Keys struct {
	// ESPSA is a Wireshark esp_sa table and TLSKeyLog an NSS key log.
	ESPSA, TLSKeyLog    string
	CSK                 []byte
	SRTCPKey, SRTCPSalt []byte
}

// packet is a datagram on its way down the layers, each of which replaces Payload by its own unit.
type packet struct {
	Datagram
	// proto is the IP protocol of Payload, from the transport layer on.
	proto byte
	// joined is the Frames of a second message in the same packet.
	joined *[]int
	// second marks the second sighting of a packet.
	second bool
}

// carrying returns a packet of the same flow and time that is no part of the message.
func (p packet) carrying(payload []byte) packet {
	p.Payload, p.Damage, p.Frames, p.joined = payload, Damage{}, nil, nil
	return p
}

func (p packet) reversed() packet {
	p.From, p.To, p.Uplink = p.To, p.From, !p.Uplink
	return p
}

// stream emits packets in time order.
type stream func(emit func(packet))

// layer turns one packet into any number.
type layer func(p packet, emit func(packet))

func (s stream) through(layers ...layer) stream {
	return func(emit func(packet)) {
		for i := len(layers) - 1; i >= 0; i-- {
			next := emit
			emit = func(p packet) { layers[i](p, next) }
		}
		s(emit)
	}
}

// Write writes the capture of the datagrams that source emits, in time order.
func Write(w io.Writer, source func(emit func(Datagram)), carriers ...Carrier) (Keys, error) {
	st := newStack(carriers)
	var keys Keys
	packets := stream(func(emit func(packet)) {
		source(func(d Datagram) { emit(packet{Datagram: d}) })
	})
	packets = packets.through(st.selectPlane, st.rewriteSIP(&keys), st.protectControl(&keys), st.readdress)
	if st.link.linkType != linkExportedPDU {
		packets = st.coalesce(packets).through(st.transport(&keys), st.protectIP(&keys), st.network(), st.addOptions, st.addNoise())
		for depth, t := range st.tunnels {
			packets = packets.through(st.tunnelLayer(t, depth))
		}
	}
	err := st.writeFile(w, st.shuffle(packets.through(st.tap)), &keys)
	return keys, err
}
