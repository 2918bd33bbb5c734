package rules_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	sc "mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

const (
	pass, fail, open     = result.Pass, result.Fail, result.Inconclusive
	ue, network, capture = result.UE, result.Network, result.Capture

	referred, ringing, video, pull = "mcptt/6.1.1.5", "mcptt/6.1.1.14", "mcvideo/6.1.1.10", "mcvideo/6.4.2"

	grant, ack, secondAck = "Transmission Granted", "Transmission Control Ack", "Transmission Control Ack#2"
	endRequest, endReply  = "Transmission End Request", "Transmission End Response"
)

func drop(labels ...string) func(*sc.Scenario) { return func(s *sc.Scenario) { s.Drop(labels...) } }
func miss(label string) func(*sc.Scenario)     { return func(s *sc.Scenario) { s.Get(label).Miss() } }
func stopAfter(label string) func(*sc.Scenario) {
	return func(s *sc.Scenario) { s.StopAfter(label) }
}
func silentFrom(label string) func(*sc.Scenario) {
	return func(s *sc.Scenario) { s.SilentFrom(label) }
}

// after lets the flow go on differently from a message.
func after(label string, play func(c *sc.Call)) func(*sc.Scenario) {
	return func(s *sc.Scenario) {
		s.StopAfter(label).Wait(time.Second)
		play(s.Call)
		s.Idle()
	}
}

func with(change func(*settings.Settings)) rules.Options {
	s := settings.Default()
	change(&s)
	return rules.Options{Settings: s}
}

func group(uri string) rules.Options {
	return with(func(s *settings.Settings) {
		s.Parameters = map[string]string{"px_MCPTT_Group_A_ID": uri, "px_MCVideo_Group_A_ID": uri}
	})
}

var overTCP = []carry.Carrier{carry.TCP}

var ringingTrials = []trial{
	{name: "100 and retransmissions", flow: ringing, verdict: pass, edit: func(s *sc.Scenario) {
		s.Get("INVITE").Respond(100).MoveAfter("INVITE")
		s.Get("183 INVITE").Repeat(5 * time.Millisecond)
		s.Get("200 INVITE").Repeat(5 * time.Millisecond)
	}},
	{name: "180 crosses the PRACK", flow: ringing, verdict: pass, edit: func(s *sc.Scenario) { s.Get("180 INVITE").MoveBefore("PRACK") }},
	{name: "user takes a minute", flow: ringing, verdict: pass, edit: func(s *sc.Scenario) { s.Get("200 INVITE").Postpone(time.Minute) }},
	{name: "the bench's group", flow: ringing, opts: group(sc.GroupID), verdict: pass},
	{name: "group is no URI", flow: ringing, edit: func(s *sc.Scenario) { s.Get("INVITE").Replace(sc.GroupID, "group A") },
		verdict: pass, step: "1", rule: "test.parameter", party: network},
	{name: "another group", flow: ringing, opts: group("sip:other@mc.example"), verdict: open, step: "1", rule: "test.content", party: network},
	{name: "no 183", flow: ringing, edit: drop("183 INVITE", "PRACK", "200 PRACK"), verdict: fail, step: "2", rule: "test.step.missing", party: ue, cites: "INVITE"},
	{name: "no 180", flow: ringing, edit: drop("180 INVITE"), verdict: fail, step: "4", rule: "test.step.missing", party: ue},
	{name: "180 first", flow: ringing, edit: func(s *sc.Scenario) { s.Get("180 INVITE").MoveAfter("INVITE") },
		verdict: fail, step: "2", rule: "test.step.wrong-message", party: ue, cites: "180 INVITE"},
	{name: "180 late", flow: ringing, edit: func(s *sc.Scenario) { s.Get("180 INVITE").Postpone(15 * time.Second) },
		verdict: fail, step: "4", rule: "test.step.late", party: ue, cites: "180 INVITE"},
	{name: "unreliable 183", flow: ringing, verdict: fail, step: "2", rule: "test.content", party: ue, edit: func(s *sc.Scenario) {
		s.Drop("PRACK", "200 PRACK").Get("183 INVITE").RemoveHeader("Require").RemoveHeader("RSeq")
	}},
	{name: "silent", flow: ringing, edit: silentFrom("183 INVITE"), verdict: fail, step: "2", rule: "test.step.missing", party: ue},
	{name: "busy", flow: ringing, edit: after("180 INVITE", func(c *sc.Call) { c.Reject(486) }),
		verdict: fail, step: "7", rule: "test.step.wrong-message", party: ue, cites: "486 INVITE"},
	{name: "BYE unanswered", flow: ringing, edit: drop("200 BYE"), verdict: fail, step: "9", rule: "test.step.missing", party: ue, cites: "BYE"},
	{name: "nobody answers", flow: ringing, edit: silentFrom("200 INVITE"), verdict: open, step: "7", rule: "test.user-action", party: capture},
	{name: "server cancels", flow: ringing, edit: after("180 INVITE", (*sc.Call).Cancel), verdict: open, step: "7", rule: "test.interrupted", party: network},
	{name: "server cancels at once", flow: ringing, edit: after("INVITE", (*sc.Call).Cancel), verdict: open, step: "2", rule: "test.interrupted", party: network},
	{name: "UE hangs up", flow: ringing, edit: after("ACK", func(c *sc.Call) { c.UE.HangUp() }), verdict: open, step: "8", rule: "test.interrupted", party: ue},
	{name: "no PRACK", flow: ringing, edit: drop("PRACK", "200 PRACK"), verdict: open, step: "3", rule: "test.step.missing", party: network},
	{name: "183 not captured", flow: ringing, edit: miss("183 INVITE"), verdict: open, step: "2", rule: "test.not-captured", party: capture},
	{name: "180 lost on TCP", flow: ringing, edit: miss("180 INVITE"), via: overTCP, verdict: open, step: "4", rule: "test.not-captured", party: capture},
	{name: "200 not captured", flow: ringing, edit: miss("200 INVITE"), verdict: open, step: "7", rule: "test.not-captured", party: capture},
	{name: "BYE not captured", flow: ringing, edit: miss("BYE"), verdict: open, step: "8", rule: "test.not-captured", party: capture},
	{name: "INVITE not captured", flow: ringing, edit: miss("INVITE"), verdict: open, step: "1", rule: "test.not-captured", party: capture},
	{name: "capture ends", flow: ringing, edit: stopAfter("BYE"), verdict: open, step: "9", rule: "test.capture-ends", party: capture},
	{name: "a fail outlasts a loss", flow: ringing, verdict: fail, step: "9", rule: "test.content", party: ue, edit: func(s *sc.Scenario) {
		s.Get("183 INVITE").Miss()
		s.Get("200 BYE").SetHeader("Content-Type", "application/sdp")
	}},
	{name: "a fault after the server left", flow: ringing, verdict: open, step: "1", rule: "test.content", party: network, edit: func(s *sc.Scenario) {
		s.Drop("180 INVITE").Get("INVITE").SetHeader("Answer-Mode", "Auto")
	}},
	{name: "other direction", flow: ringing, tc: referred, verdict: open, rule: "test.no-call", party: capture},
	{name: "other service", flow: ringing, tc: "6.4.2", verdict: open, rule: "test.no-call", party: capture},
}

var videoTrials = []trial{
	{name: "grant overtakes the 200", flow: video, verdict: pass, edit: func(s *sc.Scenario) { s.Get(grant).MoveBefore("200 INVITE") }},
	{name: "no 100", flow: video, edit: drop("100 INVITE"), verdict: pass},
	{name: "repeats", flow: video, verdict: pass, edit: func(s *sc.Scenario) {
		s.Get(grant).Repeat(5 * time.Millisecond)
		s.Get(endRequest).Repeat(5 * time.Millisecond)
	}},
	{name: "a retry crosses the response", flow: video, verdict: pass, edit: func(s *sc.Scenario) {
		s.Get(endRequest).Repeat(25 * time.Millisecond)
		s.Get(endReply).Repeat(10 * time.Millisecond)
	}},
	{name: "unasked Ack", flow: video, edit: func(s *sc.Scenario) { s.Get(grant).NoAck() }, verdict: pass},
	{name: "bare type", flow: video, edit: func(s *sc.Scenario) { s.Get(secondAck).Set(sc.MessageType(1)) }, verdict: pass, step: "12", rule: "test.reading", party: ue},
	{name: "bare type, strict", flow: video, opts: with(func(s *settings.Settings) { s.Strict = true }),
		edit: func(s *sc.Scenario) { s.Get(secondAck).Set(sc.MessageType(1)) }, verdict: fail, step: "12", rule: "test.content", party: ue, cites: secondAck},
	{name: "wrong group", flow: video, opts: group("sip:other@mc.example"), verdict: fail, step: "2", rule: "test.content", party: ue},
	{name: "no imminent peril", flow: video, edit: func(s *sc.Scenario) { s.Get("INVITE").RemoveLine("imminentperil-ind") },
		verdict: fail, step: "2", rule: "test.content", party: ue, cites: "INVITE"},
	{name: "no ACK", flow: video, edit: func(s *sc.Scenario) { s.Drop("ACK").Get("200 INVITE").Repeat(500 * time.Millisecond) },
		verdict: fail, step: "5", rule: "test.step.missing", party: ue},
	{name: "no Ack", flow: video, edit: drop(ack), verdict: fail, step: "7", rule: "test.step.missing", party: ue, cites: grant},
	{name: "no Ack, short capture", flow: video, edit: func(s *sc.Scenario) { s.Drop(ack).StopAfter("200 BYE") }, verdict: fail, step: "7"},
	{name: "no second Ack", flow: video, edit: drop(secondAck), verdict: fail, step: "12", rule: "test.step.missing", party: ue},
	{name: "malformed Ack", flow: video, edit: func(s *sc.Scenario) { s.Get(ack).Cut(4) },
		verdict: fail, step: "7", rule: "test.step.wrong-message", party: ue, cites: ack},
	{name: "Ack's source", flow: video, edit: func(s *sc.Scenario) { s.Get(ack).Set(sc.Source(2)) },
		verdict: fail, step: "7", rule: "mcvideo.ack.source", party: ue, cites: ack},
	{name: "Ack names another", flow: video, edit: func(s *sc.Scenario) { s.Get(ack).Set(sc.MessageType(5)) },
		verdict: fail, step: "7", rule: "test.content", party: ue, cites: ack},
	{name: "second Ack names the grant", flow: video, edit: func(s *sc.Scenario) { s.Get(secondAck).Set(sc.MessageType(0x10)) },
		verdict: fail, step: "12", rule: "test.content", party: ue, cites: secondAck},
	{name: "Release for End Request", flow: video, edit: after("RTP", func(c *sc.Call) { c.UE.Send(sc.TransmissionRelease); c.UE.HangUp() }),
		verdict: fail, step: "10", rule: "test.step.wrong-message", party: ue, cites: "Transmission Release"},
	{name: "BYE for End Request", flow: video, edit: drop(endRequest, endReply, secondAck), verdict: fail, step: "10", rule: "test.step.missing", party: ue},
	{name: "video after the end", flow: video, edit: after(secondAck, func(c *sc.Call) { c.UE.Talk(2 * time.Second); c.UE.HangUp() }), verdict: fail, step: "12"},
	{name: "ACK not captured", flow: video, edit: miss("ACK"), verdict: open, step: "5", rule: "test.not-captured", party: capture},
	{name: "End Request not captured", flow: video, edit: miss(endRequest), verdict: open, step: "10", rule: "test.not-captured", party: capture},
	{name: "grant not captured", flow: video, edit: miss(grant), verdict: open, step: "6", rule: "test.not-captured", party: capture},
	{name: "BYE not captured", flow: video, edit: miss("BYE"), verdict: open, step: "14", rule: "test.not-captured", party: capture},
	{name: "only SIP", flow: video, via: []carry.Carrier{carry.OnlySIP}, verdict: open, step: "6", rule: "test.not-captured", party: capture},
	{name: "encrypted", flow: video, via: []carry.Carrier{carry.SRTCP}, verdict: open, step: "6", rule: "test.unreadable", party: capture},
	{name: "encrypted, no Ack", flow: video, via: []carry.Carrier{carry.SRTCP}, edit: drop(ack), verdict: fail, step: "7"},
	{name: "grant asks for no Ack", flow: video, edit: func(s *sc.Scenario) { s.Drop(ack).Get(grant).NoAck() }, verdict: open, step: "7", rule: "test.content", party: network},
	{name: "server rejects", flow: video, edit: after("100 INVITE", func(c *sc.Call) { c.Reject(403) }),
		verdict: open, step: "4", rule: "test.step.wrong-message", party: network, cites: "403 INVITE"},
	{name: "server refuses to grant", flow: video, edit: after("ACK", func(c *sc.Call) { c.SS.Send(sc.TransmissionRejected); c.UE.HangUp() }),
		verdict: open, step: "6", rule: "test.step.wrong-message", party: network},
	{name: "server revokes", flow: video, edit: after("RTP", func(c *sc.Call) { c.SS.Send(sc.TransmissionRevoked); c.Release(); c.UE.HangUp() }),
		verdict: open, step: "10", rule: "test.interrupted", party: network},
	{name: "server hangs up", flow: video, edit: after(secondAck, func(c *sc.Call) { c.SS.HangUp() }), verdict: open, step: "14", rule: "test.interrupted", party: network},
	{name: "End Request unanswered", flow: video, edit: silentFrom(endReply), verdict: open, step: "11", rule: "test.step.missing", party: network},
	{name: "capture ends at the grant", flow: video, edit: stopAfter(grant), verdict: open, step: "7", rule: "test.capture-ends", party: capture},
}

var sessionTrials = []trial{
	{name: "session released later", flow: referred, verdict: pass, edit: func(s *sc.Scenario) { s.Call.UE.HangUp() }},
	{name: "capture ends with the test", flow: referred, edit: stopAfter("200 REFER#2"), verdict: pass},
	{name: "Connect overtakes the 200", flow: referred, verdict: pass, edit: func(s *sc.Scenario) { s.Get("200 REFER").MoveAfter("Acknowledge") }},
	{name: "no Acknowledge", flow: referred, edit: drop("Acknowledge"), verdict: fail, step: "2.acknowledge", rule: "test.step.missing", party: ue},
	{name: "BYE for REFER", flow: referred, edit: after("RTP", func(c *sc.Call) { c.UE.HangUp() }),
		verdict: fail, step: "8.refer", rule: "test.step.wrong-message", party: ue, cites: "BYE"},
	{name: "session not kept", flow: referred, edit: after("200 REFER#2", func(c *sc.Call) { c.UE.HangUp() }),
		verdict: fail, step: "8.session-kept", rule: "test.step.forbidden", party: ue, cites: "BYE"},
	{name: "grant wants an Ack", flow: referred, edit: func(s *sc.Scenario) { s.Get("Floor Granted").AskAck() }, verdict: fail, step: "2A"},
	{name: "session not captured", flow: referred, edit: func(s *sc.Scenario) { s.StartAt("REFER") },
		verdict: open, step: "preamble session.invite", rule: "test.preamble", party: capture},
	{name: "session set up wrongly", flow: referred, edit: func(s *sc.Scenario) { s.Get("INVITE").RemoveHeader("Accept-Contact") },
		verdict: open, step: "preamble session.invite"},
	{name: "floor denied", flow: referred, edit: after("Acknowledge", func(c *sc.Call) { c.SS.Send(sc.FloorDeny); c.Leave() }),
		verdict: open, step: "2A", rule: "test.step.wrong-message", party: network},
	{name: "on demand beside a session", tc: referred, verdict: fail, step: "2.2", rule: "test.step.wrong-message", party: ue, edit: func(s *sc.Scenario) {
		s.UE.PreEstablish()
		s.UE.Call(sc.ImplicitGrant).UE.HangUp()
	}},
	{name: "on demand with no session", tc: referred, verdict: open, step: "preamble session.invite", edit: func(s *sc.Scenario) {
		s.UE.Call(sc.ImplicitGrant).UE.HangUp()
	}},

	{name: "no Idle", flow: pull, edit: drop("Transmission Idle"), verdict: pass},
	{name: "rings", flow: pull, edit: func(s *sc.Scenario) { s.Get("INVITE").Respond(180).MoveAfter("INVITE") },
		verdict: fail, step: "1.no-ringing", rule: "test.step.forbidden", party: ue},
	{name: "another SSRC binds", flow: pull, edit: func(s *sc.Scenario) { s.Get("RTP").SetSSRC(7) }, verdict: fail, step: "2-4.3", rule: "mcvideo.media.ssrc", party: ue},
	{name: "another SSRC does not bind", flow: video, edit: func(s *sc.Scenario) { s.Get("RTP").SetSSRC(7) }, verdict: pass, rule: "mcvideo.media.ssrc", party: ue},
	{name: "no second Ack", flow: pull, edit: drop(secondAck), verdict: fail, step: "6.3", rule: "test.step.missing", party: ue},
}

var procedureTrials = []trial{
	{name: "no Ack", flow: "5.3B.1", edit: drop(ack), verdict: fail, step: "6a2"},
	{name: "grant asks for no Ack", flow: "5.3B.2", edit: func(s *sc.Scenario) { s.Drop(ack).Get(grant).NoAck() }, verdict: open, step: "2"},
	{name: "no Ack", flow: "5.3B.3", edit: drop(ack), verdict: fail, step: "6a1"},
	{name: "notification wants an Ack", flow: "5.3B.3", edit: func(s *sc.Scenario) { s.Get("Media Transmission Notification").AskAck() },
		verdict: fail, rule: "mcvideo.ack.missing", party: ue},
	{name: "user declines", flow: "5.3B.3", edit: after("Media Transmission Notification", func(c *sc.Call) { c.UE.HangUp() }), verdict: open, step: "4"},
	{name: "granted instead", flow: "5.3B.2", tc: "5.3B.4", verdict: open, step: "2", rule: "test.step.wrong-message", party: network},
	{name: "no Ack", flow: "5.3B.5/ack", edit: drop(ack), verdict: fail, step: "3a1"},
	{name: "absent", flow: "5.3B.2", tc: "5.3B.9", verdict: open, rule: "test.no-call", party: capture},
	{name: "no Ack", flow: "5.3B.7", edit: drop(secondAck), verdict: fail, step: "3"},
	{name: "no Idle", flow: "5.3B.8", edit: drop("Transmission Idle"), verdict: open, step: "3"},
	{name: "no response", flow: "5.3B.9", edit: drop(endReply), verdict: fail, step: "2A"},
	{name: "Idle overtakes the response", flow: "5.3B.9", edit: func(s *sc.Scenario) { s.Get("Transmission Idle").MoveBefore(endReply) }, verdict: pass},
	{name: "no response", flow: "5.3B.10", edit: drop("Media Reception End Response"), verdict: fail, step: "2A"},
	{name: "no Ack", flow: "5.3B.11", edit: drop(ack), verdict: fail, step: "5a2"},
	{name: "rejected, then granted", flow: "5.3B.6", tc: "5.3B.2 5.3B.6", verdict: pass, edit: after("Transmission Rejected", func(c *sc.Call) { c.Turn(time.Second) })},
	{name: "the second turn fails", flow: "5.3B.2", verdict: fail, step: "3", edit: after("Transmission Idle", func(c *sc.Call) {
		c.Ask()
		c.SS.Send(sc.TransmissionGranted).AskAck()
	})},
}

var allTrials = slices.Concat(ringingTrials, videoTrials, sessionTrials, procedureTrials)

func TestOneChangeGivesItsVerdict(t *testing.T) { runTrials(t, allTrials) }

func TestConformingFlowsPass(t *testing.T) {
	for _, flow := range sc.Flows() {
		trials := []trial{{name: "triage", flow: flow.Name, tc: "-", verdict: pass}}
		if flow.TestCase != "" {
			trials = append(trials, trial{flow: flow.Name, verdict: pass}, trial{name: "auto", flow: flow.Name, tc: rules.Auto, verdict: pass})
		}
		runTrials(t, trials)
	}
}

func TestEveryRuleOfARunHasAFailingTrial(t *testing.T) {
	for _, e := range new(rules.Catalog).Entries() {
		if strings.HasPrefix(e.ID, "test.") && !slices.ContainsFunc(allTrials, func(tr trial) bool { return string(tr.rule) == e.ID }) {
			t.Errorf("no trial expects %s", e.ID)
		}
	}
}

func TestStepsAfterAFailureAreJudgedWhereTheyCanBe(t *testing.T) {
	r, _ := trial{flow: ringing, edit: drop("183 INVITE", "PRACK", "200 PRACK")}.judge(t)
	run := r.Runs[0]
	if got, want := verdicts(run.Steps), "1:pass 2:fail 3:not_reached 4:pass 7:pass 8:pass 9:pass"; got != want {
		t.Errorf("steps: got %s, want %s", got, want)
	}
	if run.Purposes[0].Verdict != fail || run.Purposes[1].Verdict != pass {
		t.Errorf("purposes: got %v, want fail and pass", run.Purposes)
	}
}

func TestAFaultIsReportedOnce(t *testing.T) {
	for _, edit := range []func(*sc.Scenario){drop(ack), func(s *sc.Scenario) { s.Get(secondAck).Set(sc.MessageType(5)) }} {
		r, _ := trial{flow: video, edit: edit}.judge(t)
		if errors := slices.DeleteFunc(slices.Clone(r.Findings), func(f result.Finding) bool { return f.Severity != result.Error }); len(errors) != 1 {
			t.Errorf("want one error; got\n%s", dump(r))
		}
	}
}
