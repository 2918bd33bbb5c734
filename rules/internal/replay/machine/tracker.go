package machine

import (
	"math"
	"slices"
	"time"

	"mccheck/decode/control"
	"mccheck/rules/settings"
)

const (
	// RetrySpan is the time within which all retries of one message are to end.
	RetrySpan = 6 * time.Second
	// Jitter is how far from its timer a retry may be seen.
	Jitter = 150 * time.Millisecond
	// ShortestTimer holds where none is configured: the configuration gives whole seconds.
	ShortestTimer = time.Second
	// maxInFlight bounds the inputs that may all be on their way at once, and so the work for each.
	maxInFlight = 6
)

// What each assumption adds to a world's doubt.
const (
	unusual   = 1
	discarded = 2
	offTable  = 3
)

// world is one account of the UE that fits the capture so far.
type world struct {
	state States
	// behind counts the latest inputs that have not reached the UE yet.
	behind int
	// doubt ranks the worlds. It decides which states are shown, never whether there is a fault.
	doubt int
	// debts has a bit for each entry of the ledger that the UE owes in this world.
	debts uint64
	// since is when the state's timer started, and talkUntil when the last permitted media can be seen.
	since, talkUntil time.Time
	// row led to the state; it is nil if none did.
	row *Row
}

// Tracker follows one instance of a machine.
type Tracker struct {
	table  *Table
	grace  time.Duration
	timers map[settings.Timer]time.Duration
	// Every world that is behind has its successors in the list as well.
	worlds, spare []world
	inFlight      []input
	ledger        ledger
}

// NewTracker starts in any of a set of states. Inputs take up to grace to reach the UE.
func NewTracker(t *Table, in States, at time.Time, grace time.Duration, timers map[settings.Timer]time.Duration) *Tracker {
	t.index()
	k := &Tracker{table: t, grace: grace, timers: timers}
	k.assume(in, at, 0)
	return k
}

// States returns the states that need the fewest assumptions, and the row that led to one of them, if any.
func (k *Tracker) States() (States, *Row) {
	var set States
	var row *Row
	least := k.leastDoubt()
	for i := range k.worlds {
		if w := &k.worlds[i]; w.behind == 0 && w.doubt == least {
			set |= w.state
			if row == nil {
				row = w.row
			}
		}
	}
	return set, row
}

func (k *Tracker) leastDoubt() int {
	least := math.MaxInt
	for i := range k.worlds {
		if w := &k.worlds[i]; w.behind == 0 {
			least = min(least, w.doubt)
		}
	}
	return least
}

// Lose makes every state of a call in progress possible, after traffic that could not be read.
func (k *Tracker) Lose(at time.Time) { k.assume(k.table.Live, at, k.leastDoubt()) }

// Allow makes more states possible without showing them.
func (k *Tracker) Allow(set States, at time.Time) { k.assume(set, at, k.leastDoubt()+offTable) }

// MayBe reports whether one of a set of states is possible.
func (k *Tracker) MayBe(set States) bool {
	return slices.ContainsFunc(k.worlds, func(w world) bool { return w.state&set != 0 })
}

func (k *Tracker) assume(set States, at time.Time, doubt int) {
	for s := Start; s != 0; s <<= 1 {
		if set&s != 0 {
			// The state's timer may have been running for any time.
			k.add(world{state: s, doubt: doubt, since: at.Add(-ShortestTimer)})
		}
	}
}

// add merges worlds that behave alike from here on, keeping whatever is in the UE's favour.
func (k *Tracker) add(w world) {
	for i := range k.worlds {
		old := &k.worlds[i]
		if old.state != w.state || old.behind != w.behind {
			continue
		}
		old.debts &= w.debts
		if w.talkUntil.After(old.talkUntil) {
			old.talkUntil = w.talkUntil
		}
		if w.doubt < old.doubt {
			old.doubt, old.since, old.row = w.doubt, w.since, w.row
		}
		return
	}
	k.worlds = append(k.worlds, w)
}

func (k *Tracker) follow(w world, r *Row, at time.Time) world {
	if r.Mark == Tolerated || r.On.kind == expiry && r.Send != "" && r.To != 0 {
		w.doubt += unusual
	}
	next := r.Next(w.state)
	if next != w.state {
		if w.state&k.table.Talk != 0 {
			w.talkUntil = at.Add(k.grace)
		}
		w.state, w.row, w.since = next, r, at
	} else if r.On.kind == expiry {
		w.since = at
	}
	return w
}

// Advance moves on to a time: inputs older than the grace have arrived, and timers may have run out.
func (k *Tracker) Advance(now time.Time) {
	arrived := 0
	for arrived < len(k.inFlight) && now.Sub(k.inFlight[arrived].At) > k.grace {
		arrived++
	}
	k.arrive(arrived)
	known := len(k.worlds)
	for i := range known {
		for _, r := range k.table.silent {
			if w := &k.worlds[i]; w.state&r.From != 0 {
				k.unseen(*w, r, now)
			}
		}
	}
	if len(k.worlds) > known {
		k.catchUp()
	}
}

// catchUp adds the successors of every world that is behind.
func (k *Tracker) catchUp() {
	for behind := len(k.inFlight); behind > 0; behind-- {
		k.deliverAll(behind)
	}
}

// unseen adds the world in which a row that leaves no trace on the wire has applied.
func (k *Tracker) unseen(w world, r *Row, now time.Time) {
	doubt := unusual
	if r.On.kind == expiry {
		timer, waited := k.timers[r.On.timer], now.Sub(w.since)
		if timer == 0 {
			timer = ShortestTimer
		}
		if waited < timer-Jitter {
			return
		}
		if waited > max(RetrySpan, timer+Jitter) {
			doubt = -unusual
		}
	}
	if w.behind > 0 {
		doubt += offTable
	}
	w.doubt += doubt
	k.add(k.follow(w, r, now))
}

// arrive drops the worlds that the n oldest inputs in flight have not reached.
func (k *Tracker) arrive(n int) {
	if n > 0 {
		k.inFlight = slices.Delete(k.inFlight, 0, n)
		k.worlds = slices.DeleteFunc(k.worlds, func(w world) bool { return w.behind > len(k.inFlight) })
	}
	k.ledger.settle(k.worlds)
}

// Send applies a message or RTP from the UE and reports whether any possible state allows it.
// If none does, a message is taken at its word, so that one fault gives one finding.
func (k *Tracker) Send(message control.Type, at time.Time) bool {
	rows, before := k.table.Sending(message), k.worlds
	k.worlds = k.spare[:0]
	for _, w := range before {
		if w.behind > 0 {
			w.doubt += unusual
		}
		for _, r := range rows {
			if w.state&r.From != 0 {
				k.add(k.follow(w, r, at))
			}
		}
		if message == RTP && !at.After(w.talkUntil) {
			k.add(w)
		}
	}
	if len(k.worlds) == 0 {
		k.worlds, k.spare = before, k.worlds
		k.believe(rows, at)
		return false
	}
	k.spare = before
	k.catchUp()
	return true
}

func (k *Tracker) believe(rows []*Row, at time.Time) {
	if shown, _ := k.States(); shown&k.table.Live == 0 {
		return
	}
	if i := slices.IndexFunc(rows, func(r *Row) bool { return r.To != 0 }); i >= 0 {
		k.add(world{state: rows[i].To, doubt: k.leastDoubt() - unusual, since: at})
	}
}

// MayHaveTalked reports whether media was permitted at some time from a moment until now.
func (k *Tracker) MayHaveTalked(from time.Time) bool {
	return slices.ContainsFunc(k.worlds, func(w world) bool {
		return w.state&k.table.Talk != 0 || !from.After(w.talkUntil)
	})
}
