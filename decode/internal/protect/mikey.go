package protect

import (
	"bytes"
	"encoding/base64"

	"golang.org/x/crypto/cryptobyte"
)

// keyInfo is what a MIKEY message shows in clear of the key that it carries.
type keyInfo struct {
	id   uint32
	rand string
}

// isCSK reads the purpose tag, the top four bits of a key ID.
func (i keyInfo) isCSK() bool { return i.id>>28 == 2 }

const mikeyVersion = 1

// Payload types, from RFC 3830 6.1, RFC 6043 6.1 and RFC 6509 4.1.
const (
	timePayload      = 5
	idPayload        = 6
	certPayload      = 7
	policyPayload    = 10
	randPayload      = 11
	idRolePayload    = 14
	extensionPayload = 21
	sakkePayload     = 26
)

// parseMIKEY reads the header, and walks the payloads up to the RAND:
//
//	+---------------+---------------+---------------+-+-------------+
//	|  version = 1  |   data type   | next payload  |V|  PRF func   |
//	+---------------+---------------+---------------+-+-------------+
//	|                    CSB ID, which is the key ID                |
//	+---------------+---------------+-------------------------------+
//	|      #CS      |   map type    |           map info            :
//	+---------------+---------------+-------------------------------+
//	: payloads, each of which starts with the type of the next      :
func parseMIKEY(data []byte) (keyInfo, bool) {
	if len(data) > 0 && data[0] != mikeyVersion {
		text := bytes.TrimPrefix(bytes.Join(bytes.Fields(data), nil), []byte("mikey"))
		// What precedes a bad character is still decoded, and may be enough.
		data, _ = base64.RawStdEncoding.AppendDecode(nil, bytes.TrimRight(text, "="))
	}
	s := cryptobyte.String(data)
	var info keyInfo
	var version, next uint8
	ok := s.ReadUint8(&version) && version == mikeyVersion && s.Skip(1) && s.ReadUint8(&next) && s.Skip(1) &&
		s.ReadUint32(&info.id) && skipSessionMap(&s)
	for ok && next != randPayload {
		payload := next
		ok = s.ReadUint8(&next) && skipPayload(&s, payload)
	}
	var rand cryptobyte.String
	if !ok || !s.Skip(1) || !s.ReadUint8LengthPrefixed(&rand) {
		return keyInfo{}, false
	}
	info.rand = string(rand)
	return info, true
}

func skipSessionMap(s *cryptobyte.String) bool {
	const srtpMap, emptyMap, genericMap = 0, 1, 2
	var sessions, mapType uint8
	if !s.ReadUint8(&sessions) || !s.ReadUint8(&mapType) {
		return false
	}
	switch mapType {
	case srtpMap:
		return s.Skip(9 * int(sessions))
	case genericMap: // RFC 6043 6.1.1
		for range sessions {
			var policies uint8
			var skipped cryptobyte.String
			ok := s.Skip(2) && s.ReadUint8(&policies) && s.Skip(int(policies&0x7f)) &&
				s.ReadUint16LengthPrefixed(&skipped) && s.ReadUint8LengthPrefixed(&skipped)
			if !ok {
				return false
			}
		}
		return true
	}
	return mapType == emptyMap
}

// skipPayload passes what follows a payload's first octet.
func skipPayload(s *cryptobyte.String, payload uint8) bool {
	var skipped cryptobyte.String
	switch payload {
	case timePayload:
		var form uint8
		if !s.ReadUint8(&form) {
			return false
		}
		if form <= 1 { // the two 64-bit NTP forms
			return s.Skip(8)
		}
		return s.Skip(4)
	case idPayload, certPayload, extensionPayload:
		return s.Skip(1) && s.ReadUint16LengthPrefixed(&skipped)
	case policyPayload, idRolePayload, sakkePayload:
		return s.Skip(2) && s.ReadUint16LengthPrefixed(&skipped)
	}
	return false
}
