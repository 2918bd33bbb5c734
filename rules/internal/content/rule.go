package content

import (
	"slices"
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

// rule is one requirement on a message.
type rule struct {
	id      result.RuleID
	summary string
	level   level
	// sources says for which services and call types the rule is known to hold. The first that fits counts.
	sources []source

	on role
	// from is empty for a rule on both sides.
	from  trace.Side
	needs part
	// applies narrows the rule further; nil means always.
	applies func(*message) bool
	// check returns nothing if the rule holds.
	check func(*message) faults
}

// level is the force of a requirement.
type level uint8

const (
	shall level = iota
	should
	remark
)

// part is how much of a message the capture must hold for a rule to judge it.
type part uint8

const (
	headers part = iota
	bodies
	anyPart
)

// source is where a rule comes from, for some calls.
type source struct {
	// service is empty for both services.
	service trace.Service
	types   callType
	basis   result.Basis
	clause  string
}

// strongestFirst ranks the bases.
var strongestFirst = []result.Basis{result.Quoted, result.Corroborated, result.SingleSource, result.Unsourced}

func (s source) covers(service trace.Service) bool { return s.service == "" || s.service == service }

func (s source) outranks(other source) bool {
	return slices.Index(strongestFirst, s.basis) < slices.Index(strongestFirst, other.basis)
}

func (r *rule) concerns(roles role, from trace.Side) bool {
	return r.on&roles != 0 && (r.from == "" || r.from == from)
}

func (r *rule) sourceFor(service trace.Service, t callType) (source, bool) {
	for _, s := range r.sources {
		if s.covers(service) && s.types&t != 0 {
			return s, true
		}
	}
	return source{}, false
}

func (r *rule) severity(basis result.Basis) result.Severity {
	switch {
	case r.level == remark:
		return result.Note
	case r.level == shall && (basis == result.Quoted || basis == result.Corroborated):
		return result.Error
	}
	return result.Warning
}

// describe cites the best source for each of the services. It is false if there is none.
func (r *rule) describe(services ...trace.Service) (result.Rule, bool) {
	var best source
	var clauses []string
	for _, service := range services {
		s, ok := r.bestSource(service)
		if !ok {
			continue
		}
		if clauses == nil || s.outranks(best) {
			best = s
		}
		if !slices.Contains(clauses, s.clause) {
			clauses = append(clauses, s.clause)
		}
	}
	return result.Rule{
		ID: r.id, Summary: r.summary, Clause: strings.Join(clauses, "; "), Basis: best.basis, Severity: r.severity(best.basis),
	}, clauses != nil
}

func (r *rule) bestSource(service trace.Service) (best source, found bool) {
	for _, s := range r.sources {
		if s.covers(service) && (!found || s.outranks(best)) {
			best, found = s, true
		}
	}
	return best, found
}

func (r *rule) report(m *message, src source, f fault) result.Finding {
	party := check.Blame(m.From)
	switch {
	case f.advice != "":
		party = result.Capture
	case f.absent != "":
		party = check.Blame(m.From.Other())
	}
	finding := check.New(result.Rule{ID: r.id, Clause: src.clause, Severity: r.severity(src.basis)}, party, m.Frame, f.message)
	finding.Field, finding.Expected, finding.Actual = f.field, brief(f.expected), brief(f.actual)
	finding.Related, finding.Absent, finding.Advice = f.related, f.absent, f.advice
	if f.clause != "" {
		finding.Clause = f.clause
	}
	if f.doubtful {
		finding.Severity = atMostWarning(finding.Severity)
	}
	return finding
}

func atMostWarning(s result.Severity) result.Severity {
	if s == result.Error {
		return result.Warning
	}
	return s
}
