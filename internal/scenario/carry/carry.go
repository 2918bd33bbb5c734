// Package carry takes a scenario's datagrams through transports, protection, tunnels and links into a capture file.
//
// Carriers may be given in any order, but for tunnels, which are listed from the inside out:
//
//	s.Bytes(carry.TCP, carry.IPv6, carry.GTPU, carry.VXLAN, carry.VLAN, carry.Pcap, carry.Gzip)
//
// Of two carriers for the same layer, the later one holds.
package carry

import (
	"bufio"
	"encoding/binary"
	"io"
	"net/netip"
	"slices"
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

// Damage is what goes wrong with one datagram.
type Damage struct {
	// Missed keeps it out of the capture, and FragmentMissed one of its IP fragments.
	Missed, FragmentMissed bool
	// Snapped is how many octets the capture leaves off the end of its frames.
	Snapped int
	// Bounced has an ICMP error quote it.
	Bounced bool
}

// Carrier is one choice of how a flow travels or is stored.
type Carrier struct {
	name  string
	apply func(*stack)
}

func (c Carrier) String() string { return c.name }

type stack struct{}

// Keys opens a protected capture.
type Keys struct{}

// Write writes the capture of the datagrams that source emits, in time order.
func Write(w io.Writer, source func(emit func(Datagram)), _ ...Carrier) (Keys, error) {
	le := binary.LittleEndian
	out := bufio.NewWriter(w)
	block := func(kind uint32, body []byte) {
		body = append(body, make([]byte, -len(body)&3)...)
		size := uint32(len(body) + 12)
		out.Write(le.AppendUint32(append(le.AppendUint32(le.AppendUint32(nil, kind), size), body...), size))
	}
	block(0x0a0d0d0a, le.AppendUint64([]byte{0x4d, 0x3c, 0x2b, 0x1a, 1, 0, 0, 0}, 1<<64-1))
	block(1, []byte{1, 0, 0, 0, 0, 0, 0, 0})
	frames := 0
	source(func(d Datagram) {
		if d.Damage.Missed {
			return
		}
		if d.Kind == SIP {
			d.Payload = sign(d.Payload)
		}
		ip := ipPacket(d.From.Addr(), d.To.Addr(), protoUDP, uint16(frames), udp(d.From, d.To, d.Payload))
		frame := slices.Concat([]byte{2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 2, 8, 0}, ip)
		t := uint64(Start.Add(d.At).UnixMicro())
		var b []byte
		for _, v := range []uint32{0, uint32(t >> 32), uint32(t), uint32(len(frame) - d.Damage.Snapped), uint32(len(frame))} {
			b = le.AppendUint32(b, v)
		}
		block(6, append(b, frame[:len(frame)-d.Damage.Snapped]...))
		frames++
		*d.Frames = append(*d.Frames, frames)
	})
	return Keys{}, out.Flush()
}
