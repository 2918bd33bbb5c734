package machine

import (
	"mccheck/decode/control"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

// Controller is the working state of the general reception machine.
const Controller States = 2

// Reception is MCVideo's general reception machine, one for each call.
var Reception = &Table{
	Machine: result.ReceptionMachine, Spec: "TS 24.581", Clause: "6.2.5",
	Names: map[States]result.State{Start: "Start-stop", Controller: "U: reception controller", Releasing: "Call releasing"},
	Live:  Controller,
	Rows: []Row{
		{Clause: "6.2.5.2.2", From: Start, On: Originated, To: Controller},
		{Clause: "6.2.5.2.3", From: Start, On: Answered, To: Controller},
		{Clause: "6.2.5.3.2", From: Controller, On: Got(control.MediaTransmissionNotification), Ack: true},
		{Clause: "6.2.5.3.3", From: Controller, On: user("asks to receive"), Send: control.ReceiveMediaRequest},
		{Clause: "6.2.5.3.4", From: Controller, On: Got(control.TransmissionEndNotify)},
		{Clause: "6.2.5.3.5", From: Controller, On: ReleaseBegins, To: Releasing},
		{Clause: "6.2.5.9.2", From: Releasing, On: ReleaseComplete, To: Start},
	},
}

// The states of the basic reception machine. In Start it does not exist yet.
const (
	PendRecv States = 2 << iota
	HasRecv
	PendStop
	Ended

	noStream  = Start | Ended
	receiving = PendRecv | HasRecv | PendStop
)

// Stream is MCVideo's basic reception machine, one for each transmitter.
var Stream = &Table{
	Machine: result.ReceptionMachine, Spec: "TS 24.581", Clause: "6.2.5",
	Names: map[States]result.State{
		Start: "Start-stop", PendRecv: "U: pending request to receive", HasRecv: "U: has permission to receive",
		PendStop: "U: pending reception release", Ended: "U: terminated",
	},
	Live: noStream | receiving,
	Rows: []Row{
		{Clause: "6.2.5.3.2", From: noStream | receiving, On: Got(control.MediaTransmissionNotification), Unless: Automatic},
		{Clause: "6.2.5.3.2", From: noStream | receiving, On: Got(control.MediaTransmissionNotification), If: Automatic, To: HasRecv},
		// With no Reception Mode field, the UE's configuration decides.
		{Clause: "6.2.5.3.2", From: noStream, On: Got(control.MediaTransmissionNotification), Unless: Manual, To: HasRecv, Mark: Tolerated},
		{Clause: "6.2.5.3.3", From: noStream | HasRecv | PendStop, On: user("asks to receive"), Send: control.ReceiveMediaRequest, To: PendRecv},
		{Clause: "6.2.5.3.4", From: noStream | receiving, On: Got(control.TransmissionEndNotify)},
		{Clause: "6.2.5.3.4", From: receiving, On: Got(control.TransmissionEndNotify), To: Ended, Mark: Weak},

		{Clause: "6.2.5.4.2", From: PendRecv, On: Got(control.ReceiveMediaResponse), Unless: Accepted, Ack: true, To: Ended},
		{Clause: "6.2.5.4.3", From: PendRecv, On: expires(settings.T103), Send: control.ReceiveMediaRequest},
		{Clause: "6.2.5.4.4", From: PendRecv, On: runsOut(settings.T103), To: Ended},
		{Clause: "6.2.5.4.5", From: PendRecv, On: Got(control.ReceiveMediaResponse), If: Accepted, Ack: true, To: HasRecv},
		{Clause: "6.2.5.4.6", From: PendRecv, On: user("gives up"), Send: control.MediaReceptionEndRequest, To: PendStop},

		{Clause: "6.2.5.5.2", From: HasRecv, On: MediaIn},
		{Clause: "6.2.5.5.3", From: HasRecv, On: user("ends the reception"), Send: control.MediaReceptionEndRequest, To: PendStop},
		{Clause: "6.2.5.5.4", From: HasRecv, On: Got(control.MediaReceptionOverrideNotification), Send: control.MediaReceptionEndRequest, To: PendStop},
		{Clause: "6.2.5.5.5", From: HasRecv, On: Got(control.MediaReceptionEndRequest), Ack: true, Send: control.MediaReceptionEndResponse, To: Ended},
		// A stream may arrive unannounced, as in a pull.
		{From: Start, On: user("ends the reception"), Send: control.MediaReceptionEndRequest, To: PendStop, Mark: Tolerated},
		{From: Start | PendStop, On: Got(control.MediaReceptionEndRequest), To: Ended, Mark: Tolerated},

		{Clause: "6.2.5.6.2", From: PendStop, On: expires(settings.T104), Send: control.MediaReceptionEndRequest},
		{Clause: "6.2.5.6.3", From: PendStop, On: runsOut(settings.T104), To: Ended},
		{Clause: "6.2.5.6.4", From: PendStop, On: Got(control.MediaReceptionEndResponse), Ack: true, To: Ended},
	},
	Requests: []Request{
		{
			Message: control.ReceiveMediaRequest, Timer: settings.T103, Retry: "6.2.5.4.3", Limit: "6.2.5.4.4", Again: AfterGivingUp,
			Usual: 1, Answers: []control.Type{control.ReceiveMediaResponse, control.TransmissionEndNotify, control.MediaReceptionEndRequest},
		},
		{
			Message: control.MediaReceptionEndRequest, Timer: settings.T104, Retry: "6.2.5.6.2", Limit: "6.2.5.6.3",
			Usual: 1, Answers: []control.Type{control.MediaReceptionEndResponse, control.TransmissionEndNotify, control.MediaReceptionEndRequest},
		},
	},
}
