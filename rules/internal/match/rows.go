package match

import (
	"cmp"
	"slices"
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/internal/field"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/internal/unread"
	"mccheck/rules/result"
)

// judgeContents holds the step's message to its rows, and to the rules for every message.
func (w *walk) judgeContents(s search) {
	m := w.step()
	faults, unknown := w.applyRows(s.found)
	if f, wrong := w.misnames(s); wrong && !slices.ContainsFunc(faults, func(o result.Finding) bool { return o.Field == f.Field }) {
		faults = append(faults, f)
	}
	for _, f := range w.adoptOn(s, faults) {
		switch {
		case f.Severity != result.Error:
			w.record(m, f)
		case m.Actor == result.ByUE:
			w.settle(m, result.Fail, f)
		default:
			w.leave(f)
		}
	}
	// The rules for every message bind only the UE, so the server's needs to show no more than its rows.
	reason := s.found.Unreadable()
	sealed := s.found.Control != nil && s.found.Control.Sealed
	w.strayed = w.strayed || sealed && w.latest == nil
	if m.verdict == result.Pass && (unknown || sealed || reason != "" && m.Actor == result.ByUE) {
		f := w.finding(unreadable, result.Capture, s.found, w.subject()+" cannot be checked in full: "+unread.Cause(reason))
		f.Advice = unread.Advice(reason)
		w.settle(m, result.Inconclusive, f)
	}
}

// applyRows returns a finding for each field that breaks a row, and whether a binding row could not be decided.
func (w *walk) applyRows(msg *trace.Message) (faults []result.Finding, unknown bool) {
	var broken []field.Path
	for i := range w.step().Rows {
		row := &w.step().Rows[i]
		applies := w.holds(row.If)
		if applies == field.Broken || slices.Contains(broken, row.Path) {
			continue
		}
		value, test := row.Path.Read(msg, w.call), w.substitute(row.Test)
		outcome := row.Path.Apply(test, value)
		switch {
		case outcome == field.Holds:
			w.noteParameter(row, msg, value)
		case outcome == field.Unknown || applies == field.Unknown:
			unknown = unknown || row.Severity == result.Error
		default:
			broken = append(broken, row.Path)
			faults = append(faults, w.breach(row, test, msg, value))
		}
	}
	return faults, unknown
}

func (w *walk) breach(row *testcase.Row, test field.Test, msg *trace.Message, value field.Value) result.Finding {
	fault := row.Fault
	switch {
	case fault != "":
	case !value.Present:
		fault = "lacks " + row.Path.String()
	case test.Operator == field.Absent:
		fault = "has " + row.Path.String()
	default:
		fault = "has the wrong " + row.Path.String()
	}
	f := w.finding(content, w.party(), msg, w.subject()+" "+fault)
	f.Severity, f.Clause, f.Field = row.Severity, cmp.Or(row.Clause, f.Clause), row.Path.Field()
	f.Expected, f.Actual = row.Path.String()+": "+test.String(), value.String()
	if len(row.Or) == 0 || w.env.Strict {
		return f
	}
	if row.Path.Apply(field.Test{Operator: field.Is, Operands: row.Or}, value) != field.Holds {
		f.Expected += " or " + strings.Join(row.Or, " or ")
		return f
	}
	f.Rule, f.Severity = reading.ID, reading.Severity
	f.Message = w.subject() + " follows the second of two readings of " + row.Path.String() + ", which --strict fails"
	return f
}

// holds evaluates conditions on earlier steps.
func (w *walk) holds(guards []testcase.Guard) field.Outcome {
	all := field.Holds
	for _, g := range guards {
		outcome := field.Holds
		for _, term := range g.Terms {
			outcome = max(outcome, w.meets(term))
		}
		if g.Negated {
			outcome = field.Broken - outcome
		}
		all = max(all, outcome)
	}
	return all
}

func (w *walk) meets(term testcase.Term) field.Outcome {
	i := slices.IndexFunc(w.marks, func(m mark) bool { return m.Step == term.Step })
	switch {
	case i < 0:
		return field.Unknown
	case w.marks[i].message != nil:
		return w.fit(term.Rows, w.marks[i].message, w.call)
	case w.marks[i].verdict == result.Skipped || w.marks[i].verdict == result.Pass:
		return field.Broken
	}
	return field.Unknown
}

// fit returns the worst outcome of some rows on a message.
func (c *Capture) fit(rows []testcase.Row, msg *trace.Message, call *trace.Call) field.Outcome {
	worst := field.Holds
	for _, row := range rows {
		worst = max(worst, row.Path.Apply(c.substitute(row.Test), row.Path.Read(msg, call)))
	}
	return worst
}

// undecidedBranch judges a step whose condition cannot be read. If an earlier step went wrong, that says why already.
func (w *walk) undecidedBranch() {
	if slices.ContainsFunc(w.marks[:w.at], func(m mark) bool { return m.verdict == result.Fail || m.verdict == result.Inconclusive }) {
		return
	}
	f := w.finding(unreadable, result.Capture, w.latest, "What decides whether "+w.owner()+" "+w.step().Text+" is due cannot be read")
	f.Advice = captureAgain
	w.settle(w.step(), result.Inconclusive, f)
}
