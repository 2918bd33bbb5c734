package calls

import (
	"net/netip"
	"slices"
	"sort"
	"time"

	"mccheck/decode/body"
	"mccheck/decode/trace"
)

const (
	// linger is how long after its release a leg still owns its ports.
	linger = 5 * time.Second
	// overtake is how long before its SIP a leg's media may arrive.
	overtake = time.Second
	// maxOverlap bounds the search among the legs that have used one port.
	maxOverlap = 32
	// controlMedia is the SDP media type of a control channel.
	controlMedia = "application"
)

// channel is one media line of a leg.
type channel struct {
	leg   *leg
	media string
	// ue is the UE's end as its SDP gives it.
	ue netip.AddrPort
}

// route is what is known of a media flow's ends; the parts that are not known are zero.
type route struct{ ue, network netip.AddrPort }

// channels finds media lines by the ends that the SDP gave them. Each list is in the order in which the legs began.
type channels map[route][]channel

func hostOnly(a netip.Addr) netip.AddrPort { return netip.AddrPortFrom(a, 0) }

// learn enters every media line of a leg under all the routes by which its packets can be recognised.
func (cs channels) learn(l *leg) (ueSDP bool) {
	latest := map[string]route{}
	for _, m := range l.sip {
		sdp := m.Body.Call().SDP
		if sdp == nil {
			continue
		}
		ueSDP = ueSDP || m.From == trace.FromUE
		for i := range sdp.Media {
			line := &sdp.Media[i]
			r := latest[line.Type]
			for _, end := range mediaEnds(line) {
				if m.From == trace.FromUE {
					r.ue = end
					cs.add(route{ue: end}, channel{l, line.Type, end})
				} else {
					r.network = end
					cs.add(route{hostOnly(l.device.ue.Address), end}, channel{l, line.Type, r.ue})
					cs.add(route{network: end}, channel{l, line.Type, r.ue})
				}
				if r.ue.IsValid() && r.network.IsValid() {
					for _, key := range [...]route{r, {hostOnly(l.device.ue.Address), r.network}, {network: r.network}} {
						cs.add(key, channel{l, line.Type, r.ue})
					}
				}
			}
			latest[line.Type] = r
		}
	}
	return ueSDP
}

func (cs channels) add(key route, c channel) {
	list := cs[key]
	if n := len(list); n > 0 && list[n-1].leg == c.leg && list[n-1].media == c.media {
		list[n-1] = c
		return
	}
	cs[key] = append(list, c)
}

// mediaEnds lists where a media line receives: its ICE candidates, then its default address.
func mediaEnds(line *body.Media) []netip.AddrPort {
	if line.Port == 0 {
		return nil
	}
	var ends []netip.AddrPort
	for _, c := range line.Candidates {
		if c.Component == 1 && c.Address.IsValid() {
			ends = append(ends, c.Address)
		}
	}
	if line.Address.IsValid() {
		ends = append(ends, netip.AddrPortFrom(line.Address, uint16(line.Port)))
	}
	return ends
}

func (cs channels) sort() {
	for _, list := range cs {
		slices.SortStableFunc(list, func(a, b channel) int { return a.leg.began().Compare(b.leg.began()) })
	}
}

// at appends the channels of a route that can carry traffic at a time, the latest
// first: those in progress or, failing them, one that has just ended or is about to begin.
func (cs channels) at(found []channel, key route, t time.Time, isControl bool) []channel {
	list := cs[key]
	begun := sort.Search(len(list), func(i int) bool { return list[i].leg.began().After(t) })
	var nearly *channel
	for i := begun - 1; i >= max(0, begun-maxOverlap); i-- {
		switch c := &list[i]; {
		case (c.media == controlMedia) != isControl:
		case c.leg.ended.IsZero() || !t.After(c.leg.ended):
			found = append(found, *c)
		case nearly == nil && t.Sub(c.leg.ended) <= linger:
			nearly = c
		}
	}
	if nearly == nil && begun < len(list) && list[begun].leg.began().Sub(t) <= overtake && (list[begun].media == controlMedia) == isControl {
		nearly = &list[begun]
	}
	if len(found) == 0 && nearly != nil {
		found = append(found, *nearly)
	}
	return found
}
