package machine

import (
	"math"
	"math/bits"
)

// Duty is a set of things that a row can demand of the UE.
type Duty uint8

// The duties: an acknowledgement, and the message in the row's Send column.
const (
	AckDuty Duty = 1 << iota
	ReplyDuty
)

// Debt is a duty that the UE had in every possible state and did not meet.
type Debt struct {
	// ID is that of the input.
	ID   int
	Duty Duty
	Row  *Row
	// Weak is set if in some possible state the duty is not firmly sourced.
	Weak bool
}

// ledger holds suspected debts until later traffic leaves only worlds that owe them.
// The oldest is forgiven when a world's bits run out.
type ledger struct {
	suspected []Debt
	opened    int
	proven    []Debt
}

const ledgerSize = 64

func (l *ledger) open(id int, duty Duty, row *Row, worlds []world) uint64 {
	if duty == 0 {
		return 0
	}
	slot := l.opened % ledgerSize
	l.opened++
	if slot == len(l.suspected) {
		l.suspected = append(l.suspected, Debt{})
	}
	l.suspected[slot] = Debt{ID: id, Duty: duty, Row: row}
	forgive(worlds, 1<<slot)
	return 1 << slot
}

func (l *ledger) charge(w world, r *Row, in *input) world {
	if r.Mark == Tolerated && !r.Ack {
		return w
	}
	l.owe(&w, in.ack, r.Ack && r.Mark == Firm)
	if r.Send != "" {
		l.owe(&w, in.reply, r.Mark == Firm)
	}
	return w
}

func (l *ledger) owe(w *world, bit uint64, firm bool) {
	w.debts |= bit
	if bit != 0 && !firm {
		l.suspected[bits.TrailingZeros64(bit)].Weak = true
	}
}

func (l *ledger) settle(worlds []world) {
	common := uint64(math.MaxUint64)
	for i := range worlds {
		common &= worlds[i].debts
	}
	for rest := common; rest != 0; rest &= rest - 1 {
		l.proven = append(l.proven, l.suspected[bits.TrailingZeros64(rest)])
	}
	forgive(worlds, common)
}

func forgive(worlds []world, debts uint64) {
	for i := range worlds {
		worlds[i].debts &^= debts
	}
}

// Close lets every input arrive, and returns the proven debts.
func (k *Tracker) Close() []Debt {
	k.arrive(len(k.inFlight))
	return k.ledger.proven
}
