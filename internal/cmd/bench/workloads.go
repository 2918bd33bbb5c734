package main

import (
	"time"

	"mccheck/internal/scenario"
)

// workload is a capture and what mccheck is asked to do with it.
type workload struct {
	name, about string
	capture     capture
	args        []string
	// peers is set if tshark and tcpdump are timed too. They would take minutes on the largest captures.
	peers bool
}

// capture is MCPTT calls, each from a UE of its own, or else a ready-made flow.
type capture struct {
	calls, atOnce int
	// turns is how often each UE takes the floor, and rtp how many packets it sends each time.
	turns, rtp int
	flow       string
}

// A turn is a request, a grant, its Ack, a release and Floor Idle.
const messagesInTurn = 5

// workloads returns the workloads, with their sizes divided by shrink.
func workloads(shrink int) []workload {
	n := func(count int) int { return max(1, count/shrink) }
	reference := capture{calls: n(2000), atOnce: 20, turns: 3, rtp: 250}
	moreRTP, moreCalls, signalling := reference, reference, reference
	moreRTP.rtp *= 10
	moreCalls.calls *= 10
	signalling.rtp = 0
	oneCall := func(messages int) capture { return capture{calls: 1, atOnce: 1, turns: n(messages / messagesInTurn)} }
	crowd := func(calls int) capture { return capture{calls: n(calls), atOnce: n(calls), turns: 3, rtp: 10} }
	auto := []string{"--tc", "auto"}
	return []workload{
		{"reference", "2,000 calls, 20 at a time, each with 6 SIP messages, 17 floor messages and 750 RTP packets", reference, nil, true},
		{"rtp-x10", "ten times the RTP", moreRTP, nil, false},
		{"calls-x10", "ten times the calls", moreCalls, nil, false},
		{"signalling", "the reference without RTP", signalling, nil, true},
		{"floor-10k", "one call with 10,000 floor messages", oneCall(10_000), nil, false},
		{"floor-100k", "one call with 100,000 floor messages", oneCall(100_000), nil, false},
		{"at-once-1k", "1,000 calls at once, each with 30 RTP packets", crowd(1000), nil, false},
		{"at-once-10k", "10,000 calls at once, each with 30 RTP packets", crowd(10_000), nil, false},
		{"auto", "the reference with --tc auto", reference, auto, false},
		{"auto-x10", "ten times the calls with --tc auto", moreCalls, auto, false},
		{"small", "one test case on a small capture", capture{flow: "mcvideo/6.1.1.10"}, []string{"--tc", "mcvideo/6.1.1.10"}, true},
	}
}

func (c capture) scenario() *scenario.Scenario {
	if c.flow != "" {
		return scenario.Flow(c.flow)
	}
	s := scenario.New()
	var length time.Duration
	for i := range c.calls {
		ue := s.UE
		if i > 0 {
			ue = s.AddUE()
		}
		s.SetClock(c.start(i, length))
		c.play(ue)
		if i == 0 {
			length = s.Now()
		}
	}
	return s
}

// start returns when a call begins. Calls are spread evenly, unless all must be up at one moment.
func (c capture) start(call int, length time.Duration) time.Duration {
	if c.calls <= c.atOnce {
		length /= 2
	}
	return length * time.Duration(call) / time.Duration(c.atOnce)
}

// play makes a call: 6 SIP messages, the turns, and 2 floor messages for another talker.
func (c capture) play(ue *scenario.UE) {
	call := ue.Call(scenario.MCPTT)
	for range c.turns {
		call.Ask()
		call.Grant()
		if c.rtp > 0 {
			call.UE.Talk(time.Duration(c.rtp) * 20 * time.Millisecond)
		}
		call.Release()
	}
	call.SS.Send(scenario.FloorTaken)
	call.SS.Send(scenario.FloorIdle)
	call.UE.HangUp()
}
