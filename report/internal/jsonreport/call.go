package jsonreport

import (
	"bytes"
	"sync"
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

func (w writer) ue(ue *trace.UE) {
	w.name("name", ue.Name)
	w.address("address", ue.Address)
	w.text("identity", ue.Identity)
	values(w.encoder, "calls", ue.Calls, func(c *trace.Call) { w.count("", c.ID) })
	objects(w.encoder, "other_messages", oneLine, ue.Standalone, w.message)
}

// batch is how many calls are encoded at a time: enough to pay for a goroutine, few enough to hold in memory.
const batch = 32

// calls is most of a large report, so a second goroutine encodes every other batch.
func (w writer) calls(calls []result.Call) {
	w.open("calls", '[', spread)
	var held bytes.Buffer
	ahead := writer{&encoder{w: &held, depth: w.depth, filled: true}, w.trace}
	for len(calls) > 0 && w.err == nil {
		own, next := calls[:min(batch, len(calls))], calls[min(batch, len(calls)):min(2*batch, len(calls))]
		calls = calls[len(own)+len(next):]
		var wg sync.WaitGroup
		wg.Go(func() {
			ahead.batch(next)
			ahead.flush()
		})
		w.batch(own)
		wg.Wait()
		w.flush()
		w.write(held.Bytes())
		held.Reset()
	}
	w.close(']')
}

func (w writer) batch(calls []result.Call) {
	for _, c := range calls {
		w.object("", spread, func() { w.call(c) })
	}
}

func (w writer) call(judged result.Call) {
	c := judged.Call
	w.count("id", c.ID)
	w.name("ue", c.UE.Name)
	if c.ServiceUnknown {
		w.name("service", "")
	} else {
		w.name("service", string(c.Service))
	}
	w.text("type", string(c.Kind))
	w.name("priority", string(c.Priority))
	w.flag("broadcast", c.Broadcast)
	w.name("originator", string(c.Originator))
	w.text("peer", c.Peer)
	w.text("call_id", c.CallID)
	if c.Session != nil {
		w.count("session", c.Session.ID)
	} else {
		w.null("session")
	}
	w.name("outcome", string(judged.Outcome))
	w.text("outcome_detail", judged.Detail)
	if judged.SetupTime > 0 {
		w.seconds("setup_seconds", judged.SetupTime)
	} else {
		w.null("setup_seconds")
	}
	values(w.encoder, "grant_seconds", judged.GrantTimes, func(d time.Duration) { w.seconds("", d) })
	objects(w.encoder, "messages", oneLine, c.Messages, w.message)
	objects(w.encoder, "bursts", oneLine, c.Bursts, w.burst)
	objects(w.encoder, "transitions", oneLine, judged.Transitions, w.transition)
}

func (w writer) burst(b *trace.Burst) {
	w.sighting(trace.Sighting{Frame: b.First, Time: b.Start})
	w.frame("last_frame", b.Last)
	w.time("last_time", b.End)
	w.name("from", string(b.From))
	w.text("media", b.Media)
	w.count("packets", b.Packets)
	w.endpoint("src", b.Src)
	w.endpoint("dst", b.Dst)
	w.number("ssrc", int64(b.SSRC))
}

func (w writer) transition(t result.Transition) {
	state := func(s result.State) { w.name("", string(s)) }
	w.sighting(t.Sighting)
	w.name("machine", string(t.Machine))
	w.text("instance", t.Instance)
	values(w.encoder, "before", t.From, state)
	values(w.encoder, "after", t.To, state)
	w.text("event", t.Event)
	w.name("clause", t.Clause)
}
