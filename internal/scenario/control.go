package scenario

import (
	"encoding/binary"
	"fmt"
	"slices"

	"mccheck/internal/scenario/carry"
)

const ackBit = 0x10

// appPacket is a control message: an RTCP APP packet.
type appPacket struct {
	name    string
	subtype byte
	ssrc    uint32
	fields  []Field
}

func (p *appPacket) bytes() []byte {
	b := binary.BigEndian.AppendUint32([]byte{0x80 | p.subtype, 204, 0, 0}, p.ssrc)
	b = append(b, p.name...)
	for _, f := range p.fields {
		b = f.appendTo(b)
	}
	binary.BigEndian.PutUint16(b[2:], uint16(len(b)/4-1))
	return b
}

func (p *appPacket) clone() content {
	c := *p
	c.fields = slices.Clone(p.fields)
	return &c
}

func (p *appPacket) index(id FieldID) int {
	return slices.IndexFunc(p.fields, func(f Field) bool { return f.ID == id })
}

// Send sends a control message with its usual fields, which those given replace or add to.
func (d *Side) Send(kind Control, fields ...Field) *Message {
	l, ok := layouts[kind]
	if !ok {
		panic(fmt.Sprintf("scenario: no control message is named %q", kind))
	}
	p := &appPacket{name: l.name, subtype: l.subtype, ssrc: d.SSRC}
	for _, id := range l.fields {
		if f, ok := d.defaultField(kind, id); ok {
			p.fields = append(p.fields, f)
		}
	}
	m := d.ue.s.send(string(kind), d.mediaRoute(controlPort, carry.Control), p)
	if kind != FloorAck && kind != TransmissionControlAck {
		d.lastControl = m
	}
	return m.Set(fields...)
}

// SendBytes sends any payload on the control channel, labelled "bytes".
func (d *Side) SendBytes(payload []byte) *Message {
	return d.ue.s.send("bytes", d.mediaRoute(controlPort, carry.Control), raw(payload))
}

// Ack answers the other side's latest control message with a Floor Ack, Transmission Control Ack or Acknowledge.
// Its Message Type has no ack bit.
func (d *Side) Ack() *Message {
	switch d.acknowledged().name {
	case "MCPC":
		return d.Send(Acknowledge)
	case "MCPT":
		return d.Send(FloorAck)
	}
	return d.Send(TransmissionControlAck)
}

// acknowledged returns the message that an Ack names: the other side's latest, or else a grant.
func (d *Side) acknowledged() *appPacket {
	if last := d.peer().lastControl; last != nil {
		if p, ok := last.content.(*appPacket); ok {
			return p
		}
	}
	grant := layouts[FloorGranted]
	if d.call.service == MCVideo {
		grant = layouts[TransmissionGranted]
	}
	return &appPacket{name: grant.name, subtype: grant.subtype}
}

// AskAck sets the ack bit of a control message.
func (m *Message) AskAck() *Message {
	contentOf[*appPacket](m).subtype |= ackBit
	return m
}

// NoAck clears the ack bit of a control message.
func (m *Message) NoAck() *Message {
	contentOf[*appPacket](m).subtype &^= ackBit
	return m
}

// SetCode sets the four-letter name and the subtype of a control message, and keeps its fields.
func (m *Message) SetCode(name string, subtype byte) *Message {
	p := contentOf[*appPacket](m)
	p.name, p.subtype = name, subtype
	return m
}

// Set replaces or adds fields of a control message.
func (m *Message) Set(fields ...Field) *Message {
	p := contentOf[*appPacket](m)
	for _, f := range fields {
		if i := p.index(f.ID); i >= 0 {
			p.fields[i] = f
		} else {
			p.fields = append(p.fields, f)
		}
	}
	return m
}

// Remove removes a field of a control message.
func (m *Message) Remove(id FieldID) *Message {
	p := contentOf[*appPacket](m)
	i := p.index(id)
	if i < 0 {
		m.fail("it has no field %d", id)
	}
	p.fields = slices.Delete(p.fields, i, i+1)
	return m
}
