package machine

import (
	"mccheck/decode/control"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

const onAir = NoPerm | PendReq | HasPerm | PendRel | Queued

// Transmission is the MCVideo transmission participant.
var Transmission = &Table{
	Machine: result.TransmissionMachine, Spec: "TS 24.581", Clause: "6.2.4",
	Names: map[States]result.State{
		Start: "Start-stop", NoPerm: "U: has no permission to transmit", PendReq: "U: pending request to transmit",
		HasPerm: "U: has permission to transmit", PendRel: "U: pending end of transmission",
		Queued: "U: queued transmission", Releasing: "Call releasing",
	},
	Live: onAir, Talk: HasPerm,
	Rows: []Row{
		{Clause: "6.2.4.2.2", From: Start, On: Originated, Unless: Implicit, To: NoPerm},
		{Clause: "6.2.4.2.2", From: Start, On: Originated, If: Implicit, To: PendReq},
		{Clause: "6.2.4.2.2", From: Start, On: Originated, If: Broadcast, To: HasPerm},
		{Clause: "6.2.4.2.3", From: Start, On: Answered, Unless: Implicit, To: NoPerm},
		{Clause: "TS 24.281 12.2.2.2", From: Start, On: Answered, If: Implicit, To: PendReq},
		{Clause: "TS 36.579-1 5.3B.1", From: NoPerm | PendReq, On: GrantInAnswer, To: HasPerm},
		{Clause: "TS 36.579-1 5.3B.11", From: NoPerm | PendRel | Queued, On: Upgrade, If: Implicit, To: PendReq},

		{Clause: "6.2.4.3.2", From: NoPerm, On: user("asks to transmit"), Send: control.TransmissionRequest, To: PendReq},

		{Clause: "6.2.4.4.2", From: PendReq, On: Got(control.TransmissionRejected), Ack: true, To: NoPerm},
		{Clause: "6.2.4.4.3", From: PendReq, On: expires(settings.T100), Send: control.TransmissionRequest},
		{Clause: "6.2.4.4.4", From: PendReq, On: runsOut(settings.T100), To: NoPerm},
		{Clause: "6.2.4.4.5", From: PendReq, On: Got(control.QueuePositionInfo), Ack: true, To: Queued},
		{Clause: "6.2.4.4.6", From: PendReq, On: Got(control.TransmissionGranted), Ack: true, To: HasPerm},
		{Clause: "6.2.4.4.7", From: PendReq, On: user("gives up"), Send: control.TransmissionEndRequest, To: PendRel},

		{Clause: "6.2.4.5.2", From: HasPerm, On: user("transmits"), Send: RTP},
		{Clause: "6.2.4.5.3", From: HasPerm, On: user("ends the transmission"), Send: control.TransmissionEndRequest, To: PendRel},
		{Clause: "6.2.4.5.5", From: HasPerm, On: Got(control.TransmissionRevoked), Unless: QueueIt, Send: control.TransmissionEndRequest, To: PendRel},
		{Clause: "6.2.4.5.5", From: HasPerm, On: Got(control.TransmissionRevoked), If: QueueIt, Send: control.QueuePositionRequest, To: Queued},
		{Clause: "6.2.4.5.6", From: HasPerm, On: Got(control.MediaReceptionNotification), Mark: Weak},
		{Clause: "6.2.4.5.7", From: HasPerm, On: Got(control.TransmissionEndRequest), Unless: Broadcast, Send: control.TransmissionEndResponse, To: NoPerm},
		{Clause: "6.2.4.5.7", From: HasPerm, On: Got(control.TransmissionEndRequest), If: Broadcast, Send: control.TransmissionEndResponse, To: Releasing},
		// A server may repeat a grant, or send one after granting in the SDP.
		{From: HasPerm, On: Got(control.TransmissionGranted), Unless: Broadcast, Ack: true, Mark: Weak},
		// A broadcast with an implicit request starts in either of two states, and the grant is for both.
		{Clause: "6.2.4.4.6", From: HasPerm, On: Got(control.TransmissionGranted), If: Broadcast, Ack: true},

		{Clause: "6.2.4.6.2", From: PendRel, On: expires(settings.T101), Send: control.TransmissionEndRequest},
		{Clause: "6.2.4.6.3", From: PendRel, On: runsOut(settings.T101), To: NoPerm},
		{Clause: "6.2.4.6.4", From: PendRel, On: Got(control.TransmissionEndResponse), Unless: Broadcast, Ack: true, To: NoPerm},
		{Clause: "6.2.4.6.4", From: PendRel, On: Got(control.TransmissionEndResponse), If: Broadcast, Ack: true, To: Releasing},
		{From: PendRel, On: Got(control.TransmissionEndRequest), To: NoPerm, Mark: Tolerated},
		{From: PendRel, On: Got(control.TransmissionIdle), To: NoPerm, Mark: Tolerated},
		{Clause: "TS 36.579-1 5.3B.7", From: onAir, On: Got(control.TransmissionIdle), Mark: Weak},

		{Clause: "6.2.4.7.2", From: onAir, On: ReleaseBegins, To: Releasing},
		{Clause: "6.2.4.8.2", From: Releasing, On: ReleaseComplete, To: Start},

		{Clause: "6.2.4.9.2", From: Queued, On: Got(control.QueuePositionInfo), Ack: true},
		{Clause: "6.2.4.9.3", From: Queued, On: user("asks for the queue position"), Send: control.QueuePositionRequest},
		{Clause: "6.2.4.9.4", From: Queued, On: user("gives up"), Send: control.TransmissionEndRequest, To: PendRel},
		{Clause: "6.2.4.9.6", From: Queued, On: Got(control.TransmissionCancelRequestNotify), Ack: true, To: NoPerm},
		{Clause: "6.2.4.9.7", From: Queued, On: expires(settings.T102), Send: control.QueuePositionRequest},
		{Clause: "6.2.4.9.8", From: Queued, On: runsOut(settings.T102), Send: control.TransmissionEndRequest, To: PendRel},
		{Clause: "6.2.4.9.9", From: Queued, On: Got(control.TransmissionGranted), Ack: true, To: HasPerm},
	},
	Requests: []Request{
		{
			Message: control.TransmissionRequest, Timer: settings.T100, Retry: "6.2.4.4.3", Limit: "6.2.4.4.4", Again: AfterGivingUp,
			Usual: 3, Answers: []control.Type{control.TransmissionGranted, control.TransmissionRejected, control.QueuePositionInfo},
		},
		{
			Message: control.TransmissionEndRequest, Timer: settings.T101, Retry: "6.2.4.6.2", Limit: "6.2.4.6.3",
			Usual: 1, Answers: []control.Type{control.TransmissionEndResponse, control.TransmissionEndRequest, control.TransmissionIdle},
		},
		{
			Message: control.QueuePositionRequest, Timer: settings.T102, Retry: "6.2.4.9.7", Limit: "6.2.4.9.8", Again: AtAnyTime,
			Usual: 1, Answers: []control.Type{control.QueuePositionInfo, control.TransmissionGranted, control.TransmissionCancelRequestNotify, control.TransmissionRejected},
		},
	},
}
