package replay

import (
	"strconv"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// ack judges an acknowledgement from the UE.
func (r *replayer) ack(ack *item) {
	it := ack.answers
	if ack.typ != control.Acknowledge {
		r.begin()
		r.checkSource(ack, it)
	}
	if r.floor != nil {
		r.floor.lastSent = ""
	}
	if it == nil {
		r.strayAck(ack)
		return
	}
	for _, l := range [...]*lane{r.floor, r.session, r.streams.latest} {
		if l != nil && l.table == it.table && names(ack, it) {
			l.Confirm(it.id)
		}
	}
	switch {
	case it.typ == "":
	case ack.typ == control.Acknowledge:
		r.checkReason(ack, it)
	default:
		r.checkMessageType(ack, it)
		r.checkMessageName(ack, it)
	}
}

// networkAck applies the server's Ack, which a UE may take as the end of its Floor Release.
func (r *replayer) networkAck(ack *item) {
	if l := r.floor; l != nil && l.table == machine.Floor && l.MayBe(machine.PendRel) {
		r.feed(l, machine.Input{Event: machine.Got(ack.typ)})
		r.answered(l, ack)
	}
}

// wrongAck is no error if the UE had no procedure for the acknowledged message, or none that is well sourced.
func (r *replayer) wrongAck(id rule, ack, it *item, field control.Kind, name, expected string) {
	message := string(ack.typ) + " names the wrong " + name
	if _, present := ack.Control.Field(field); !present {
		message = string(ack.typ) + " has no " + name
	}
	f := r.report(id, result.UE, ack.Frame, message)
	f.Field, f.Expected, f.Actual = fieldOf(field), expected, ack.shown(field)
	if it != nil {
		f.Related = []trace.Frame{it.Frame}
	}
	if it == nil || it.row == nil {
		soften(f, true)
	} else if id != ackName {
		f.Clause = it.table.CiteRow(it.row)
	}
}

func (r *replayer) checkSource(ack, it *item) {
	if source, present, known := ack.number(control.Source); known && (!present || source != 0) {
		r.wrongAck(ackSource, ack, it, control.Source, "Source", "0 (participant)")
	}
}

func (r *replayer) checkMessageType(ack, it *item) {
	subtype, present, known := ack.number(control.MessageType)
	code := subtype &^ ackBit
	// TS 24.380 V16.9.0 6.2.4.5.7 has the code of Floor Granted for a Floor Idle under dual floor.
	misprint := it.typ == control.FloorIdle && r.server.shared && code == uint32(control.FloorGranted.Definition().Code)
	if !known || present && (code == uint32(it.Control.Code()) || misprint) {
		return
	}
	expected := strconv.Itoa(int(it.Control.Code())) + " or " + strconv.Itoa(int(it.Control.Code()|ackBit)) + " (" + string(it.typ) + ")"
	r.wrongAck(ackType, ack, it, control.MessageType, "Message Type", expected)
	soften(&r.findings[len(r.findings)-1], r.controlHoles.overlaps(it.Time, ack.Time))
}

func (r *replayer) checkMessageName(ack, it *item) {
	if ack.typ != control.TransmissionControlAck || !ack.whole() || ack.hasBadField(control.MessageName) {
		return
	}
	want, name := it.typ.Definition().Name, control.Name(ack.Control.Text(control.MessageName))
	if name != want && (name != "" || it.typ == control.MediaReceptionEndRequest) {
		r.wrongAck(ackName, ack, it, control.MessageName, "Message Name", string(want))
	}
}

// strayAck handles an Ack that no captured message asked for: either none did, or the capture lacks it.
func (r *replayer) strayAck(ack *item) {
	last := ack.follows
	if r.unreadLately() || r.call.Setup == nil && r.server.last == nil && last == nil {
		return
	}
	other := last == nil || !names(ack, last)
	if missing := r.namedBy(ack); other && missing != "" && r.infer(r.laneFor(missing), ack, missing) {
		return
	}
	if other && ack.typ == control.Acknowledge && r.session != nil {
		r.server.unread = true
		r.reportNotCaptured(ack, "Connect or Disconnect")
		return
	}
	f := r.report(ackUnasked, result.UE, ack.Frame, "The UE sends "+article(ack.typ)+" that nobody asked for")
	f.Field, f.Expected, f.Actual = "control.subtype", "no "+string(ack.typ), string(ack.typ)
	if _, ok := ack.Control.Field(control.MessageType); ok {
		f.Actual += " with Message Type " + ack.shown(control.MessageType)
	}
	if last != nil && ack.since(last) <= r.env.Guard {
		f.Related = []trace.Frame{last.Frame}
		f.Expected += " after this " + last.Name()
	}
}

func article(t control.Type) string {
	if t == control.Acknowledge {
		return "an " + string(t)
	}
	return "a " + string(t)
}

// namedBy returns the message of the server that an Ack names, or "".
func (r *replayer) namedBy(ack *item) control.Type {
	subtype, ok := ack.Control.Number(control.MessageType)
	if !ok {
		return ""
	}
	name := control.Name(ack.Control.Text(control.MessageName))
	var found control.Type
	for _, d := range messageDefinitions {
		if uint32(d.Code) != subtype&^ackBit || !d.MayAsk || d.Name == control.MCPC || name != "" && name != d.Name || !r.expects(d, trace.FromNetwork) {
			continue
		}
		// Without a Message Name two messages can share the code.
		if l := r.laneFor(d.Type); found == "" || l != nil && l.table.Handles(l.shown, machine.Got(d.Type)) {
			found = d.Type
		}
	}
	return found
}

// laneFor returns the machine for a message of the server whose fields are not known.
func (r *replayer) laneFor(t control.Type) *lane {
	switch {
	case isAnnouncement(t):
		return r.reception
	case isStreamControl(t):
		return r.streams.latest
	}
	return r.floor
}
