package calls

import (
	"net/netip"
	"slices"
	"time"

	"mccheck/decode/internal/collect"
	"mccheck/decode/trace"
)

// binder gives control messages and RTP to their legs.
type binder struct {
	legs     []*leg
	devices  *devices
	roles    *roles
	channels channels
	// blind holds the dialogs for which the capture has no SDP of the UE.
	blind map[netip.Addr][]*leg
	// inner holds the media ends that hops inside the network offered.
	inner map[netip.AddrPort]bool
	// used holds the ends of every media flow.
	used map[netip.AddrPort]bool
	// orphans holds the control channels that no SDP describes.
	orphans  map[route]*orphan
	byHosts  map[[2]netip.Addr][]*orphan
	stray    []*trace.Message
	scratch  []channel
	reported map[route]bool
	// ambiguous lists the flows that fit several calls.
	ambiguous []collect.Loss
}

func newBinder(legs []*leg, inner []*trace.Message, ds *devices, r *roles) *binder {
	b := &binder{
		legs: legs, devices: ds, roles: r, channels: channels{},
		blind: map[netip.Addr][]*leg{}, inner: map[netip.AddrPort]bool{}, used: map[netip.AddrPort]bool{},
		orphans: map[route]*orphan{}, byHosts: map[[2]netip.Addr][]*orphan{}, reported: map[route]bool{},
	}
	for _, l := range legs {
		if ueSDP := b.channels.learn(l); !ueSDP && (l.dialog || l.refers) {
			b.blind[l.device.ue.Address] = append(b.blind[l.device.ue.Address], l)
		}
	}
	b.channels.sort()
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
	for _, p := range control {
		b.used[p.Src], b.used[p.Dst] = true, true
	}
	for i := range runs {
		b.used[runs[i].Src], b.used[runs[i].Dst] = true, true
	}
	var unbound []Packet
	for _, p := range control {
		if !p.Control.Sealed && !p.Control.Name.Unicast() {
			b.stray = append(b.stray, p.Message)
			continue
		}
		if c, from := b.find(p.Src, p.Dst, p.Sighting, true); from != "" {
			p.From = from
			c.leg.addControl(p)
		} else {
			unbound = append(unbound, p)
		}
	}
	b.bindOrphans(unbound)
	for i := range runs {
		run := &runs[i]
		c, from := b.find(run.Src, run.Dst, trace.Sighting{Frame: run.First, Time: run.Start}, false)
		if from == "" {
			c.leg, from = b.orphanOf(run)
		}
		if from != "" {
			run.From, run.Media = from, c.media
			c.leg.bursts = append(c.leg.bursts, run)
		}
	}
}

// find goes from the surest match to the loosest: both ends as in the SDP, the UE's end alone,
// then, for a UE behind a NAT, the network's end with the UE's host, and the network's end alone.
func (b *binder) find(src, dst netip.AddrPort, at trace.Sighting, isControl bool) (channel, trace.Side) {
	ways := [...]struct {
		route
		from trace.Side
	}{{route{src, dst}, trace.FromUE}, {route{dst, src}, trace.FromNetwork}}
	for _, exact := range [...]bool{true, false} {
		for _, w := range ways {
			key := w.route
			if !exact {
				key.network = netip.AddrPort{}
			}
			if b.scratch = b.channels.at(b.scratch[:0], key, at.Time, isControl); len(b.scratch) > 0 {
				return b.scratch[0], w.from
			}
		}
	}
	if b.inner[src] && b.inner[dst] {
		return channel{}, ""
	}
	for _, w := range ways {
		if c, ok := b.translated(w.route, at, isControl); ok {
			return c, w.from
		}
	}
	return channel{}, ""
}

func (b *binder) translated(r route, at trace.Sighting, isControl bool) (channel, bool) {
	found := b.channels.at(b.scratch[:0], route{hostOnly(r.ue.Addr()), r.network}, at.Time, isControl)
	if len(found) == 0 && len(b.devices.byAddress[r.ue.Addr()]) == 0 {
		// Servers share a port among calls, so this is only for a UE whose own end is nowhere to be seen.
		found = b.channels.at(found, route{network: r.network}, at.Time, isControl)
		found = slices.DeleteFunc(found, func(c channel) bool {
			return !c.ue.IsValid() || b.used[c.ue] || c.ue.Addr() == c.leg.device.ue.Address
		})
	}
	b.scratch = found
	if len(found) > 1 {
		if i := slices.IndexFunc(found, func(c channel) bool { return c.ue.Port() == r.ue.Port() }); i >= 0 {
			return found[i], true
		}
		if found = slices.DeleteFunc(found, func(c channel) bool { return b.used[c.ue] }); len(found) > 1 {
			b.giveUp(r, at, found)
		}
	}
	if len(found) != 1 {
		return channel{}, false
	}
	return found[0], true
}

// giveUp records a flow that fits several calls: a guess could blame one UE for another's packets.
func (b *binder) giveUp(r route, at trace.Sighting, among []channel) {
	if b.reported[r] {
		return
	}
	b.reported[r] = true
	loss := collect.Loss{
		Reason: trace.AmbiguousFlow, Detail: r.ue.String() + " to " + r.network.String(),
		Src: hostOnly(among[0].leg.device.ue.Address), Start: at.Time.Add(-linger), End: at.Time,
		Count: 1, Frames: []trace.Frame{at.Frame},
	}
	for _, c := range among {
		loss.End = later(loss.End, c.leg.sip[len(c.leg.sip)-1].Time)
	}
	loss.Dst = loss.Src
	b.ambiguous = append(b.ambiguous, loss)
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
