package calls

import (
	"net/netip"
	"time"

	"mccheck/decode/internal/collect"
	"mccheck/decode/trace"
	"mccheck/internal/moment"
)

// binder gives control messages and RTP to their legs.
type binder struct {
	legs     []*leg
	devices  *devices
	roles    *roles
	channels channels
	// blind holds the dialogs for which the capture has no SDP.
	blind map[netip.Addr]timeline
	// inner holds the media ends that hops inside the network offered.
	inner map[netip.AddrPort]bool
	// relays holds the hosts that serve a UE's control channel, and the outer addresses of NATs seen from both sides.
	relays map[netip.Addr]bool
	// flows is keyed by unordered ends.
	flows map[lane]*flow
	sends map[netip.AddrPort]bool
	// holders has the flow that each channel behind a NAT was last seen on.
	holders map[channel]*flow
	// byHosts holds the orphans between a UE's host and the network's, in the order in which they began.
	byHosts map[[2]netip.Addr][]*orphan
	stray   []*trace.Message
	scratch []channel
	// ambiguous lists the flows that fit several calls.
	ambiguous []collect.Loss
}

// flow is the control messages or the RTP between two ends, in both directions.
type flow struct {
	// senders holds the ends that sent; the second is zero if only one did.
	senders [2]netip.AddrPort
	last    time.Time
	// unbound is set while its latest packet fitted no SDP.
	unbound bool
	// held is the channel that it was found to carry through a NAT.
	held channel
	// ambiguous is set once it has fitted several calls.
	ambiguous bool
	orphan    *orphan
}

// way is one guess at which end of a packet is the UE.
type way struct {
	lane
	from trace.Side
}

func ways(src, dst netip.AddrPort, isControl bool) [2]way {
	return [2]way{{lane{route{src, dst}, isControl}, trace.FromUE}, {lane{route{dst, src}, isControl}, trace.FromNetwork}}
}

func newBinder(legs []*leg, inner []*trace.Message, ds *devices, r *roles, outside map[netip.Addr]bool) *binder {
	b := &binder{
		legs: legs, devices: ds, roles: r, channels: make(channels, lanesPerCall*len(legs)), relays: outside,
		blind: map[netip.Addr]timeline{}, inner: map[netip.AddrPort]bool{}, flows: make(map[lane]*flow, 2*len(legs)),
		sends:   make(map[netip.AddrPort]bool, 4*len(legs)),
		holders: map[channel]*flow{}, byHosts: map[[2]netip.Addr][]*orphan{},
	}
	for _, l := range legs {
		if described := b.channels.learn(l); !described && (l.dialog || l.refers) {
			b.blind[l.device.ue.Address] = append(b.blind[l.device.ue.Address], stint{channel: channel{leg: l}})
		}
	}
	for key, list := range b.channels {
		list.sort()
		if key.control && !key.ue.IsValid() {
			b.relays[key.network.Addr()] = true
		}
	}
	for _, list := range b.blind {
		list.sort()
	}
	for _, m := range inner {
		if m.Body.SDP != nil {
			for i := range m.Body.SDP.Media {
				for _, end := range mediaEnds(&m.Body.SDP.Media[i]) {
					b.inner[end] = true
				}
			}
		}
	}
	return b
}

func (b *binder) bind(control []Packet, runs []collect.Run) {
	flows := make([]*flow, 0, len(control)+len(runs))
	for _, p := range control {
		flows = append(flows, b.note(p.Src, p.Dst, p.Time, true))
	}
	for i := range runs {
		flows = append(flows, b.note(runs[i].Src, runs[i].Dst, runs[i].End, false))
	}
	b.bindControl(control, flows)
	for i := range runs {
		b.bindRun(&runs[i], flows[len(control)+i])
	}
}

func (b *binder) note(src, dst netip.AddrPort, until time.Time, isControl bool) *flow {
	key := lane{unordered(src, dst), isControl}
	f := b.flows[key]
	if f == nil {
		f = &flow{}
		b.flows[key] = f
	}
	if f.senders[0] != src && f.senders[1] != src {
		f.senders = [2]netip.AddrPort{src, f.senders[0]}
		b.sends[src] = true
	}
	f.last = moment.Later(f.last, until)
	return f
}

func (b *binder) bindControl(control []Packet, flows []*flow) {
	var unbound []orphaned
	for i, p := range control {
		if !p.Control.Sealed && !p.Control.Name.Unicast() {
			b.stray = append(b.stray, p.Message)
			continue
		}
		f := flows[i]
		c, from := b.find(f, p.Src, p.Dst, p.Sighting, true)
		if from == "" {
			if c, from = b.besideMedia(p); from != "" && p.Control.Sealed {
				// Protected RTCP of the media itself looks just the same.
				b.stray = append(b.stray, p.Message)
				continue
			}
		}
		// A flow that is older than a call is not that call's until it begins.
		if f.unbound = from == "" || f.unbound && c.leg.began().After(p.Time); f.unbound {
			unbound = append(unbound, orphaned{p, f.orphanFor(p)})
			continue
		}
		p.From, f.orphan = from, nil
		c.leg.addControl(p)
	}
	b.bindOrphans(unbound)
}

func (b *binder) bindRun(run *collect.Run, f *flow) {
	c, from := b.find(f, run.Src, run.Dst, trace.Sighting{Frame: run.First, Time: run.Start}, false)
	f.unbound = from == ""
	if from == "" && !f.ambiguous || from != "" && c.leg.began().After(run.Start) {
		if l, side := b.orphanOf(run); l != nil {
			c, from = channel{leg: l}, side
		}
	}
	if from != "" {
		run.From, run.Media = from, c.media
		c.leg.bursts = append(c.leg.bursts, run)
	}
}

// find goes from the surest match to the loosest: both ends as in the SDP, the UE's end alone,
// then, for a UE behind a NAT, the network's end.
func (b *binder) find(f *flow, src, dst netip.AddrPort, at trace.Sighting, isControl bool) (channel, trace.Side) {
	both := ways(src, dst, isControl)
	// A call in progress goes before one that has just ended, although that fits better.
	var nearly channel
	var side trace.Side
	for _, exact := range [...]bool{true, false} {
		for _, w := range both {
			if !exact {
				w.network = netip.AddrPort{}
			}
			switch found := b.at(w.lane, at.Time); {
			case len(found) == 0:
			case !found[0].leg.over(at.Time) || at.Time.Sub(found[0].leg.ended) <= overtake && side == "":
				return found[0], w.from
			case side == "":
				nearly, side = found[0], w.from
			}
		}
	}
	if side != "" || b.inner[src] && b.inner[dst] {
		return nearly, side
	}
	for _, w := range both {
		if c, ok := b.translated(f, w, at); ok {
			return c, w.from
		}
	}
	return channel{}, ""
}

// at returns a list that is good until the next call.
func (b *binder) at(key lane, t time.Time) []channel {
	b.scratch = b.channels[key].at(b.scratch[:0], t)
	return b.scratch
}

// besideMedia finds the call of a control message that travels as the RTCP of its audio or video.
func (b *binder) besideMedia(p Packet) (channel, trace.Side) {
	for offset := range uint16(2) {
		src, dst := netip.AddrPortFrom(p.Src.Addr(), p.Src.Port()-offset), netip.AddrPortFrom(p.Dst.Addr(), p.Dst.Port()-offset)
		for _, w := range ways(src, dst, false) {
			if found := b.at(w.lane, p.Time); len(found) > 0 {
				return found[0], w.from
			}
		}
	}
	return channel{}, ""
}
