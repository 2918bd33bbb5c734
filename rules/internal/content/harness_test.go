package content

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"mccheck/decode"
	"mccheck/decode/trace"
	sc "mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

// flow writes a scenario. The capture goes on past the guard time after it.
type flow func(*sc.Scenario)

// edit changes a flow and returns the message that a finding has to cite.
type edit func(*sc.Scenario) *sc.Message

// fixture is a rule's passing case, the flow, and its failing case, the flow with the edit.
type fixture struct {
	rule     result.RuleID
	severity result.Severity
	flow     flow
	edit     edit
}

const (
	errs  = result.Error
	warns = result.Warning
	notes = result.Note
)

func dial(opts ...sc.Option) flow {
	return func(s *sc.Scenario) { s.UE.Call(opts...).UE.HangUp() }
}

func answer(opts ...sc.Option) flow {
	return func(s *sc.Scenario) { s.UE.Called(opts...).UE.HangUp() }
}

// modify makes a call with the options in first and then sends one re-INVITE.
func modify(first []sc.Option, then ...sc.Option) flow {
	return func(s *sc.Scenario) {
		c := s.UE.Call(first...)
		c.UE.Modify(then...)
		c.UE.HangUp()
	}
}

func overSession(opts ...sc.Option) flow {
	return func(s *sc.Scenario) {
		c := s.UE.PreEstablish()
		c.Join(opts...)
		c.Leave()
	}
}

func talking(opts ...sc.Option) flow {
	return func(s *sc.Scenario) {
		c := s.UE.Call(opts...)
		c.Turn(sc.Gap)
		c.UE.HangUp()
	}
}

func with(opts ...sc.Option) []sc.Option { return opts }

func without(label, header string) edit {
	return func(s *sc.Scenario) *sc.Message { return s.Get(label).RemoveHeader(header) }
}

func setting(label, header, value string) edit {
	return func(s *sc.Scenario) *sc.Message { return s.Get(label).SetHeader(header, value) }
}

func inHead(label, old, with string) edit {
	return func(s *sc.Scenario) *sc.Message { return s.Get(label).ReplaceInHead(old, with) }
}

func inBody(label, old, with string) edit {
	return func(s *sc.Scenario) *sc.Message { return s.Get(label).Replace(old, with) }
}

func noLine(label, text string) edit {
	return func(s *sc.Scenario) *sc.Message { return s.Get(label).RemoveLine(text) }
}

func noPart(label, text string) edit {
	return func(s *sc.Scenario) *sc.Message { return s.Get(label).RemovePart(text) }
}

func sentTo(label, uri string) edit {
	return func(s *sc.Scenario) *sc.Message { return s.Get(label).SetURI(uri) }
}

func play(f flow) *sc.Scenario {
	s := sc.New()
	f(s)
	s.Idle()
	return s
}

func read(t testing.TB, capture []byte) *trace.Trace {
	t.Helper()
	tr, err := decode.Read(t.Context(), decode.Options{}, decode.Source{Name: "test", Reader: bytes.NewReader(capture)})
	if err != nil {
		t.Fatal(err)
	}
	return tr
}

func judgeTrace(tr *trace.Trace, set settings.Settings) []result.Finding {
	env := check.Env{Settings: set, End: tr.End}
	findings := Messages(env, tr.Stray)
	for _, u := range tr.UEs {
		findings = append(findings, Messages(env, u.Standalone)...)
	}
	for _, c := range tr.Calls {
		findings = append(findings, Call(env, c)...)
	}
	return findings
}

func judge(t testing.TB, s *sc.Scenario, set settings.Settings, carriers ...carry.Carrier) []result.Finding {
	t.Helper()
	tr := read(t, s.Bytes(carriers...))
	if len(tr.Calls) == 0 {
		t.Fatal("the capture holds no call")
	}
	return judgeTrace(tr, set)
}

func keep(findings []result.Finding, severities ...result.Severity) []result.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f result.Finding) bool { return !slices.Contains(severities, f.Severity) })
}

func ofRule(findings []result.Finding, id result.RuleID) []result.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f result.Finding) bool { return f.Rule != id })
}

func show(findings []result.Finding) string {
	var b strings.Builder
	for _, f := range findings {
		fmt.Fprintf(&b, "\n  %s %s %s %v: %s [%s] %s: expected %q, actual %q",
			f.Severity, f.Party, f.Rule, f.Frames, f.Message, f.Clause, f.Field, f.Expected, f.Actual)
	}
	return b.String()
}

// bench returns the settings that fit the scenarios.
func bench() settings.Settings {
	set, u := settings.Default(), sc.New().UE
	set.Parameters = map[string]string{"px_MCPTT_ID_User_A": u.UserID, "px_MCPTT_Client_A_ID": u.ClientID}
	set.ResourcePriority = map[trace.Priority]string{
		trace.Normal:        sc.Normal.ResourcePriority(),
		trace.ImminentPeril: sc.ImminentPeril.ResourcePriority(),
		trace.Emergency:     sc.Emergency.ResourcePriority(),
	}
	set.Services = map[trace.Service]settings.Service{
		trace.MCPTT:   {ParticipatingPSI: sc.MCPTT.PSI(), PreEstablishedPSI: sc.MCPTT.SessionPSI()},
		trace.MCVideo: {ParticipatingPSI: sc.MCVideo.PSI()},
	}
	return set
}

func (fx fixture) run(t *testing.T, set settings.Settings) {
	t.Helper()
	passing := judge(t, play(fx.flow), set)
	// Every scenario's INVITE is large; that rule's passing case is in TestLargeRequestOverTCP.
	if fx.rule != "request.size" && len(ofRule(passing, fx.rule)) > 0 || len(keep(passing, errs, warns)) > 0 {
		t.Fatalf("the flow without its fault has findings:%s", show(passing))
	}

	s := play(fx.flow)
	faulty := fx.edit(s)
	all := judge(t, s, set)
	found := ofRule(all, fx.rule)
	if len(found) == 0 {
		t.Fatalf("the fault is not found; the findings are:%s", show(all))
	}
	t.Log(show(keep(all, errs, warns, fx.severity)))
	f := found[0]
	if f.Severity != fx.severity || f.Frames[0].Number != faulty.Frame() {
		t.Errorf("want a %s at frame %d, got:%s", fx.severity, faulty.Frame(), show(found))
	}
	if wantUE := faulty.FromUE() == (f.Absent == ""); f.Party != result.Capture && wantUE != (f.Party == result.UE) {
		t.Errorf("the wrong party is blamed:%s", show(found))
	}
	if f.Field == "" || f.Expected == "" || f.Actual == "" || f.Clause == "" && f.Party != result.Capture {
		t.Errorf("the finding is incomplete:%s", show(found))
	}
	for _, other := range keep(all, errs) {
		if other.Rule != fx.rule {
			t.Errorf("one fault breaks a second rule:%s", show([]result.Finding{other}))
		}
	}
}
