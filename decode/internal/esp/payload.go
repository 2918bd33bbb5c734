package esp

import (
	"encoding/binary"
	"slices"

	"mccheck/decode/internal/packet"
)

// icvSizes are the sizes of integrity check values, the commonest first. An association may have none.
var icvSizes = [...]int{12, 16, 0, 24, 32, 8, 20}

// usualTrailer is the most that follows a payload when padding only fills a cipher block.
const usualTrailer = 15 + 2 + 32

// unwrap makes plain the packet's payload if it reads as one. Nothing else shows that a key
// is right or that none is needed, so random bytes must all but never pass. trusted says that
// earlier packets of the association were read in the same way.
func (f *flow) unwrap(p *packet.Packet, plain []byte, trusted bool) bool {
	var protocol uint8
	var ok bool
	if p.Cut == "" {
		plain, protocol, ok = f.byTrailer(plain, trusted)
	} else if plain, protocol, ok = byHeader(plain, p.Missing, trusted); ok {
		p.Missing = packet.Unknown
	}
	if ok {
		enter(p, plain, protocol)
	}
	return ok
}

// unwrapChecked takes the trailer off a packet whose tag has proved the key.
func unwrapChecked(p *packet.Packet, plain []byte) bool {
	end := len(plain) - 2
	if end < 0 || int(plain[end]) > end {
		return false
	}
	enter(p, plain[:end-int(plain[end])], plain[end+1])
	return true
}

func enter(p *packet.Packet, payload []byte, protocol uint8) {
	p.Data, p.SrcPort, p.DstPort = payload, 0, 0
	p.Depth++
	p.Carry(protocol)
}

// byTrailer looks for padding, its length and a next header that the payload bears out.
// The size that has fitted before comes first, since the end of a TCP payload can look like a trailer.
func (f *flow) byTrailer(plain []byte, trusted bool) (payload []byte, protocol uint8, ok bool) {
	sizes := icvSizes
	if trusted {
		usual := slices.Index(sizes[:], f.icvSize)
		sizes[0], sizes[usual] = sizes[usual], sizes[0]
	}
	for i, icvSize := range sizes {
		end := len(plain) - icvSize - 2
		if end < 0 || int(plain[end]) > end {
			continue
		}
		size, next := end-int(plain[end]), plain[end+1]
		counted := countsUp(plain[size:end])
		if length, ok := declaredLength(plain[:size], next); ok && (length == size || counted && length < size && (trusted || size < end)) {
			// What lies between the two is padding that hides the length (RFC 4303 2.7).
			f.icvSize = icvSize
			return plain[:length], next, true
		}
		if next == packet.ProtocolTCP && isTCP(plain[:size], trusted && counted) && (counted || trusted && i == 0 || isZero(plain[size:end])) {
			f.icvSize = icvSize
			return plain[:size], next, true
		}
		if counted && !ok && isOther(plain[:size], next, trusted) {
			payload, protocol, ok = plain[:size], next, true // unless a surer reading follows
		}
	}
	return payload, protocol, ok
}

// byHeader guesses the protocol of a packet whose trailer was not captured.
func byHeader(plain []byte, missing int, trusted bool) (payload []byte, protocol uint8, ok bool) {
	for _, next := range [...]uint8{packet.ProtocolIPv4, packet.ProtocolIPv6, packet.ProtocolUDP} {
		length, ok := declaredLength(plain, next)
		if !ok {
			continue
		}
		trailer := len(plain) + missing - length
		fits := missing != packet.Unknown && trailer >= 2 && trailer <= usualTrailer
		mayFit := missing == packet.Unknown && length+usualTrailer > len(plain)
		if fits && (trusted || isSure(plain, next)) || mayFit && (isSure(plain, next) || trusted && !isTCP(plain, false)) {
			return plain, next, true
		}
	}
	if !isTCP(plain, false) {
		return nil, 0, false
	}
	// TCP has no length of its own, so the bytes that may be trailer are left off.
	end := min(len(plain), len(plain)+max(missing, 0)-usualTrailer)
	return plain[:max(end, int(plain[12]>>4)*4)], packet.ProtocolTCP, true
}

// declaredLength returns the length that a UDP or IP header gives for its packet.
func declaredLength(data []byte, protocol uint8) (int, bool) {
	switch {
	case protocol == packet.ProtocolUDP && len(data) >= 8:
		length := int(binary.BigEndian.Uint16(data[4:]))
		return length, length >= 8
	case protocol == packet.ProtocolIPv4 && len(data) >= 20 && data[0]>>4 == 4:
		length := int(binary.BigEndian.Uint16(data[2:]))
		return length, length >= 20
	case protocol == packet.ProtocolIPv6 && len(data) >= 40 && data[0]>>4 == 6:
		return 40 + int(binary.BigEndian.Uint16(data[4:])), true
	}
	return 0, false
}

// isSure looks for more than a length: text after UDP, or a common protocol after IP.
func isSure(data []byte, protocol uint8) bool {
	isCommon := func(next uint8) bool { return next == packet.ProtocolUDP || next == packet.ProtocolTCP }
	switch protocol {
	case packet.ProtocolIPv4:
		return data[0] == 0x45 && isCommon(data[9])
	case packet.ProtocolIPv6:
		return isCommon(data[6])
	}
	const textSize = 12
	if len(data) < 8+textSize {
		return false
	}
	for _, c := range data[8 : 8+textSize] {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}

func isTCP(data []byte, trusted bool) bool {
	if len(data) < 20 || data[12]>>4 < 5 || int(data[12]>>4)*4 > len(data) {
		return false
	}
	const reserved, urgent = 0x0e, 0x20
	return trusted || data[12]&reserved == 0 && data[13]&urgent == 0 && data[18]|data[19] == 0
}

// isOther accepts the protocols that have no length to check.
func isOther(data []byte, protocol uint8, trusted bool) bool {
	switch protocol {
	case packet.ProtocolNone:
		return trusted
	case packet.ProtocolICMP:
		return len(data) >= 8 && data[0] <= 18 && data[1] <= 15
	case packet.ProtocolICMPv6:
		return len(data) >= 8 && data[0]&0x7f <= 15 && data[1] <= 7
	case packet.ProtocolGRE:
		return len(data) >= 4 && data[0]&0x4f == 0 && data[1] == 0
	case packet.ProtocolESP, 44, 60, 132: // also IPv6 fragments and options, and SCTP
		return trusted && len(data) >= 8
	}
	return false
}

// countsUp reports whether padding is 1, 2, 3 and so on (RFC 4303 2.4).
func countsUp(padding []byte) bool {
	for i, c := range padding {
		if int(c) != i+1 {
			return false
		}
	}
	return true
}

func isZero(padding []byte) bool {
	for _, c := range padding {
		if c != 0 {
			return false
		}
	}
	return true
}
