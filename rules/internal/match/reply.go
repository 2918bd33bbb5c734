package match

import (
	"slices"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/internal/moment"
	"mccheck/rules/result"
)

// seekReply looks for what a message obliges its receiver to send. That is owed whatever the sender does next.
func (w *walk) seekReply(trigger *trace.Message) search {
	if trigger == nil {
		return search{}
	}
	step := w.step()
	s := search{trigger: trigger, reply: true}
	start := since(w.control, trigger.Time)
	start += slices.Index(w.control[start:], trigger)
	a := newAftermath(w.control[:start], trigger)
	for _, m := range w.control[start+1:] {
		switch {
		case !w.taken(m) && is(step.Step, m):
			if !isAck(step.Message.Control) || a.acknowledges(m) {
				s.found = m
				return s
			}
		case m.Time.Sub(moment.Later(w.latest.Time, s.repeated)) > w.env.Guard, a.beginsAnew(m):
			return a.close(s)
		case a.repeats(m):
			s.repeated = m.Time
			if w.reopens(m) {
				w.lastOpening = m
			}
		default:
			a.add(m)
		}
	}
	return a.close(s)
}

// aftermath follows the control messages after one that calls for a reply, to tell that reply from those to others.
type aftermath struct {
	trigger *trace.Message
	// due holds the codes of the sender's other messages that an acknowledgement may name.
	due [16]bool
	// movedOn is set once the receiver has sent something else, and superseded once it has then been asked for another acknowledgement.
	movedOn, superseded bool
	// asked is the receiver's request before the trigger. Sending that again shows that the trigger had not reached it.
	asked control.Type
	// misnamed is the first acknowledgement that names none of these messages.
	misnamed *trace.Message
	// garbled is the receiver's first message, if that is malformed.
	garbled *trace.Message
}

// close ends a search that has not found the right reply.
func (a *aftermath) close(s search) search {
	if s.found = a.misnamed; s.found == nil {
		s.instead = a.garbled
	}
	return s
}

func newAftermath(before []*trace.Message, trigger *trace.Message) aftermath {
	const nearby = 8
	a := aftermath{trigger: trigger}
	for _, m := range before[max(0, len(before)-nearby):] {
		if m.From == trigger.From {
			a.due[m.Control.Code()] = m.Control.AckRequested()
		} else if code, named := acknowledged(m); named {
			a.due[code] = false
		} else if !isAck(m.Control.Type) {
			a.asked = m.Control.Type
		}
	}
	return a
}

func (a *aftermath) add(m *trace.Message) {
	if m.From == a.trigger.From {
		a.due[m.Control.Code()] = true
		a.superseded = a.superseded || a.movedOn && m.Control.AckRequested()
		return
	}
	if !a.movedOn && a.garbled == nil && m.Control.Malformed() && m.Cut == "" {
		a.garbled = m
	}
	a.movedOn = a.movedOn || !isAck(m.Control.Type) && (m.Control.Type != a.asked || a.asked == "")
}

func (a *aftermath) sharesCode(m *trace.Message) bool {
	return m.From == a.trigger.From && m.Control.Code() == a.trigger.Control.Code()
}

func (a *aftermath) repeats(m *trace.Message) bool {
	return a.sharesCode(m) && m.Control.Type == a.trigger.Control.Type
}

// beginsAnew reports whether a reply after this message would be its own, and no longer the trigger's.
func (a *aftermath) beginsAnew(m *trace.Message) bool {
	return a.sharesCode(m) && (a.movedOn || !a.repeats(m) && m.Control.AckRequested())
}

func (a *aftermath) acknowledges(ack *trace.Message) bool {
	code, named := acknowledged(ack)
	if !named {
		return !a.superseded
	}
	if !a.due[code] && !a.movedOn && a.misnamed == nil {
		a.misnamed = ack
	}
	return code == a.trigger.Control.Code()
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
