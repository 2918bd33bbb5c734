package scenario

import (
	"encoding/binary"
	"net/netip"
	"time"

	"mccheck/internal/scenario/carry"
)

// A side's ports, as offsets from its first.
const (
	audioPort   = 0
	videoPort   = 2
	controlPort = 4
)

const (
	audioPayloadType = 99
	videoPayloadType = 98
	packetTime       = 20 * time.Millisecond
	rtpPayloadSize   = 61 // one frame of AMR-WB at 23.85 kbit/s
)

func (d *Side) port(offset uint16) netip.AddrPort {
	return netip.AddrPortFrom(d.media.Addr(), d.media.Port()+offset)
}

func (d *Side) mediaRoute(offset uint16, kind carry.Kind) carry.Datagram {
	return carry.Datagram{From: d.port(offset), To: d.peer().port(offset), Uplink: d.uplink, Kind: kind}
}

// burst is a run of RTP packets, made only as the capture is written.
type burst struct {
	payloadType    byte
	ticks          int // of the RTP clock for each packet
	ssrc           uint32
	first, packets int
}

func (b *burst) bytes() []byte { return b.packet(0) }

func (b *burst) clone() content {
	c := *b
	return &c
}

func (b *burst) packet(i int) []byte {
	p := make([]byte, 12+rtpPayloadSize)
	p[0], p[1] = 0x80, b.payloadType
	if i == 0 {
		p[1] |= 0x80 // the marker
	}
	binary.BigEndian.PutUint16(p[2:], uint16(b.first+i))
	binary.BigEndian.PutUint32(p[4:], uint32((b.first+i)*b.ticks))
	binary.BigEndian.PutUint32(p[8:], b.ssrc)
	p[12], p[13] = 0xf4, 0x40 // AMR-WB: no mode request, one good frame of mode 8
	if b.payloadType == videoPayloadType {
		p[12], p[13] = 0x0c, 0xff // H.264 filler data
	}
	return p
}

// Talk sends RTP for a duration, a packet every 20 ms, as one message labelled "RTP": audio in MCPTT, video in MCVideo.
func (d *Side) Talk(duration time.Duration) *Message {
	if d.call.service == MCVideo {
		return d.stream(videoPort, &burst{payloadType: videoPayloadType, ticks: 1800}, duration)
	}
	return d.Audio(duration)
}

// Audio is [Side.Talk] on the audio line of either service.
func (d *Side) Audio(duration time.Duration) *Message {
	return d.stream(audioPort, &burst{payloadType: audioPayloadType, ticks: 320}, duration)
}

func (d *Side) stream(port uint16, b *burst, duration time.Duration) *Message {
	b.ssrc, b.first, b.packets = d.SSRC, d.rtpSent, max(1, int(duration/packetTime))
	d.rtpSent += b.packets
	m := d.ue.s.send("RTP", d.mediaRoute(port, carry.RTP), b)
	d.ue.s.now = m.end() + Gap
	return m
}

// SetSSRC sets the SSRC in the header of a control message or of a burst's packets.
func (m *Message) SetSSRC(ssrc uint32) *Message {
	if b, ok := m.content.(*burst); ok {
		b.ssrc = ssrc
	} else {
		contentOf[*appPacket](m).ssrc = ssrc
	}
	return m
}
