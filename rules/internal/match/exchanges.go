package match

import (
	"slices"

	"mccheck/decode/control"
	"mccheck/decode/trace"
)

// family is the control messages of one state machine.
type family struct {
	// decisions are the server's messages, and endings the UE's, after which the exchange is another one.
	decisions, endings []control.Type
	others             []control.Type
}

var families = [...]family{
	{
		decisions: []control.Type{control.FloorGranted, control.FloorDeny, control.FloorRevoke, control.FloorQueuePositionInfo},
		endings:   []control.Type{control.FloorRelease},
		others:    []control.Type{control.FloorRequest, control.FloorQueuePositionRequest, control.FloorTaken, control.FloorIdle},
	},
	{
		decisions: []control.Type{
			control.TransmissionGranted, control.TransmissionRejected, control.TransmissionRevoked, control.QueuePositionInfo,
			control.TransmissionEndRequest, control.TransmissionEndResponse, control.TransmissionCancelResponse,
		},
		endings: []control.Type{control.TransmissionEndRequest, control.TransmissionRelease, control.TransmissionCancelRequest},
		others:  []control.Type{control.TransmissionRequest, control.QueuePositionRequest, control.TransmissionIdle},
	},
	{
		decisions: []control.Type{
			control.ReceiveMediaResponse, control.MediaReceptionEndRequest, control.MediaReceptionEndResponse, control.TransmissionEndNotify,
		},
		endings: []control.Type{control.MediaReceptionEndRequest},
		others:  []control.Type{control.MediaTransmissionNotification, control.ReceiveMediaRequest},
	},
}

// familyOf returns the zero family for a message that has none.
func familyOf(t control.Type) family {
	for _, f := range families {
		if f.has(t) {
			return f
		}
	}
	return family{}
}

func (f family) has(t control.Type) bool {
	return slices.Contains(f.decisions, t) || slices.Contains(f.endings, t) || slices.Contains(f.others, t)
}

func (f family) turnsOn(m *trace.Message) bool {
	if m.From == trace.FromUE {
		return slices.Contains(f.endings, m.Control.Type)
	}
	return slices.Contains(f.decisions, m.Control.Type)
}

// answers lists what the peer sends in answer to a message.
var answers = map[control.Type][]control.Type{
	control.FloorRequest:              {control.FloorGranted, control.FloorDeny, control.FloorQueuePositionInfo},
	control.FloorQueuePositionRequest: {control.FloorQueuePositionInfo},
	control.FloorRelease:              {control.FloorIdle},
	control.TransmissionRequest:       {control.TransmissionGranted, control.TransmissionRejected, control.QueuePositionInfo},
	control.QueuePositionRequest:      {control.QueuePositionInfo},
	control.TransmissionCancelRequest: {control.TransmissionCancelResponse},
	control.TransmissionEndRequest:    {control.TransmissionEndResponse},
	control.ReceiveMediaRequest:       {control.ReceiveMediaResponse},
	control.MediaReceptionEndRequest:  {control.MediaReceptionEndResponse},
	control.Connect:                   {control.Acknowledge},
	control.Disconnect:                {control.Acknowledge},
}

// owed lists what a server's message obliges the UE to send, beyond an acknowledgement.
var owed = map[control.Type][]control.Type{
	control.FloorRevoke:              {control.FloorRelease},
	control.TransmissionRevoked:      {control.TransmissionEndRequest, control.TransmissionRelease},
	control.TransmissionEndRequest:   {control.TransmissionEndResponse},
	control.MediaReceptionEndRequest: {control.MediaReceptionEndResponse},
}

func isAck(t control.Type) bool {
	return t == control.FloorAck || t == control.TransmissionControlAck || t == control.Acknowledge
}

// acknowledged returns the code of the message that an acknowledgement names, with or without its ack bit.
func acknowledged(m *trace.Message) (code uint8, named bool) {
	n, named := m.Control.Number(control.MessageType)
	return uint8(n & 0x0f), named
}

// witnesses reports whether a message of the peer answers or acknowledges one of a type.
func witnesses(m *trace.Message, t control.Type) bool {
	if code, named := acknowledged(m); named && isAck(m.Control.Type) {
		return code == t.Definition().Code
	}
	return slices.Contains(answers[t], m.Control.Type)
}
