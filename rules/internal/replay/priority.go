package replay

import (
	"slices"
	"strconv"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

func (r *replayer) firstPriority() machine.States {
	switch r.call.Priority {
	case trace.Normal:
		return machine.Normal
	case trace.Emergency:
		return machine.Emergency
	case trace.ImminentPeril:
		return machine.Peril
	}
	return r.service.priority.Live
}

// upgrades reports whether a request asks for a higher priority state than the call is sure to have.
func (r *replayer) upgrades(request *trace.Message) bool {
	if request == nil {
		return false
	}
	info, now := request.Body.Info, r.priority.shown
	return info.True(body.EmergencyInd) && now&machine.Emergency == 0 || info.True(body.ImminentPerilInd) && now == machine.Normal
}

// changePriority applies the indications of a request that was accepted.
func (r *replayer) changePriority(t *trace.Transaction) {
	if t.Request == nil || t.Request.Body.Info == nil && t.Request.Unreadable() != "" {
		r.lose(r.priority, "unread request")
		return
	}
	info := t.Request.Body.Info
	for _, ind := range [...]struct {
		name    body.ElementName
		on, off machine.Event
	}{
		{body.EmergencyInd, machine.EmergencyOn, machine.EmergencyOff},
		{body.ImminentPerilInd, machine.PerilOn, machine.PerilOff},
	} {
		switch e, ok := info.Get(ind.name); {
		case !ok:
		case e.Sealed:
			r.lose(r.priority, "encrypted indication")
		case info.True(ind.name):
			r.feed(r.priority, machine.Input{Event: ind.on})
		default:
			r.feed(r.priority, machine.Input{Event: ind.off})
		}
	}
	r.server.indicated, r.server.changed = 0, r.now.Time
}

func (r *replayer) checkPriorityChange(it *item) {
	info := it.Body.Info
	if _, ofEmergency := info.Get(body.EmergencyInd); ofEmergency || !it.fromUE() {
		return
	}
	if info.True(body.ImminentPerilInd) && r.priority.shown == machine.Emergency {
		f := r.report(priorityChange, result.UE, it.Frame, "The UE asks for imminent peril in an emergency call")
		f.Field, f.Related = "info."+result.Field(body.ImminentPerilInd), r.priority.proof()
		f.Expected, f.Actual = "a cancel of the emergency first", "imminentperil-ind true"
	}
}

// checkRequest judges the fields of a request.
func (r *replayer) checkRequest(it *item) {
	switch it.typ {
	case r.service.request:
		r.checkPriority(it, control.Priority, r.terms.transmit, "mc_priority")
		r.checkIndicator(it)
	case control.ReceiveMediaRequest:
		r.checkPriority(it, control.ReceptionPriority, r.terms.receive, "mc_reception_priority")
	}
}

func (r *replayer) checkPriority(it *item, field control.Kind, limit uint32, parameter string) {
	asked, ok := it.Control.Number(field)
	if !ok || limit == 0 || asked <= limit || it.Time.Before(r.terms.since) {
		return
	}
	f := r.report(requestPriority, result.UE, it.Frame, string(it.typ)+" asks for a higher priority than was negotiated")
	f.Field, f.Related = fieldOf(field), []trace.Frame{r.terms.from}
	f.Expected, f.Actual = "at most "+strconv.Itoa(int(limit))+" ("+parameter+")", strconv.Itoa(int(asked))
}

// indications holds the indicator bits of each priority state.
var indications = []struct {
	state machine.States
	bits  uint32
	text  string
}{
	{machine.Normal, 0, "neither emergency nor imminent peril"},
	{machine.Emergency, control.EmergencyCall, "the emergency bit (D)"},
	{machine.Peril, control.ImminentPerilCall, "the imminent peril bit (E)"},
}

// checkIndicator accepts the server's own indication too: the group's state can change without SIP to this UE.
func (r *replayer) checkIndicator(it *item) {
	bits, _, known := it.number(control.Indicator)
	bits &= priorityBits
	if !known || bits != 0 && bits == r.server.indicated || it.Time.Sub(r.server.changed) <= r.env.Grace {
		return
	}
	for _, want := range indications {
		if r.priority.shown == want.state && bits != want.bits && bits&want.bits == 0 && !r.changingPriority(it) {
			f := r.report(requestIndicator, result.UE, it.Frame, string(it.typ)+" does not indicate the priority state of the call")
			f.Field, f.Related = fieldOf(control.Indicator), r.priority.proof()
			f.Expected, f.Actual = want.text, it.shown(control.Indicator)
		}
	}
}

// changingPriority reports whether a request with an info body is under way around a message.
func (r *replayer) changingPriority(it *item) bool {
	near := r.items[max(0, it.id-maxWaiting):min(len(r.items), it.id+maxWaiting)]
	return slices.ContainsFunc(near, func(other item) bool {
		if other.SIP == nil || other.Message == r.call.Setup || other.Body.Info == nil || !other.SIP.IsRequest() {
			return false
		}
		final := other.Transaction.Final()
		return other.Time.Sub(it.Time) <= r.env.Grace && (final == nil || final.Time.After(it.Time))
	})
}
