package replay

import (
	"slices"
	"strings"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/replay/machine"
)

// setup is the start of a call, read ahead because control messages may overtake the SIP answer.
type setup struct {
	exchange
	// accepted is the 2xx; it is nil if the capture has none, and for a call that a Connect begins.
	accepted *trace.Message
	// begun is set once the floor machine has left its start state, and refused if it never will.
	begun, refused bool
	// kept holds the server's control messages from before that.
	kept []*item
}

// overSession reports whether a call is a pre-established session or is made over one.
func overSession(c *trace.Call) bool {
	switch {
	case c.Kind == trace.PreEstablished, c.Session != nil:
		return true
	case c.Setup != nil:
		return c.Setup.Control != nil || c.Setup.SIP.Method == sip.Refer || c.Setup.SIP.ToTag != ""
	}
	return slices.ContainsFunc(c.Messages, func(m *trace.Message) bool {
		return m.Control != nil && m.Control.Name == control.MCPC
	})
}

// prepare makes the machines that the call has.
func (r *replayer) prepare() {
	c := r.call
	switch {
	case c.Kind == trace.PreEstablished && c.Setup != nil:
		r.session = r.newLane(machine.Session, machine.Start)
	case c.Kind == trace.PreEstablished, c.Setup != nil && overSession(c):
		r.session = r.newLane(machine.Session, machine.NotInUse)
	case overSession(c):
		r.session = r.newLane(machine.Session, machine.InUse)
	}
	r.server.unread = c.Setup == nil
	if c.Kind == trace.PreEstablished {
		return
	}
	r.readSetup()
	r.priority = r.newLane(r.service.priority, r.firstPriority())
	controlled := slices.ContainsFunc(r.items, func(it item) bool { return it.Control != nil && !isSessionControl(it.typ) })
	if r.setup.refused || r.terms.free && !controlled {
		return
	}
	floor, reception := machine.Start, machine.Start
	if c.Setup == nil {
		floor, reception = r.service.floor.Live, machine.Reception.Live
		r.setup.begun, r.terms.free = true, false
	}
	r.floor = r.newLane(r.service.floor, floor)
	if c.Service == trace.MCVideo {
		r.reception = r.newLane(machine.Reception, reception)
	}
}

func (r *replayer) readSetup() {
	c, s := r.call, &r.setup
	inherited, from := sessionExchange(c)
	r.terms.limits = inherited.limits(from)
	if c.Setup == nil {
		r.terms.free = true
		return
	}
	if t := c.Setup.Transaction; t != nil {
		s.exchange, s.accepted = exchangeOf(t), t.Accepted()
		s.refused = s.accepted == nil && t.Final() != nil
	}
	switch {
	case s.accepted != nil && s.answer != nil:
		r.terms.limits = s.limits(s.accepted.Frame)
	case s.offer != nil && params(s.offer).Get("mc_priority") != params(inherited.offer).Get("mc_priority"):
		r.terms.limits = limits{}
	}
	r.terms.ssrcs = ssrcsOf(params(s.answer))
	if overSession(c) {
		r.terms.free = s.uncontrolled() || r.connectOmitsControl(inherited)
	} else {
		r.terms.free = s.uncontrolled() || s.answer == nil
	}
}

// connectOmitsControl reads the Connect's Media Streams. Without them a private call may have no floor control.
func (r *replayer) connectOmitsControl(session exchange) bool {
	for i := range r.items {
		if it := &r.items[i]; it.typ == control.Connect {
			if streams, ok := it.Control.Number(control.MediaStreams); ok {
				return streams&0xff == 0
			}
			break
		}
	}
	group := r.call.Kind == trace.Prearranged || r.call.Kind == trace.Chat
	return session.uncontrolled() || !group && r.setup.offer == nil
}

// begin starts the floor and reception machines, and hands them the messages that were kept.
func (r *replayer) begin() {
	if r.setup.begun || r.floor == nil {
		return
	}
	r.setup.begun = true
	originated := r.call.Originator == trace.FromUE && r.call.Setup.SIP != nil
	event := machine.Answered
	if originated {
		event = machine.Originated
	}
	r.feed(r.reception, machine.Input{Event: event})
	if originated {
		r.originate()
	} else {
		r.answer()
	}
	if r.setupUnclear() {
		r.loseTrack("set-up not fully captured")
	}
	for _, it := range r.setup.kept {
		// Only an originator keeps such messages; any other UE may have dropped them.
		it.kept, it.excused = true, it.excused || !originated
		r.fromNetwork(it)
	}
	r.setup.kept = nil
}

func (r *replayer) setupUnclear() bool {
	first, s := r.call.Setup, &r.setup
	switch {
	case r.controlHoles.overlaps(first.Time, r.now.Time):
		return true
	case first.SIP == nil:
		return false
	case s.accepted == nil:
		return true
	}
	return s.offer == nil && first.Unreadable() != "" || s.answer == nil && (s.accepted.Unreadable() != "" || !overSession(r.call))
}

// remote reports whether the call's implicit request may be for the called user, as in a pull or in ambient listening.
func (r *replayer) remote() bool {
	kind := strings.ToLower(string(r.call.Kind))
	return strings.Contains(kind, "pull") || strings.Contains(kind, "ambient")
}

func (r *replayer) originate() {
	s := &r.setup
	inherited, _ := sessionExchange(r.call)
	offer := s.offer
	if offer == nil {
		offer = inherited.offer
	}
	offered, answer := params(offer).Has(implicitRequest), params(s.answer)
	taken := offered && !r.remote() && (answer.Has(implicitRequest) || answer.Has(granted))
	// An offer that the answer does not take up leaves the UE waiting, or about to ask anew.
	unsure := offer == nil || offered && !taken || answer.Has(implicitRequest) && !offered
	facts := machine.Facts{}.With(machine.Implicit, taken, !unsure).With(machine.Broadcast, r.call.Broadcast, true)
	r.server.broadcast = r.call.Broadcast
	r.feed(r.floor, machine.Input{Event: machine.Originated, Facts: facts})
	if offered && !r.remote() {
		r.askImplicitly(r.call.Setup, taken)
	}
	switch {
	case answer.Has(granted):
		r.grantInAnswer(s.accepted, taken)
	case s.answer == nil && (offer == nil || offered && params(inherited.answer).Has(granted)):
		r.grantInAnswer(nil, false)
	}
}

func (r *replayer) answer() {
	pulled := r.call.Kind == trace.VideoPull
	offered := params(r.setup.offer).Has(implicitRequest)
	facts := machine.Facts{}.With(machine.Implicit, pulled, pulled || !offered && !r.remote())
	r.feed(r.floor, machine.Input{Event: machine.Answered, Facts: facts})
	if params(r.setup.answer).Has(granted) && offered || r.remote() && !pulled && params(r.setup.offer).Has(granted) {
		r.grantInAnswer(nil, false)
	}
}

// grantInAnswer applies mc_granted. Unless it is sure, the UE may as well not act on it.
func (r *replayer) grantInAnswer(answer *trace.Message, sure bool) {
	r.feed(r.floor, machine.Input{Event: machine.GrantInAnswer, Optional: !sure})
	r.pardonEarlyMedia(r.env.Grace)
	if sure && answer != nil {
		r.floor.open, r.floor.lastSent = series{}, ""
		r.granted(answer.Sighting, r.terms.ssrcs)
	}
}
