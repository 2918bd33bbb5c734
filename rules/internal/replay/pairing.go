package replay

import (
	"slices"

	"mccheck/decode/control"
	"mccheck/rules/internal/replay/machine"
)

// maxWaiting bounds the messages that wait for an Ack or a reply at once, and so the work for each.
const maxWaiting = 16

// replies holds the messages with which the UE must react to one of the server's.
var replies = func() map[control.Type][]control.Type {
	m := map[control.Type][]control.Type{}
	for _, t := range [...]*machine.Table{machine.Floor, machine.Transmission, machine.Stream} {
		for _, row := range t.Rows {
			if got := control.Type(row.On.Name); row.On.Seen() && row.Send != "" && !slices.Contains(m[got], row.Send) {
				m[got] = append(m[got], row.Send)
			}
		}
	}
	return m
}()

// respondsTo holds the messages that the UE sends only in reply.
var respondsTo = map[control.Type]control.Type{
	control.TransmissionEndResponse:   control.TransmissionEndRequest,
	control.MediaReceptionEndResponse: control.MediaReceptionEndRequest,
}

// waiting holds messages that are yet to be answered, oldest first.
type waiting []*item

func (w waiting) add(it *item) waiting {
	if len(w) == maxWaiting {
		// What became of it is not followed, so nobody is blamed.
		w[0].excused = true
		w = slices.Delete(w, 0, 1)
	}
	return append(w, it)
}

// pairing is the first pass.
type pairing struct {
	*replayer
	forUEAck, forNetworkAck, forReply waiting
	// latest is the server's latest message other than an Ack, and sent the UE's.
	latest, sent *item
}

func (r *replayer) pair() {
	p := pairing{replayer: r}
	for i := range r.items {
		switch it := &r.items[i]; {
		case it.SIP != nil:
		case it.fromUE():
			p.fromUE(it)
		default:
			p.fromNetwork(it)
		}
	}
}

// expire drops the messages whose answer is overdue: a later one does not undo the fault.
func (p *pairing) expire(w waiting, now *item) waiting {
	return slices.DeleteFunc(w, func(it *item) bool { return now.since(it) > p.env.Guard })
}

func (p *pairing) fromNetwork(it *item) {
	switch {
	case it.typ == "":
		excuseAll(p.forNetworkAck)
	case isAck(it.typ):
		p.forNetworkAck = p.expire(p.forNetworkAck, it)
		if i := p.acknowledged(p.forNetworkAck, it); i >= 0 {
			p.forNetworkAck = p.settle(p.forNetworkAck, i, it)
		}
		return
	case it.typ == p.service.grant:
		// What the UE sends from here on is about the new permission, unless its reply was still on the way.
		p.forReply = slices.DeleteFunc(p.forReply, func(w *item) bool {
			return (w.typ == control.FloorRevoke || w.typ == control.TransmissionRevoked) && it.since(w) > p.env.Grace
		})
	}
	if last := p.latest; last != nil && it.typ != "" && last.typ == it.typ && it.since(last) < machine.RetrySpan && sameParty(last, it) {
		it.repeats = last
	}
	p.latest, it.excused = it, p.duplicate(it)
	if it.Control.AckRequested() || it.typ == control.Connect {
		p.forUEAck = p.expire(p.forUEAck, it).add(it)
	}
	if replies[it.typ] != nil {
		p.forReply = p.expire(p.forReply, it).add(it)
	}
}

func (p *pairing) fromUE(it *item) {
	p.forUEAck, p.forReply = p.expire(p.forUEAck, it), p.expire(p.forReply, it)
	switch {
	case it.typ == "":
		excuseAll(p.forUEAck)
		excuseAll(p.forReply)
		return
	case isAck(it.typ):
		if p.latest != nil && (p.sent == nil || p.sent.id < p.latest.id) {
			it.follows = p.latest
		}
		if i := p.acknowledged(p.forUEAck, it); i >= 0 {
			p.forUEAck = p.settle(p.forUEAck, i, it)
		}
		return
	}
	p.reply(it)
	if it.Control.AckRequested() {
		if last := p.sent; last != nil && last.typ == it.typ && it.since(last) < machine.RetrySpan {
			it.repeats = last
		}
		p.forNetworkAck = p.expire(p.forNetworkAck, it).add(it)
	}
	p.sent = it
}

func excuseAll(w waiting) {
	for _, it := range w {
		it.excused = true
	}
}

func sameParty(a, b *item) bool {
	x, y := a.Control.Text(control.GrantedParty), b.Control.Text(control.GrantedParty)
	return x == y || x == "" || y == ""
}

// reply counts a message for all that call for it, and uses up the oldest, since each repeat may get its own.
func (p *pairing) reply(it *item) {
	oldest := -1
	for i, w := range p.forReply {
		if slices.Contains(replies[w.typ], it.typ) && (!isStreamControl(it.typ) || !p.namesOther(w, it)) {
			w.replied, it.answers = true, w
			if oldest < 0 {
				oldest = i
			}
		}
	}
	if oldest >= 0 {
		p.forReply = slices.Delete(p.forReply, oldest, oldest+1)
	}
}

// namesOther reports whether a reply is about the transmitter of another message that waits.
func (p *pairing) namesOther(w, reply *item) bool {
	return !sameParty(w, reply) && slices.ContainsFunc(p.forReply, func(other *item) bool {
		return other.typ == w.typ && sameParty(other, reply)
	})
}

// acknowledged returns the index of the message that an Ack is for, or -1.
func (p *pairing) acknowledged(w waiting, ack *item) int {
	best, last := -1, -1
	for i, it := range w {
		if it.typ != "" && isSessionControl(it.typ) != isSessionControl(ack.typ) {
			continue
		}
		last = i
		// Among several that fit, Acks come in order, but one that has waited long was passed over.
		if names(ack, it) && (best < 0 || w[best].excused || ack.since(w[best]) > p.env.Grace) {
			best = i
		}
	}
	switch {
	case best >= 0 || last < 0:
		return best
	case ack.follows != nil && ack.follows != w[last] && names(ack, ack.follows):
		return -1
	case ack.fromUE() && p.sent != nil && p.sent.id > w[last].id && ack.since(w[last]) > p.env.Grace:
		return -1
	}
	return last
}

// names reports whether an Ack can be for a message, by all that can be read of both.
func names(ack, it *item) bool {
	if ack.typ == control.Acknowledge {
		return it.typ == "" || isSessionControl(it.typ)
	}
	subtype, ok := ack.Control.Number(control.MessageType)
	name := control.Name(ack.Control.Text(control.MessageName))
	return (!ok || subtype&^ackBit == uint32(it.Control.Code())) && (name == "" || it.Control.Name == "" || name == it.Control.Name)
}

const ackBit = 0x10

// settle pairs an Ack. It counts for earlier copies of the message too, which may have been lost on their way.
func (p *pairing) settle(w waiting, i int, ack *item) waiting {
	it := w[i]
	ack.answers, it.acked = it, true
	for ; it.repeats != nil && !it.repeats.acked && !it.repeats.excused; it = it.repeats {
		if it.typ == p.service.grant && p.talked(it.repeats.Time, it.Time) {
			break
		}
		it.repeats.excused = true
	}
	// One Ack for copies that came close together is enough.
	for _, other := range w[i+1:] {
		if other.repeats != nil && (other.repeats.acked || other.repeats.excused) {
			other.excused = true
		}
	}
	return slices.Delete(w, i, i+1)
}
