package replay

import (
	"time"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// control applies a control message.
func (r *replayer) control(it *item) {
	r.checkOpenBursts()
	switch {
	case it.typ == "":
		r.unreadable(it)
	case isAck(it.typ):
		if it.fromUE() {
			r.ack(it)
		} else {
			r.networkAck(it)
		}
	case isSessionControl(it.typ):
		r.sessionControl(it)
	case r.floor == nil:
		r.outsideCall(it)
	case it.fromUE():
		r.begin()
		r.fromUE(it)
	case !r.setup.begun:
		r.setup.kept = append(r.setup.kept, it)
	default:
		r.fromNetwork(it)
	}
}

// unreadable applies a message that is sealed, malformed or out of place. A receiver may or may not have acted on it.
func (r *replayer) unreadable(it *item) {
	r.begin()
	r.loseTrack("unreadable message")
	r.asked = time.Time{}
	r.server.lastUnread = it.Time
}

// laneOf returns the machine that a message is for. It is nil if no procedure is known for the message.
func (r *replayer) laneOf(it *item) *lane {
	switch {
	case isStreamControl(it.typ):
		return r.stream(it)
	case it.fromUE() && (r.floor.table.Sending(it.typ) != nil || respondsTo[it.typ] != ""):
		return r.floor
	case !it.fromUE() && r.floor.table.On(machine.Got(it.typ)) != nil:
		return r.floor
	}
	switch it.typ {
	case control.RemoteTransmissionRequest, control.RemoteTransmissionCancelRequest,
		control.RemoteTransmissionResponse, control.RemoteTransmissionCancelResponse:
	default:
		// Such as the cancel procedure of the early releases, whose states are not known.
		r.unreadable(it)
	}
	return nil
}

func (r *replayer) fromUE(it *item) {
	r.checkRequest(it)
	l := r.laneOf(it)
	if l == nil {
		return
	}
	if request := respondsTo[it.typ]; request != "" {
		r.response(l, it, request)
		return
	}
	if l != r.floor && !r.receiving() {
		r.reportNotAllowed(r.reception, it)
		return
	}
	l.Advance(r.now.Time)
	r.record(l, "")
	before := l.shown
	allowed := l.Send(it.typ, r.now.Time)
	if !allowed {
		r.reportNotAllowed(l, it)
	}
	r.record(l, string(it.typ))
	r.request(l, it, allowed)
	if it.typ == control.FloorRelease && it.Time.Sub(r.media.heardUntil) <= r.env.Grace {
		// Media that was on its way may end the wait for the server's answer.
		l.Allow(machine.NoPerm, r.now.Time)
	}
	l.lastSent, l.sentAt, l.sentID, l.beforeSent = it.typ, it.Time, it.id, before
}

// response applies a message that the UE sends only in reply.
func (r *replayer) response(l *lane, it *item, request control.Type) {
	switch {
	case it.answers != nil:
		l.Confirm(it.answers.id)
	case r.server.unread && r.server.last == nil, r.unreadLately():
	case !r.infer(l, it, request):
		r.reportNotAllowed(l, it)
	}
}

func (r *replayer) reportNotAllowed(l *lane, it *item) {
	f := r.report(notAllowed, result.UE, it.Frame, "The UE sends "+string(it.typ)+" in a state that does not allow it")
	f.Field, f.Clause, f.Related = "control.subtype", l.table.Cite(""), l.proof()
	f.Expected, f.Actual = "no "+string(it.typ)+" in "+l.stateNames(), string(it.typ)
	soften(f, l.table.Doubtful(it.typ) || r.duplicate(it))
	// The state may be another if the capture lacks the answer to the UE's last request.
	soften(f, l.open.request != nil && !l.open.stray && l.shown&l.table.Live != 0 && it.Time.Sub(l.sentAt) > r.env.Grace)
	if r.missedAnswer(l, it) {
		f.Message = "The UE repeats " + string(it.typ) + " as if the server's answer had not reached it"
		soften(f, true)
		for i := l.sentID; i < it.id-1; i++ {
			r.items[i].excused = true
		}
	}
}

// missedAnswer reports whether a message is a retry on its timer, by a UE that gave no sign of having the answer.
func (r *replayer) missedAnswer(l *lane, it *item) bool {
	request := l.table.Request(it.typ)
	if request == nil || l.lastSent != it.typ || l.shown&l.table.Live == 0 || r.talked(l.sentAt, it.Time) {
		return false
	}
	shortest, longest := machine.ShortestTimer, machine.RetrySpan/defaultCounter
	if timer := r.timer(request); timer > 0 {
		shortest, longest = timer, timer
	}
	gap := it.Time.Sub(l.sentAt)
	return gap >= shortest-machine.Jitter && gap <= longest+machine.Jitter
}

func (r *replayer) fromNetwork(it *item) {
	stale := r.observe(it)
	l := r.laneOf(it)
	if l == nil {
		return
	}
	it.excused = it.excused || stale
	in := r.input(it)
	if isAnnouncement(it.typ) {
		// The general machine answers for these; the transmitter's own only follows them.
		r.feed(l, machine.Input{Event: in.Event, Facts: in.Facts})
		r.answered(l, it)
		l = r.reception
	} else if l != r.floor && !r.receiving() {
		l = r.reception
	}
	in.Optional = stale || it.kept && r.call.Originator != trace.FromUE
	state, proof := l.shown, l.entered
	it.row, it.table = r.feed(l, in), l.table
	if it.row == nil && !r.harmless(l, it) {
		r.reportNoProcedure(it, &lane{table: l.table, shown: state, entered: proof})
	}
	r.answered(l, it)
	switch {
	case it.typ == r.service.grant:
		r.pardonEarlyMedia(machine.Jitter)
		r.granted(it.Sighting, grantSSRCs(it, r.terms.ssrcs))
	case l == r.floor && l.shown&(machine.PendReq|machine.Queued) == 0:
		r.asked = time.Time{}
	}
}

func (r *replayer) input(it *item) machine.Input {
	in := machine.Input{Event: machine.Got(it.typ), Facts: r.facts(it), ID: it.id}
	if it.Control.AckRequested() && !it.acked {
		in.Unmet |= machine.AckDuty
	}
	if replies[it.typ] != nil && !it.replied {
		in.Unmet |= machine.ReplyDuty
	}
	return in
}

// harmless reports whether the server had cause for a message that the UE's state has no procedure for.
func (r *replayer) harmless(l *lane, it *item) bool {
	switch {
	case it.typ == control.TransmissionIdle, it.repeats != nil, it.kept && it.excused:
		return true
	case !r.released.IsZero() && it.Time.Sub(r.released) <= r.env.Grace:
		return true
	}
	// It may have crossed the UE's latest message.
	return it.Time.Sub(l.sentAt) <= r.env.Grace && l.table.Handles(l.beforeSent, machine.Got(it.typ))
}

func (r *replayer) reportNoProcedure(it *item, l *lane) {
	f := r.report(noProcedure, result.Network, it.Frame, "The server sends "+string(it.typ)+" in a state of the UE that has no procedure for it")
	f.Field, f.Related = "control.subtype", l.proof()
	f.Expected, f.Actual = "no "+string(it.typ)+" in "+l.stateNames(), string(it.typ)
}

// infer applies a message of the server that only the UE's answer shows, if the UE's state has a procedure for it.
func (r *replayer) infer(l *lane, answer *item, missing control.Type) bool {
	if l == nil || !l.table.Handles(l.shown, machine.Got(missing)) {
		return false
	}
	stand := &item{Message: &trace.Message{Sighting: answer.Sighting, Control: &control.Message{Cut: true}}, typ: missing}
	r.feed(l, machine.Input{Event: machine.Got(missing), Facts: r.facts(stand), Optional: true})
	r.answered(l, stand)
	if missing == r.service.grant {
		r.asked, r.media.grant = time.Time{}, grant{}
	}
	r.reportNotCaptured(answer, string(missing))
	return true
}

func (r *replayer) reportNotCaptured(answer *item, missing string) {
	r.report(notCaptured, result.Capture, answer.Frame, "The UE answers a "+missing+" that is not in the capture").Advice = captureAdvice
}

// unreadLately reports whether the capture may hide a message that the UE would be answering now.
func (r *replayer) unreadLately() bool {
	since := r.now.Time.Add(-r.env.Guard)
	return r.server.lastUnread.After(since) || r.controlHoles.overlaps(since, r.now.Time)
}
