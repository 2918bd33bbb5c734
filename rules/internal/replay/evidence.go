package replay

import (
	"slices"
	"sort"
	"time"

	"mccheck/decode/trace"
	"mccheck/internal/moment"
	"mccheck/rules/result"
)

// spans is a set of stretches of time, disjoint and in order.
type spans []struct{ start, end time.Time }

// add takes stretches in the order of their starts.
func (s spans) add(start, end time.Time) spans {
	if n := len(s) - 1; n >= 0 && !start.After(s[n].end) {
		s[n].end = moment.Later(s[n].end, end)
		return s
	}
	return append(s, struct{ start, end time.Time }{start, end})
}

// next returns the first moment of the set that is not before t.
func (s spans) next(t time.Time) (time.Time, bool) {
	i := sort.Search(len(s), func(i int) bool { return !s[i].end.Before(t) })
	if i == len(s) {
		return time.Time{}, false
	}
	return moment.Later(s[i].start, t), true
}

func (s spans) overlaps(from, to time.Time) bool {
	t, ok := s.next(from)
	return ok && !t.After(to)
}

// evidence is what decides whether a message that is not in the capture was not sent.
type evidence struct {
	controlHoles, sipHoles spans
	// talk is when the UE sent media.
	talk spans
	// lastFromUE is the time of the UE's last message or media, and lastOnMediaPlane that without SIP.
	lastFromUE, lastOnMediaPlane time.Time
}

func gatherEvidence(c *trace.Call, items []item, guard time.Duration) evidence {
	var e evidence
	start, end := c.Start(), items[len(items)-1].Time
	for _, b := range c.Bursts {
		start, end = moment.Earlier(start, b.Start), moment.Later(end, b.End)
		if b.From == trace.FromUE {
			e.talk = e.talk.add(b.Start, b.End)
			e.lastOnMediaPlane = moment.Later(e.lastOnMediaPlane, b.End)
		}
	}
	for i := range items {
		if it := &items[i]; it.fromUE() {
			e.lastFromUE = it.Time
			if it.Control != nil {
				e.lastOnMediaPlane = moment.Later(e.lastOnMediaPlane, it.Time)
			}
		}
	}
	e.lastFromUE = moment.Later(e.lastFromUE, e.lastOnMediaPlane)
	if c.UE != nil {
		e.addHoles(c.UE.Holes, start, end.Add(guard))
	}
	return e
}

func (e *evidence) addHoles(holes []trace.Hole, start, end time.Time) {
	for i := range holes {
		h := &holes[i]
		if h.Start.After(end) {
			return
		}
		if h.End.Before(start) {
			continue
		}
		if h.Plane != trace.SIPPlane {
			e.controlHoles = e.controlHoles.add(h.Start, h.End)
		}
		if h.Plane != trace.ControlPlane {
			e.sipHoles = e.sipHoles.add(h.Start, h.End)
		}
	}
}

// checkDirections takes the whole call for a hole if the capture seems to hold only the UE's side of the media plane:
// the UE asks, talks and lets go with no retry, as if it were answered, and nothing ever comes back.
func (r *replayer) checkDirections() {
	var first, last *item
	for i := range r.items {
		switch it := &r.items[i]; {
		case it.Control == nil:
		case !it.fromUE(), last != nil && last.typ == it.typ:
			return
		case first == nil:
			first, last = it, it
		default:
			last = it
		}
	}
	if first == last || !r.talked(first.Time, last.Time) || slices.ContainsFunc(r.call.Bursts, func(b *trace.Burst) bool { return b.From != trace.FromUE }) {
		return
	}
	r.controlHoles = spans{}.add(r.call.Start(), moment.Later(r.call.End(), r.env.End))
	f := r.report(notCaptured, result.Capture, first.Frame, "The capture has the UE's control messages and none of the server's, so the call's states were not checked")
	f.Advice = captureAdvice
}

const captureAdvice = "Capture both directions of the control channel, and check the capture for dropped packets."

// talked reports whether the UE sent media strictly between two messages.
func (e *evidence) talked(from, to time.Time) bool { return e.talk.overlaps(from.Add(1), to.Add(-1)) }
