package result

// EntryKind tells the entries of a catalogue apart.
type EntryKind string

// The kinds of entry.
const (
	TestCaseEntry  EntryKind = "test case"
	ProcedureEntry EntryKind = "procedure"
	RuleEntry      EntryKind = "rule"
)

// Entry describes a test case, a procedure or a rule.
type Entry struct {
	Kind      EntryKind
	ID, Title string
	// Source says which specification text a test case or procedure follows.
	Source string
	// File is the user's file that defines it; it is empty if it is built in.
	File string
	// Purposes have no verdicts.
	Purposes []Purpose
	// Readings records how each defect of the text is read.
	Readings []string
	Preamble []PlannedStep
	Steps    []PlannedStep
	// Rule is set for a RuleEntry.
	Rule *Rule
}

// PlannedStep is a step with all that is checked in it.
type PlannedStep struct {
	ID      string
	Actor   Actor
	Text    string
	Purpose string
	// When is the condition of a branch, or "optional".
	When   string
	Checks []Check
	Steps  []PlannedStep
}

// Check is one requirement on a step's message.
type Check struct {
	Text, Clause string
	Severity     Severity
}
