package control

import (
	"bytes"
	"encoding/binary"

	"github.com/pion/rtcp"
)

// A message is one RTCP APP packet (TS 24.380 8.1.2, TS 24.581 9.1.2):
//
//	 0                   1                   2                   3
//	 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1
//	+---+-+-+-------+---------------+-------------------------------+
//	|V=2|P|A| code  |    PT=204     |  length in words, less one    |
//	+---+-+-+-------+---------------+-------------------------------+
//	|                             SSRC                              |
//	+---------------------------------------------------------------+
//	|                         name (ASCII)                          |
//	+---------------------------------------------------------------+
//	:                            fields                             :
//	+---------------------------------------------------------------+
//
// A, the ack bit, and the code make up the subtype. A Bearer Announcement has no SSRC word.
const (
	headerSize  = 12
	paddingBit  = 0x20
	subtypeBits = 0x1f
)

// Parse returns the mission critical APP packets of a clear RTCP payload, malformed
// ones included. It copies what it keeps. cut says that the capture holds only the
// start of the payload.
func Parse(payload []byte, cut bool) []*Message {
	var messages []*Message
	compound, trailer := false, false
	for rest := payload; len(rest) >= 4; {
		name, _ := nameOf(rest)
		if name == "" && !isRTCP(rest) {
			break
		}
		size := min(declaredSize(rest), len(rest))
		packet, after := rest[:size], rest[size:]
		trailer = !cut && isClearTrailer(after)
		switch {
		case name == "":
			compound = compound || rtcp.PacketType(rest[1]) != rtcp.TypeApplicationDefined
		case fits(packet, after, cut):
			messages = append(messages, parsePacket(packet, after, cut))
		default:
			messages, after, trailer = append(messages, parseMisframed(rest)), nil, false
		}
		if rest = after; trailer {
			break
		}
	}
	for _, m := range messages {
		m.Protected = trailer
		if compound {
			m.flag(InCompound, "", "it is part of a compound RTCP packet")
		}
	}
	return messages
}

func declaredSize(packet []byte) int { return 4 + 4*int(binary.BigEndian.Uint16(packet[2:])) }

func isRTCP(data []byte) bool {
	var h rtcp.Header
	return h.Unmarshal(data) == nil && h.Type >= 192 && h.Type <= 223 // RFC 5761 4
}

// nameOf returns the name of a mission critical APP packet and the size of its header, or "".
func nameOf(data []byte) (Name, int) {
	if len(data) < 8 || rtcp.PacketType(data[1]) != rtcp.TypeApplicationDefined {
		return "", 0
	}
	if len(data) >= headerSize {
		for _, name := range names {
			if string(data[8:12]) == string(name) {
				return name, headerSize
			}
		}
	}
	for _, name := range [...]Name{MCMC, MCSC} {
		if string(data[4:8]) == string(name) && data[0]&subtypeBits == BearerAnnouncement.Definition().Code {
			return name, 8
		}
	}
	return "", 0
}

// fits reports whether the length of a packet agrees with the data.
func fits(packet, after []byte, cut bool) bool {
	if name, _ := nameOf(packet); name == "" {
		return false
	}
	if len(packet) < declaredSize(packet) {
		return cut
	}
	return cut || allZero(after) || isRTCP(after) || isClearTrailer(after)
}

// isClearTrailer recognises the end of an SRTCP packet that is authenticated but not
// encrypted: a small index with the E flag clear, before or after the tag.
func isClearTrailer(data []byte) bool {
	const (
		gcmTag, sha1Tag = 16, 10
		// Indexes count from 0; this is below any word that starts a well-formed field.
		indexLimit = 0x20000
	)
	at := 0
	switch len(data) {
	case gcmTag + 4, gcmTag + 4 + 4, gcmTag + 4 + 8: // RFC 7714 9.3, without or with an MKI
		at = gcmTag
	case 4 + sha1Tag, 4 + 4 + sha1Tag: // RFC 3711 3.4
	default:
		return false
	}
	return binary.BigEndian.Uint32(data[at:]) < indexLimit && !allZero(data) && !isWholeRTCP(data)
}

func isWholeRTCP(data []byte) bool {
	for isRTCP(data) && declaredSize(data) <= len(data) {
		data = data[declaredSize(data):]
	}
	return len(data) == 0
}

func allZero(data []byte) bool { return len(bytes.TrimLeft(data, "\x00")) == 0 }

// newMessage reads the header, and returns the octets of the fields.
func newMessage(packet []byte) (*Message, []byte) {
	name, size := nameOf(packet)
	m := &Message{Raw: bytes.Clone(packet), Name: name, Subtype: packet[0] & subtypeBits}
	if size == headerSize {
		m.SSRC = binary.BigEndian.Uint32(packet[4:])
	}
	if version := packet[0] >> 6; version != 2 {
		m.flag(BadFraming, "", "the RTCP version is %d, not 2", version)
	}
	m.identify()
	return m, m.Raw[size:]
}

func (m *Message) identify() {
	switch d := lookup(m.Name, m.Code()); {
	case d != nil && (d.MayAsk || !m.AckRequested()):
		m.Type = d.Type
	case !m.Name.Unicast():
		// Too little is known of the bearer messages to call a subtype wrong.
	case d == nil:
		m.flag(UnknownSubtype, "", "%s has no subtype %d", m.Name, m.Subtype)
	case d.Type == FloorAck:
		m.Type = FloorAck
		m.flag(AckOfAck, "", "the Floor Ack asks for an acknowledgement (subtype %d)", m.Subtype)
	default:
		m.flag(UnknownSubtype, "", "subtype %d is a %s with the ack bit, which it cannot carry", m.Subtype, d.Type)
	}
}

func parsePacket(packet, after []byte, cut bool) *Message {
	m, data := newMessage(packet)
	m.Cut = len(packet) < declaredSize(packet)
	if packet[0]&paddingBit != 0 {
		m.flag(Padded, "", "the padding flag is set")
		if n := int(packet[len(packet)-1]); !m.Cut && n <= len(data) && n%4 == 0 {
			data = data[:len(data)-n]
		}
	}
	switch rest := m.readFields(data); {
	case m.Cut:
	case !allZero(rest):
		m.flag(BadFraming, "", "field %d runs past the end of the message", rest[0])
		return m
	case len(rest) > 0:
		m.flag(Padded, "", "%d zero octets follow the last field", len(rest))
	case len(after) > 0 && allZero(after) && !cut:
		m.flag(Padded, "", "%d zero octets follow the packet", len(after))
	}
	m.checkFields()
	return m
}

// parseMisframed takes all that is left as one message, and records no fault but the length.
func parseMisframed(rest []byte) *Message {
	m, data := newMessage(rest)
	m.flag(BadFraming, "", "the RTCP length says %d octets, but there are %d", declaredSize(rest), len(rest))
	m.readFields(data)
	return m
}
