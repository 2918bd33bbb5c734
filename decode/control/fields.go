package control

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// A field is an ID, a length that counts the value alone, the value, and zeros up to a
// multiple of four octets (TS 24.380 8.1.3, TS 24.581 9.1.3):
//
//	+---------------+---------------+--- - - ---+--- - - ---+
//	|   ID < 192    |    length     |   value   |   zeros   |
//	+---------------+---------------+--- - - ---+--- - - ---+
//	+---------------+-------------------------------+--- - - ---+--- - - ---+
//	|   ID >= 192   |            length             |   value   |   zeros   |
//	+---------------+-------------------------------+--- - - ---+--- - - ---+
const firstLongID = 192

// readFields sets m.Fields, and returns what is left where no further field fits.
func (m *Message) readFields(data []byte) []byte {
	// Fields are gathered on the stack, so that the slice which is kept has no spare room.
	var room [12]Field
	fields := room[:0]
	for zeros := len(data) - len(bytes.TrimRight(data, "\x00")); len(data) > zeros; {
		value, rest, ok := cutField(data)
		if !ok {
			break
		}
		row := fieldRow(m.Name, data[0], value)
		fields = append(fields, Field{ID: data[0], Kind: row.kind, Name: row.name, Value: value})
		data = rest
	}
	if len(fields) > 0 {
		m.Fields = make([]Field, len(fields))
		copy(m.Fields, fields)
		m.giveContext()
	}
	return data
}

func cutField(data []byte) (value, rest []byte, ok bool) {
	var start, end int
	switch {
	case len(data) >= 2 && data[0] < firstLongID:
		start, end = 2, 2+int(data[1])
	case len(data) >= 3:
		start, end = 3, 3+int(binary.BigEndian.Uint16(data[1:]))
	}
	if start == 0 || end > len(data) {
		return nil, nil, false
	}
	return data[start:end:end], data[min((end+3)&^3, len(data)):], true
}

// giveContext tells the fields whose meaning depends on the rest of the message what they need.
func (m *Message) giveContext() {
	var acked nameSet
	for i := range m.Fields {
		switch f := &m.Fields[i]; f.Kind {
		case RejectCause:
			f.causes = causesOf(m.Type)
		case Indicator:
			f.video = m.Name != MCPT
		case MessageType:
			if acked == 0 {
				acked = m.ackedNames()
			}
			f.acked = acked
		}
	}
}

// ackedNames returns the names that the message which an Ack answers may have had.
func (m *Message) ackedNames() nameSet {
	if m.Name == MCPT {
		return setOf(MCPT)
	}
	if name := Name(m.Text(MessageName)); name.Unicast() {
		return setOf(name)
	}
	switch source, known := m.Number(Source); {
	case !known:
		return setOf(MCV0) | setOf(MCV1) | setOf(MCV2)
	case source == 0:
		return setOf(MCV1) | setOf(MCV2)
	}
	return setOf(MCV0) | setOf(MCV2)
}

// nameSet has a bit for each unicast name.
type nameSet uint8

func setOf(name Name) nameSet { return 1 << slices.Index(names[:], name) }

func (m *Message) checkFields() {
	if m.Type == "" || !m.Name.Unicast() {
		return
	}
	for _, f := range m.Fields {
		if !f.WellFormed() {
			m.flag(BadField, f.Kind, "%s has %d octets, which are not %s", f.Name, len(f.Value), f.Kind.layout())
		}
	}
	if m.Cut {
		return
	}
	for _, kind := range m.Type.Definition().Required {
		if !slices.ContainsFunc(m.Fields, func(f Field) bool { return f.Kind == kind }) {
			m.flag(MissingField, kind, "the %s field is missing", fieldName(m.Name, kind))
		}
	}
}
