package protect

import (
	"encoding/binary"

	"github.com/pion/rtcp"
)

// An SRTCP packet under AEAD_AES_128_GCM (RFC 7714 9.2):
//
//	+---+-+---------+---------------+-------------------------------+
//	|V=2|P| subtype |      PT       |  length of the first packet   |  in clear
//	+---+-+---------+---------------+-------------------------------+
//	|                             SSRC                              |  in clear
//	+---------------------------------------------------------------+
//	:          name, fields, and any further RTCP packets           :  encrypted
//	+---------------------------------------------------------------+
//	:                        tag (16 octets)                        :
//	+-+-------------------------------------------------------------+
//	|E|                        SRTCP index                          |  in clear
//	+-+-------------------------------------------------------------+
//	:                    MKI (0, 4 or 8 octets)                     :  in clear
//	+---------------------------------------------------------------+
const (
	clearSize     = 8
	appHeaderSize = 12
	tagSize       = 16
	indexSize     = 4
	encryptedFlag = 1 << 31
	// smallestTrailer is an index and the tag of HMAC-SHA1 (RFC 3711 3.4).
	smallestTrailer = indexSize + 10
	// smallIndex tells an index, which counts from 0, from ciphertext.
	smallIndex = 1 << 17
)

var mkiSizes = [...]int{4, 0, 8}

// packet is an SRTCP packet.
type packet struct {
	// data ends with the index. The MKI is not authenticated, so it can be kept apart.
	data, mki []byte
}

func (p packet) ssrc() uint32        { return binary.BigEndian.Uint32(p.data[4:]) }
func (p packet) startsWithAPP() bool { return isAPP(p.data) }

func (p packet) keyID() (uint32, bool) {
	if len(p.mki) == 0 {
		return 0, false
	}
	return binary.BigEndian.Uint32(p.mki), true
}

// hidesMore reports whether the ciphertext has room for a message after the first.
func (p packet) hidesMore() bool {
	return len(p.data)-tagSize-indexSize-firstSize(p.data) >= appHeaderSize
}

func isRTCP(data []byte) bool {
	var h rtcp.Header
	return len(data) >= clearSize && h.Unmarshal(data) == nil && h.Type >= 192 && h.Type <= 223 // RFC 5761 4
}

func isAPP(data []byte) bool {
	return isRTCP(data) && rtcp.PacketType(data[1]) == rtcp.TypeApplicationDefined
}

func firstSize(data []byte) int { return 4 + 4*int(binary.BigEndian.Uint16(data[2:])) }

// isClear reports whether the lengths of RTCP packets cover data exactly. A trailer's never do.
func isClear(data []byte) bool {
	for isRTCP(data) && firstSize(data) <= len(data) {
		data = data[firstSize(data):]
	}
	return len(data) == 0
}

// indexAt returns the index that ends at end, if its E flag is set.
func indexAt(data []byte, end int) (uint32, bool) {
	if end < clearSize+indexSize || end > len(data) {
		return 0, false
	}
	word := binary.BigEndian.Uint32(data[end-indexSize:])
	return word &^ encryptedFlag, word&encryptedFlag != 0
}

// cutPacket finds the trailer of the SRTCP packet that data starts with. Something is
// left only where a sender has protected the messages of one datagram one by one.
func cutPacket(data []byte) (p packet, rest []byte, ok bool) {
	end := firstSize(data) + tagSize + indexSize
	if index, encrypted := indexAt(data, end); encrypted {
		for _, n := range mkiSizes {
			if end+n == len(data) || end+n < len(data) && index < smallIndex && isAPP(data[end+n:]) {
				return packet{data: data[:end], mki: data[end : end+n]}, data[end+n:], true
			}
		}
	}
	for _, n := range mkiSizes {
		end := len(data) - n
		if index, encrypted := indexAt(data, end); encrypted && index < smallIndex && end >= clearSize+tagSize+indexSize {
			return packet{data: data[:end], mki: data[end:]}, nil, true
		}
	}
	return packet{}, nil, false
}

// hasName reports whether an APP packet has letters and digits where its name stands.
func hasName(data []byte) bool {
	for _, c := range data[clearSize:appHeaderSize] {
		if letter := c | 0x20; (letter < 'a' || letter > 'z') && (c < '0' || c > '9') && c != ' ' {
			return false
		}
	}
	return true
}
