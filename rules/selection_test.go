package rules_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	sc "mccheck/internal/scenario"
	"mccheck/rules"
	"mccheck/rules/result"
)

// videoCall plays mcvideo/6.1.1.10 with any priority.
func videoCall(u *sc.UE, opts ...sc.Option) {
	c := u.Call(append(opts, sc.MCVideo, sc.ImplicitRequest)...)
	c.Grant()
	c.Release()
	c.UE.HangUp()
}

func runsOf(r *result.Trace) string {
	var list []string
	for _, run := range r.Runs {
		list = append(list, fmt.Sprintf("%s@%d:%s", run.TestCase, run.Call, run.Verdict))
	}
	return strings.Join(list, " ")
}

func TestWhichCallsAreJudged(t *testing.T) {
	for _, tr := range []struct {
		trial
		want string
	}{
		{trial{name: "every call that fits", tc: video, edit: func(s *sc.Scenario) {
			videoCall(s.UE, sc.ImminentPeril)
			videoCall(s.UE)
			videoCall(s.AddUE(), sc.ImminentPeril)
		}}, "mcvideo/6.1.1.10@1:pass mcvideo/6.1.1.10@3:pass"},
		{trial{name: "each UE's closest attempt", tc: video, edit: func(s *sc.Scenario) {
			videoCall(s.UE, sc.Private)
			videoCall(s.UE)
			videoCall(s.AddUE())
		}}, "mcvideo/6.1.1.10@2:fail mcvideo/6.1.1.10@3:fail"},
		{trial{name: "each occurrence of a procedure", tc: "5.3B.2", edit: func(s *sc.Scenario) {
			c := s.UE.Call(sc.MCVideo)
			c.Ask().Repeat(5 * time.Millisecond)
			c.Grant()
			c.Release()
			c.Turn(time.Second)
		}}, "5.3B.2@1:pass 5.3B.2@1:pass"},
		{trial{name: "auto", flow: video, tc: rules.Auto}, "mcvideo/6.1.1.10@1:pass 5.3.10@1:pass 5.3B.1@1:pass 5.3B.7@1:pass"},
		{trial{name: "auto leaves out what the server did not do", flow: "5.3B.6", tc: rules.Auto}, "5.3.10@1:pass 5.3B.1@1:pass 5.3B.6@1:pass"},
		{trial{name: "auto with a named case", flow: "5.3B.6", tc: "5.3B.2 auto"}, "5.3B.2@1:inconclusive 5.3.10@1:pass 5.3B.1@1:pass 5.3B.6@1:pass"},
		{trial{name: "auto finds nothing", tc: rules.Auto, edit: func(s *sc.Scenario) { s.UE.Register() }}, ""},
		{trial{name: "other spellings, once", flow: ringing, tc: "36.579-2/6.1.1.14 37.579-2/6.1.1.14 6.1.1.14"}, "mcptt/6.1.1.14@1:pass"},
	} {
		t.Run(tr.name, func(t *testing.T) {
			r, _ := tr.judge(t)
			if got := runsOf(r); got != tr.want || got == "" && (r.Verdict != open || len(r.Findings) == 0) {
				t.Errorf("want %q; got\n%s", tr.want, dump(r))
			}
		})
	}
}

func TestBareNumberTakesItsServiceFromTheCapture(t *testing.T) {
	opts := withCases(t, "{format: 1, id: mcvideo/6.1.1.14, title: t, source: s, steps: [{id: 1, ue: INVITE}]}")
	for flow, want := range map[string]string{video: "mcvideo/6.1.1.14@1:pass", ringing: "mcptt/6.1.1.14@1:pass"} {
		if r, _ := (trial{flow: flow, tc: "6.1.1.14", opts: opts}).judge(t); runsOf(r) != want {
			t.Errorf("%s: got %s, want %s", flow, runsOf(r), want)
		}
	}
}

func TestParameterKeepsOneValue(t *testing.T) {
	for _, other := range []sc.Group{sc.GroupID, "sip:group-b@mc.example"} {
		r, _ := trial{tc: video, edit: func(s *sc.Scenario) {
			videoCall(s.UE, sc.ImminentPeril)
			videoCall(s.UE, sc.ImminentPeril, other)
		}}.judge(t)
		warned := slices.ContainsFunc(r.Findings, func(f result.Finding) bool { return f.Rule == "test.parameter" })
		said := slices.ContainsFunc(r.Limits, func(l string) bool { return strings.Contains(l, "px_MCVideo_Group_A_ID") })
		if warned != (other != sc.GroupID) || !said {
			t.Errorf("second call to %s: limits %q\n%s", other, r.Limits, dump(r))
		}
	}
}
