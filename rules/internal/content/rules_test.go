package content

import (
	"slices"
	"testing"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

func allFixtures() []fixture {
	return slices.Concat(inviteFixtures, priorityFixtures, sessionFixtures, dialogFixtures, responseFixtures, bodyFixtures, failureFixtures)
}

func TestFixtures(t *testing.T) {
	for _, fx := range allFixtures() {
		t.Run(string(fx.rule), func(t *testing.T) { fx.run(t, settings.Default()) })
	}
}

func TestFixturesWithBenchValues(t *testing.T) {
	for _, fx := range benchFixtures {
		t.Run(string(fx.rule), func(t *testing.T) { fx.run(t, bench()) })
	}
}

func TestEveryRuleHasAFixtureOfItsSeverity(t *testing.T) {
	fixtures := slices.Concat(allFixtures(), benchFixtures)
	seen := map[result.RuleID]bool{}
	for _, r := range Rules() {
		if !slices.ContainsFunc(fixtures, func(fx fixture) bool { return fx.rule == r.ID && fx.severity == r.Severity }) {
			t.Errorf("%s has no fixture that gives a %s", r.ID, r.Severity)
		}
		if seen[r.ID] || r.Summary == "" || r.Basis == "" {
			t.Errorf("%s is doubled or incomplete: %+v", r.ID, r)
		}
		seen[r.ID] = true
	}
}

func TestWeakSourcesGiveNoError(t *testing.T) {
	for _, r := range catalogue {
		for _, s := range r.sources {
			weak := s.basis == result.SingleSource || s.basis == result.Unsourced
			f := r.report(&message{Message: &trace.Message{From: ue}}, s, fault{})
			if weak && f.Severity == result.Error {
				t.Errorf("%s is an error on the basis %s (%s)", r.id, s.basis, s.clause)
			}
		}
	}
}

func TestCovers(t *testing.T) {
	for _, tc := range []struct {
		service trace.Service
		from    trace.Side
		method  sip.Method
		status  int
		rule    result.RuleID
		// want is empty if the rule is not to be listed.
		want   result.Severity
		clause string
	}{
		{trace.MCVideo, ue, sip.Invite, 0, "invite.refresher", errs, "TS 24.281 9.2.1.2.1.1"},
		{trace.MCPTT, ue, sip.Invite, 0, "invite.refresher", warns, "TS 24.379 10.1.1.2.1.1"},
		{trace.MCPTT, trace.FromNetwork, sip.Invite, 0, "invite.refresher", "", ""},
		{trace.MCPTT, ue, sip.Invite, 200, "response.require-timer", errs, "TS 24.379 6.2.3.1.2"},
		{trace.MCPTT, ue, sip.Bye, 200, "response.require-timer", "", ""},
		{trace.MCPTT, ue, sip.Refer, 0, "leave.refer-to", errs, "TS 24.379 6.2.4.2"},
		{trace.MCVideo, ue, sip.Refer, 0, "leave.refer-to", "", ""},
		{trace.MCPTT, ue, sip.Ack, 0, "ack.cseq", errs, ackTable},
	} {
		var got result.Rule
		for _, r := range Covers(tc.service, tc.from, tc.method, tc.status) {
			if r.ID == tc.rule {
				got = r
			}
		}
		if got.Severity != tc.want || got.Clause != tc.clause {
			t.Errorf("%+v: got %+v", tc, got)
		}
	}
}
