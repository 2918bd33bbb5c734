package junit_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/trace"
	"mccheck/report/internal/junit"
	"mccheck/rules/result"
)

type counts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type problem struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

type parsed struct {
	counts
	Suites []struct {
		counts
		Name       string `xml:"name,attr"`
		Properties []struct {
			Value string `xml:"value,attr"`
		} `xml:"properties>property"`
		Cases []struct {
			Class   string   `xml:"classname,attr"`
			Name    string   `xml:"name,attr"`
			Failure *problem `xml:"failure"`
			Error   *problem `xml:"error"`
		} `xml:"testcase"`
		Output string `xml:"system-out"`
	} `xml:"testsuite"`
}

func write(t *testing.T, r *result.Report) (parsed, string) {
	t.Helper()
	var out bytes.Buffer
	if err := junit.Write(&out, r); err != nil {
		t.Fatal(err)
	}
	var p parsed
	if err := xml.Unmarshal(out.Bytes(), &p); err != nil {
		t.Fatalf("%v\n%s", err, &out)
	}
	return p, out.String()
}

func judged(name string, verdict result.Verdict, runs ...result.Run) *result.Trace {
	inputs := []trace.Input{{Name: name, SHA256: "sum-of-" + name}}
	return &result.Trace{Trace: &trace.Trace{Inputs: inputs}, Verdict: verdict, Reason: "why " + name, Runs: runs}
}

func run(call int, verdict result.Verdict) result.Run {
	return result.Run{TestCase: "mcptt/6.1.1.5", Source: "TS 36.579-2", UE: "10.0.0.7", Call: call, Verdict: verdict, Reason: "why"}
}

func TestOnlyAPassIsGreen(t *testing.T) {
	p, _ := write(t, &result.Report{
		Traces: []*result.Trace{
			judged("a", result.Fail, run(1, result.Pass), run(2, result.Fail), run(3, result.Inconclusive)),
			judged("b", result.Pass), judged("c", result.Fail), judged("d", result.Inconclusive),
			judged("e", result.Inconclusive, run(1, result.Pass)),
		},
		Refused: []result.Refusal{{File: "f", Reason: "not a capture"}},
		Claims: []result.Claim{
			{File: "a", TestCase: "1", Claimed: result.Pass, Standing: result.Contradicted},
			{File: "b", TestCase: "2", Claimed: result.Pass, Standing: result.Supported},
			{File: "f", TestCase: "3", Claimed: result.Fail, Standing: result.Unsupported},
		},
	})
	var got []string
	for _, s := range p.Suites {
		for _, c := range s.Cases {
			state := "green"
			if c.Failure != nil {
				state = "failure " + c.Failure.Type
			} else if c.Error != nil {
				state = "error " + c.Error.Type
			}
			got = append(got, fmt.Sprintf("%s | %s | %s", c.Class, c.Name, state))
		}
	}
	want := []string{
		"a | mcptt/6.1.1.5, UE 10.0.0.7, call 1 | green",
		"a | mcptt/6.1.1.5, UE 10.0.0.7, call 2 | failure fail",
		"a | mcptt/6.1.1.5, UE 10.0.0.7, call 3 | error inconclusive",
		"b | triage | green",
		"c | triage | failure fail",
		"d | triage | error inconclusive",
		"e | mcptt/6.1.1.5, UE 10.0.0.7, call 1 | green",
		"e | triage | error inconclusive",
		"f | read the capture | error refused",
		"claims | a: 1 claimed pass | failure contradicted",
		"claims | b: 2 claimed pass | green",
		"claims | f: 3 claimed fail | error unsupported",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if p.counts != (counts{12, 3, 5}) || p.Suites[0].counts != (counts{3, 1, 1}) {
		t.Errorf("totals are %v, and %v in the first suite", p.counts, p.Suites[0].counts)
	}
}

func TestFailureCarriesItsOwnProof(t *testing.T) {
	failed := run(1, result.Fail)
	failed.Purposes = []result.Purpose{{ID: "2", Text: "acknowledges", Verdict: result.Fail}}
	failed.Steps = []result.Step{
		{ID: "7", Actor: result.ByUE, Text: "Floor Ack", Verdict: result.Fail, Seen: []trace.Sighting{{Frame: trace.Frame{Number: 8}}}},
		{ID: "8", Actor: result.Shown, Text: "permission", Verdict: result.NotObservable},
	}
	tr := judged("a", result.Fail, failed, run(2, result.Fail))
	tr.Findings = []result.Finding{{
		Severity: result.Error, Party: result.UE, Message: "wrong Source", Expected: "0", Actual: "2", Clause: "TS 24.380 8.2",
		UE: "10.0.0.7", Calls: []int{1}, TestCase: failed.TestCase, Frames: []trace.Frame{{Number: 8}},
	}}
	tr.Limits = []string{"No PIXIT file was given."}
	tr.Trace.Unread = []trace.Unread{{Reason: trace.SnapLength, Count: 3}}
	p, _ := write(t, &result.Report{Version: "1.2.3", Settings: []result.Setting{{Name: "guard", Value: "10s"}}, Traces: []*result.Trace{tr}})

	s := p.Suites[0]
	contains(t, s.Cases[0].Failure.Text, "wrong Source; expected: 0; actual: 2; clause: TS 24.380 8.2", "2 fail: acknowledges", "step 7 fail: UE: Floor Ack; frames: 8")
	if text := s.Cases[1].Failure.Text; strings.Contains(text, "wrong Source") {
		t.Errorf("another call's finding is in %q", text)
	}
	origin := []string{"sum-of-a", "mccheck 1.2.3", "10s", "TS 36.579-2"}
	contains(t, fmt.Sprint(s.Properties), origin...)
	contains(t, s.Output, append(origin, "step 8. UE shows: permission", "No PIXIT file", "3 frames not read")...)
}

func TestCapturedTextStaysText(t *testing.T) {
	const hostile = "]]><x a=\"&\x00\x1b\xff\uffff response=\"0123456789abcdef0123456789abcdef\""
	r := run(1, result.Fail)
	r.Reason, r.UE = hostile, hostile
	r.Steps = []result.Step{{ID: "1", Text: hostile, Remark: hostile}}
	tr := judged("<a>\x01", result.Fail, r)
	tr.Findings = []result.Finding{{Message: hostile, Actual: "Authorization: Digest " + hostile}}
	p, text := write(t, &result.Report{Traces: []*result.Trace{tr}, Refused: []result.Refusal{{File: "\x02", Reason: hostile}}})

	failure := p.Suites[0].Cases[0].Failure
	for _, got := range []string{failure.Message, failure.Text, p.Suites[0].Output, p.Suites[1].Cases[0].Error.Text} {
		contains(t, got, `]]><x a="&\x00\x1b\xff\uffff`)
	}
	if strings.Contains(text, "0123456789abcdef") {
		t.Errorf("a digest response shows in\n%s", text)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}
