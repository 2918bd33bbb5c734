package rules

import (
	"cmp"
	"slices"
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/internal/content"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/result"
)

func describeRule(r result.Rule) result.Entry {
	return result.Entry{Kind: result.RuleEntry, ID: string(r.ID), Title: r.Summary, Rule: &r}
}

func describe(tc *testcase.Case) result.Entry {
	return result.Entry{
		Kind: tc.Kind, ID: tc.ID, Title: tc.Title, Source: tc.Source, File: tc.File,
		Purposes: slices.Clone(tc.Purposes), Readings: slices.Clone(tc.Readings),
		Preamble: plan(tc, tc.Preamble), Steps: plan(tc, tc.Steps),
	}
}

func plan(tc *testcase.Case, steps []*testcase.Step) []result.PlannedStep {
	var planned []result.PlannedStep
	for _, s := range steps {
		p := result.PlannedStep{ID: s.ID, Actor: s.Actor, Text: s.Title(), Purpose: s.Purpose, When: when(s.If), Steps: plan(tc, s.Steps)}
		if s.Optional && !s.Forbidden {
			p.When = strings.TrimSuffix("optional, "+p.When, ", ")
		}
		if s.From() != "" && !s.Forbidden {
			p.Checks = checks(tc, s)
		}
		planned = append(planned, p)
	}
	return planned
}

func checks(tc *testcase.Case, s *testcase.Step) []result.Check {
	var list []result.Check
	for _, row := range s.Rows {
		text := rowText(row)
		if len(row.Or) > 0 {
			text += "; without --strict also " + strings.Join(row.Or, " or ")
		}
		if len(row.If) > 0 {
			text += ", " + when(row.If)
		}
		list = append(list, result.Check{Text: text, Clause: row.Clause, Severity: row.Severity})
	}
	if s.Actor != result.ByUE || s.Optional {
		return list
	}
	if s.Message.Control != "" {
		text := "The coding rules of the message, and the rules of the state machine"
		return append(list, result.Check{Text: text, Clause: s.Message.Control.Definition().Clause, Severity: result.Error})
	}
	// The message rules stand for the default contents. Each can be explained by its own ID.
	covered := content.Covers(cmp.Or(tc.Service, trace.MCPTT), s.From(), s.Message.Method, s.Message.Low)
	for _, severity := range gravestFirst {
		var ids []string
		for _, r := range covered {
			if r.Severity == severity {
				ids = append(ids, string(r.ID))
			}
		}
		if len(ids) > 0 {
			list = append(list, result.Check{Text: "Where they apply, the rules " + strings.Join(ids, ", "), Severity: severity})
		}
	}
	return list
}

func rowText(row testcase.Row) string { return row.Path.String() + ": " + row.Test.String() }

func when(guards []testcase.Guard) string {
	var parts []string
	for _, g := range guards {
		var terms []string
		for _, term := range g.Terms {
			if len(term.Rows) == 0 {
				terms = append(terms, "step "+term.Step.ID+" took place")
			}
			for _, row := range term.Rows {
				terms = append(terms, "step "+term.Step.ID+" has "+rowText(row))
			}
		}
		word := "if "
		if g.Negated {
			word = "unless "
		}
		parts = append(parts, word+strings.Join(terms, " and "))
	}
	return strings.Join(parts, ", and ")
}
