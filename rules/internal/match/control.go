package match

import (
	"cmp"
	"slices"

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
