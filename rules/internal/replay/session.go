package replay

import (
	"slices"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// sessionControl applies a Connect or a Disconnect.
func (r *replayer) sessionControl(it *item) {
	if r.session == nil || it.Control.Sealed && (r.idleSession() || !r.released.IsZero()) {
		// A sealed Connect begins a call that could not be told apart from this one.
		r.unreadable(it)
		return
	}
	in := r.input(it)
	offers := it.Message == r.call.Setup
	if offers && !it.acked {
		// A session that is not in use answers whatever the ack bit.
		in.Unmet |= machine.AckDuty
	}
	accepted, known := r.accepts(it)
	in.Facts = in.Facts.With(machine.Accepted, accepted, known)
	it.row, it.table = r.feed(r.session, in), machine.Session
	switch {
	case it.typ == control.Disconnect:
		r.beginRelease(it.acked || !it.excused)
		r.completeRelease()
	case accepted || !known || !offers && r.call.Originator == trace.FromUE:
		r.begin()
	}
}

// accepts looks ahead for the Reason Code of the Acknowledge to a message.
func (r *replayer) accepts(it *item) (accepted, known bool) {
	if !it.acked {
		return false, false
	}
	for i := it.id; i < len(r.items); i++ {
		if ack := &r.items[i]; ack.answers == it {
			code, present := ack.Control.Number(control.ReasonCode)
			return present && code == 0, present
		}
	}
	return false, false
}

// checkReason judges an Acknowledge. Only the Connect that offers a call may be refused.
func (r *replayer) checkReason(ack, it *item) {
	code, present := ack.Control.Number(control.ReasonCode)
	offers := it.typ == control.Connect && r.call.Setup != nil && r.call.Setup.Control != nil
	if !present || code == 0 || offers || it.row == nil {
		return
	}
	f := r.report(ackReason, result.UE, ack.Frame, "Acknowledge does not accept the "+string(it.typ))
	f.Field, f.Related = fieldOf(control.ReasonCode), []trace.Frame{it.Frame}
	f.Expected, f.Actual = "0 (accepted)", ack.shown(control.ReasonCode)
}

// outsideCall applies a floor or transmission message where there is no machine for it.
func (r *replayer) outsideCall(it *item) {
	if !r.idleSession() || r.server.unread {
		return
	}
	if !it.fromUE() {
		if !machine.Session.Handles(r.session.shown, machine.FloorMessage) {
			r.reportNoProcedure(it, r.session)
		}
		// The server may be in a call whose Connect the capture lacks.
		r.server.unread = true
		return
	}
	f := r.report(notAllowed, result.UE, it.Frame, "The UE sends "+string(it.typ)+" while the pre-established session carries no call")
	f.Field, f.Clause = "control.subtype", machine.Session.Cite("")
	f.Expected, f.Actual = "no "+string(it.typ)+" in "+r.session.stateNames(), string(it.typ)
}

// idleSession reports whether the traffic is that of a pre-established session between its calls.
func (r *replayer) idleSession() bool { return r.call.Kind == trace.PreEstablished }

// sessionRelease returns the BYE and its response if they end a call's pre-established session under it.
func sessionRelease(c *trace.Call) []*trace.Message {
	if c.Session == nil || len(c.Session.Carried) == 0 || c.Session.Carried[len(c.Session.Carried)-1] != c {
		return nil
	}
	if slices.ContainsFunc(c.Messages, func(m *trace.Message) bool { return ends(c, m) }) {
		return nil
	}
	return check.ByeAfter(c.Session.Transactions, c.Start())
}

// ends reports whether a message ends a call over a session, or refuses it.
func ends(c *trace.Call, m *trace.Message) bool {
	switch {
	case m.Control != nil:
		code, _ := m.Control.Number(control.ReasonCode)
		return m.Control.Type == control.Disconnect || m.Control.Type == control.Acknowledge && code != 0
	case c.Setup != nil && m.Transaction == c.Setup.Transaction:
		return m.SIP.Status >= 300
	}
	return m.SIP.CSeqMethod == sip.Refer && m == m.Transaction.Accepted()
}
