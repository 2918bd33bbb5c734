package replay

import (
	"time"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/internal/moment"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// series is a request that has not been answered, with its retries.
type series struct {
	request *machine.Request
	sent    []trace.Sighting
	// implicit means that the first of sent is a SIP request, which stands from the time of its answer.
	implicit bool
	// stray means that the UE's state did not allow the request, so no answer is owed.
	stray bool
	// served means that the server acts as if it had granted the request.
	served bool
	round  round
}

// askImplicitly notes a SIP request that asks for permission. The server owes an answer if it has taken that up.
func (r *replayer) askImplicitly(m *trace.Message, taken bool) {
	l := r.floor
	r.asked, r.askedAgain = m.Time, r.now.Time
	l.lastSent, l.sentAt, l.beforeSent = r.service.request, r.now.Time, machine.NoPerm
	if ok := m.Transaction.Accepted(); taken && ok != nil && l.open.request == nil {
		l.sentAt = moment.Later(l.sentAt, ok.Time)
		first := trace.Sighting{Frame: m.Frame, Time: ok.Time}
		l.open = series{request: l.table.Request(r.service.request), sent: append(l.open.sent[:0], first), implicit: true}
	}
}

// request follows a message that the UE sends of its own accord.
func (r *replayer) request(l *lane, it *item, allowed bool) {
	request := l.table.Request(it.typ)
	if request == nil {
		return
	}
	if l == r.floor {
		r.timeRequest(it)
	} else {
		r.streams.asking = l
	}
	if l.open.request != request {
		r.closeSeries(l, it.Time)
		l.open = series{request: request, sent: l.open.sent[:0], stray: !allowed}
	}
	l.open.sent = append(l.open.sent, it.Sighting)
	r.checkRetry(l, it)
}

func (r *replayer) timeRequest(it *item) {
	switch it.typ {
	case r.service.request:
		if r.asked.IsZero() || it.Time.Sub(r.askedAgain) > machine.RetrySpan || r.floor.open.request == nil {
			r.asked = it.Time
		}
		r.askedAgain = it.Time
	case r.service.release:
		r.asked = time.Time{}
	}
}

// granted notes a grant, in a control message or an SDP answer.
func (r *replayer) granted(at trace.Sighting, given ssrcs) {
	if !r.asked.IsZero() {
		r.GrantTimes = append(r.GrantTimes, max(0, at.Time.Sub(r.asked)))
	}
	r.asked, r.media.grant = time.Time{}, grant{given, at.Frame}
}

// answered ends the series that a message of the server answers.
func (r *replayer) answered(l *lane, it *item) {
	if l.open.request == nil && l.table == machine.Stream && !isAnnouncement(it.typ) && r.streams.asking != nil {
		// Request and answer need not name the transmitter alike.
		l = r.streams.asking
	}
	s := &l.open
	switch {
	case s.request == nil:
	case s.request.AnsweredBy(it.typ):
		if it.Time.Sub(s.sent[0].Time) > r.env.Guard {
			r.closeSeries(l, it.Time)
		}
		s.request, l.beforeSent = nil, 0
	case replies[it.typ] != nil:
		// The UE's next message may be a reply to this one, and no retry.
		s.round = round{}
	}
}

// closeRequests judges the requests that are open when the call's traffic ends.
func (r *replayer) closeRequests() {
	for _, l := range r.lanes {
		r.closeSeries(l, r.env.End)
	}
}

// closeSeries reports a request that had no answer until a time at which it ceased to matter.
func (r *replayer) closeSeries(l *lane, end time.Time) {
	s := &l.open
	if s.request == nil || s.stray {
		return
	}
	if !r.released.IsZero() {
		end = moment.Earlier(end, r.released)
	}
	first := s.sent[0].Time
	waited, limit := end.Sub(first), first.Add(r.env.Guard)
	if waited <= max(r.env.Grace, machine.ShortestTimer) || !r.env.Overdue(first) || r.server.lastUnread.After(first) ||
		r.controlHoles.overlaps(first, moment.Earlier(end, limit)) || r.sipHoles.overlaps(first, moment.Earlier(end, limit)) {
		return
	}
	name := string(s.request.Message)
	if s.implicit && len(s.sent) == 1 {
		name = "the implicit request"
	}
	f := r.report(requestUnanswered, result.Network, trace.Frame{}, "The server does not answer "+name)
	for _, sent := range s.sent {
		if len(f.Frames) == 0 || end.Sub(sent.Time) > r.env.Grace {
			f.Frames = append(f.Frames, sent.Frame)
		}
	}
	f.Absent, f.Expected, f.Actual = string(s.request.Answers[0]), s.request.Expected(), "none"
	f.Clause = l.table.Cite(s.request.Limit)
	// A UE that moves on before its retries are spent leaves open whether an answer would have come.
	counter, _ := r.counter(s.request)
	soften(f, waited <= r.env.Guard && len(s.sent) < max(counter, 2))
	// A UE that does not retry may have had an answer that the capture lacks, as over a broadcast bearer, or be waiting for the Connect.
	soften(f, len(s.sent) == 1 && (s.served || s.request.Message == control.FloorRelease || s.implicit && r.session != nil))
}
