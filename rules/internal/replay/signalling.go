package replay

import (
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/replay/machine"
)

// signal applies a SIP message.
func (r *replayer) signal(it *item) {
	t := it.Transaction
	switch {
	case t == nil || it.Message != t.Request && it.Message != t.Final():
	case r.call.Setup != nil && t == r.call.Setup.Transaction:
		if it.Message == t.Accepted() {
			r.setUp(t)
		}
	case t.Method == sip.Bye:
		r.release(it, machine.SessionDown)
	case r.call.Kind == trace.PreEstablished:
	case t.Method == sip.Refer && t.From == trace.FromUE && (r.session != nil || r.call.Setup == nil):
		r.release(it, machine.CallLeft)
	case t.Method == sip.Invite || t.Method == sip.Update:
		r.modify(it)
	}
}

func (r *replayer) setUp(t *trace.Transaction) {
	event := machine.CallOffered
	switch {
	case r.call.Kind == trace.PreEstablished:
		event = machine.SessionUp
	case t.Method == sip.Refer:
		event = machine.CallMade
	}
	r.feed(r.session, machine.Input{Event: event})
	r.begin()
}

// release applies a BYE, a REFER that leaves the call, or the final response to one.
func (r *replayer) release(it *item, ofSession machine.Event) {
	t := it.Transaction
	ok := t.Accepted()
	// The UE's own BYE ends its call whatever becomes of it. A REFER or the server's BYE may be refused or lost.
	own := t.From == trace.FromUE && t.Method == sip.Bye
	if it.Message == t.Request {
		prompt := ok != nil && (t.From == trace.FromUE || ok.Time.Sub(it.Time) <= r.env.Grace)
		r.beginRelease(own || prompt)
	} else if own || ok != nil {
		r.beginRelease(true)
		r.completeRelease()
		r.feed(r.session, machine.Input{Event: ofSession})
	}
}

func (r *replayer) beginRelease(sure bool) {
	if r.released.IsZero() {
		r.released = r.now.Time
	}
	r.feed(r.floor, machine.Input{Event: machine.ReleaseBegins, Optional: !sure})
	r.feed(r.reception, machine.Input{Event: machine.ReleaseBegins, Optional: !sure})
	r.setup.begun = r.setup.begun || sure
}

func (r *replayer) completeRelease() {
	r.feed(r.floor, machine.Input{Event: machine.ReleaseComplete})
	r.feed(r.reception, machine.Input{Event: machine.ReleaseComplete})
}

// modify applies a re-INVITE or UPDATE, or its final response.
func (r *replayer) modify(it *item) {
	t := it.Transaction
	if t.Method == sip.Invite {
		r.begin()
	}
	x := exchangeOf(t)
	refused := t.Final() != nil && t.Accepted() == nil
	if it.Message == t.Request {
		r.checkPriorityChange(it)
		if !refused {
			r.offerAgain(it, x)
		}
		if t.Final() == nil && t.ACK != nil {
			// The ACK proves an answer that the capture lacks.
			r.loseSignalling()
		}
		return
	}
	if refused {
		return
	}
	upgrade := r.upgrades(t.Request)
	r.changePriority(t)
	if x.answer == nil {
		if it.Unreadable() != "" {
			r.loseSignalling()
		}
		return
	}
	r.terms.limits, r.terms.since = x.limits(it.Frame), it.Time.Add(r.env.Grace)
	if r.floor == nil {
		return
	}
	if free := x.uncontrolled(); free != r.terms.free {
		r.terms.free = free
		r.loseTrack("control line changed")
	}
	if given := ssrcsOf(params(x.answer)); given != (ssrcs{}) {
		r.terms.ssrcs = given
	}
	if t.From == trace.FromUE && params(x.answer).Has(granted) {
		// A session refresh may repeat the first offer and answer word for word.
		r.grantInAnswer(it.Message, upgrade && params(x.offer).Has(implicitRequest))
	}
}

// offerAgain applies an offer as it is sent, because the server's grant may overtake the answer.
func (r *replayer) offerAgain(it *item, x exchange) {
	if x.offer != nil || it.Unreadable() != "" {
		r.terms.limits = limits{}
	}
	if r.floor == nil || !params(x.offer).Has(implicitRequest) && (x.offer != nil || it.Unreadable() == "") {
		return
	}
	answer := params(x.answer)
	taken := it.fromUE() && r.upgrades(it.Message) && (answer.Has(implicitRequest) || answer.Has(granted))
	talking := r.floor.MayBe(machine.HasPerm)
	r.feed(r.floor, machine.Input{Event: machine.Upgrade, Facts: machine.Facts{True: machine.Implicit}, Optional: !taken})
	if taken && !talking {
		r.askImplicitly(it.Message, true)
	}
}
