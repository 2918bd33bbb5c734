package replay

import (
	"time"

	"mccheck/decode/control"
	"mccheck/internal/moment"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// reportDebts reports what the UE owed in every state that it can have been in, and did not send.
func (r *replayer) reportDebts() {
	for _, l := range r.lanes {
		for _, d := range l.Close() {
			if it := &r.items[d.ID-1]; r.provenAbsent(it) {
				r.reportDebt(l, it, d)
			}
		}
	}
}

func (r *replayer) reportDebt(l *lane, it *item, d machine.Debt) {
	var f *result.Finding
	if d.Duty == machine.AckDuty {
		f = r.reportMissingAck(it, result.UE)
	} else {
		reply := string(d.Row.Send)
		f = r.report(replyMissing, result.UE, it.Frame, "The UE does not answer "+string(it.typ)+" with "+reply)
		f.Absent, f.Expected, f.Actual = reply, reply, "none"
		if r.serverWentOn(it, l.table.Request(d.Row.Send)) {
			f.Message = "The capture has no " + reply + " after " + string(it.typ) + ", yet the server went on as if it had one"
			soften(f, true)
		}
	}
	f.Clause = l.table.CiteRow(d.Row)
	soften(f, d.Weak)
}

func (r *replayer) reportMissingAck(it *item, party result.Party) *result.Finding {
	ack := r.service.ack
	if isSessionControl(it.typ) {
		ack = control.Acknowledge
	}
	f := r.report(ackMissing, party, it.Frame, string(it.typ)+" is not acknowledged")
	f.Absent, f.Expected, f.Actual = string(ack), string(ack), "none"
	return f
}

// provenAbsent reports whether the capture would show the UE's answer to a message, had there been one.
func (r *replayer) provenAbsent(it *item) bool {
	from := it.Time
	if it.kept && r.setup.accepted != nil {
		from = moment.Later(from, r.setup.accepted.Time)
	}
	due := from.Add(r.env.Grace)
	switch {
	case it.excused:
		return false
	case !r.released.IsZero() && !r.released.After(due) && it.typ != control.Disconnect:
		return false
	case r.controlHoles.overlaps(it.Time, r.nextFromUE(it, due)):
		return false
	case r.lastOnMediaPlane.Before(due) && r.sipHoles.overlaps(r.call.Start(), due):
		// The call may have been released unseen.
		return false
	}
	return r.lastFromUE.After(due) || r.env.Overdue(from)
}

// nextFromUE returns when the UE has gone on without answering a message, at the latest after the guard time.
func (r *replayer) nextFromUE(it *item, due time.Time) time.Time {
	end := due.Add(r.env.Guard)
	if t, ok := r.talk.next(due); ok {
		end = moment.Earlier(end, t)
	}
	for i := it.id; i < min(len(r.items), it.id+maxWaiting); i++ {
		if next := &r.items[i]; next.fromUE() && next.Time.After(due) {
			return moment.Earlier(end, next.Time)
		}
	}
	return end
}

// serverWentOn reports whether the server's next message, sent too soon for a timer, is what it sends on the UE's reply.
func (r *replayer) serverWentOn(it *item, reply *machine.Request) bool {
	if r.talk.overlaps(it.Time.Add(r.env.Grace), it.Time.Add(r.env.Grace+machine.ShortestTimer)) {
		return false
	}
	for i := it.id; i < min(len(r.items), it.id+maxWaiting); i++ {
		if next := &r.items[i]; next.Control != nil && !next.fromUE() {
			answers := next.typ == control.TransmissionIdle || reply != nil && reply.AnsweredBy(next.typ)
			return answers && next.repeats == nil && next.since(it) < machine.ShortestTimer
		}
	}
	return false
}

// reportNetworkAcks gives warnings only: the server's procedures are not among the sources.
func (r *replayer) reportNetworkAcks() {
	for i := range r.items {
		it := &r.items[i]
		if it.typ == "" || isAck(it.typ) || !it.fromUE() || !it.Control.AckRequested() || it.acked || it.excused {
			continue
		}
		released := !r.released.IsZero() && r.released.Sub(it.Time) <= r.env.Grace
		if !released && r.env.Overdue(it.Time) && !r.controlHoles.overlaps(it.Time, it.Time.Add(r.env.Guard)) {
			soften(r.reportMissingAck(it, result.Network), true)
		}
	}
}
