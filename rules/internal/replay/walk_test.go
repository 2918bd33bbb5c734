package replay

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"mccheck/decode/control"
	sc "mccheck/internal/scenario"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// walker writes the capture of a UE that follows a table, row by row.
type walker struct {
	*stage
	rng   *rand.Rand
	table *machine.Table
	state machine.States
	// sent counts the transmissions of the open request, and silent is set once the server has let a timer expire.
	sent   int
	silent bool
	// lag is how much later than the UE sent them the capture shows its messages, so that they cross the server's.
	lag time.Duration
	// open is the UE's latest request, and openedAt when it was sent.
	open     *machine.Request
	openedAt time.Duration
	taken    map[*machine.Row]bool
}

// guards holds the fields that make each guard true.
var guards = map[machine.Fact]sc.Field{
	machine.Shared:       sc.Indicator(sc.BitNormal | sc.BitDualFloor),
	machine.NotQueued:    sc.QueueInfo(254, 0),
	machine.CancelResult: sc.U16(sc.FieldQueuePurpose, 1),
	machine.CancelNotice: sc.U16(sc.FieldQueuePurpose, 2),
	machine.QueueIt:      sc.Cause(7),
	machine.Automatic:    sc.U16(sc.FieldReceptionMode, 0),
	machine.Accepted:     sc.U16(sc.FieldResult, 1),
}

// walkable leaves out the rows of SIP events and of broadcasts, which begin and end a walk, and those that change nothing on the wire.
func walkable(r *machine.Row) bool {
	switch r.On {
	case machine.Originated, machine.Answered, machine.GrantInAnswer, machine.Upgrade, machine.ReleaseBegins, machine.ReleaseComplete:
		return false
	}
	return r.If&machine.Broadcast == 0 && (r.On.Seen() || r.Send != "" || r.To != 0)
}

func (w *walker) walk(steps int) {
	for range steps {
		var rows []*machine.Row
		for i := range w.table.Rows {
			if r := &w.table.Rows[i]; r.From&w.state != 0 && walkable(r) && (w.sent < 3 || !strings.HasSuffix(r.On.Name, "expires")) {
				rows = append(rows, r)
			}
		}
		r := rows[w.rng.IntN(len(rows))]
		w.play(r)
		w.taken[r] = true
		if next := r.Next(w.state); next != w.state {
			w.state, w.sent = next, 1
		}
		// Both sides of the grace are tried, but a request is not left waiting.
		if w.state&(machine.NoPerm|machine.HasPerm|machine.Queued) != 0 && w.table != machine.Stream || w.state&machine.HasRecv != 0 && w.table == machine.Stream {
			w.Wait(time.Duration(w.rng.IntN(900)) * ms)
		}
	}
}

func (w *walker) play(r *machine.Row) {
	c := w.Call
	switch {
	case r.On == machine.MediaIn:
		c.SS.Talk(60 * ms)
	case r.On.Seen():
		w.receive(r)
	case strings.Contains(r.On.Name, "expires"):
		w.silent = true
		w.sent++
		w.Wait(time.Second)
	}
	switch r.Send {
	case "":
	case machine.RTP:
		c.UE.Talk(burst).Delay(w.lag)
	default:
		w.open, w.openedAt = w.table.Request(r.Send), w.Now()
		c.UE.Send(sc.Control(r.Send)).Delay(w.lag)
	}
}

func (w *walker) receive(r *machine.Row) {
	kind := control.Type(r.On.Name)
	if w.open != nil && w.open.AnsweredBy(kind) {
		w.SetClock(max(w.Now(), w.openedAt+w.lag+sc.Gap))
	}
	m := w.Call.SS.Send(sc.Control(kind))
	for fact, field := range guards {
		if r.If&fact != 0 {
			m.Set(field)
		}
	}
	if r.Unless&machine.Accepted != 0 {
		m.Set(sc.U16(sc.FieldResult, 0))
	}
	if r.Ack && kind.Definition().MayAsk && w.rng.IntN(2) == 0 {
		m.AskAck()
		w.Call.UE.Ack().Delay(w.lag)
	}
}

func TestLegalWalksGetNoError(t *testing.T) {
	for _, x := range []struct {
		name  string
		d     dialect
		table *machine.Table
	}{{"floor", ptt, machine.Floor}, {"transmission", video, machine.Transmission}, {"reception", video, machine.Stream}} {
		t.Run(x.name, func(t *testing.T) {
			taken := map[*machine.Row]bool{}
			for seed := range uint64(walks) {
				w := &walker{stage: newStage(x.d), rng: rand.New(rand.NewPCG(seed, 1)), table: x.table, taken: taken}
				w.lag = time.Duration(seed%3) * 190 * ms
				w.begin()
				w.walk(40)
				pick(w.rng.IntN(2) == 0, w.Call.UE, w.Call.SS).HangUp()
				o := w.run(t)
				// A server that lets timers expire is at fault; the UE never is.
				if slices.ContainsFunc(o.findings, func(f result.Finding) bool {
					return isError(f) && (!w.silent || f.Rule != x.d.id(requestUnanswered))
				}) {
					t.Fatalf("seed %d: %q%v", seed, w.Labels(), o)
				}
			}
			for i := range x.table.Rows {
				if r := &x.table.Rows[i]; walkable(r) && !taken[r] {
					t.Errorf("no walk took %s on %s", r.Clause, r.On.Name)
				}
			}
		})
	}
}

const walks = 150

func (w *walker) begin() {
	switch n := w.rng.IntN(5); {
	case w.table == machine.Stream:
		w.UE.Call(w.service)
		w.state = machine.Start
	case n == 0:
		w.UE.Called(w.service)
		w.state = machine.NoPerm
	case n == 1:
		w.UE.Call(w.service, sc.ImplicitRequest)
		w.state, w.sent = machine.PendReq, 1
	case n == 2:
		w.UE.Call(w.service, sc.ImplicitGrant)
		w.state = machine.HasPerm
	case n == 3:
		w.UE.Call(w.service).UE.Modify(sc.Emergency, sc.ImplicitRequest)
		w.state, w.sent = machine.PendReq, 1
	default:
		w.UE.Call(w.service)
		w.state = machine.NoPerm
	}
}

func TestLegalWalksOfASessionGetNoFinding(t *testing.T) {
	for seed := range uint64(40) {
		rng, s := rand.New(rand.NewPCG(seed, 2)), newStage(ptt)
		c := s.UE.PreEstablish()
		for range 6 {
			s.Wait(time.Duration(rng.IntN(3000)) * ms)
			switch rng.IntN(4) {
			case 0:
				c.Join()
			case 1:
				c.Join(sc.ImplicitRequest)
				c.Grant()
				c.Release()
			case 2:
				c.Joined()
			default:
				c.Joined()
				m := s.Messages()
				m[len(m)-1].Set(sc.ReasonCode(1))
				continue
			}
			c.Turn(burst)
			if rng.IntN(2) == 0 {
				c.Leave()
			} else {
				c.SS.Send(sc.Disconnect).AskAck()
				c.UE.Ack()
			}
		}
		c.UE.HangUp()
		if o := s.run(t); len(o.findings) > 0 {
			t.Fatalf("seed %d: %q%v", seed, s.Labels(), o)
		}
	}
}

func TestLegalWalksOfThePriorityGetNoFinding(t *testing.T) {
	next := map[sc.Priority][]sc.Priority{
		sc.Normal: {sc.ImminentPeril, sc.Emergency}, sc.ImminentPeril: {sc.Normal, sc.Emergency}, sc.Emergency: {sc.Normal},
	}
	states := map[sc.Priority]result.State{sc.Normal: "normal", sc.ImminentPeril: "imminent peril", sc.Emergency: "emergency"}
	for seed := range uint64(20) {
		rng, s := rand.New(rand.NewPCG(seed, 3)), newStage(both[seed%2])
		now := sc.Priority(rng.IntN(3))
		c := s.call(now)
		var want, got []result.State
		for range 6 {
			now = next[now][rng.IntN(len(next[now]))]
			want = append(want, states[now])
			pick(rng.IntN(2) == 0, c.UE, c.SS).Modify(now)
			s.Wait(time.Second)
			c.Turn(burst)
		}
		o := s.run(t)
		for _, tr := range o.Transitions {
			if tr.Machine == result.PriorityMachine {
				got = append(got, tr.To...)
			}
		}
		if len(o.findings) > 0 || !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %q, want %q%v", seed, got, want, o)
		}
	}
}
