package replay

import (
	"slices"
	"time"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/internal/moment"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

const (
	// pause is the silence that ends a burst.
	pause = time.Second
	// maxKeepAlive is the most packets in a row that may be a keep-alive and not media.
	maxKeepAlive = 2
	// maxOpenBursts bounds the UE's bursts that are followed to their ends at once.
	maxOpenBursts = 8
)

// mediaState follows the call's RTP.
type mediaState struct {
	// next is the index of the first burst that has not begun.
	next int
	// open holds the UE's bursts that have begun and not ended.
	open  []*trace.Burst
	grant grant
	// offence is the latest stretch of media without permission. Control messages split it into several bursts.
	offence offence
	// heardUntil is the end of the server's media, as far as it has begun.
	heardUntil time.Time
	// mislabelled is the end of the latest burst with a wrong SSRC.
	mislabelled time.Time
	// mediaOf holds the media type for which the UE uses each SSRC. It is made when first needed.
	mediaOf map[uint32]string
}

type offence struct {
	// finding is an index into the findings, if burst is not nil.
	finding int
	burst   *trace.Burst
	start   time.Time
	packets int
}

// mediaUntil applies the starts and ends of bursts that come before a message.
func (r *replayer) mediaUntil(limit trace.Sighting) {
	m := &r.media
	for {
		ending := -1
		for i, b := range m.open {
			if ending < 0 || b.End.Before(m.open[ending].End) {
				ending = i
			}
		}
		var starting *trace.Burst
		if m.next < len(r.call.Bursts) {
			starting = r.call.Bursts[m.next]
		}
		switch {
		case ending >= 0 && (starting == nil || !starting.Start.Before(m.open[ending].End)):
			b := m.open[ending]
			if !precedes(trace.Sighting{Frame: b.Last, Time: b.End}, limit) {
				return
			}
			m.open = slices.Delete(m.open, ending, ending+1)
			r.packet(b, trace.Sighting{Frame: b.Last, Time: b.End})
		case starting != nil && precedes(trace.Sighting{Frame: starting.First, Time: starting.Start}, limit):
			m.next++
			r.burst(starting)
		default:
			return
		}
	}
}

func precedes(a, b trace.Sighting) bool {
	return b.Time.IsZero() || a.Time.Before(b.Time) || a.Time.Equal(b.Time) && a.Frame.Number < b.Frame.Number
}

func (r *replayer) finishMedia() { r.mediaUntil(trace.Sighting{}) }

func (r *replayer) burst(b *trace.Burst) {
	first := trace.Sighting{Frame: b.First, Time: b.Start}
	if b.From == trace.FromUE {
		if b.Packets > 1 && len(r.media.open) < maxOpenBursts {
			r.media.open = append(r.media.open, b)
		}
		if r.packet(b, first) {
			r.checkSSRC(b)
		}
		return
	}
	r.advance(first)
	r.media.heardUntil = moment.Later(r.media.heardUntil, b.End)
	if r.idleSession() && b.Packets > maxKeepAlive {
		r.server.unread = true
	}
	if l := r.streams.asking; l != nil && l.open.request != nil && l.open.request.Message == control.ReceiveMediaRequest {
		l.open.served = true
	}
	if l := r.floor; l != nil && l.table == machine.Floor && l.MayBe(machine.PendRel) {
		r.feed(l, machine.Input{Event: machine.MediaIn})
		if q := l.open.request; q != nil && q.Message == control.FloorRelease {
			l.open.request = nil
		}
	}
}

// packet applies the first or last packet of one of the UE's bursts, and reports whether it had permission.
func (r *replayer) packet(b *trace.Burst, at trace.Sighting) bool {
	r.advance(at)
	switch {
	case r.idleSession() && !r.server.unread:
		r.offend(b, r.session, at.Frame == b.First)
		return false
	case r.floor == nil || r.terms.free:
		return false
	}
	var allowed bool
	if b.Packets <= maxKeepAlive {
		// It says nothing of the UE's state.
		allowed = r.floor.MayHaveTalked(r.now.Time)
	} else {
		if !r.setup.begun && r.mayOvertakeAnswer(at.Time) {
			r.begin()
		}
		allowed = r.floor.Send(machine.RTP, r.now.Time)
		r.record(r.floor, string(machine.RTP))
	}
	if !allowed && r.grantSeemsLost(b) {
		return false
	}
	if !allowed {
		r.offend(b, r.floor, at.Frame == b.First || r.floor.entered.Time.Before(b.Start))
	}
	return allowed
}

// grantSeemsLost handles a UE that asks once, talks and lets go, while the server neither answers nor objects.
// Both sides then act as if there had been a grant, which only the capture lacks.
func (r *replayer) grantSeemsLost(b *trace.Burst) bool {
	l, next := r.floor, r.nextControl(r.done)
	s := &l.open
	if s.request == nil || s.request.Message != r.service.request || s.implicit || s.stray || len(s.sent) != 1 ||
		next == nil || !next.fromUE() || next.typ != r.service.release {
		return false
	}
	f := r.report(notCaptured, result.Capture, b.First, "The UE asks for permission and sends media, and the capture has no answer of the server")
	f.Related, f.Advice = []trace.Frame{s.sent[0].Frame}, captureAdvice
	s.request = nil
	l.Allow(machine.HasPerm, r.now.Time)
	r.asked, r.media.grant = time.Time{}, grant{}
	return true
}

// mayOvertakeAnswer reports whether the UE can have had word of its call before the capture shows the 2xx.
func (r *replayer) mayOvertakeAnswer(at time.Time) bool {
	t, ok := r.call.Setup.Transaction, r.setup.accepted
	switch {
	case t == nil:
		return false
	case ok == nil, len(r.setup.kept) > 0, ok.Time.Sub(at) <= r.env.Grace:
		return true
	}
	return slices.ContainsFunc(t.Responses, func(m *trace.Message) bool { return m.Body.SDP != nil && m.Time.Before(at) })
}

// checkOpenBursts judges the bursts that go on across a control message, as they do when another host takes the media.
func (r *replayer) checkOpenBursts() {
	if r.floor == nil || r.terms.free {
		return
	}
	for _, b := range r.media.open {
		if r.now.Time.Sub(b.Start) > pause && !r.floor.MayHaveTalked(r.now.Time.Add(-pause)) {
			r.offend(b, r.floor, false)
		}
	}
}

// offend reports media without permission, once for each stretch. whole says that the burst began without it.
func (r *replayer) offend(b *trace.Burst, l *lane, whole bool) {
	o := &r.media.offence
	if o.burst == b {
		return
	}
	if o.burst == nil || b.Start.Sub(o.burst.End) >= pause {
		f := r.report(mediaPermission, result.UE, trace.Frame{}, "The UE sends media without permission")
		f.Related, f.Expected, f.Actual = l.proof(), "no RTP in "+l.stateNames(), "RTP"
		if whole {
			f.Frames = append(f.Frames, b.First)
		}
		*o = offence{finding: len(r.findings) - 1, start: b.Start}
	} else if f := &r.findings[o.finding]; len(f.Frames) > 1 {
		f.Frames = f.Frames[:1]
	}
	o.burst, o.packets = b, o.packets+b.Packets
	f := &r.findings[o.finding]
	if !slices.Contains(f.Frames, b.Last) {
		f.Frames = append(f.Frames, b.Last)
	}
	f.Severity, f.Actual = r.service.rules[mediaPermission].Severity, "RTP"
	if o.packets <= maxKeepAlive {
		f.Severity, f.Actual = result.Warning, "one or two RTP packets, which may be a keep-alive"
	}
}

// pardonEarlyMedia softens the finding for media that began so shortly before its grant that the two may have changed places.
func (r *replayer) pardonEarlyMedia(within time.Duration) {
	o := &r.media.offence
	if o.burst != nil && r.now.Time.Sub(o.start) <= within {
		f := &r.findings[o.finding]
		f.Severity, f.Actual = result.Warning, "RTP just before the grant"
	}
	o.burst = nil
}
