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
	// maxOverlap bounds the search among the legs that use one port at one time.
	maxOverlap = 32
	// lanesPerCall is what learn enters for audio and a control channel.
	lanesPerCall = 8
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

// timeline holds channels in the order in which their legs began, once it is sorted.
type timeline []stint

type stint struct {
	channel
	// outlasted is the index of the nearest earlier channel that ends later, or -1.
	outlasted int
}

func (tl timeline) sort() {
	slices.SortStableFunc(tl, func(a, b stint) int { return a.leg.began().Compare(b.leg.began()) })
	for i := range tl {
		j := i - 1
		for j >= 0 && !tl[j].leg.outlasts(tl[i].leg) {
			j = tl[j].outlasted
		}
		tl[i].outlasted = j
	}
}

// begun counts the channels that have begun at a time.
func (tl timeline) begun(t time.Time) int {
	return sort.Search(len(tl), func(i int) bool { return tl[i].leg.began().After(t) })
}

// at appends the channels that can carry traffic at a time, the latest first: those
// in progress or, failing them, one that has just ended or is about to begin.
func (tl timeline) at(found []channel, t time.Time) []channel {
	begun := tl.begun(t)
	nearest, distance := -1, linger
	for i, steps := begun-1, 0; i >= 0 && steps < maxOverlap; steps++ {
		if !tl[i].leg.over(t) {
			found = append(found, tl[i].channel)
			i--
			continue
		}
		if d := t.Sub(tl[i].leg.ended); d <= distance {
			nearest, distance = i, d
		}
		i = tl[i].outlasted
	}
	// What is in flight at a release is far more common than a clock that is behind.
	if distance > overtake && begun < len(tl) && tl[begun].leg.began().Sub(t) <= overtake {
		nearest = begun
	}
	if len(found) == 0 && nearest >= 0 {
		found = append(found, tl[nearest].channel)
	}
	return found
}

// route is what is known of a media flow's ends; the parts that are not known are zero.
type route struct{ ue, network netip.AddrPort }

// lane tells the control messages on a route from the RTP that may share it.
type lane struct {
	route
	control bool
}

// channels finds media lines by the ends that the SDP gave them.
type channels map[lane]timeline

func hostOnly(a netip.Addr) netip.AddrPort { return netip.AddrPortFrom(a, 0) }

// learn enters every media line of a leg under all the routes by which its packets
// can be recognised. It reports whether the SDP tells where control messages go, if anywhere.
func (cs channels) learn(l *leg) (described bool) {
	latest := map[string]route{}
	host := hostOnly(l.device.ue.Address)
	for _, m := range l.sip {
		sdp := m.Body.Call().SDP
		if sdp == nil {
			continue
		}
		described = described || m.Cut == "" || sdp.Control() != nil
		for i := range sdp.Media {
			line := &sdp.Media[i]
			r := latest[line.Type]
			for _, end := range mediaEnds(line) {
				if m.From == trace.FromUE {
					r.ue = end
				} else {
					r.network = end
				}
				c := channel{l, line.Type, r.ue}
				if r.ue.IsValid() {
					cs.add(route{ue: r.ue}, c)
				}
				if r.network.IsValid() {
					cs.add(route{host, r.network}, c)
					cs.add(route{network: r.network}, c)
				}
				if r.ue.IsValid() && r.network.IsValid() {
					cs.add(r, c)
				}
			}
			latest[line.Type] = r
		}
	}
	return described
}

func (cs channels) add(r route, c channel) {
	key := lane{r, c.media == controlMedia}
	list := cs[key]
	for i := len(list) - 1; i >= max(0, len(list)-maxOverlap) && list[i].leg == c.leg; i-- {
		if list[i].media == c.media {
			list[i].channel = c
			return
		}
	}
	cs[key] = append(list, stint{channel: c})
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
