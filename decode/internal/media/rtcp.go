package media

import (
	"bytes"
	"encoding/binary"

	"mccheck/decode/internal/packet"
)

const typeAPP = 204

// LooksLikeRTCP reports whether a datagram begins as RTCP or SRTCP does, on ports that media may use.
func LooksLikeRTCP(p *packet.Packet) bool {
	return len(p.Data) >= 2 && p.Data[0]>>6 == 2 && p.Data[1] >= 192 && p.Data[1] <= 223 && onMediaPorts(p)
}

// HasAPP reports whether a datagram has an RTCP APP packet in it, however malformed, or begins with a protected one.
func HasAPP(p *packet.Packet) bool {
	data := p.Data
	if len(data) >= 12 && data[1] == typeAPP && string(data[8:10]) == "MC" && isName(data[8:12]) {
		return true
	}
	if len(data) < 4 || !LooksLikeRTCP(p) {
		return false
	}
	if data[1] == typeAPP {
		// SRTCP hides the name, and leaves only the length to go by.
		return p.Missing == packet.Unknown || rtcpSize(data) <= len(data)+p.Missing || len(data) >= 12 && isName(data[8:12])
	}
	// After the first packet of SRTCP comes ciphertext, so a later APP packet must have a name.
	for ; len(data) >= 12 && data[0]>>6 == 2; data = data[min(rtcpSize(data), len(data)):] {
		if data[1] == typeAPP && isName(data[8:12]) {
			return true
		}
	}
	return false
}

// Mentions reports whether the header of a mission critical APP packet is anywhere in data.
func Mentions(data []byte) bool {
	const nameOffset = 8
	for from := nameOffset; from < len(data); from++ {
		skipped := bytes.Index(data[from:], []byte("MC"))
		if from += skipped; skipped < 0 || from+4 > len(data) {
			return false
		}
		header := data[from-nameOffset : from+4]
		if header[0]>>6 == 2 && header[1] == typeAPP && header[2] == 0 && isName(header[nameOffset:]) {
			return true
		}
	}
	return false
}

func rtcpSize(data []byte) int { return 4 * (int(binary.BigEndian.Uint16(data[2:])) + 1) }

func isName(name []byte) bool {
	for _, c := range name {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}

// EndsInLastPacket reports whether a cut RTCP datagram shows the header of each of its packets.
func EndsInLastPacket(p *packet.Packet) bool {
	const smallestAPP = 12
	end := 0
	for end+4 <= len(p.Data) {
		end += rtcpSize(p.Data[end:])
	}
	return p.Missing != packet.Unknown && end+smallestAPP > len(p.Data)+p.Missing
}
