package match

import (
	"slices"
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/field"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/result"
)

// parameterValue is the value that a message shows for a test parameter that was not given.
type parameterValue struct {
	name, value string
	frame       trace.Frame
	// mismatch is the finding to give if the parameter had another value before.
	mismatch result.Finding
}

// substitute puts the bench's values in place of test parameters. If one is not given, any value will do.
func (c *Capture) substitute(t field.Test) field.Test {
	if !slices.ContainsFunc(t.Operands, field.IsParameter) {
		return t
	}
	t.Operands = slices.Clone(t.Operands)
	for i, operand := range t.Operands {
		if value, given := c.parameter(operand); given {
			t.Operands[i] = value
		} else if field.IsParameter(operand) {
			return field.Test{Operator: field.Present}
		}
	}
	return t
}

func (c *Capture) parameter(name string) (string, bool) {
	for given, value := range c.env.Parameters {
		if strings.EqualFold(given, name) {
			return value, true
		}
	}
	return "", false
}

// noteParameter checks the form of a parameter that was not given, and keeps its value for comparison.
func (w *walk) noteParameter(row *testcase.Row, msg *trace.Message, v field.Value) {
	if len(row.Test.Operands) != 1 || !field.IsParameter(row.Test.Operands[0]) {
		return
	}
	name := row.Test.Operands[0]
	if _, given := w.parameter(name); given {
		return
	}
	if !slices.Contains(w.guessed, name) {
		w.guessed = append(w.guessed, name)
	}
	if v.Hidden || len(v.Items) == 0 {
		return
	}
	f := w.finding(parameter, w.party(), msg, "")
	f.Clause, f.Field, f.Actual = row.Clause, row.Path.Field(), v.String()
	if _, err := sip.ParseURI(v.Items[0]); err != nil && strings.Contains(name, "_ID") {
		f.Message, f.Expected = w.subject()+" has no URI for "+name, row.Path.String()+": a URI"
		w.record(w.step(), f)
		return
	}
	f.Message = w.subject() + " has another value for " + name + " than an earlier message"
	f.UE, f.TestCase, f.Step = w.ue.Name, w.testCase.ID, w.step().path
	if w.call != nil {
		f.Calls = []int{w.call.ID}
	}
	w.values = append(w.values, parameterValue{name: name, value: v.Items[0], frame: msg.Frame, mismatch: f})
}

// inconsistencies finds the parameters that take several values in the runs of one UE.
func inconsistencies(walks []*walk) []result.Finding {
	type key struct {
		ue   *trace.UE
		name string
	}
	var findings []result.Finding
	first := map[key]parameterValue{}
	for _, w := range walks {
		for _, v := range w.values {
			earlier, seen := first[key{w.ue, v.name}]
			if !seen {
				first[key{w.ue, v.name}] = v
			} else if earlier.value != v.value && !sip.SameURI(earlier.value, v.value) {
				v.mismatch.Expected, v.mismatch.Related = earlier.value, []trace.Frame{earlier.frame}
				findings = append(findings, v.mismatch)
			}
		}
	}
	return findings
}
