package scenario

import (
	"fmt"
	"slices"
	"time"
)

// talk is how long a burst lasts in the ready-made flows.
const talk = 200 * time.Millisecond

// Ready is a ready-made flow.
type Ready struct {
	Name string
	// TestCase is the ID of the test case or procedure that the flow follows, or "" for a field call.
	TestCase string
	play     func(*Scenario)
}

// Flows lists the ready-made flows that conform: the four test cases, the procedures with their branches, and field calls.
func Flows() []Ready {
	return slices.Concat(testCases(), procedures(), fieldCalls())
}

// Flow returns one of [Flows] or [Faults], which ends with [Scenario.Idle]. [Scenario.Labels] lists its messages.
func Flow(name string) *Scenario {
	s := New()
	find(name, slices.Concat(Flows(), Faults())).play(s)
	s.Idle()
	return s
}

func find(name string, flows []Ready) Ready {
	var names []string
	for _, f := range flows {
		if f.Name == name {
			return f
		}
		names = append(names, f.Name)
	}
	panic(fmt.Sprintf("scenario: no flow is named %q; there are %q", name, names))
}

func testCases() []Ready {
	return []Ready{
		{"mcptt/6.1.1.5", "mcptt/6.1.1.5", func(s *Scenario) {
			c := s.UE.PreEstablish(MCPTT)
			s.Wait(2 * time.Second)
			c.Join(Prearranged, ImplicitRequest)
			c.SS.Send(FloorGranted)
			c.UE.Talk(talk)
			s.Wait(time.Second)
			c.Leave()
		}},
		{"mcptt/6.1.1.14", "mcptt/6.1.1.14", func(s *Scenario) {
			c := s.UE.Ring(MCPTT, ImminentPeril, Manual)
			alert := newInfo(MCPTT).flag("alert-ind", true).params[0] // table 6.1.1.14.3.3-2
			c.Invite.Replace("<imminentperil-ind", alert+crlf+"<imminentperil-ind")
			c.Reliably(183)
			c.Invite.Respond(180)
			s.Wait(2 * time.Second)
			c.Accept()
			s.Wait(time.Second)
			c.SS.HangUp()
		}},
		{"mcvideo/6.1.1.10", "mcvideo/6.1.1.10", func(s *Scenario) {
			c := s.UE.Call(MCVideo, ImminentPeril, ImplicitRequest)
			c.Grant()
			c.UE.Talk(talk)
			c.UE.Send(TransmissionEndRequest)
			c.SS.Send(TransmissionEndResponse).AskAck()
			c.UE.Ack().Set(MessageType(0x11)) // table 6.1.1.10.3.3-6A
			s.Wait(time.Second)
			c.UE.HangUp()
		}},
		{"mcvideo/6.4.2", "mcvideo/6.4.2", func(s *Scenario) {
			c := s.UE.Called(VideoPull, ImplicitRequest)
			c.Grant()
			c.UE.Talk(talk)
			c.Release()
			s.Wait(time.Second)
			c.UE.HangUp()
		}},
	}
}

func fieldCalls() []Ready {
	return []Ready{
		{"field", "", fieldCall},
		{"field/emergency", "", func(s *Scenario) {
			c := s.UE.Call(MCPTT, Chat)
			c.UE.Modify(Emergency, ImplicitRequest)
			c.Grant()
			c.UE.Talk(talk)
			c.Release()
			c.UE.Modify(Normal)
			c.UE.HangUp()
		}},
		{"field/private", "", func(s *Scenario) {
			c := s.UE.Called(MCPTT, Private, Manual)
			c.SS.Send(FloorTaken)
			c.SS.Talk(talk)
			c.SS.Send(FloorIdle)
			c.Turn(talk)
			c.SS.HangUp()
		}},
		{"field/pre-established", "", func(s *Scenario) {
			c := s.UE.PreEstablish(MCPTT)
			s.Wait(time.Second)
			c.Joined()
			c.Turn(talk)
			c.SS.Send(Disconnect).AskAck()
			c.UE.Ack()
			s.Wait(time.Second)
			c.UE.HangUp()
		}},
	}
}

// fieldCall is an MCPTT group call in which the UE is granted, denied, queued and revoked.
func fieldCall(s *Scenario) {
	s.UE.Register()
	s.Wait(time.Second)
	c := s.UE.Call(MCPTT)
	c.Turn(talk)

	s.Wait(time.Second)
	c.SS.Send(FloorTaken)
	c.SS.Talk(talk)
	c.UE.Send(FloorRequest)
	c.SS.Send(FloorDeny)

	s.Wait(3 * time.Second)
	c.UE.Send(FloorRequest)
	c.SS.Send(FloorQueuePositionInfo)
	c.UE.Send(FloorQueuePositionRequest)
	c.SS.Send(FloorQueuePositionInfo)
	c.SS.Talk(talk)
	c.Grant()
	c.UE.Talk(talk)

	c.SS.Send(FloorRevoke)
	c.UE.Send(FloorRelease)
	c.SS.Send(FloorTaken)
	c.SS.Talk(talk)
	c.SS.Send(FloorIdle)
	s.Wait(time.Second)
	c.UE.HangUp()
}
