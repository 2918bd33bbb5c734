package protect

import (
	"bytes"
	"encoding/binary"

	"mccheck/decode/control"
)

// Control decodes an RTCP payload, clear or SRTCP, with several messages or one. Protected
// messages that no key opens come back Sealed. Nothing shows that those are mission
// critical: the caller drops the ones that are not on a control channel.
func (k *Keyring) Control(payload []byte, cut bool) []*control.Message {
	// Ciphertext does not spell a name, so whatever has one is in clear.
	messages := control.Parse(payload, cut)
	if len(messages) > 0 {
		return messages
	}
	if len(payload) >= appHeaderSize && isClear(payload) && hasName(payload) {
		return nil // another application's
	}
	for rest := payload; len(rest) >= appHeaderSize && isRTCP(rest); {
		if p, after, ok := cutPacket(rest); ok {
			messages, rest = append(messages, k.decode(p, cut)...), after
			continue
		}
		if isAPP(rest) && looksEncrypted(rest, cut) {
			m := sealed(rest)
			m.Cut, m.WrongKey = cut, !cut && len(k.masters) > 0
			m.HidesMore = len(rest)-firstSize(rest) >= appHeaderSize+smallestTrailer
			messages = append(messages, m)
		}
		break
	}
	return messages
}

func (k *Keyring) decode(p packet, cut bool) []*control.Message {
	plain, wrong := k.open(p)
	if plain != nil {
		messages := control.Parse(plain, false)
		for _, m := range messages {
			m.Protected = true
		}
		return messages
	}
	if !p.startsWithAPP() {
		return nil
	}
	m := sealed(p.data)
	// What was taken for the trailer of a cut packet may be none.
	m.Cut, m.WrongKey, m.HidesMore = cut, wrong && !cut, p.hidesMore()
	return []*control.Message{m}
}

// looksEncrypted judges an APP packet without a GCM trailer: it is cut, or under another suite.
func looksEncrypted(data []byte, cut bool) bool {
	if !cut && isClear(data) {
		return false
	}
	index, encrypted := indexAt(data, firstSize(data)+indexSize) // RFC 3711 3.4 has the index before the tag
	return !hasName(data) || encrypted && index < smallIndex
}

func sealed(data []byte) *control.Message {
	return &control.Message{
		Raw: bytes.Clone(data), Subtype: data[0] & 0x1f, SSRC: binary.BigEndian.Uint32(data[4:]),
		Protected: true, Sealed: true,
	}
}
