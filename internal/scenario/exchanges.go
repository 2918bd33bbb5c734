package scenario

import "time"

// Ask has the UE send a Floor Request or Transmission Request, and returns it.
func (c *Call) Ask() *Message {
	if c.service == MCVideo {
		return c.UE.Send(TransmissionRequest)
	}
	return c.UE.Send(FloorRequest)
}

// Grant sends a Floor Granted or Transmission Granted that asks for an Ack, and the Ack. It returns the grant.
func (c *Call) Grant() *Message {
	kind := FloorGranted
	if c.service == MCVideo {
		kind = TransmissionGranted
	}
	grant := c.SS.Send(kind).AskAck()
	c.UE.Ack()
	return grant
}

// Release has the UE give up its permission: Floor Release and Floor Idle, or Transmission End Request,
// Transmission End Response, Ack and Transmission Idle. It returns the first.
func (c *Call) Release() *Message {
	if c.service == MCPTT {
		release := c.UE.Send(FloorRelease)
		c.SS.Send(FloorIdle)
		return release
	}
	request := c.UE.Send(TransmissionEndRequest)
	c.SS.Send(TransmissionEndResponse).AskAck()
	c.UE.Ack()
	c.SS.Send(TransmissionIdle)
	return request
}

// Turn is [Call.Ask], [Call.Grant], [Side.Talk] and [Call.Release].
func (c *Call) Turn(d time.Duration) {
	c.Ask()
	c.Grant()
	c.UE.Talk(d)
	c.Release()
}
