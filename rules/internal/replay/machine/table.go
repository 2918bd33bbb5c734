// Package machine holds the participant state machines as tables, and a tracker that
// follows every state that a capture leaves possible.
package machine

import (
	"slices"
	"strings"
	"sync"

	"mccheck/decode/control"
	"mccheck/rules/result"
)

// States is a set of states of one machine; a state is a set of one.
type States uint8

// Start is the first state of every machine.
const Start States = 1

// Row is one procedure of a specification.
type Row struct {
	// Clause is empty where no clause is known. It names its document if that is not the table's.
	Clause     string
	From       States
	On         Event
	If, Unless Fact
	// Ack is set if the UE must acknowledge the message when asked to.
	Ack  bool
	Send control.Type
	// To is zero if the state stays.
	To   States
	Mark Mark

	citation string
}

// Mark says how far a row can be relied on.
type Mark uint8

// The marks.
const (
	// Firm rows were read in a specification or are known from two independent sources.
	Firm Mark = iota
	// Weak rows rest on one source or hold in some releases only, so they prove no error.
	Weak
	// Tolerated rows are what some clients do instead. They excuse a UE and bind none.
	Tolerated
)

// Table is a state machine.
type Table struct {
	Machine result.Machine
	// Spec is the document, and Clause the part of it that describes the whole machine.
	Spec, Clause string
	Names        map[States]result.State
	// Live holds the states of a call in progress, and Talk those in which the UE may send media.
	Live, Talk States
	Rows       []Row
	Requests   []Request

	once    sync.Once
	byEvent map[Event][]*Row
	bySend  map[control.Type][]*Row
	silent  []*Row
	lists   [256][]result.State
}

func (t *Table) index() {
	t.once.Do(func() {
		t.byEvent, t.bySend = map[Event][]*Row{}, map[control.Type][]*Row{}
		for i := range t.Rows {
			r := &t.Rows[i]
			r.citation = t.Cite(r.Clause)
			switch {
			case r.On.Seen():
				t.byEvent[r.On] = append(t.byEvent[r.On], r)
			case r.Send != "":
				t.bySend[r.Send] = append(t.bySend[r.Send], r)
			case r.To != 0:
				t.silent = append(t.silent, r)
			}
		}
		for set := range t.lists {
			t.lists[set] = t.list(States(set))
		}
	})
}

func (t *Table) list(set States) []result.State {
	var names []result.State
	for s := Start; s != 0; s <<= 1 {
		name := t.Names[s&set]
		if name != "" && (names == nil || names[len(names)-1] != name) {
			names = append(names, name)
		}
	}
	return names[:len(names):len(names)]
}

// List names a set of states. The slice is shared and must not be changed.
func (t *Table) List(set States) []result.State {
	t.index()
	return t.lists[set]
}

// On returns the rows for an event that a capture shows.
func (t *Table) On(e Event) []*Row {
	t.index()
	return t.byEvent[e]
}

// Sending returns the rows in which the user or a timer makes the UE send a message.
func (t *Table) Sending(message control.Type) []*Row {
	t.index()
	return t.bySend[message]
}

// Handles reports whether one of a set of states has a row for an event.
func (t *Table) Handles(set States, e Event) bool {
	return slices.ContainsFunc(t.On(e), func(r *Row) bool { return r.From&set != 0 })
}

// Doubtful reports whether the states in which the UE may send a message are known from weak rows only.
func (t *Table) Doubtful(message control.Type) bool {
	rows := t.Sending(message)
	return rows != nil && !slices.ContainsFunc(rows, func(r *Row) bool { return r.Mark == Firm })
}

// Request returns the retry procedure of a message, or nil.
func (t *Table) Request(message control.Type) *Request {
	for i := range t.Requests {
		if t.Requests[i].Message == message {
			return &t.Requests[i]
		}
	}
	return nil
}

// Cite returns a clause with its document. For no clause it cites the whole machine.
func (t *Table) Cite(clause string) string {
	switch {
	case clause == "":
		return t.Spec + " " + t.Clause
	case strings.HasPrefix(clause, "TS "):
		return clause
	}
	return t.Spec + " " + clause
}

// CiteRow returns the clause of one of the table's rows, with its document.
func (t *Table) CiteRow(r *Row) string {
	t.index()
	return r.citation
}

// Fits reports whether the row's guard may hold.
func (r *Row) Fits(f Facts) bool {
	return r.If&^(f.True|f.Unknown) == 0 && r.Unless&f.True == 0
}

// Next returns the state that the row leads to from a state.
func (r *Row) Next(from States) States {
	if r.To == 0 {
		return from
	}
	return r.To
}
