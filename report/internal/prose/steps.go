// Package prose words a result in plain lines, for the formats that are sent to others. All its text is clean.
package prose

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"mccheck/decode/trace"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// Steps yields a run's preamble and body in table order, each procedure before its own steps.
func Steps(r *result.Run) iter.Seq[view.StepRef] {
	return func(yield func(view.StepRef) bool) {
		if walk(r.Preamble, "", true, yield) {
			walk(r.Steps, "", false, yield)
		}
	}
}

func walk(steps []result.Step, prefix string, preamble bool, yield func(view.StepRef) bool) bool {
	for i := range steps {
		ref := view.StepRef{Path: prefix + steps[i].ID, Step: &steps[i], Preamble: preamble}
		if !yield(ref) || !walk(steps[i].Steps, ref.Path+".", preamble, yield) {
			return false
		}
	}
	return true
}

// StepLabel returns a step's number: "7", "2.4" or "preamble 1".
func StepLabel(ref view.StepRef) string {
	if ref.Preamble {
		return "preamble " + view.Clean(ref.Path)
	}
	return view.Clean(ref.Path)
}

// Step returns a line such as "step 7 fail: UE: Floor Ack (missing)".
func Step(ref view.StepRef) string {
	s := ref.Step
	line := fmt.Sprintf("step %s %s: %s: %s", StepLabel(ref), Word(s.Verdict), Actor(s.Actor), view.Clean(s.Text))
	if s.Remark != "" {
		line += " (" + view.Clean(s.Remark) + ")"
	}
	return line
}

// StepFrames names the frames in which a step was seen.
func StepFrames(t *trace.Trace, s *result.Step) string {
	frames := make([]trace.Frame, len(s.Seen))
	for i, seen := range s.Seen {
		frames[i] = seen.Frame
	}
	return view.Frames(t, frames)
}

// Word returns a verdict as it is read: "not observable".
func Word(v result.Verdict) string { return strings.ReplaceAll(string(v), "_", " ") }

var actors = map[result.Actor]string{
	result.ByUE: "UE", result.BySS: "Network", result.ByUser: "User",
	result.Shown: "UE shows", result.OnRadio: "Radio", result.ByProcedure: "Procedure",
}

// Actor says who acts in a step.
func Actor(a result.Actor) string { return actors[a] }

// Confirmations lists the steps that are left to a person, each once however many runs have it.
func Confirmations(t *result.Trace) []string {
	var lines []string
	for i := range t.Runs {
		for ref := range Steps(&t.Runs[i]) {
			s := ref.Step
			if s.Verdict != result.NotObservable || len(s.Steps) > 0 {
				continue
			}
			line := view.Clean(fmt.Sprintf("%s step %s. %s: %s", t.Runs[i].TestCase, StepLabel(ref), Actor(s.Actor), s.Text))
			if !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// RunName names a run: "mcptt/6.1.1.5, UE 10.0.0.7, call 2".
func RunName(r *result.Run) string {
	name := r.TestCase
	if r.UE != "" {
		name += ", UE " + r.UE
	}
	if r.Call != 0 {
		name += fmt.Sprint(", call ", r.Call)
	}
	return view.Clean(name)
}
