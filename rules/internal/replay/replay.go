// Package replay runs a call through the participant state machines of TS 24.380 and TS 24.581.
//
// A first pass pairs each Ack and reply with the message that called for it. A second feeds
// the messages and bursts to the machines in time order. What a side failed to send is judged
// last, when later traffic has shown which states the UE can have been in.
package replay

import (
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// Replay is what the machines made of a call.
type Replay struct {
	Transitions []result.Transition
	GrantTimes  []time.Duration
}

// Call replays one call, and gives a finding for each occurrence of a fault. It is safe for concurrent use.
func Call(env check.Env, c *trace.Call) (Replay, []result.Finding) {
	if len(c.Messages) == 0 || services[c.Service] == nil {
		return Replay{}, nil
	}
	r := newReplayer(env, c)
	r.checkDirections()
	r.pair()
	r.prepare()
	for i := range r.items {
		it := &r.items[i]
		r.mediaUntil(it.Sighting)
		r.advance(it.Sighting)
		r.done = it.id
		if it.SIP != nil {
			r.signal(it)
		} else {
			r.control(it)
		}
	}
	r.finishMedia()
	r.closeRequests()
	r.reportDebts()
	r.reportNetworkAcks()
	return r.Replay, r.findings
}

// replayer holds the state of one replay.
type replayer struct {
	Replay
	env      check.Env
	call     *trace.Call
	service  *service
	findings []result.Finding

	evidence
	items []item
	// done counts the items that have been applied.
	done int
	// now is the latest message or RTP packet.
	now trace.Sighting

	// lanes holds every machine of the call. The named ones are nil where the call has none.
	lanes                               []*lane
	floor, session, reception, priority *lane
	streams                             streams

	setup  setup
	terms  terms
	server serverView
	media  mediaState
	// asked is when the UE made the request for permission that is open, and askedAgain its latest retry.
	asked, askedAgain time.Time
	// released is when the call began to be released.
	released time.Time
}

func newReplayer(env check.Env, c *trace.Call) *replayer {
	r := &replayer{env: env, call: c, service: services[c.Service], now: c.Messages[0].Sighting}
	r.items = r.listItems()
	r.evidence = gatherEvidence(c, r.items, env.Guard)
	return r
}

// advance moves on to a message or packet, through any hole in the capture before it.
func (r *replayer) advance(to trace.Sighting) {
	from := r.now.Time
	if to.Time.Before(from) {
		to.Time = from
	}
	r.now = to
	for _, l := range [...]*lane{r.session, r.floor} {
		if l != nil {
			l.Advance(to.Time)
			r.record(l, "")
		}
	}
	if r.controlHoles.overlaps(from, to.Time) {
		r.loseTrack("gap in the capture")
	}
	if r.sipHoles.overlaps(from, to.Time) {
		r.loseSignalling()
	}
}

// loseTrack follows a control message that may have been anything.
func (r *replayer) loseTrack(cause string) {
	r.server.unread, r.media.grant = true, grant{}
	r.streams.epoch++
	if r.floor != nil && r.setup.begun {
		r.lose(r.floor, cause)
		r.floor.lastSent = ""
	}
}

// loseSignalling follows SIP that may have held an upgrade, with its implicit request and grant.
func (r *replayer) loseSignalling() {
	r.terms.limits, r.server.unread = limits{}, true
	if r.floor != nil && r.setup.begun {
		r.floor.Allow(machine.PendReq|machine.HasPerm, r.now.Time)
	}
	if r.priority != nil {
		r.lose(r.priority, "gap in the capture")
	}
}
