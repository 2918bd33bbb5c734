package replay

import (
	"bytes"
	"slices"
	"time"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// item is a message with what the replay has learnt of it.
type item struct {
	*trace.Message
	// id counts from 1.
	id int
	// typ is empty for SIP, and for a control message that may have been anything.
	typ control.Type
	// answers is the message that this one acknowledges or replies to.
	answers *item
	// repeats is the server's previous message, if this one says the same.
	repeats *item
	// follows is, for an Ack, the server's latest message, if the UE has sent nothing but Acks since.
	follows        *item
	acked, replied bool
	// excused means that the UE may not have got the message, or may rightly have dropped it.
	excused bool
	// kept means that it came before the call was set up, and waited for that.
	kept bool
	// row is the procedure that applied to it, of table.
	row   *machine.Row
	table *machine.Table
}

func (r *replayer) listItems() []item {
	messages := r.call.Messages
	if bye := sessionRelease(r.call); bye != nil {
		messages = append(slices.Clone(messages), bye...)
		slices.SortStableFunc(messages, func(a, b *trace.Message) int { return a.Time.Compare(b.Time) })
	}
	items := make([]item, len(messages))
	for i, m := range messages {
		items[i] = item{Message: m, id: i + 1}
		if m.Control != nil {
			items[i].typ = r.typeOf(m)
		}
	}
	return items
}

func (r *replayer) typeOf(m *trace.Message) control.Type {
	c := m.Control
	switch {
	case c.Malformed(), c.HidesMore, r.call.ServiceUnknown:
		return ""
	case c.Sealed:
		return r.sealedType(m)
	case c.Type != "" && r.expects(c.Type.Definition(), m.From):
		return c.Type
	}
	return ""
}

var messageDefinitions = control.Definitions()

// sealedType goes by subtype and direction, which SRTCP leaves in clear, where they fit one message only.
func (r *replayer) sealedType(m *trace.Message) control.Type {
	var found control.Type
	for _, d := range messageDefinitions {
		if d.Code == m.Control.Code() && (d.MayAsk || !m.Control.AckRequested()) && r.expects(d, m.From) {
			if found != "" {
				return ""
			}
			found = d.Type
		}
	}
	return found
}

// expects reports whether a side of this call can send a message at all.
func (r *replayer) expects(d control.Definition, from trace.Side) bool {
	if d.Sender != control.Either && (d.Sender == control.Participant) != (from == trace.FromUE) {
		return false
	}
	if d.Name == control.MCPC {
		return r.call.Setup == nil || overSession(r.call)
	}
	return slices.Contains(r.service.names, d.Name)
}

func (it *item) fromUE() bool { return it.From == trace.FromUE }

// whole reports whether a field that is not seen was not sent.
func (it *item) whole() bool { return it.Unreadable() == "" && !it.Control.Cut }

// number returns a field's value, whether it has the field, and whether that much is known.
func (it *item) number(k control.Kind) (value uint32, present, known bool) {
	value, present = it.Control.Number(k)
	return value, present, present || it.whole() && !it.hasBadField(k)
}

func (it *item) hasBadField(k control.Kind) bool {
	return slices.ContainsFunc(it.Control.Fields, func(f control.Field) bool { return f.Kind == k && !f.WellFormed() })
}

func (it *item) shown(k control.Kind) string {
	if f, ok := it.Control.Field(k); ok {
		return f.String()
	}
	return "absent"
}

func (it *item) since(earlier *item) time.Duration { return it.Time.Sub(earlier.Time) }

// nextControl returns the first control message of the items from an index on, if it is near.
func (r *replayer) nextControl(from int) *item {
	for i := from; i < min(len(r.items), from+maxWaiting); i++ {
		if r.items[i].Control != nil {
			return &r.items[i]
		}
	}
	return nil
}

// duplicate reports whether a message is so close a copy of an earlier one that the network may have made it.
func (r *replayer) duplicate(it *item) bool {
	for i := it.id - 2; i >= max(0, it.id-maxWaiting) && it.since(&r.items[i]) <= machine.Jitter; i-- {
		if old := &r.items[i]; old.Control != nil && old.From == it.From && bytes.Equal(old.Control.Raw, it.Control.Raw) {
			return true
		}
	}
	return false
}

func isAck(t control.Type) bool {
	return t == control.FloorAck || t == control.TransmissionControlAck || t == control.Acknowledge
}

func isSessionControl(t control.Type) bool {
	return t == control.Connect || t == control.Disconnect || t == control.Acknowledge
}

func fieldOf(k control.Kind) result.Field { return result.Field("control." + string(k)) }
