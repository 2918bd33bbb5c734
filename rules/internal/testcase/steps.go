package testcase

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"mccheck/rules/internal/field"
	"mccheck/rules/result"
)

var (
	actorKeys   = []string{"ue", "ss", "user", "shown", "radio", "call"}
	messageKeys = []string{"conditions", "expect", "optional", "forbidden", "within", "clause", "note"}
	callKeys    = []string{"from", "to", "with"}
	stepKeys    = slices.Concat([]string{"id", "purpose", "if"}, actorKeys, messageKeys, callKeys)
	branchKeys  = []string{"if", "then", "else"}
	withKeys    = []string{"conditions", "expect", "clause"}
	operators   = []string{string(field.Is), string(field.Has), string(field.Not), string(field.Contains), string(field.AtMost)}
	rowKeys     = slices.Concat(operators, []string{"or", "severity", "clause", "fault", "if"})
)

// steps reads a table. The steps of a branch take its place, each with the branch's guard.
func (r *reader) steps(n *yaml.Node, guards []Guard) []*Step {
	var list []*Step
	for _, item := range r.list(n) {
		if !slices.ContainsFunc(r.pairs(item, "a step (key: value)"), func(p pair) bool { return p.key.Value == "then" }) {
			list = append(list, r.step(item, guards))
			continue
		}
		keys := r.keys(item, "a branch", branchKeys)
		r.require(item, keys, "the branch", "if")
		terms := r.terms(keys["if"])
		list = append(list, r.steps(keys["then"], append(slices.Clip(guards), Guard{Terms: terms}))...)
		list = append(list, r.steps(keys["else"], append(slices.Clip(guards), Guard{Terms: terms, Negated: true}))...)
	}
	return list
}

func (r *reader) step(n *yaml.Node, guards []Guard) *Step {
	keys := r.keys(n, "a step", stepKeys)
	r.require(n, keys, "the step", "id")
	s := &Step{ID: r.text(keys["id"]), Purpose: r.text(keys["purpose"]), If: r.guard(keys["if"], guards), at: r.at(n)}
	actors := slices.DeleteFunc(slices.Clone(actorKeys), func(key string) bool { return keys[key] == nil })
	if len(actors) != 1 {
		r.fail(n, "step %s needs exactly one of: %s", s.ID, strings.Join(actorKeys, ", "))
		return s
	}
	s.Actor, s.Text = result.Actor(actors[0]), r.text(keys[actors[0]])
	misplaced := slices.Concat(messageKeys, callKeys)
	switch {
	case actors[0] == "call":
		s.Actor, s.call, misplaced = result.ByProcedure, r.call(keys), messageKeys
	case s.From() != "":
		r.message(s, keys)
		misplaced = callKeys
	}
	for _, key := range misplaced {
		if keys[key] != nil {
			r.fail(keys[key], "%q does not go with %q; contents go on a \"ue\" or \"ss\" step, or under \"with\" in a call", key, actors[0])
		}
	}
	return s
}

func (r *reader) message(s *Step, keys map[string]*yaml.Node) {
	var err error
	if s.Message, s.Text, err = parsePattern(s.Text, s.Actor); err != nil {
		r.fail(keys[string(s.Actor)], "%v", err)
	}
	s.Note, s.conditions = r.text(keys["note"]), r.words(keys["conditions"])
	s.Rows = r.rows(keys["expect"], r.text(keys["clause"]))
	s.Optional, s.Forbidden = r.flag(keys["optional"]), r.flag(keys["forbidden"])
	if s.Forbidden && (len(s.Rows) > 0 || len(s.conditions) > 0) {
		r.fail(keys["forbidden"], "a forbidden message has no contents; remove \"expect\" and \"conditions\"")
	}
	if s.Forbidden {
		s.Clause = r.text(keys["clause"])
	}
	if n := keys["within"]; n != nil {
		if s.Within, err = time.ParseDuration(r.text(n)); err != nil || s.Within <= 0 || !s.Forbidden {
			r.fail(n, "\"within\" is the time for which a message is forbidden; write \"forbidden: true\" and a time such as \"within: 5s\"")
		}
	}
}

func (r *reader) call(keys map[string]*yaml.Node) *procedureCall {
	c := &procedureCall{id: r.word(keys["call"]), from: r.word(keys["from"]), to: r.word(keys["to"])}
	for _, p := range r.pairs(keys["with"], "steps of the procedure, each with its contents") {
		with := r.keys(p.value, "the contents of a step", withKeys)
		clause := r.text(with["clause"])
		c.with = append(c.with, contents{step: r.word(p.key), conditions: r.words(with["conditions"]), rows: r.rows(with["expect"], clause), clause: clause})
	}
	return c
}

func (r *reader) guard(n *yaml.Node, outer []Guard) []Guard {
	if n == nil {
		return outer
	}
	return append(slices.Clip(outer), Guard{Terms: r.terms(n)})
}

// terms reads {2: {sdp.mc_granted: present}, 3a1: seen}.
func (r *reader) terms(n *yaml.Node) []Term {
	var terms []Term
	for _, p := range r.pairs(n, "earlier steps with what their messages hold, as in {2: {control.ack: true}}") {
		term := Term{id: r.word(p.key)}
		if p.value.Kind == yaml.ScalarNode {
			r.oneOf(p.value, "seen")
		} else {
			term.Rows = r.rows(p.value, "")
		}
		terms = append(terms, term)
	}
	if n != nil && len(terms) == 0 {
		r.fail(n, "this condition is empty; name a step in it")
	}
	return terms
}

func (r *reader) rows(n *yaml.Node, clause string) []Row {
	var rows []Row
	for _, p := range r.pairs(n, "fields with their values, as in {header.Answer-Mode: Manual}") {
		path, err := field.Parse(p.key.Value)
		if err != nil {
			r.fail(p.key, "%v", err)
			continue
		}
		forms := []*yaml.Node{p.value}
		if p.value.Kind == yaml.SequenceNode && len(p.value.Content) > 0 && p.value.Content[0].Kind == yaml.MappingNode {
			forms = p.value.Content
		}
		for _, form := range forms {
			rows = append(rows, r.row(Row{Path: path, Severity: result.Error, Clause: clause, at: r.at(p.key)}, form))
		}
	}
	return rows
}

func (r *reader) row(row Row, n *yaml.Node) Row {
	if n.Kind == yaml.MappingNode {
		r.longRow(&row, n)
	} else {
		row.Test = r.test(field.Is, n)
	}
	for _, t := range [...]field.Test{row.Test, {Operator: field.Is, Operands: row.Or}} {
		if err := row.Path.Validate(t); err != nil {
			r.fail(n, "%v", err)
		}
	}
	return row
}

func (r *reader) longRow(row *Row, n *yaml.Node) {
	keys := r.keys(n, "a row", rowKeys)
	given := slices.DeleteFunc(slices.Clone(operators), func(key string) bool { return keys[key] == nil })
	if len(given) != 1 {
		r.fail(n, "the row for %s needs exactly one of: %s", row.Path, strings.Join(operators, ", "))
		return
	}
	row.Test = r.test(field.Operator(given[0]), keys[given[0]])
	row.Or, row.Fault, row.If = r.texts(keys["or"]), r.text(keys["fault"]), r.guard(keys["if"], nil)
	row.Clause = cmp.Or(r.text(keys["clause"]), row.Clause)
	if severity := r.oneOf(keys["severity"], string(result.Error), string(result.Warning), string(result.Note)); severity != "" {
		row.Severity = result.Severity(severity)
	}
}

func (r *reader) test(op field.Operator, n *yaml.Node) field.Test {
	operands := r.texts(n)
	if op == field.Is && len(operands) == 1 {
		if word := field.Operator(strings.ToLower(operands[0])); word == field.Present || word == field.Absent {
			return field.Test{Operator: word}
		}
	}
	return field.Test{Operator: op, Operands: operands}
}
