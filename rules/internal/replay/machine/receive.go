package machine

import (
	"slices"
	"time"
)

// Input is an event that a capture shows.
type Input struct {
	Event Event
	At    time.Time
	Facts Facts
	// Optional means that the event may not have reached the UE, or may not apply.
	Optional bool
	// Unmet lists what the UE never sent in return. It is a fault where a row demands it.
	Unmet Duty
	// ID is the caller's name for the input; it is not 0 if Unmet is set or Confirm is used.
	ID int
}

type input struct {
	Input
	rows []*Row
	// ack and reply are bits of the ledger, or 0.
	ack, reply uint64
}

// Receive applies an input. It returns the row of the likeliest state that has a procedure for it, or nil.
func (k *Tracker) Receive(given Input) *Row {
	given.Facts.Unknown |= preemptive | namesThisUser
	in := input{Input: given, rows: k.table.On(given.Event)}
	row := k.procedure(&in)
	if row != nil {
		in.ack = k.ledger.open(given.ID, given.Unmet&AckDuty, row, k.worlds)
		in.reply = k.ledger.open(given.ID, given.Unmet&ReplyDuty, row, k.worlds)
	}
	if len(k.inFlight) == maxInFlight {
		k.arrive(1)
	}
	k.inFlight = append(slices.Grow(k.inFlight, maxInFlight-len(k.inFlight)), in)
	for i := range k.worlds {
		k.worlds[i].behind++
	}
	k.deliverAll(1)
	return row
}

func (k *Tracker) procedure(in *input) *Row {
	var row *Row
	var doubt int
	for i := range k.worlds {
		w := &k.worlds[i]
		for _, r := range in.rows {
			if w.behind == 0 && w.state&r.From != 0 && r.Fits(in.Facts) && (row == nil || w.doubt < doubt) {
				row, doubt = r, w.doubt
			}
		}
	}
	return row
}

// Confirm notes that the UE has answered an input, so that it and those before it have arrived.
func (k *Tracker) Confirm(id int) {
	k.arrive(1 + slices.IndexFunc(k.inFlight, func(in input) bool { return in.ID == id }))
}

// deliverAll adds the successors of the worlds that are a number of inputs behind.
func (k *Tracker) deliverAll(behind int) {
	in := &k.inFlight[len(k.inFlight)-behind]
	for i := range len(k.worlds) {
		if w := k.worlds[i]; w.behind == behind {
			w.behind--
			k.deliver(w, in)
		}
	}
}

func (k *Tracker) deliver(w world, in *input) {
	known, certain := false, false
	for _, r := range in.rows {
		if w.state&r.From == 0 || !r.Fits(in.Facts) {
			continue
		}
		known = true
		certain = certain || r.Mark != Tolerated && !k.mayFail(r, w.state, in)
		k.add(k.ledger.charge(k.follow(w, r, in.At), r, in))
	}
	switch {
	case certain && !in.Optional:
		return
	case certain:
		w.doubt += unusual
	case !known && in.Event.kind == received && w.state&k.table.Live != 0:
		k.improvise(w, in)
		w.doubt += discarded
	}
	k.add(w)
}

// mayFail reports whether a row's guard may be false with no other row to cover that case.
func (k *Tracker) mayFail(r *Row, state States, in *input) bool {
	return r.If&in.Facts.Unknown != 0 && !slices.ContainsFunc(in.rows, func(other *Row) bool {
		return other.From&state != 0 && other.Unless == r.If
	})
}

// improvise adds the worlds in which the UE acts on a message that it should discard.
// It is the server that left the procedure, and a UE that follows it is not blamed for that.
func (k *Tracker) improvise(w world, in *input) {
	w.doubt += offTable
	for _, r := range in.rows {
		if r.To != 0 && r.Mark != Tolerated && r.Fits(in.Facts) {
			k.add(k.ledger.charge(k.follow(w, r, in.At), r, in))
		}
	}
}
