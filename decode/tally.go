package decode

import (
	"cmp"
	"slices"

	"mccheck/decode/internal/calls"
	"mccheck/decode/internal/collect"
	"mccheck/decode/trace"
)

// citedFrames is how many frames are named for each reason.
const citedFrames = 10

func count(frames int, t calls.Traffic) trace.Counts {
	n := trace.Counts{Frames: frames}
	callIDs := map[string]bool{}
	for _, p := range t.SIP {
		// As in Wireshark, a message that no frame completes is not counted.
		if p.Cut == "" || p.Cut == trace.SnapLength {
			n.SIPMessages++
		}
		if p.SIP.CallID != "" {
			callIDs[p.SIP.CallID] = true
		}
	}
	n.CallIDs = len(callIDs)
	for _, p := range t.Control {
		if p.Control.Name.Unicast() {
			n.ControlMessages++
		}
	}
	for i := range t.RTP {
		n.RTPPackets += t.RTP[i].Packets
	}
	return n
}

// unread counts under its reason each frame that was lost, cut or left encrypted.
func unread(losses []collect.Loss, t calls.Traffic) []trace.Unread {
	var list []trace.Unread
	add := func(loss collect.Loss) {
		i := slices.IndexFunc(list, func(u trace.Unread) bool { return u.Reason == loss.Reason })
		if i < 0 {
			i, list = len(list), append(list, trace.Unread{Reason: loss.Reason, Harmless: true})
		}
		u := &list[i]
		u.Count += loss.Count
		u.Detail = cmp.Or(u.Detail, loss.Detail)
		u.Harmless = u.Harmless && loss.Harmless
		u.Frames = append(u.Frames, loss.Frames...)
		slices.SortFunc(u.Frames, func(a, b trace.Frame) int { return cmp.Or(a.Input-b.Input, a.Number-b.Number) })
		u.Frames = slices.Compact(u.Frames)
		u.Frames = u.Frames[:min(len(u.Frames), citedFrames)]
	}
	for _, loss := range losses {
		add(loss)
	}
	for _, packets := range [...][]calls.Packet{t.SIP, t.Control} {
		for _, p := range packets {
			if reason := p.Unreadable(); reason != "" && p.Cut == "" {
				add(collect.Loss{Reason: reason, Count: 1, Frames: []trace.Frame{p.Frame}})
			}
		}
	}
	slices.SortFunc(list, func(a, b trace.Unread) int { return cmp.Compare(a.Reason, b.Reason) })
	return list
}
