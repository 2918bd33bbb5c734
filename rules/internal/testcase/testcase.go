// Package testcase reads test cases, procedures and default message contents from YAML files.
// docs/test-cases.md describes the language.
package testcase

import (
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/internal/field"
	"mccheck/rules/result"
)

// Format is the newest version of the file format.
const Format = 1

// Case is a test case or a procedure, with its calls and conditions resolved.
type Case struct {
	Kind              result.EntryKind
	ID, Title, Source string
	// Service is empty for a procedure that serves both.
	Service trace.Service
	// File is empty for a built-in case.
	File     string
	Text     []byte
	Readings []string
	Purposes []result.Purpose
	// Fits tells the case's opening message from that of other calls.
	Fits            []Row
	Preamble, Steps []*Step
	// Binding holds the rules that are warnings elsewhere but errors in the release that this case quotes.
	Binding []result.RuleID
	at      position
}

// Step is a row of a table.
type Step struct {
	ID    string
	Actor result.Actor
	// Text is the message, the action, or the called procedure's ID and title.
	Text    string
	Purpose string
	// Clause is where the step is written.
	Clause string
	// Note is added to a finding that the step's message is missing or wrong.
	Note    string
	Message Pattern
	Rows    []Row
	// If must all hold for the step to be taken.
	If []Guard
	// Optional on a forbidden message means that the capture need not cover all of its time.
	Optional bool
	// Forbidden turns the step round: the message must not come, within a time if that is not 0.
	Forbidden bool
	Within    time.Duration
	// Steps holds the steps of a called procedure.
	Steps []*Step

	conditions []located
	call       *procedureCall
	at         position
}

// From returns the side that sends the step's message; it is empty if the step has none.
func (s *Step) From() trace.Side {
	switch s.Actor {
	case result.ByUE:
		return trace.FromUE
	case result.BySS:
		return trace.FromNetwork
	}
	return ""
}

// Title returns the Text, or for a forbidden message "no BYE" or "no BYE for 2s".
func (s *Step) Title() string {
	switch {
	case s.Within > 0:
		return "no " + s.Text + " for " + s.Within.String()
	case s.Forbidden:
		return "no " + s.Text
	}
	return s.Text
}

// Row is a requirement on one field of a message. Of several on one field, the first that breaks is reported.
type Row struct {
	Path field.Path
	Test field.Test
	// Or holds the values of a second reading of the text, which passes with a note unless the settings are strict.
	Or       []string
	Severity result.Severity
	Clause   string
	// Fault completes a sentence that begins with the message's name.
	Fault string
	If    []Guard
	at    position
}

// Guard is a condition on the messages of earlier steps. It holds if all its terms do, unless it is negated.
type Guard struct {
	Terms   []Term
	Negated bool
}

// Term says that a step's message was seen and meets the rows.
type Term struct {
	Step *Step
	Rows []Row
	id   located
}

// procedureCall is a call before it is resolved.
type procedureCall struct {
	id, from, to located
	with         []contents
}

// contents adds to the message contents of a called procedure's step.
type contents struct {
	step       located
	conditions []located
	rows       []Row
	clause     string
}

// Flatten returns the steps in order, with those of each called procedure in the call's place.
func Flatten(steps []*Step) []*Step {
	var flat []*Step
	for _, s := range steps {
		if s.Actor == result.ByProcedure {
			flat = append(flat, Flatten(s.Steps)...)
		} else {
			flat = append(flat, s)
		}
	}
	return flat
}

// Opening returns the first step that has a message.
func Opening(steps []*Step) *Step {
	for _, s := range Flatten(steps) {
		if s.From() != "" {
			return s
		}
	}
	return nil
}
