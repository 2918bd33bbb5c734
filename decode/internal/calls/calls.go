// Package calls finds the UEs in a capture's messages and puts each message and
// each run of RTP into the call that it belongs to.
package calls

import (
	"cmp"
	"slices"

	"mccheck/decode/internal/collect"
	"mccheck/decode/trace"
)

// Packet is a message with what tells a packet captured twice from one sent twice.
type Packet struct {
	*trace.Message
	IPID uint16
}

// Traffic is the decoded content of a capture. SIP, Control and RTP are in time order.
type Traffic struct {
	SIP, Control []Packet
	RTP          []collect.Run
	Losses       []collect.Loss
}

// Sorted is the traffic, sorted out.
type Sorted struct {
	UEs        []*trace.UE
	Calls      []*trace.Call
	Stray      []*trace.Message
	Unselected []string
	// Losses adds to Traffic.Losses the floods of responses, and the flows that could belong to more than one call.
	Losses []collect.Loss
}

// Sort finds the UEs that the selector asks for, and their calls.
func Sort(t Traffic, want Selector) Sorted {
	outside := unifyTranslated(t.SIP)
	roles := weigh(t.SIP, want)
	devices := newDevices()
	placed, inner := devices.place(t.SIP, roles)

	book := newBook(len(placed))
	for _, p := range placed {
		book.add(p)
	}
	book.linkRefers()

	binder := newBinder(book.legs, inner, devices, roles, outside)
	binder.bind(t.Control, t.RTP)

	out := Sorted{Losses: slices.Concat(t.Losses, book.refused, binder.ambiguous)}
	for _, l := range binder.legs {
		l.device.adopt(l)
	}
	addHoles(devices, out.Losses, book.unplaced)
	out.Stray = strays(inner, book.unplaced, binder.stray)
	for _, d := range devices.finish() {
		if !want.matches(d) {
			out.Unselected = append(out.Unselected, d.ue.Name)
			continue
		}
		out.UEs = append(out.UEs, d.ue)
		out.Calls = append(out.Calls, d.ue.Calls...)
	}
	slices.SortStableFunc(out.Calls, byStart)
	for i, c := range out.Calls {
		c.ID = i + 1
	}
	return out
}

// strays returns the mission critical messages that no UE's call holds.
func strays(inner, unplaced, control []*trace.Message) []*trace.Message {
	critical := map[string]bool{}
	for _, m := range inner {
		if serviceOf(m) != "" {
			critical[m.SIP.CallID] = true
		}
	}
	out := control
	for _, m := range inner {
		if critical[m.SIP.CallID] {
			out = append(out, m)
		}
	}
	for _, m := range unplaced {
		m.From = ""
		out = append(out, m)
	}
	slices.SortStableFunc(out, byTime)
	return out
}

// Compare orders sightings by time, and those of one instant as the files have them.
func Compare(a, b trace.Sighting) int {
	if c := a.Time.Compare(b.Time); c != 0 {
		return c
	}
	return cmp.Or(cmp.Compare(a.Frame.Input, b.Frame.Input), cmp.Compare(a.Frame.Number, b.Frame.Number))
}

func byTime(a, b *trace.Message) int { return Compare(a.Sighting, b.Sighting) }

func byStart(a, b *trace.Call) int { return byTime(a.Messages[0], b.Messages[0]) }
