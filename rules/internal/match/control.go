package match

import (
	"cmp"
	"slices"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

func (w *walk) seekControl() search {
	step := w.step()
	wanted := step.Message.Control
	peer := w.previous(func(m *mark) bool { return m.From() != step.From() && m.Message.Control != "" })
	switch {
	case peer == nil || step.Forbidden:
	case isAck(wanted), !w.prompted && step.Actor == result.ByUE && slices.Contains(owed[peer.Message.Control], wanted):
		return w.seekReply(peer.message)
	}
	return w.seekNext()
}

// seekNext passes over messages until the step's own comes, or one that takes the exchange elsewhere.
func (w *walk) seekNext() search {
	step := w.step()
	kin := familyOf(step.Message.Control)
	s := search{trigger: w.latest}
	// odd is a message of the UE that stands in the step's place, unless the right one follows.
	var odd *trace.Message
	for _, m := range w.control[w.nextControl:] {
		if w.beyond(m) {
			break
		}
		if w.taken(m) {
			continue
		}
		if is(step.Step, m) {
			return search{trigger: w.latest, found: m}
		}
		if w.repeats(m) {
			continue
		}
		if s.witness == nil && m.From != step.From() && witnesses(m, step.Message.Control) {
			s.witness = m
		}
		if w.passesBy(m) || step.Within == 0 && (kin.turnsOn(m) || w.reopens(m)) {
			s.instead = cmp.Or(odd, m)
			return s
		}
		if odd == nil && m.From == trace.FromUE && step.Actor == result.ByUE && (kin.has(m.Control.Type) || m.Control.Malformed()) {
			odd = m
		}
	}
	s.instead = cmp.Or(odd, w.pendingEnd())
	return s
}

// repeats reports whether a message is the last one of its sender's steps, sent again.
func (w *walk) repeats(m *trace.Message) bool {
	last := w.previous(func(p *mark) bool {
		return p.From() == m.From && p.Message.Control != "" && !isAck(p.Message.Control)
	})
	if last == nil || last.message == nil || !is(last.Step, m) {
		return false
	}
	if w.reopens(m) {
		// Once the peer's answer has had time to arrive, the same request begins the next run.
		if w.latest.From != m.From && m.Time.Sub(w.latest.Time) > w.env.Grace {
			return false
		}
		w.lastOpening = m
	}
	return true
}

func (w *walk) reopens(m *trace.Message) bool {
	return w.recurs && m.Control != nil && w.lastOpening.Control != nil &&
		m.From == w.lastOpening.From && m.Control.Type == w.lastOpening.Control.Type && m.Control.Code() == w.lastOpening.Control.Code()
}

// seekReply looks for what a message obliges its receiver to send. That is owed whatever the sender does next.
func (w *walk) seekReply(trigger *trace.Message) search {
	if trigger == nil {
		return search{}
	}
	step := w.step()
	s := search{trigger: trigger, reply: true}
	start := since(w.control, trigger.Time)
	start += slices.Index(w.control[start:], trigger)
	due := w.dueAcks(start)
	// misnamed is an acknowledgement that names no message that wants one.
	var misnamed *trace.Message
	movedOn := false
	for _, m := range w.control[start+1:] {
		if !w.taken(m) && is(step.Step, m) {
			code, named := acknowledged(m)
			if !named || code == trigger.Control.Code() || !isAck(step.Message.Control) {
				s.found = m
				return s
			}
			if !due[code] && !movedOn && misnamed == nil {
				misnamed = m
			}
			continue
		}
		if m.Time.Sub(latestOf(w.latest.Time, s.repeated)) > w.env.Guard {
			break
		}
		again := m.From == trigger.From && m.Control.Code() == trigger.Control.Code()
		if again && (movedOn || m.Control.Type != trigger.Control.Type && m.Control.AckRequested()) {
			break
		}
		switch {
		case again && m.Control.Type == trigger.Control.Type:
			s.repeated = m.Time
			if w.reopens(m) {
				w.lastOpening = m
			}
		case m.From == trigger.From:
			due[m.Control.Code()] = true
		case !isAck(m.Control.Type):
			movedOn = true
		}
	}
	s.found = misnamed
	return s
}

// dueAcks returns the codes of the peer's messages, shortly before one of them, that still wait for an acknowledgement.
func (w *walk) dueAcks(before int) (due [16]bool) {
	const nearby = 8
	for _, m := range w.control[max(0, before-nearby):before] {
		if m.From == w.control[before].From {
			due[m.Control.Code()] = m.Control.AckRequested()
		} else if code, named := acknowledged(m); named {
			due[code] = false
		}
	}
	return due
}

// misnames returns a finding if the step's acknowledgement names another message than the one that it follows.
func (w *walk) misnames(s search) (result.Finding, bool) {
	if !s.reply || s.found.Control == nil || !isAck(s.found.Control.Type) {
		return result.Finding{}, false
	}
	if code, named := acknowledged(s.found); !named || code == s.trigger.Control.Code() {
		return result.Finding{}, false
	}
	f := w.finding(content, w.party(), s.found, w.subject()+" names another message than the one that it acknowledges")
	actual, _ := s.found.Control.Field(control.MessageType)
	f.Field, f.Expected, f.Actual = "control.message-type", s.trigger.Name(), actual.String()
	f.Related = []trace.Frame{s.trigger.Frame}
	return f, true
}
