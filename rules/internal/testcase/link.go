package testcase

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mccheck/decode/sip"
	"mccheck/internal/typed"
	"mccheck/rules/result"
)

// maxSteps bounds a case with all its called procedures. The longest real tests have a few hundred.
const maxSteps = 5000

// linker resolves the calls, conditions and guards of one case. Each call gets its own copy of the procedure's steps.
type linker struct {
	written  *Library
	defaults []defaultRows
	stack    []*Case
	count    int
}

func (l *linker) link(written *Case) (*Case, error) {
	c := *written
	var err error
	if c.Preamble, err = l.table(written, written.Preamble); err != nil {
		return nil, err
	}
	if c.Steps, err = l.table(written, written.Steps); err != nil {
		return nil, err
	}
	opening := Opening(c.Steps)
	switch {
	case opening == nil:
		return nil, c.at.errorf("%s has no step with a message, so a capture can show nothing of it; add a \"ue\" or \"ss\" step", c.ID)
	case opening.Optional || opening.Forbidden || len(opening.If) > 0:
		return nil, opening.at.errorf("the first message marks where %s begins, so it cannot be optional or forbidden; begin with another", c.ID)
	}
	for i := range c.Fits {
		if len(c.Fits[i].If) > 0 {
			return nil, c.Fits[i].at.errorf("\"fits\" has no earlier step to depend on; remove \"if\"")
		}
	}
	if err := checkRows(opening, c.Fits); err != nil {
		return nil, err
	}
	// What tells the test's call from others is also required of it, or the closest attempt could pass.
	if c.Kind == result.TestCaseEntry {
		opening.Rows = override(withClause(c.Fits, opening.Clause), opening.Rows)
	}
	for _, s := range c.Preamble {
		if err := checkOrder(Flatten([]*Step{s})); err != nil {
			return nil, err
		}
	}
	return &c, checkOrder(Flatten(c.Steps))
}

// table copies a run of a case's steps.
func (l *linker) table(owner *Case, written []*Step) ([]*Step, error) {
	l.stack = append(l.stack, owner)
	defer func() { l.stack = l.stack[:len(l.stack)-1] }()
	var steps []*Step
	for _, w := range written {
		if slices.ContainsFunc(steps, func(s *Step) bool { return s.ID == w.ID }) {
			return nil, w.at.errorf("there is already a step %s; give this one another id", w.ID)
		}
		if l.count++; l.count > maxSteps {
			return nil, w.at.errorf("with its procedures, %s has more than %d steps; split it", l.stack[0].ID, maxSteps)
		}
		s := *w
		s.Clause = cmp.Or(s.Clause, stepClause(owner, s.ID))
		var err error
		if s.If, err = resolveGuards(w.If, steps); err != nil {
			return nil, err
		}
		if s.call != nil {
			err = l.expand(&s)
		} else {
			s.Rows = nil
			err = l.addContents(&s, contents{conditions: w.conditions, rows: w.Rows, clause: s.Clause}, steps)
		}
		if err != nil {
			return nil, err
		}
		steps = append(steps, &s)
	}
	return steps, nil
}

// stepClause cites a step by its number. A word stands for a number that is not sourced, and is not cited.
func stepClause(c *Case, id string) string {
	source, _, _ := strings.Cut(c.Source, ";")
	if id[0] < '0' || id[0] > '9' {
		return source
	}
	return source + " step " + id
}

func (l *linker) expand(s *Step) error {
	called := l.written.exact(s.call.id.text)
	if called == nil {
		return s.call.id.at.errorf("there is no procedure %q; %s", s.call.id.text, typed.Hint(s.call.id.text, l.written.ids()))
	}
	if slices.Contains(l.stack, called) {
		return s.call.id.at.errorf("%s ends up calling itself; break the circle", called.ID)
	}
	first, err := indexOf(called.Steps, s.call.from, 0)
	if err != nil {
		return err
	}
	last, err := indexOf(called.Steps, s.call.to, len(called.Steps)-1)
	if err != nil {
		return err
	}
	if last < first {
		return s.call.to.at.errorf("step %s comes before step %s; exchange \"from\" and \"to\"", s.call.to.text, s.call.from.text)
	}
	s.Text = called.ID + " " + called.Title
	if s.Steps, err = l.table(called, called.Steps[first:last+1]); err != nil {
		return fmt.Errorf("%w (called at %s:%d)", err, s.at.file, s.at.line)
	}
	for _, with := range s.call.with {
		i, err := indexOf(s.Steps, with.step, 0)
		if err != nil {
			return err
		}
		if s.Steps[i].From() == "" || s.Steps[i].Forbidden {
			return with.step.at.errorf("step %s of %s has no message to give contents; name one that has", with.step.text, called.ID)
		}
		with.clause = cmp.Or(with.clause, s.Clause)
		if err := l.addContents(s.Steps[i], with, s.Steps[:i]); err != nil {
			return err
		}
	}
	return nil
}

func indexOf(steps []*Step, id located, otherwise int) (int, error) {
	if id.text == "" {
		return otherwise, nil
	}
	var ids []string
	for i, s := range steps {
		if s.ID == id.text {
			return i, nil
		}
		ids = append(ids, s.ID)
	}
	if len(ids) == 0 {
		return 0, id.at.errorf("there is no step %q before this one; name an earlier step", id.text)
	}
	return 0, id.at.errorf("there is no step %q here; use one of: %s", id.text, strings.Join(ids, ", "))
}

// addContents derives a message as the tables do: the rows of each condition, then the specific ones.
func (l *linker) addContents(s *Step, c contents, earlier []*Step) error {
	var rows []Row
	for _, condition := range c.conditions {
		found, err := l.condition(s, condition)
		if err != nil {
			return err
		}
		rows = override(rows, found)
	}
	rows = withClause(override(rows, c.rows), c.clause)
	for i := range rows {
		var err error
		if rows[i].If, err = resolveGuards(rows[i].If, earlier); err != nil {
			return err
		}
	}
	s.Rows = override(s.Rows, rows)
	return checkRows(s, rows)
}

func (l *linker) condition(s *Step, name located) ([]Row, error) {
	var rows []Row
	var usable []string
	for _, d := range l.defaults {
		if d.actor != s.Actor || d.message != s.Message {
			continue
		}
		if d.condition == conditionName(name.text) {
			rows = override(rows, d.rows)
		} else if !slices.Contains(usable, d.condition) {
			usable = append(usable, d.condition)
		}
	}
	if rows != nil {
		return rows, nil
	}
	fix := "define it under \"defaults\", or write its rows under \"expect\""
	if len(usable) > 0 {
		fix = typed.Hint(conditionName(name.text), usable)
	}
	return nil, name.at.errorf("the condition %s says nothing about %s from the %s; %s", name.text, s.Text, strings.ToUpper(string(s.Actor)), fix)
}

// override returns base without its rows for the fields that specific names, and then specific.
func override(base, specific []Row) []Row {
	kept := slices.DeleteFunc(slices.Clone(base), func(row Row) bool {
		return slices.ContainsFunc(specific, func(o Row) bool { return o.Path == row.Path })
	})
	return append(kept, specific...)
}

func withClause(rows []Row, clause string) []Row {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].Clause = cmp.Or(rows[i].Clause, clause)
	}
	return rows
}

func resolveGuards(written []Guard, earlier []*Step) ([]Guard, error) {
	var guards []Guard
	for _, g := range written {
		g.Terms = slices.Clone(g.Terms)
		for i := range g.Terms {
			term := &g.Terms[i]
			n, err := indexOf(earlier, term.id, 0)
			if err != nil {
				return nil, err
			}
			if term.Step = earlier[n]; term.Step.From() == "" {
				return nil, term.id.at.errorf("step %s has no message of its own to depend on; name a \"ue\" or \"ss\" step", term.id.text)
			}
			if err := checkRows(term.Step, term.Rows); err != nil {
				return nil, err
			}
		}
		guards = append(guards, g)
	}
	return guards, nil
}

func checkRows(s *Step, rows []Row) error {
	for _, row := range rows {
		if isControl := s.Message.Control != ""; isControl && !row.Path.OfControl() || !isControl && !row.Path.OfSIP() {
			return row.at.errorf("%s has no %s; \"control.\" fields are for control messages and all others for SIP", s.Text, row.Path)
		}
	}
	return nil
}

// checkOrder makes sure that each response and ACK has a request to belong to.
func checkOrder(flat []*Step) error {
	for i, s := range flat {
		if (s.Message.IsResponse() || s.Message.Method == sip.Ack) && !slices.ContainsFunc(flat[:i], func(r *Step) bool { return Requests(r, s) }) {
			return s.at.errorf("%s in step %s follows no request that it could belong to; add the request's step, or check \"ue\" and \"ss\"", s.Text, s.ID)
		}
	}
	return nil
}

// Requests reports whether the response or ACK of a step can belong to the request of another.
func Requests(request, s *Step) bool {
	method, from := s.Message.Method, s.From().Other()
	if method == sip.Ack {
		method, from = sip.Invite, s.From()
	}
	return request.From() == from && request.Message.Method == method && !request.Message.IsResponse() && !request.Forbidden
}
