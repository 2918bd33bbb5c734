package rules_test

import (
	"os"
	"strings"
	"testing"
	"time"

	sc "mccheck/internal/scenario"
	"mccheck/rules"
)

func groupCall(s *sc.Scenario) {
	c := s.UE.Call(sc.MCPTT)
	c.Turn(time.Second)
	c.SS.Send(sc.FloorTaken)
	c.Ask()
	c.SS.Send(sc.FloorDeny)
	s.Wait(2 * time.Second)
	c.Ask()
	c.SS.Send(sc.FloorQueuePositionInfo)
	s.Wait(2 * time.Second)
	c.SS.Send(sc.FloorGranted)
	c.UE.Talk(time.Second)
	c.SS.Send(sc.FloorRevoke)
	c.UE.Send(sc.FloorRelease)
	c.SS.Send(sc.FloorIdle)
	s.Wait(time.Second)
	c.UE.Modify(sc.Emergency, sc.ImplicitRequest)
	c.Grant()
	c.Release()
	c.UE.HangUp()
	s.Idle()
}

func alert(s *sc.Scenario) {
	info := func(params string) (string, string) {
		return "application/vnd.3gpp.mcptt-info+xml", `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>` + params + `</mcptt-Params></mcpttinfo>`
	}
	s.UE.Request("MESSAGE").As("chatter").SetBody("text/plain", "hello").Respond(200)
	s.UE.Request("MESSAGE").As("alert").SetHeader("P-Preferred-Service", "urn:urn-7:3gpp-service.ims.icsi.mcptt").SetBody(info(
		`<mcptt-request-uri type="Normal"><mcpttURI>` + sc.GroupID + `</mcpttURI></mcptt-request-uri>` +
			`<alert-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></alert-ind>`)).Respond(200)
	s.UE.Receive("MESSAGE").SetBody(info(`<alert-ind-rcvd>true</alert-ind-rcvd>`)).Respond(200).As("accepted")
	s.Idle()
}

func then(edits ...func(*sc.Scenario)) func(*sc.Scenario) {
	return func(s *sc.Scenario) {
		for _, edit := range edits {
			edit(s)
		}
	}
}

func TestWorkedExamples(t *testing.T) {
	catalog, err := rules.LoadCatalog("../examples/cases")
	if err != nil {
		t.Fatal(err)
	}
	const call, message = "example/group-call", "example/message"
	trials := []trial{
		{name: "group call", tc: call, edit: groupCall, verdict: pass},
		{name: "no Ack", tc: call, edit: then(groupCall, drop("Floor Ack")), verdict: fail, step: "7.2a1"},
		{name: "talks after the deny", tc: call, verdict: fail, step: "12", edit: then(groupCall, func(s *sc.Scenario) {
			s.Call.UE.Talk(time.Second).MoveAfter("Floor Deny")
		})},
		{name: "ignores the revoke", tc: call, edit: then(groupCall, after("Floor Revoke", func(c *sc.Call) { c.UE.HangUp() })), verdict: fail, step: "20"},
		{name: "upgrade without its header", tc: call, verdict: fail, step: "22", edit: then(groupCall, func(s *sc.Scenario) {
			s.Get("INVITE#2").RemoveHeader("Resource-Priority")
		})},
		{name: "grant without the emergency bit", tc: call, verdict: open, step: "25a1.1", edit: then(groupCall, func(s *sc.Scenario) {
			s.Get("Floor Granted#3").Set(sc.Indicator(sc.BitNormal))
		})},
		{name: "alert", tc: message, edit: alert, verdict: pass},
		{name: "alert without its service", tc: message, verdict: fail, step: "2", edit: then(alert, func(s *sc.Scenario) {
			s.Get("alert").RemoveHeader("P-Preferred-Service")
		})},
		{name: "confirmation unanswered", tc: message, edit: then(alert, drop("accepted")), verdict: fail, step: "5"},
		{name: "a further MESSAGE", tc: message, verdict: fail, step: "7", rule: "test.step.forbidden", party: ue, edit: then(alert, func(s *sc.Scenario) {
			s.UE.Request("MESSAGE").MoveAfter("accepted")
		})},
		{name: "capture ends in the quiet time", tc: message, edit: then(alert, stopAfter("accepted")), verdict: open, step: "7", rule: "test.capture-ends", party: capture},
	}
	for i := range trials {
		trials[i].opts.Catalog = catalog
	}
	runTrials(t, trials)
}

func TestUsersCases(t *testing.T) {
	const head = "format: 1\nid: mine\ntitle: t\nsource: s\n"
	twoCalls := withCases(t, head+`steps:
  - {id: 1, call: 5.3B.1}
  - {id: 2, call: 5.3.10}
  - {id: 3, ss: INVITE}
  - {id: 4, ue: 200 (INVITE)}`)
	inCall := withCases(t, head+`preamble: [{id: call, call: 5.3B.1}]
steps:
  - {id: 1, call: 5.3B.2}
  - {id: 2, ss: Transmission Revoked, optional: true}
  - if: {2: seen}
    then: [{id: 3a1, ue: Transmission End Request}]
    else: [{id: 3b1, call: 5.3B.7}]`)
	refreshed := withCases(t, head+`steps:
  - {id: 1, ue: INVITE}
  - {id: 2, ue: re-INVITE, conditions: [EMERGENCY-CALL]}`)
	stricter := withCases(t, `{format: 1, kind: procedure, id: 5.3.10, title: t, source: s,
  steps: [{id: 1, ue: BYE, expect: {header.Reason: present}}]}`)
	runTrials(t, []trial{
		{name: "two calls", tc: "mine", opts: twoCalls, verdict: pass, edit: func(s *sc.Scenario) {
			s.UE.Call(sc.MCVideo).UE.HangUp()
			s.UE.Called(sc.MCVideo)
		}},
		{name: "the second call is absent", flow: "5.3B.2", tc: "mine", opts: twoCalls, verdict: open, step: "3"},
		{name: "call in the preamble, else", flow: "5.3B.2", tc: "mine", opts: inCall, verdict: pass},
		{name: "call in the preamble, then", flow: "5.3B.2", tc: "mine", opts: inCall, verdict: fail, step: "3a1",
			edit: after("RTP", func(c *sc.Call) { c.SS.Send(sc.TransmissionRevoked) })},
		{name: "a refresh is passed over", tc: "mine", opts: refreshed, verdict: pass, edit: func(s *sc.Scenario) {
			c := s.UE.Call()
			c.UE.Modify()
			c.UE.Modify(sc.Emergency)
		}},
		{name: "replaced procedure", flow: pull, opts: stricter, verdict: fail, step: "8.1"},
	})
}

func TestTheManualsCaseRuns(t *testing.T) {
	page, err := os.ReadFile("../docs/test-cases.md")
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(page), "```yaml")
	text, _, _ = strings.Cut(text, "```")
	opts := withCases(t, text)
	play := func(s *sc.Scenario) {
		s.UE.Call(sc.MCVideo, sc.Emergency).Turn(time.Second)
		s.Idle()
	}
	runTrials(t, []trial{
		{name: "conforming", tc: "acme-1", opts: opts, edit: play, verdict: pass},
		{name: "no Ack", tc: "acme-1", opts: opts, edit: then(play, drop(ack)), verdict: fail, step: "9a1"},
	})
}
