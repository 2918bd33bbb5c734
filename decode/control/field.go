package control

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// Field is one field of a message. The accessors return zero values for a field that
// is malformed or of another layout.
type Field struct {
	ID uint8
	// These three are what String needs to know of the message.
	causes causeTable
	acked  nameSet
	video  bool
	// Kind is empty for an unknown ID.
	Kind Kind
	// Name is as in the specification, such as "Floor Priority", or else "Field 77".
	Name string
	// Value has no ID, length or padding.
	Value []byte
}

// WellFormed reports whether the value has the layout of its kind. That of an unknown field always has.
func (f Field) WellFormed() bool {
	switch n := len(f.Value); f.Kind.layout() {
	case oneOctet:
		return n == 1 || n == 2
	case octetSpare, twoOctets:
		return n == 2
	case wordSpare:
		return n == 6
	case causeText:
		return n >= 2
	case typedValue:
		return n >= 1
	case trackLayout:
		return n >= 2 && 2+int(f.Value[1]) <= n
	case countedTexts:
		_, ok := f.texts()
		return ok
	}
	return true
}

// Number returns the numeric value, as the comments of the kinds describe it.
func (f Field) Number() (uint32, bool) {
	if !f.WellFormed() || f.Kind == MessageName {
		return 0, false
	}
	switch f.Kind {
	case QueueInfo:
		return uint32(f.Value[0]), true
	case Result: // implementations disagree on which octet holds it
		return uint32(min(f.Value[0]|f.Value[1], 1)), true
	}
	switch f.Kind.layout() {
	case oneOctet, octetSpare, typedValue, trackLayout:
		return uint32(f.Value[0]), true
	case twoOctets, causeText:
		return uint32(binary.BigEndian.Uint16(f.Value)), true
	case wordSpare:
		return binary.BigEndian.Uint32(f.Value), true
	}
	return 0, false
}

// Text returns the URI, phrase or name that the field holds.
func (f Field) Text() string {
	switch {
	case !f.WellFormed():
		return ""
	case f.Kind.layout() == plainText:
		return text(f.Value)
	case f.Kind == RejectCause:
		return text(f.Value[2:])
	case f.Kind == SessionIdentity:
		return text(f.Value[1:])
	case f.Kind == MessageName:
		return text(f.Value[:4])
	case f.Kind == TrackInfo:
		return text(f.Value[2 : 2+int(f.Value[1])])
	}
	return ""
}

// text drops the padding that some senders count into the length.
func text(value []byte) string { return string(bytes.TrimRight(value, "\x00")) }

// List returns the entries of a list field.
func (f Field) List() []string {
	switch n := len(f.Value); {
	case f.Kind.layout() == countedTexts:
		list, _ := f.texts()
		return list
	case f.Kind == SSRCs && n >= 2:
		// One or two spare octets follow the count.
		if start := n - 4*int(f.Value[0]); start == 2 || start == 3 {
			return words(f.Value[start:])
		}
	case f.Kind == Locations && n >= 1:
		return locationList(f.Value)
	case f.Kind == TrackInfo && f.WellFormed():
		// The participant type may or may not be padded, so count from the end.
		afterType := n - 2 - int(f.Value[1])
		return words(f.Value[n-afterType&^3:])
	}
	return nil
}

func words(data []byte) []string {
	var list []string
	for ; len(data) >= 4; data = data[4:] {
		list = append(list, fmt.Sprintf("0x%x", data[:4]))
	}
	return list
}

func (f Field) texts() ([]string, bool) {
	list, ok := readTexts(f.Value, 1)
	if !ok && f.Kind == QueuedUsers { // its figure shows two-octet lengths, and its text one-octet ones
		return readTexts(f.Value, 2)
	}
	return list, ok
}

// readTexts reads a count, and then a length and a text for each entry.
func readTexts(data []byte, lengthSize int) ([]string, bool) {
	if len(data) == 0 {
		return nil, false
	}
	var list []string
	count, data := data[0], data[1:]
	for range count {
		if len(data) < lengthSize {
			return nil, false
		}
		end := lengthSize + int(data[lengthSize-1])
		if end > len(data) || !allZero(data[:lengthSize-1]) {
			return nil, false
		}
		list, data = append(list, text(data[lengthSize:end])), data[end:]
	}
	if !allZero(data) {
		return nil, false
	}
	return list, true
}
