// Package control decodes the RTCP APP messages of TS 24.380 (MCPTT floor control
// and pre-established session call control) and TS 24.581 (MCVideo transmission control).
//
// A malformed message is returned with its defects, and unknown fields are kept.
// Every function is safe for concurrent use.
package control

import (
	"fmt"
	"slices"
)

// The parts of a subtype.
const (
	ackBit   = 0x10
	codeBits = 0x0f
)

// Message is one APP packet.
type Message struct {
	// Raw is the APP packet, decrypted if a key opened it.
	Raw []byte
	// Name is empty if Sealed.
	Name Name
	// Type is empty if Sealed, or if the subtype is unknown.
	Type Type
	// Fields is in the order sent, unknown and malformed ones included.
	Fields []Field
	// Defects holds none that is only due to a cut or to encryption.
	Defects []Defect
	SSRC    uint32
	// Subtype has five bits, the ack bit among them.
	Subtype uint8
	// Cut says that the capture ended inside this packet, so fields may be missing.
	Cut bool
	// Protected says that the message came in SRTCP.
	Protected bool
	// Sealed says that it was not opened: only Subtype and SSRC are known.
	Sealed bool
	// WrongKey says that it is Sealed although a key was given.
	WrongKey bool
	// HidesMore says that it is Sealed together with further messages, of which nothing is known.
	HidesMore bool
}

// Title returns the Type, or what is known in its place: "MCPT subtype 12" or "Protected message, subtype 4".
func (m *Message) Title() string {
	switch {
	case m.Type != "":
		return string(m.Type)
	case m.Sealed:
		return fmt.Sprintf("Protected message, subtype %d", m.Subtype)
	}
	return fmt.Sprintf("%s subtype %d", m.Name, m.Subtype)
}

// AckRequested reports whether the subtype has the bit that asks for an acknowledgement.
func (m *Message) AckRequested() bool { return m.Subtype&ackBit != 0 }

// Code returns the low four bits of the subtype.
func (m *Message) Code() uint8 { return m.Subtype & codeBits }

// Field returns the first well-formed field of a kind.
func (m *Message) Field(k Kind) (Field, bool) {
	for _, f := range m.Fields {
		if f.Kind == k && f.WellFormed() {
			return f, true
		}
	}
	return Field{}, false
}

// Number returns the Number of the first well-formed field of a kind.
func (m *Message) Number(k Kind) (uint32, bool) {
	f, _ := m.Field(k)
	return f.Number()
}

// Text returns the Text of the first well-formed field of a kind, or "".
func (m *Message) Text(k Kind) string {
	f, _ := m.Field(k)
	return f.Text()
}

// Malformed reports whether a receiver would drop the whole message, and not just a field.
func (m *Message) Malformed() bool {
	return slices.ContainsFunc(m.Defects, func(d Defect) bool {
		return d.Kind == BadFraming || d.Kind == UnknownSubtype
	})
}

// DefectKind is a way to break the coding rules.
type DefectKind string

// The kinds of defect. The first two make a message Malformed.
const (
	// BadFraming is a wrong version, or a packet or field length that does not fit the data.
	BadFraming DefectKind = "bad-framing"
	// UnknownSubtype includes the ack bit on a message that cannot carry it.
	UnknownSubtype DefectKind = "unknown-subtype"
	// BadField is a known field whose value does not have its layout.
	BadField DefectKind = "bad-field"
	// MissingField is the absence of a field that the Definition requires.
	MissingField DefectKind = "missing-field"
	// AckOfAck is a Floor Ack that asks for an acknowledgement, which only early clients define.
	AckOfAck DefectKind = "ack-of-ack"
	// Padded is the padding flag, or zeros after the last field or packet.
	Padded DefectKind = "padded"
	// InCompound is a message that shares its datagram with an RTCP report.
	InCompound DefectKind = "in-compound"
)

// Defect is one breach of the coding rules.
type Defect struct {
	Kind DefectKind
	// Field is the field at fault in a BadField or a MissingField.
	Field Kind
	Text  string
}

// maxDefects keeps the record of a badly damaged message brief.
const maxDefects = 4

func (m *Message) flag(kind DefectKind, field Kind, format string, args ...any) {
	if len(m.Defects) < maxDefects || kind == BadFraming {
		m.Defects = append(m.Defects, Defect{Kind: kind, Field: field, Text: fmt.Sprintf(format, args...)})
	}
}
