package calls

import (
	"net/netip"
	"slices"

	"mccheck/decode/internal/collect"
	"mccheck/decode/trace"
	"mccheck/internal/moment"
)

// maxSharedHoles bounds the holes that are copied to many UEs; the rest widen the last one.
const maxSharedHoles = 64

// addHoles tells each UE where its messages may be missing from the capture.
func addHoles(ds *devices, losses []collect.Loss, unplaced []*trace.Message) {
	losses = slices.Clone(losses)
	for _, m := range unplaced {
		if m.Cut != "" {
			losses = append(losses, collect.Loss{
				Reason: m.Cut, Src: m.Src, Dst: m.Dst, Transport: trace.TCP,
				Start: m.Time, End: m.Time, Frames: []trace.Frame{m.Frame},
			})
		}
	}
	slices.SortStableFunc(losses, func(a, b collect.Loss) int { return a.Start.Compare(b.Start) })
	var anyones []trace.Hole
	for _, loss := range losses {
		if loss.Harmless || loss.Delivered {
			continue
		}
		hole := trace.Hole{Reason: loss.Reason, Plane: planeOf(loss), Start: loss.Start, End: loss.End}
		if len(loss.Frames) > 0 {
			hole.Frame = loss.Frames[0]
		}
		if !loss.Src.IsValid() && !loss.Dst.IsValid() {
			anyones = appendBounded(anyones, hole)
			continue
		}
		ds.addHole(hole, trace.FromUE, loss.Src.Addr(), loss.Dst.Addr())
		ds.addHole(hole, trace.FromNetwork, loss.Dst.Addr(), loss.Src.Addr())
	}
	for _, d := range ds.all {
		d.ue.Holes = append(d.ue.Holes, anyones...)
		slices.SortStableFunc(d.ue.Holes, func(a, b trace.Hole) int { return a.Start.Compare(b.Start) })
	}
}

func (ds *devices) addHole(hole trace.Hole, from trace.Side, host, peer netip.Addr) {
	hole.From = from
	sharing := ds.byAddress[host]
	for _, d := range sharing {
		// Encrypted traffic with some other server is not the SIP of a UE whose SIP we can read.
		if encrypted(hole.Reason) && len(d.peers) > 0 && !slices.Contains(d.peers, peer) {
			continue
		}
		if len(sharing) > 1 {
			d.ue.Holes = appendBounded(d.ue.Holes, hole)
		} else {
			d.ue.Holes = append(d.ue.Holes, hole)
		}
	}
}

func appendBounded(holes []trace.Hole, h trace.Hole) []trace.Hole {
	if len(holes) < maxSharedHoles {
		return append(holes, h)
	}
	last := &holes[len(holes)-1]
	last.End, last.From, last.Plane = moment.Later(last.End, h.End), "", ""
	return holes
}

func encrypted(r trace.Reason) bool {
	switch r {
	case trace.ESPNoKey, trace.ESPWrongKey, trace.TLSNoKey, trace.TLSWrongKey, trace.TLSUnsupported:
		return true
	}
	return false
}

// planeOf relies on control messages being sent over UDP.
func planeOf(loss collect.Loss) trace.Plane {
	if loss.Transport == trace.TCP || loss.Transport == trace.TLS || loss.Reason == trace.NotSIP {
		return trace.SIPPlane
	}
	return ""
}
