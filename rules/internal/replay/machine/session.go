package machine

import (
	"mccheck/decode/control"
	"mccheck/rules/result"
)

// The states of a pre-established session, after Start.
const (
	NotInUse States = 2 << iota
	InUse
)

// Session is the client's side of a pre-established session.
var Session = &Table{
	Machine: result.SessionMachine, Spec: "TS 24.380", Clause: "9.2.2",
	Names: map[States]result.State{
		Start: "Start-stop", NotInUse: "U: Pre-established session not in use", InUse: "U: Pre-established session in use",
	},
	Live: NotInUse | InUse,
	Rows: []Row{
		{Clause: "9.2.2.2.2", From: Start, On: SessionUp, To: NotInUse},

		{Clause: "9.2.2.3.2", From: NotInUse, On: Got(control.Connect), If: Accepted, Ack: true, To: InUse},
		{Clause: "9.2.2.3.2", From: NotInUse, On: Got(control.Connect), Unless: Accepted, Ack: true},
		{Clause: "9.2.2.3.3", From: NotInUse, On: SessionDown, To: Start},
		{Clause: "9.2.2.3.4", From: NotInUse, On: Got(control.Disconnect), Ack: true},
		{Clause: "9.2.2.3.5", From: NotInUse, On: CallMade, To: InUse},
		{Clause: "9.2.2.3.6", From: NotInUse, On: CallOffered, To: InUse, Mark: Weak},

		{Clause: "9.2.2.4.2", From: InUse, On: Got(control.Connect), Ack: true},
		{Clause: "9.2.2.4.3", From: InUse, On: FloorMessage},
		{Clause: "9.2.2.4.4", From: InUse, On: MediaIn},
		{Clause: "9.2.2.4.5", From: InUse, On: Got(control.Disconnect), Ack: true, To: NotInUse},
		{Clause: "9.2.2.4.6", From: InUse, On: CallLeft, To: NotInUse},
		{From: InUse, On: SessionDown, To: Start, Mark: Weak},
	},
}
