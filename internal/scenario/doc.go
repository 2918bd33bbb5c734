// Package scenario writes the capture of a mission critical flow, so that a test can state a flow
// and its one fault in a few lines. It shares no code with the decoder.
//
// Take a ready-made flow (see [Flows]) and change one thing:
//
//	s := scenario.Flow("mcvideo/6.1.1.10")
//	ack := s.Get("Transmission Control Ack#2").Set(scenario.Source(2))
//	capture := s.Bytes() // pcapng; ack.Frame() is now its frame number
//
// Or write the flow. Everything conforms unless it is edited:
//
//	s := scenario.New()
//	c := s.UE.Call(scenario.MCPTT, scenario.Emergency) // INVITE, 100, 200, ACK
//	c.UE.Send(scenario.FloorRequest)
//	c.SS.Send(scenario.FloorGranted).AskAck()
//	c.UE.Ack()
//	c.UE.Talk(time.Second)
//	c.SS.HangUp() // BYE, 200
//	s.Idle()      // the capture goes on past the guard time
//
// A message is labelled with its name: "INVITE", "200 INVITE", "ACK", "BYE", "200 BYE", "Floor Granted", "RTP".
// The second of a name is "INVITE#2". Messages are 20 ms apart. An edit changes that one message and none
// that answers it.
//
// The carriers of package carry change how the flow travels and is stored: s.Bytes(carry.TCP, carry.GTPU, carry.Pcap).
//
// A mistake in a scenario, such as an unknown label or an edit that matches nothing, panics: a test must not go on
// without its fault.
package scenario
