package rules_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"mccheck/decode/trace"
	sc "mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules"
	"mccheck/rules/result"
)

func TestVerdictWithoutATestCase(t *testing.T) {
	runTrials(t, []trial{
		{name: "UE's fault", flow: "field/talks-after-deny", tc: "-", verdict: fail},
		{name: "network's fault", flow: "field", tc: "-", edit: drop("200 BYE"), verdict: fail, rule: "transaction.unanswered", party: network},
		{name: "begins in mid-call", flow: "field", tc: "-", edit: func(s *sc.Scenario) { s.StartAt("Floor Taken") }, verdict: pass},
		{name: "ends in mid-call", flow: "field", tc: "-", edit: stopAfter("Floor Deny"), verdict: pass},
		{name: "no call", tc: "-", edit: func(s *sc.Scenario) { s.UE.Register() }, verdict: open, rule: "capture.no-call", party: capture},
		{name: "hole in the call", flow: "field", tc: "-", via: overTCP, edit: miss("ACK"), verdict: open, rule: "capture.tcp-hole", party: capture},
		{name: "a message is lost", flow: "field", tc: "-", edit: miss("Floor Granted"), verdict: open, rule: "mcptt.state.not-captured", party: capture},
		{name: "hole before the call", flow: "field", tc: "-", via: overTCP, edit: miss("401 REGISTER"), verdict: pass, rule: "capture.tcp-hole", party: capture},
		{name: "encrypted", flow: "field", tc: "-", via: []carry.Carrier{carry.SRTCP}, verdict: open, rule: "capture.srtcp-no-key", party: capture},
		{name: "cut in the call", flow: "field", tc: "-", via: []carry.Carrier{carry.CutInFrame(20)}, verdict: open, rule: "capture.file-cut", party: capture},
	})
}

func TestRepeatedFaultIsFolded(t *testing.T) {
	r, s := trial{tc: "-", edit: func(s *sc.Scenario) {
		for range 3 {
			c := s.UE.Call()
			c.Turn(time.Second)
			c.UE.HangUp()
		}
		s.Get("Floor Ack").Set(sc.Source(2))
		s.Get("Floor Ack#3").Set(sc.Source(2))
	}}.judge(t)
	f, frames := r.Findings[0], []trace.Frame{{Number: s.Get("Floor Ack").Frame()}, {Number: s.Get("Floor Ack#3").Frame()}}
	if f.Count != 2 || !slices.Equal(f.Frames, frames) || !slices.Equal(f.Calls, []int{1, 3}) {
		t.Errorf("got %d times in %v of calls %v, want twice in %v of calls 1 and 3", f.Count, f.Frames, f.Calls, frames)
	}
}

func TestEachReasonHasAFindingWithAdvice(t *testing.T) {
	var unread []trace.Unread
	for _, e := range new(rules.Catalog).Entries() {
		if len(e.ID) > 8 && e.ID[:8] == "capture." && e.ID != "capture.no-call" && e.ID != "capture.no-ue" {
			unread = append(unread, trace.Unread{Reason: trace.Reason(e.ID[8:]), Count: 2, Harmless: len(unread) == 0})
		}
	}
	r, err := rules.Check(t.Context(), &trace.Trace{Unread: unread, Unselected: []string{"10.0.0.7"}}, rules.Options{})
	if err != nil || len(r.Findings) != len(unread)+2 || r.Verdict != open || r.Reason != "No UE in the capture matches --ue" {
		t.Fatalf("%v\n%s", err, dump(r))
	}
	for _, f := range r.Findings {
		harmless := string(f.Rule) == "capture."+string(unread[0].Reason)
		if f.Advice == "" || f.Party != capture || (f.Severity == result.Note) != harmless {
			t.Errorf("got %+v", f)
		}
	}
}

func TestCheckRefuses(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := rules.Check(cancelled, &trace.Trace{}, rules.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
	var negative rules.Options
	negative.Settings.Guard = -time.Second
	for _, opts := range []rules.Options{{TestCases: []string{"6.1.1.41"}}, negative} {
		if _, err := rules.Check(t.Context(), &trace.Trace{}, opts); err == nil {
			t.Errorf("%+v is accepted", opts)
		}
	}
}
