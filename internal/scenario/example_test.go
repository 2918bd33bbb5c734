package scenario_test

import (
	"fmt"
	"time"

	"mccheck/internal/scenario"
)

// Take a ready-made flow and change one thing.
func Example() {
	s := scenario.Flow("mcvideo/6.1.1.10")
	ack := s.Get("Transmission Control Ack").Set(scenario.Source(2))
	s.Bytes() // the capture
	fmt.Println("the faulty Ack is frame", ack.Frame())
	for _, label := range s.Labels() {
		fmt.Println(label)
	}
	// Output:
	// the faulty Ack is frame 6
	// INVITE
	// 100 INVITE
	// 200 INVITE
	// ACK
	// Transmission Granted
	// Transmission Control Ack
	// RTP
	// Transmission End Request
	// Transmission End Response
	// Transmission Control Ack#2
	// BYE
	// 200 BYE
	// idle
}

// Write a flow of your own: here the UE talks although it was denied the floor.
func Example_ownFlow() {
	s := scenario.New()
	c := s.UE.Call(scenario.MCPTT, scenario.Chat, scenario.Emergency)
	c.Invite.RemoveHeader("Resource-Priority").RemoveLine("alert-ind")
	c.UE.Send(scenario.FloorRequest, scenario.FloorPriority(9))
	c.SS.Send(scenario.FloorDeny).AskAck()
	c.UE.Ack()
	burst := c.UE.Talk(2 * time.Second)
	c.UE.Request("BYE").Respond(481)
	s.Idle()
	s.Bytes()
	fmt.Println(len(burst.Frames()), "packets from frame", burst.Frame())
	// Output: 100 packets from frame 8
}
