// Package rules judges a trace: its messages, its state machines and, if asked, test cases and procedures.
package rules

import (
	"context"
	"errors"
	"slices"
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/match"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/internal/unread"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

// Auto stands in Options.TestCases for every test case and procedure that the capture holds.
const Auto = testcase.Auto

// Options says what to judge a trace against. The zero value triages it with the default settings.
type Options struct {
	// Settings is replaced by settings.Default if its Guard and Grace are both 0.
	Settings settings.Settings
	// TestCases holds IDs; with none, the verdict is that of the findings.
	TestCases []string
	// Catalog is nil for the built-in one.
	Catalog *Catalog
}

// Check judges a trace. It fails on an unknown ID or when ctx ends, and is safe for concurrent use.
func Check(ctx context.Context, t *trace.Trace, opts Options) (*result.Trace, error) {
	env := check.Env{Settings: opts.Settings, End: t.End}
	if env.Guard == 0 && env.Grace == 0 {
		defaults := settings.Default()
		env.Guard, env.Grace = defaults.Guard, defaults.Grace
	}
	if env.Guard <= 0 || env.Grace < 0 {
		return nil, errors.New("the guard time must be above 0, and the grace not below")
	}
	asked, automatic, err := opts.cases(t)
	if err != nil {
		return nil, err
	}
	r := &result.Trace{Trace: t}
	if r.Calls, r.Findings, err = triage(ctx, env, t); err != nil {
		return nil, err
	}
	var guessed []string
	if len(opts.TestCases) > 0 {
		capture := match.NewCapture(env, t, r.Findings)
		if err := runCases(ctx, r, capture, asked, automatic); err != nil {
			return nil, err
		}
		guessed = capture.Guessed()
	} else if len(t.Calls) == 0 {
		r.Findings = append(r.Findings, unread.NoCall(t))
	}
	if f, unmatched := unread.NoSuchUE(t); unmatched {
		r.Findings = append(r.Findings, f)
	}
	r.Findings = fold(append(r.Findings, unread.Findings(t)...))
	if len(opts.TestCases) > 0 {
		r.Verdict, r.Reason = verdictOfRuns(r)
	} else {
		r.Verdict, r.Reason = verdictOfFindings(env, r)
	}
	r.Limits = limits(env, r, guessed)
	return r, nil
}

// cases returns those that were named, and those to run only where the capture holds them.
func (o Options) cases(t *trace.Trace) (asked, automatic []*testcase.Case, err error) {
	if len(o.TestCases) == 0 {
		return nil, nil, nil
	}
	catalog := o.Catalog
	for _, id := range o.TestCases {
		if strings.EqualFold(id, Auto) {
			automatic = slices.Clone(catalog.library().Cases)
			continue
		}
		meanings := catalog.library().Find(id)
		if len(meanings) == 0 {
			return nil, nil, catalog.unknown(id)
		}
		for _, c := range inCapture(meanings, t) {
			if !slices.Contains(asked, c) {
				asked = append(asked, c)
			}
		}
	}
	return asked, slices.DeleteFunc(automatic, func(c *testcase.Case) bool { return slices.Contains(asked, c) }), nil
}

// inCapture narrows the meanings of a bare number to the services that the capture has, if it has any of them.
func inCapture(meanings []*testcase.Case, t *trace.Trace) []*testcase.Case {
	present := slices.DeleteFunc(slices.Clone(meanings), func(tc *testcase.Case) bool {
		return !slices.ContainsFunc(t.Calls, func(c *trace.Call) bool { return c.Service == tc.Service })
	})
	if len(present) == 0 {
		return meanings
	}
	return present
}

// runCases adds the runs, and puts their findings in the place of those that they took over.
func runCases(ctx context.Context, r *result.Trace, capture *match.Capture, asked, automatic []*testcase.Case) error {
	var findings []result.Finding
	replaced := map[*result.Finding]bool{}
	for i, tc := range slices.Concat(asked, automatic) {
		if err := ctx.Err(); err != nil {
			return err
		}
		judge := capture.Held
		if i < len(asked) {
			judge = capture.Judge
		}
		j := judge(tc)
		r.Runs, findings = append(r.Runs, j.Runs...), append(findings, j.Findings...)
		for _, f := range j.Replaced {
			replaced[f] = true
		}
	}
	if len(r.Runs) == 0 {
		findings = append(findings, capture.NothingHeld())
	}
	for i := range r.Findings {
		if !replaced[&r.Findings[i]] {
			findings = append(findings, r.Findings[i])
		}
	}
	r.Findings = findings
	return nil
}
