package replay

import (
	"slices"
	"strings"
	"time"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// lane is one running machine.
type lane struct {
	*machine.Tracker
	table    *machine.Table
	instance string
	// shown holds the likeliest states, and entered is the message that led to them.
	shown   machine.States
	entered trace.Sighting
	// lastSent is the UE's latest message, and beforeSent holds the states that it was sent in.
	// The server may not know of it yet.
	lastSent   control.Type
	sentAt     time.Time
	sentID     int
	beforeSent machine.States
	open       series
	// epoch is that of streams when this one was last used.
	epoch int
}

func (r *replayer) newLane(t *machine.Table, in machine.States) *lane {
	timers := r.env.Services[r.call.Service].Timers
	l := &lane{Tracker: machine.NewTracker(t, in, r.now.Time, r.env.Grace, timers), table: t, shown: in}
	r.lanes = append(r.lanes, l)
	return l
}

// record adds a transition if the likeliest states have changed. The cause is what the capture shows, if anything.
func (r *replayer) record(l *lane, cause string) {
	states, row := l.States()
	if states == l.shown {
		return
	}
	from, to := l.table.List(l.shown), l.table.List(states)
	l.shown, l.entered = states, r.now
	if slices.Equal(from, to) {
		return
	}
	t := result.Transition{Sighting: r.now, Machine: l.table.Machine, Instance: l.instance, From: from, To: to, Event: cause}
	switch {
	case row != nil && explains(row, cause):
		t.Event, t.Clause = row.On.Name, l.table.CiteRow(row)
	case cause == "":
		t.Event = "time passes"
	}
	if r.Transitions == nil {
		r.Transitions = make([]result.Transition, 0, 2+len(r.items)*2/3) // Acks and most SIP change no state.
	}
	r.Transitions = append(r.Transitions, t)
}

// explains reports whether a row is the one that a cause set off or revealed, and not an older one.
func explains(row *machine.Row, cause string) bool {
	if row.On.Seen() {
		return cause == row.On.Name
	}
	return cause == string(row.Send) || cause == string(machine.RTP) && row.To == machine.HasPerm
}

func (r *replayer) lose(l *lane, cause string) {
	l.Lose(r.now.Time)
	r.record(l, cause)
}

// feed gives a lane, if the call has it, an event that the capture shows.
func (r *replayer) feed(l *lane, in machine.Input) *machine.Row {
	if l == nil {
		return nil
	}
	in.At = r.now.Time
	l.Advance(in.At)
	r.record(l, "")
	row := l.Receive(in)
	r.record(l, in.Event.Name)
	return row
}

// stateNames quotes the likeliest states.
func (l *lane) stateNames() string {
	var b strings.Builder
	for i, s := range l.table.List(l.shown) {
		if i > 0 {
			b.WriteString(" or ")
		}
		b.WriteString("'" + string(s) + "'")
	}
	return b.String()
}

// proof returns the frame that led to the state, for a finding's Related.
func (l *lane) proof() []trace.Frame {
	if l.entered.Frame == (trace.Frame{}) {
		return nil
	}
	return []trace.Frame{l.entered.Frame}
}
