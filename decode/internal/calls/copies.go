package calls

import (
	"net/netip"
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

// unifyTranslated gives a UE that was captured on both sides of a NAT the address that it has inside.
func unifyTranslated(packets []Packet) {
	type sending struct {
		branch string
		dst    netip.AddrPort
		size   int
		status int
	}
	first := map[sending]Packet{}
	inside := map[netip.AddrPort]netip.AddrPort{}
	for _, p := range packets {
		key := sending{p.SIP.Branch, p.Dst, len(p.SIP.Raw), p.SIP.Status}
		f, seen := first[key]
		if !seen {
			first[key] = p
		} else if f.Src.Addr() != p.Src.Addr() && p.Time.Sub(f.Time) <= copyWindow && f.SIP.Raw == p.SIP.Raw {
			inside[p.Src] = f.Src
		}
	}
	if len(inside) == 0 {
		return
	}
	for _, p := range packets {
		if end, ok := inside[p.Src]; ok {
			p.Src = end
		}
		if end, ok := inside[p.Dst]; ok {
			p.Dst = end
		}
	}
}
