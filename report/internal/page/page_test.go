package page_test

import (
	"bytes"
	"html"
	"regexp"
	"strings"
	"testing"

	"mccheck/decode/trace"
	"mccheck/internal/scenario"
	"mccheck/rules/result"
)

func TestPageSaysWhatItRestsOn(t *testing.T) {
	failed, _ := wrongSource(t)
	failed.Limits = append(failed.Limits, "The moon was not checked.")
	failed.Trace.Unread = []trace.Unread{{Reason: trace.SnapLength, Count: 3}}
	_, text, _ := strings.Cut(html.UnescapeString(string(render(t, report(failed)))), "<body>")
	for _, part := range []string{
		`id="verdict"`, "Purpose 1", `class="card ladder"`, "Findings", "Left for a person to confirm", "3 frames not read",
		"The moon was not checked.", failed.Trace.Inputs[0].SHA256, failed.Runs[0].Source, "mccheck 1.2.3", "10s",
	} {
		var found bool
		if _, text, found = strings.Cut(text, part); !found {
			t.Fatalf("%q is absent or out of order", part)
		}
	}
}

func TestEveryLinkLeadsToOneElement(t *testing.T) {
	r := audit(t)
	for _, ready := range append(scenario.Flows(), scenario.Faults()...) {
		r.Traces = append(r.Traces, judge(t, ready.Name, scenario.Flow(ready.Name).Bytes(), "auto"))
	}
	page := render(t, r)
	ids := map[string]int{}
	for _, match := range regexp.MustCompile(` id="([^"]*)"`).FindAllSubmatch(page, -1) {
		ids["#"+string(match[1])]++
	}
	links := regexp.MustCompile(` (?:href|src)="([^"]*)"`).FindAllSubmatch(page, -1)
	if len(links) == 0 {
		t.Fatal("the page has no link")
	}
	for _, match := range links {
		if link := string(match[1]); ids[link] != 1 {
			t.Errorf("%q leads to %d elements", link, ids[link])
		}
	}
}

func TestSameInputSameBytes(t *testing.T) {
	first, second := render(t, audit(t)), render(t, audit(t))
	if !bytes.Equal(first, second) {
		t.Error("the two pages differ")
	}
}

func TestNoSecretOrHiddenCharacterShows(t *testing.T) {
	const hidden = "\x1b\u202e\xff"
	s := scenario.New()
	s.UE.Register()
	s.UE.Call(scenario.MCPTT, scenario.Group("sip:g"+"\u202e"+"@mc.example")).Invite.SetHeader("Subject", hidden)
	judged := judge(t, hidden, s.Bytes(), "mcptt/6.1.1.5")
	judged.Reason, judged.Runs[0].Reason, judged.Limits = hidden, hidden, []string{hidden}
	judged.Findings = append(judged.Findings, result.Finding{Rule: hidden, Message: hidden, Field: "info.access-token", Actual: scenario.AccessToken})
	r := report(judged)
	r.Refused, r.Claims = []result.Refusal{{File: hidden, Reason: hidden}}, []result.Claim{{File: hidden, TestCase: hidden, Reason: hidden}}
	page := string(render(t, r))
	for _, text := range []string{scenario.DigestResponse, scenario.AccessToken, "\x1b", "\u202e", "\xff"} {
		if strings.Contains(page, text) {
			t.Errorf("the page holds %q", text)
		}
	}
	if !strings.Contains(page, "Authorization: Digest") || !strings.Contains(page, `\x1b\u202e\xff`) {
		t.Error("the page lacks the lines that were to be masked and escaped")
	}
}

func BenchmarkWrite(b *testing.B) {
	r := report(manyCalls(b, 2000))
	var size int
	for b.Loop() {
		size = len(render(b, r))
	}
	b.ReportMetric(float64(size)/1e6, "MB")
}
