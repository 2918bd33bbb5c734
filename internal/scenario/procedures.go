package scenario

import (
	"strings"
	"time"
)

// procedures returns a whole MCVideo call for each procedure of TS 36.579-1 5.3B, and one for each further branch.
func procedures() []Ready {
	return []Ready{
		procedure("5.3B.1", func(c *Call) { c.Grant(); transmit(c) }, ImplicitRequest),
		procedure("5.3B.1/no-request", func(*Call) {}),
		procedure("5.3B.1/granted-in-sdp", transmit, ImplicitGrant),
		procedure("5.3B.1/not-accepted", func(c *Call) { c.Turn(talk) }, ImplicitRefused),
		procedure("5.3B.2", func(c *Call) { c.Turn(talk) }),
		procedure("5.3B.3", func(c *Call) { receive(c, true); endReception(c.UE) }),
		procedure("5.3B.3/no-ack", func(c *Call) { receive(c, false); endReception(c.UE) }),
		procedure("5.3B.4", queue),
		procedure("5.3B.5", func(c *Call) { askPosition(c) }),
		procedure("5.3B.5/ack", func(c *Call) { askPosition(c).AskAck(); c.UE.Ack() }),
		procedure("5.3B.6", func(c *Call) { c.Ask(); c.SS.Send(TransmissionRejected) }),
		procedure("5.3B.7", func(c *Call) { c.Turn(talk) }),
		procedure("5.3B.8", func(c *Call) { receive(c, false); endReception(c.UE) }),
		procedure("5.3B.9", serverEndsTransmission),
		procedure("5.3B.10", func(c *Call) { receive(c, false); endReception(c.SS) }),
		procedure("5.3B.11", func(c *Call) { c.UE.Modify(Emergency, ImplicitRequest); c.Grant(); transmit(c) }),
		procedure("5.3B.11/no-request", func(c *Call) { c.UE.Modify(ImminentPeril) }),
		procedure("5.3B.11/granted-in-sdp", func(c *Call) { c.UE.Modify(Emergency, ImplicitGrant); transmit(c) }),
	}
}

func procedure(name string, body func(*Call), opts ...Option) Ready {
	id, _, _ := strings.Cut(name, "/")
	return Ready{name, id, func(s *Scenario) {
		c := s.UE.Call(append([]Option{MCVideo}, opts...)...)
		body(c)
		s.Wait(time.Second)
		c.UE.HangUp()
	}}
}

func transmit(c *Call) {
	c.UE.Talk(talk)
	c.Release()
}

func queue(c *Call) {
	c.Ask()
	c.SS.Send(QueuePositionInfo)
}

// askPosition returns the answer to the UE's question.
func askPosition(c *Call) *Message {
	queue(c)
	c.ue.s.Wait(time.Second)
	c.UE.Send(QueuePositionRequest)
	return c.SS.Send(QueuePositionInfo)
}

func receive(c *Call, ack bool) {
	c.SS.Send(MediaTransmissionNotification)
	c.ue.s.Wait(time.Second)
	c.UE.Send(ReceiveMediaRequest)
	response := c.SS.Send(ReceiveMediaResponse)
	if ack {
		response.AskAck()
		c.UE.Ack()
	}
	c.SS.Talk(talk)
}

func endReception(by *Side) {
	by.Send(MediaReceptionEndRequest)
	by.peer().Send(MediaReceptionEndResponse)
	by.call.SS.Send(TransmissionIdle)
}

func serverEndsTransmission(c *Call) {
	c.Ask()
	c.Grant()
	c.UE.Talk(talk)
	c.SS.Send(TransmissionEndRequest, Cause(4))
	c.UE.Send(TransmissionEndResponse)
	c.SS.Send(TransmissionIdle)
}
