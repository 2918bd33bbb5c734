package calls

import (
	"net/netip"
	"slices"
	"strings"
	"time"

	"mccheck/decode/internal/collect"
	"mccheck/decode/trace"
	"mccheck/internal/moment"
)

// unifyTranslated gives a UE that was captured on both sides of a NAT the address
// that it has inside. It returns the outer addresses.
func unifyTranslated(packets []Packet) map[netip.Addr]bool {
	type sending struct {
		branch string
		dst    netip.AddrPort
		size   int
		status int
	}
	first := make(map[sending]*trace.Message, len(packets))
	inside := map[netip.AddrPort]netip.AddrPort{}
	outside := map[netip.Addr]bool{}
	for _, p := range packets {
		key := sending{p.SIP.Branch, p.Dst, len(p.SIP.Raw), p.SIP.Status}
		f := first[key]
		if f == nil {
			first[key] = p.Message
			continue
		}
		if f.Src.Addr() == p.Src.Addr() || p.Time.Sub(f.Time) > copyWindow || f.SIP.Raw != p.SIP.Raw {
			continue
		}
		in, out := f.Src, p.Src
		if outside[in.Addr()] || !outside[out.Addr()] && p.SIP.IsRequest() && sentBy(p.Message) {
			in, out = out, in
		}
		inside[out], outside[out.Addr()] = in, true
	}
	if len(inside) == 0 {
		return outside
	}
	for _, p := range packets {
		if end, ok := inside[p.Src]; ok {
			p.Src = end
		}
		if end, ok := inside[p.Dst]; ok {
			p.Dst = end
		}
	}
	return outside
}

// sentBy reports whether a request's Via has the address that it came from.
func sentBy(m *trace.Message) bool {
	via, host := m.SIP.Headers.First("Via").Main+":", m.Src.Addr().String()
	return strings.Contains(via, " "+host+":") || strings.Contains(via, "["+host+"]")
}

// translated finds the channel of a flow whose end at the UE is not the one in the SDP.
// A server may use one port for all calls, so the network's end alone proves little.
func (b *binder) translated(f *flow, w way, at trace.Sighting) (channel, bool) {
	found := b.candidates(w, at.Time)
	if len(found) == 0 {
		return channel{}, false
	}
	c, sure := only(found, f.held.sameEnd)
	if !sure {
		c, sure = only(found, func(c channel) bool { return c.ue.Port() == w.ue.Port() })
	}
	// A flow that fitted no call before is as likely that of another UE behind the NAT.
	if !sure && !f.unbound {
		c, sure = only(found, func(c channel) bool {
			other := b.holders[c]
			return (other == nil || other.last.Before(at.Time)) && (len(found) == 1 || !b.sends[c.ue])
		})
	}
	if !sure {
		b.giveUp(f, w.route, at, found)
		return channel{}, false
	}
	f.held, b.holders[c] = c, f
	return c, true
}

func (c channel) sameEnd(o channel) bool {
	return c.leg != nil && c.leg.device == o.leg.device && c.ue == o.ue
}

// candidates lists the latest channel of each UE end that the network's end of a flow serves.
func (b *binder) candidates(w way, t time.Time) []channel {
	host := w.ue.Addr()
	found := b.at(lane{route{hostOnly(host), w.network}, w.control}, t)
	if len(found) == 0 && len(b.devices.byAddress[host]) == 0 && !b.relays[host] {
		// The media leaves from another host than the SIP: that is only believed of a UE whose own end is silent.
		found = slices.DeleteFunc(b.at(lane{route{network: w.network}, w.control}, t), func(c channel) bool {
			return !c.ue.IsValid() || b.sends[c.ue] || c.ue.Addr() == c.leg.device.ue.Address
		})
	}
	latest := found[:0]
	for _, c := range found {
		if !slices.ContainsFunc(latest, c.sameEnd) {
			latest = append(latest, c)
		}
	}
	return latest
}

func only(list []channel, fits func(channel) bool) (channel, bool) {
	i := slices.IndexFunc(list, fits)
	if i < 0 || slices.ContainsFunc(list[i+1:], fits) {
		return channel{}, false
	}
	return list[i], true
}

// giveUp records a flow that fits several calls: a guess could blame one UE for another's packets.
func (b *binder) giveUp(f *flow, r route, at trace.Sighting, among []channel) {
	if f.ambiguous {
		return
	}
	f.ambiguous = true
	loss := collect.Loss{
		Reason: trace.AmbiguousFlow, Detail: r.ue.String() + " to " + r.network.String(),
		Start: at.Time.Add(-linger), End: f.last, Count: 1, Frames: []trace.Frame{at.Frame},
	}
	for _, c := range among {
		loss.End = moment.Later(loss.End, c.leg.sip[len(c.leg.sip)-1].Time)
	}
	for _, c := range among {
		if host := hostOnly(c.leg.device.ue.Address); host != loss.Src {
			loss.Src, loss.Dst = host, host
			b.ambiguous = append(b.ambiguous, loss)
			loss.Count = 0
		}
	}
}
