package machine

import (
	"mccheck/decode/control"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

// The states of the floor and transmission participants, after Start.
const (
	NoPerm States = 2 << iota
	PendReq
	HasPerm
	// PendRel is also MCVideo's pending end of transmission.
	PendRel
	Queued
	// Offered is MCPTT's queued state while T132 runs: the floor is granted and the user has yet to take it.
	Offered
	Releasing

	inQueue = Queued | Offered
	onFloor = NoPerm | PendReq | HasPerm | PendRel | inQueue
)

// Floor is the MCPTT floor participant.
var Floor = &Table{
	Machine: result.FloorMachine, Spec: "TS 24.380", Clause: "6.2.4",
	Names: map[States]result.State{
		Start: "Start-stop", NoPerm: "U: has no permission", PendReq: "U: pending Request",
		HasPerm: "U: has permission", PendRel: "U: pending Release",
		Queued: "U: queued", Offered: "U: queued", Releasing: "Releasing",
	},
	Live: onFloor, Talk: HasPerm,
	Rows: []Row{
		{Clause: "6.2.4.2.2", From: Start, On: Originated, Unless: Implicit, To: NoPerm},
		{Clause: "6.2.4.2.2", From: Start, On: Originated, If: Implicit, To: PendReq},
		{Clause: "6.2.4.2.2", From: Start, On: Originated, If: Broadcast, To: HasPerm, Mark: Weak},
		{Clause: "6.2.4.2.3", From: Start, On: Answered, Unless: Implicit, To: NoPerm},
		{From: Start, On: Answered, If: Implicit, To: PendReq, Mark: Weak},
		{From: NoPerm | PendRel | Queued, On: Upgrade, If: Implicit, To: PendReq, Mark: Weak},

		{Clause: "6.2.4.3.2", From: NoPerm, On: Got(control.FloorIdle), Ack: true},
		{Clause: "6.2.4.3.3", From: NoPerm, On: Got(control.FloorTaken), Ack: true},
		{Clause: "6.2.4.3.4", From: NoPerm, On: MediaIn},
		{Clause: "6.2.4.3.5", From: NoPerm, On: user("presses PTT"), Send: control.FloorRequest, To: PendReq},
		{Clause: "6.2.4.3.6", From: NoPerm, On: expires(settings.T103)},
		{Clause: "6.2.4.3.7", From: NoPerm, On: Got(control.FloorReleaseMultiTalker)},
		{Clause: "6.2.4.3.8", From: NoPerm, On: user("stops or resumes the media"), Send: control.UnicastMediaFlowControl, Mark: Weak},
		{Clause: "6.2.4.3.10", From: NoPerm, On: user("revokes another talker"), Send: control.FloorRevokeRequest, Mark: Weak},

		{Clause: "6.2.4.4.2", From: PendReq, On: Got(control.FloorGranted), Ack: true, To: HasPerm},
		{Clause: "6.2.4.4.2", From: NoPerm | PendReq, On: GrantInAnswer, To: HasPerm},
		{Clause: "6.2.4.4.4", From: PendReq, On: Got(control.FloorDeny), Ack: true, To: NoPerm},
		{Clause: "6.2.4.4.5", From: PendReq, On: expires(settings.T101), Send: control.FloorRequest},
		{Clause: "6.2.4.4.6", From: PendReq, On: runsOut(settings.T101), To: NoPerm},
		{Clause: "6.2.4.4.7", From: PendReq, On: MediaIn},
		{Clause: "6.2.4.4.8", From: PendReq, On: user("releases PTT"), Send: control.FloorRelease, To: PendRel},
		{Clause: "6.2.4.4.9", From: PendReq, On: Got(control.FloorQueuePositionInfo), Ack: true, To: Queued},
		{Clause: "6.2.4.4.9", From: PendReq | Queued, On: Got(control.FloorQueuePositionInfo), If: NotQueued, Ack: true, To: NoPerm, Mark: Tolerated},
		{Clause: "6.2.4.4.10", From: PendReq, On: Got(control.FloorReleaseMultiTalker)},
		{Clause: "6.2.4.4.11", From: PendReq, On: Got(control.FloorTaken), Unless: preemptive, Ack: true, To: NoPerm, Mark: Weak},
		{Clause: "6.2.4.4.11", From: PendReq, On: Got(control.FloorTaken), If: preemptive, Ack: true, Mark: Weak},

		{Clause: "6.2.4.5.2", From: HasPerm, On: user("talks"), Send: RTP},
		{Clause: "6.2.4.5.3", From: HasPerm, On: user("releases PTT"), Send: control.FloorRelease, To: PendRel},
		{Clause: "6.2.4.5.4", From: HasPerm, On: Got(control.FloorRevoke), Send: control.FloorRelease, To: PendRel},
		{Clause: "6.2.4.5.5", From: HasPerm, On: Got(control.FloorGranted), Ack: true},
		{Clause: "6.2.4.5.6", From: HasPerm, On: MediaIn},
		{Clause: "6.2.4.5.7", From: HasPerm, On: Got(control.FloorIdle), If: Shared, Ack: true, Mark: Weak},
		{Clause: "6.2.4.5.8", From: HasPerm, On: Got(control.FloorTaken), If: Shared, Ack: true, Mark: Weak},
		{Clause: "6.2.4.5.9", From: HasPerm, On: Got(control.FloorReleaseMultiTalker)},

		{Clause: "6.2.4.6.2", From: PendRel, On: expires(settings.T100), Send: control.FloorRelease},
		{Clause: "6.2.4.6.3", From: PendRel, On: runsOut(settings.T100), To: NoPerm},
		{Clause: "6.2.4.6.4", From: PendRel, On: Got(control.FloorIdle), Unless: Broadcast, Ack: true, To: NoPerm},
		{Clause: "6.2.4.6.4", From: PendRel, On: Got(control.FloorIdle), If: Broadcast, Ack: true, To: Releasing},
		{Clause: "6.2.4.6.5", From: PendRel, On: Got(control.FloorTaken), Ack: true, To: NoPerm},
		{Clause: "6.2.4.6.5", From: PendRel, On: Got(control.FloorTaken), If: Shared | namesThisUser, Ack: true},
		// Media ends this state up to Release 16, and no longer in Release 19.
		{Clause: "6.2.4.6.6", From: PendRel, On: MediaIn, To: NoPerm, Mark: Weak},
		{Clause: "6.2.4.6.6", From: PendRel, On: MediaIn, Mark: Weak},
		// What a UE does about the Ack to its Floor Release is left open.
		{From: PendRel, On: Got(control.FloorAck), To: NoPerm, Mark: Tolerated},
		{Clause: "6.2.4.6.7", From: PendRel, On: Got(control.FloorRevoke)},
		{Clause: "6.2.4.6.8", From: PendRel, On: Got(control.FloorGranted), Ack: true},
		{Clause: "6.2.4.6.9", From: PendRel, On: Got(control.FloorReleaseMultiTalker), If: namesThisUser, To: NoPerm},
		{Clause: "6.2.4.6.9", From: PendRel, On: Got(control.FloorReleaseMultiTalker), Unless: namesThisUser},

		{Clause: "6.2.4.7.2", From: onFloor, On: ReleaseBegins, To: Releasing},
		{Clause: "6.2.4.7.4", From: onFloor, On: user("cancels queued requests"), Send: control.QueuedFloorRequests, Mark: Weak},
		{Clause: "6.2.4.7.6", From: onFloor, On: Got(control.QueuedFloorRequests), If: CancelResult, Mark: Weak},
		{Clause: "6.2.4.8.2", From: Releasing, On: ReleaseComplete, To: Start},

		{Clause: "6.2.4.9.2", From: inQueue, On: MediaIn},
		{Clause: "6.2.4.9.3", From: inQueue, On: Got(control.FloorTaken), Ack: true},
		{Clause: "6.2.4.9.4", From: inQueue, On: Got(control.FloorGranted), Ack: true, To: Offered},
		{Clause: "6.2.4.9.5", From: inQueue, On: Got(control.FloorDeny), Ack: true, To: NoPerm},
		{Clause: "6.2.4.9.6", From: inQueue, On: user("releases PTT"), Send: control.FloorRelease, To: PendRel},
		{Clause: "6.2.4.9.7", From: inQueue, On: Got(control.FloorQueuePositionInfo), Ack: true},
		{Clause: "6.2.4.9.8", From: inQueue, On: Got(control.FloorIdle), Ack: true, To: NoPerm},
		{Clause: "6.2.4.9.9", From: Queued, On: user("asks for the queue position"), Send: control.FloorQueuePositionRequest},
		{Clause: "6.2.4.9.10", From: Queued, On: expires(settings.T104), Send: control.FloorQueuePositionRequest},
		{Clause: "6.2.4.9.11", From: Queued, On: runsOut(settings.T104), Send: control.FloorRelease, To: PendRel},
		{Clause: "6.2.4.9.12", From: Offered, On: user("takes the grant"), To: HasPerm},
		{Clause: "6.2.4.9.13", From: Offered, On: expires(settings.T132), Send: control.FloorRelease, To: NoPerm},
		{Clause: "6.2.4.9.14", From: inQueue, On: Got(control.FloorReleaseMultiTalker)},
		{Clause: "6.2.4.9.15", From: inQueue, On: Got(control.QueuedFloorRequests), If: CancelNotice, Ack: true, To: NoPerm},
	},
	Requests: []Request{
		{
			Message: control.FloorRequest, Timer: settings.T101, Retry: "6.2.4.4.5", Limit: "6.2.4.4.6", Again: AfterGivingUp,
			Usual: 3, Answers: []control.Type{control.FloorGranted, control.FloorDeny, control.FloorQueuePositionInfo, control.FloorTaken},
		},
		{
			Message: control.FloorRelease, Timer: settings.T100, Retry: "6.2.4.6.2", Limit: "6.2.4.6.3",
			Usual: 2, Answers: []control.Type{control.FloorIdle, control.FloorTaken, control.FloorReleaseMultiTalker, control.FloorAck},
		},
		{
			Message: control.FloorQueuePositionRequest, Timer: settings.T104, Retry: "6.2.4.9.10", Limit: "6.2.4.9.11", Again: AtAnyTime,
			Usual: 1, Answers: []control.Type{control.FloorQueuePositionInfo, control.FloorGranted, control.FloorDeny, control.FloorIdle, control.QueuedFloorRequests},
		},
	},
}
