package result

import "mccheck/decode/trace"

// Severity follows the source of a rule: "shall" is an error and "should" a warning.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Party is who is to blame.
type Party string

// The parties.
const (
	UE      Party = "ue"
	Network Party = "network"
	Capture Party = "capture"
)

// RuleID names a rule, such as "mcvideo.ack.source".
type RuleID string

// Basis says how well a rule is sourced.
type Basis string

// The bases. A rule on one of the last two is never an error.
const (
	// Quoted was read in specification text or an RFC.
	Quoted Basis = "specification"
	// Corroborated is known from two or more independent secondary sources.
	Corroborated Basis = "corroborated"
	SingleSource Basis = "single-source"
	Unsourced    Basis = "unsourced"
)

// Rule describes a check.
type Rule struct {
	ID RuleID
	// Summary states the requirement in one sentence.
	Summary string
	// Clause is empty for a rule about the capture itself.
	Clause string
	Basis  Basis
	// Severity is the highest that the rule gives outside a test case.
	Severity Severity
}

// Field locates a part of a message, in the notation of test case files: "request-uri", "status",
// "header.Contact", "body", "sdp", "sdp.mc_priority", "info", "info.session-type", "list",
// "control.subtype", "control.source", and for a list entry "entry.uri", "entry.info.session-type" and so on.
type Field string

// Finding is one fault or remark, however often it occurs for one UE.
type Finding struct {
	Rule     RuleID
	Severity Severity
	Party    Party
	// Message is a short sentence with no frame number or time in it, so that repeats fold.
	Message          string
	Clause           string
	Expected, Actual string
	// Advice says what to do about a finding that blames the capture.
	Advice string
	// UE is the trace.UE's name; it is empty for a finding about the whole trace.
	UE string
	// Calls holds trace.Call IDs.
	Calls []int
	// Count is the number of occurrences.
	Count int
	// Frames holds each faulty message or, if one is Absent, the message that called for it.
	Frames []trace.Frame
	// Related holds other frames of the proof.
	Related []trace.Frame
	Field   Field
	// Absent names the message that Party should have sent and did not.
	Absent string
	// TestCase and Step say where in a run it was found; they are empty for a finding outside the runs.
	TestCase, Step string
}
