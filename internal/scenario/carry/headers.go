package carry

import (
	"encoding/binary"
	"net/netip"
	"slices"
)

var be = binary.BigEndian

// IP protocol numbers.
const (
	protoICMP     = 1
	protoIPv4     = 4
	protoTCP      = 6
	protoUDP      = 17
	protoIPv6     = 41
	protoFragment = 44
	protoGRE      = 47
	protoESP      = 50
	protoICMPv6   = 58
)

// checksum returns the Internet checksum of the parts, of which only the last may have an odd length.
func checksum(parts ...[]byte) uint16 {
	var sum uint32
	for _, b := range parts {
		for ; len(b) >= 2; b = b[2:] {
			sum += uint32(be.Uint16(b))
		}
		if len(b) == 1 {
			sum += uint32(b[0]) << 8
		}
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	return ^uint16(sum)
}

// setChecksum fills in the checksum of a transport segment, which covers the pseudo-header too.
func setChecksum(segment []byte, offset int, from, to netip.Addr, proto byte) []byte {
	pseudo := []byte{0, proto, byte(len(segment) >> 8), byte(len(segment))}
	sum := checksum(from.AsSlice(), to.AsSlice(), pseudo, segment)
	if sum == 0 && proto == protoUDP {
		sum = 0xffff // zero means that there is none
	}
	be.PutUint16(segment[offset:], sum)
	return segment
}

func udp(from, to netip.AddrPort, payload []byte) []byte {
	b := make([]byte, 8, 8+len(payload))
	be.PutUint16(b, from.Port())
	be.PutUint16(b[2:], to.Port())
	be.PutUint16(b[4:], uint16(8+len(payload)))
	return setChecksum(append(b, payload...), 6, from.Addr(), to.Addr(), protoUDP)
}

// ipPacket returns an IPv4 or IPv6 packet, as the addresses are.
func ipPacket(from, to netip.Addr, proto byte, id uint16, payload []byte) []byte {
	if from.Is4() {
		return ipv4(from, to, proto, id, 0, payload)
	}
	b := []byte{0x60, 0, 0, 0, byte(len(payload) >> 8), byte(len(payload)), proto, 64}
	return slices.Concat(b, from.AsSlice(), to.AsSlice(), payload)
}

func ipv4(from, to netip.Addr, proto byte, id, fragment uint16, payload []byte) []byte {
	b := make([]byte, 20, 20+len(payload))
	b[0], b[8], b[9] = 0x45, 64, proto
	be.PutUint16(b[2:], uint16(20+len(payload)))
	be.PutUint16(b[4:], id)
	be.PutUint16(b[6:], fragment)
	copy(b[12:], from.AsSlice())
	copy(b[16:], to.AsSlice())
	be.PutUint16(b[10:], checksum(b))
	return append(b, payload...)
}
