package match

import "mccheck/rules/result"

// A finding of these rules cites the step or row of the test case, so they have no clause of their own.
var (
	missing      = rule("test.step.missing", result.Error, "The message of a step comes.")
	wrongMessage = rule("test.step.wrong-message", result.Error, "No other message takes the place of a step's message.")
	late         = rule("test.step.late", result.Error, "A UE's answer comes within the guard time.")
	forbidden    = rule("test.step.forbidden", result.Error, "A message that a step rules out does not come.")
	content      = rule("test.content", result.Error, "A step's message meets the rows of its table.")
	reading      = rule("test.reading", result.Note, "Where a test's text allows two readings, a message follows the test's table.")
	parameter    = rule("test.parameter", result.Warning, "A test parameter that is not given has the right form, and one value for each UE.")
	interrupted  = rule("test.interrupted", result.Warning, "The call lasts until a step's message is due.")
	userAction   = rule("test.user-action", result.Warning, "The capture shows that the user did what a step asks.")
	notCaptured  = rule("test.not-captured", result.Warning, "The capture holds each step's message that was sent.")
	unreadable   = rule("test.unreadable", result.Warning, "All that a step checks can be read.")
	captureEnds  = rule("test.capture-ends", result.Warning, "The capture lasts until the end of the test.")
	preamble     = rule("test.preamble", result.Warning, "The capture shows the preamble that the test depends on.")
	noCall       = rule("test.no-call", result.Warning, "The capture holds something that the test can be run on.")
)

func rule(id result.RuleID, severity result.Severity, summary string) result.Rule {
	return result.Rule{ID: id, Summary: summary, Basis: result.Quoted, Severity: severity}
}

// Rules describes the findings that only a run gives.
func Rules() []result.Rule {
	return []result.Rule{
		missing, wrongMessage, late, forbidden, content, reading, parameter,
		interrupted, userAction, notCaptured, unreadable, captureEnds, preamble, noCall,
	}
}
