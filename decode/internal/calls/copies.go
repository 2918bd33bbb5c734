package calls

import (
	"time"

	"mccheck/decode/trace"
)

const (
	// instant is shorter than any timer at which a UE sends a message again.
	instant = 5 * time.Millisecond
	// copyWindow is how far apart two taps on one path can see a packet.
	copyWindow = 100 * time.Millisecond
)

// sameSending reports whether two packets with the same content are one packet seen twice.
func sameSending(first, second Packet) bool {
	gap := second.Time.Sub(first.Time)
	// A server may really send a message twice at once; a UE is never blamed on so little.
	return gap <= copyWindow && first.IPID == second.IPID || gap <= instant && second.From == trace.FromUE
}
