package result

import "mccheck/decode/trace"

// Run is one test case or procedure, judged on one call of one UE.
type Run struct {
	// TestCase is the full ID.
	TestCase string
	Title    string
	// Source says which specification text the test case follows.
	Source string
	// UE is empty and Call is 0 if the capture has nothing to judge.
	UE      string
	Call    int
	Verdict Verdict
	// Reason is one line that says why the verdict is not a pass.
	Reason   string
	Purposes []Purpose
	Preamble []Step
	Steps    []Step
}

// Purpose is a test purpose.
type Purpose struct {
	ID, Text string
	Verdict  Verdict
}

// Actor is who acts in a step.
type Actor string

// The actors.
const (
	// ByUE and BySS send a message.
	ByUE Actor = "ue"
	BySS Actor = "ss"
	// ByUser is an action at the user interface, Shown an indication there, and OnRadio a radio procedure.
	ByUser  Actor = "user"
	Shown   Actor = "shown"
	OnRadio Actor = "radio"
	// ByProcedure has the steps of a called procedure under it.
	ByProcedure Actor = "procedure"
)

// Step is a row of a test's table.
type Step struct {
	// ID is the number in the table. Where that number is not sourced it is a word instead, such as "ack".
	ID    string
	Actor Actor
	// Text is the message's name, the action, or the procedure's ID and title.
	Text    string
	Purpose string
	Verdict Verdict
	// Seen holds the step's message; for a procedure, those of all its steps.
	Seen []trace.Sighting
	// Absent is set if the step's message did not come. It was due after the frame After.
	Absent bool
	After  trace.Frame
	// Remark says in a few words why the step did not pass.
	Remark string
	Steps  []Step
}
