package report_test

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// The sample is judged by hand, so that the golden files do not change with the wording of a rule.

var (
	start  = time.Date(2026, 3, 2, 9, 30, 0, 0, time.UTC)
	client = netip.MustParseAddrPort("10.0.0.7:5060")
	server = netip.MustParseAddrPort("10.0.0.1:5060")
)

func at(frame int) trace.Sighting {
	return trace.Sighting{Frame: trace.Frame{Number: frame}, Time: start.Add(time.Duration(frame-1) * 20 * time.Millisecond)}
}

func seen(frames ...int) (list []trace.Sighting) {
	for _, n := range frames {
		list = append(list, at(n))
	}
	return list
}

func frames(numbers ...int) (list []trace.Frame) {
	for _, n := range numbers {
		list = append(list, trace.Frame{Number: n})
	}
	return list
}

func sent(frame int, from trace.Side) *trace.Message {
	m := &trace.Message{Sighting: at(frame), From: from, Src: client, Dst: server, Transport: trace.UDP}
	if from != trace.FromUE {
		m.Src, m.Dst = server, client
	}
	return m
}

func sipAt(t testing.TB, frame int, from trace.Side, method, head, content string) *trace.Message {
	t.Helper()
	text := fmt.Sprintf("%s\nVia: SIP/2.0/UDP 10.0.0.7;branch=z9hG4bK1\nMax-Forwards: 70\nFrom: <sip:ue@mc.example>;tag=1\n"+
		"To: <sip:mcptt@mc.example>\nCall-ID: call-1\nCSeq: 1 %s\nContent-Length: %d\n\n", head, method, len(content))
	m := sent(frame, from)
	var err error
	if m.SIP, err = sip.Parse(strings.ReplaceAll(text, "\n", "\r\n")+content, false); err != nil {
		t.Fatal(err)
	}
	m.Body = body.Parse(m.SIP, nil)
	return m
}

func controlAt(t testing.TB, frame int, from trace.Side, packet string) *trace.Message {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(packet, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	m := sent(frame, from)
	m.Control = control.Parse(data, false)[0]
	return m
}

const (
	sampleInvite = "INVITE sip:mcptt@mc.example SIP/2.0\nResource-Priority: mcpttp.8\nContent-Type: multipart/mixed;boundary=b"
	sampleBodies = "--b\r\nContent-Type: application/sdp\r\n\r\nv=0\r\no=- 1 1 IN IP4 10.0.0.7\r\ns=-\r\nc=IN IP4 10.0.0.7\r\nt=0 0\r\n" +
		"m=audio 4000 RTP/AVP 0\r\nm=application 4002 udp MCPTT\r\na=fmtp:MCPTT mc_priority=5\r\n\r\n" +
		"--b\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n" +
		`<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><session-type>prearranged</session-type></mcptt-Params></mcpttinfo>` +
		"\r\n--b--\r\n"
)

func sampleCall(t testing.TB) result.Call {
	ue := &trace.UE{Name: "10.0.0.7", Address: client.Addr(), Identity: "sip:ue@mc.example"}
	c := &trace.Call{
		ID: 1, UE: ue, Service: trace.MCPTT, Kind: trace.Prearranged, Priority: trace.Emergency,
		Originator: trace.FromUE, Peer: "sip:group-a@mc.example", CallID: "call-1",
		Messages: []*trace.Message{
			sipAt(t, 2, trace.FromUE, "INVITE", sampleInvite, sampleBodies),
			sipAt(t, 4, trace.FromNetwork, "INVITE", "SIP/2.0 200 OK", ""),
			controlAt(t, 5, trace.FromUE, "80cc0004 11223344 4d435054 00020500 0d021000"),
			controlAt(t, 6, trace.FromNetwork, "91cc0004 aabbccdd 4d435054 0102001e 00020500"),
			controlAt(t, 7, trace.FromUE, "8acc0004 11223344 4d435054 0a020002 0c020100"),
			sipAt(t, 58, trace.FromNetwork, "BYE", "BYE sip:ue@10.0.0.7 SIP/2.0", ""),
		},
		Bursts: []*trace.Burst{{
			From: trace.FromUE, Media: "audio", Src: client, Dst: server, SSRC: 7, Packets: 50,
			First: at(8).Frame, Start: at(8).Time, Last: at(57).Frame, End: at(57).Time,
		}},
	}
	c.Messages[0].Repeats = seen(3)
	ue.Calls = []*trace.Call{c}
	ue.Standalone = []*trace.Message{sipAt(t, 1, trace.FromUE, "REGISTER", "REGISTER sip:mc.example SIP/2.0", "")}
	move := func(frame int, from, to result.State, event string) result.Transition {
		return result.Transition{Sighting: at(frame), Machine: result.FloorMachine, From: []result.State{from}, To: []result.State{to}, Event: event, Clause: "TS 24.380 6.2.4"}
	}
	return result.Call{
		Call: c, Outcome: result.Completed, Detail: "released by the network", SetupTime: 40 * time.Millisecond,
		GrantTimes: []time.Duration{20 * time.Millisecond},
		Transitions: []result.Transition{
			move(5, "U: has no permission", "U: pending Request", "user presses PTT"),
			move(6, "U: pending Request", "U: has permission", "Floor Granted"),
		},
	}
}

func sampleRun() result.Run {
	return result.Run{
		TestCase: "example/1", Title: "Emergency group call with an acknowledged grant", Source: "an example, not an official test",
		UE: "10.0.0.7", Call: 1, Verdict: result.Fail, Reason: "Floor Ack names the wrong Source",
		Purposes: []result.Purpose{
			{ID: "1", Text: "The UE sets up the call.", Verdict: result.Pass},
			{ID: "2", Text: "When the server grants the floor and asks for an acknowledgement, the UE acknowledges the grant and tells the user.", Verdict: result.Fail},
		},
		Preamble: []result.Step{{ID: "1", Actor: result.ByUE, Text: "REGISTER", Verdict: result.Pass, Seen: seen(1)}},
		Steps: []result.Step{
			{ID: "1", Actor: result.ByUser, Text: "starts an emergency group call", Verdict: result.NotObservable},
			{ID: "2", Actor: result.ByUE, Text: "INVITE", Purpose: "1", Verdict: result.Pass, Seen: seen(2)},
			{ID: "3", Actor: result.ByProcedure, Text: "Floor request and grant", Purpose: "2", Verdict: result.Fail, Seen: seen(5, 6, 7), Steps: []result.Step{
				{ID: "1", Actor: result.ByUE, Text: "Floor Request", Verdict: result.Pass, Seen: seen(5)},
				{ID: "2", Actor: result.BySS, Text: "Floor Granted", Verdict: result.Pass, Seen: seen(6)},
				{ID: "3", Actor: result.ByUE, Text: "Floor Ack", Verdict: result.Fail, Seen: seen(7), Remark: "wrong Source"},
				{ID: "4", Actor: result.Shown, Text: "permission to talk", Purpose: "2", Verdict: result.NotObservable},
			}},
			{ID: "4", Actor: result.BySS, Text: "BYE", Verdict: result.Pass, Seen: seen(58)},
			{ID: "5", Actor: result.ByUE, Text: "200 (BYE)", Verdict: result.Fail, Absent: true, After: at(58).Frame},
			{ID: "6", Actor: result.BySS, Text: "MESSAGE", Verdict: result.NotReached},
		},
	}
}

func sampleFindings() []result.Finding {
	return []result.Finding{{
		Rule: "example.ack.source", Severity: result.Error, Party: result.UE, Message: "Floor Ack names the wrong Source",
		Clause: "TS 24.380 6.2.4.4.2", Expected: "0 (participant)", Actual: "2 (controlling function)", UE: "10.0.0.7", Calls: []int{1},
		Count: 1, Frames: frames(7), Related: frames(6), Field: "control.source", TestCase: "example/1", Step: "3",
	}, {
		Rule: "example.unanswered", Severity: result.Error, Party: result.UE, Message: "BYE is never answered", Clause: "RFC 3261 15.1.2",
		UE: "10.0.0.7", Calls: []int{1}, Count: 1, Frames: frames(58), Absent: "200 (BYE)", TestCase: "example/1", Step: "5",
	}, {
		Rule: "example.snap-length", Severity: result.Warning, Party: result.Capture, Message: "Frames are cut short",
		Advice: "Capture again with tcpdump -s 0.", Count: 2, Frames: frames(60, 61),
	}, {
		Rule: "example.session-type", Severity: result.Note, Party: result.UE, Message: "The session type is worth a look", Expected: "chat",
		Actual: "prearranged", UE: "10.0.0.7", Calls: []int{1}, Count: 1, Frames: frames(2), Field: "info.session-type",
	}}
}

func sample(t testing.TB) *result.Report {
	call := sampleCall(t)
	return &result.Report{
		Version:  "1.2.3",
		Settings: []result.Setting{{Name: "guard", Value: "10s"}, {Name: "strict", Value: "no"}},
		Traces: []*result.Trace{{
			Trace: &trace.Trace{
				Inputs: []trace.Input{{Name: "lab/call.pcapng", SHA256: strings.Repeat("5a", 32), Size: 12345}},
				Start:  start, End: start.Add(time.Minute),
				Counts: trace.Counts{Frames: 62, SIPMessages: 5, CallIDs: 2, ControlMessages: 4, RTPPackets: 50},
				UEs:    []*trace.UE{call.Call.UE}, Calls: []*trace.Call{call.Call},
				Unread:     []trace.Unread{{Reason: trace.SnapLength, Detail: "96 bytes", Count: 2, Frames: frames(60, 61)}},
				Stray:      []*trace.Message{controlAt(t, 59, "", "85cc0003 aabbccdd 4d435054 08020007")},
				Unselected: []string{"10.0.0.8"},
			},
			Verdict: result.Fail, Reason: "example/1 fails at step 3: Floor Ack names the wrong Source",
			Calls: []result.Call{call}, Runs: []result.Run{sampleRun()}, Findings: sampleFindings(),
			Limits: []string{"Identities were checked for form only."},
		}},
	}
}

// sampleAudit adds a passing trace, a refused file and claims.
func sampleAudit(t testing.TB) *result.Report {
	r := sample(t)
	r.Traces = append(r.Traces, &result.Trace{Trace: &trace.Trace{Inputs: []trace.Input{{Name: "lab/empty.pcap"}}}, Verdict: result.Inconclusive, Reason: "no mission critical call"})
	r.Refused = []result.Refusal{{File: "lab/notes.txt", Reason: "not a capture"}}
	r.Claims = []result.Claim{
		{File: "lab/notes.txt", TestCase: "example/1", Claimed: result.Pass, Standing: result.Unsupported, Reason: "not a capture"},
		{File: "lab/call.pcapng", TestCase: "example/1", Claimed: result.Fail, Found: result.Fail, Standing: result.Supported},
		{File: "lab/call.pcapng", TestCase: "example/1", Claimed: result.Pass, Found: result.Fail, Standing: result.Contradicted, Reason: "Floor Ack names the wrong Source"},
	}
	return r
}

// crowd repeats the sample for many UEs. Each has a note of its own, and only the last one fails.
func crowd(t testing.TB, n int) *result.Report {
	r := sample(t)
	judged := r.Traces[0]
	model := judged.Calls[0]
	judged.Calls, judged.Runs, judged.Findings = nil, nil, nil
	for id := 1; id <= n; id++ {
		c, call, run := *model.Call, model, sampleRun()
		c.ID, c.UE, call.Call = id, &trace.UE{Name: fmt.Sprintf("10.1.%d.%d", id/250, id%250)}, &c
		run.Call, run.UE = id, c.UE.Name
		f := sampleFindings()[0]
		f.UE, f.Calls = c.UE.Name, []int{id}
		if id < n {
			run.Verdict, run.Reason = result.Pass, ""
			f.Severity, f.Message, f.TestCase = result.Note, fmt.Sprint("Remark ", id), ""
		}
		judged.Calls, judged.Runs, judged.Findings = append(judged.Calls, call), append(judged.Runs, run), append(judged.Findings, f)
	}
	return r
}

func sampleEntries() []result.Entry {
	rule := &result.Rule{ID: "example.ack.source", Summary: "An Ack names the participant as its Source.", Clause: "TS 24.380 6.2.4.4.2", Basis: result.Corroborated, Severity: result.Error}
	return []result.Entry{{
		Kind: result.TestCaseEntry, ID: "example/1", Title: "Emergency group call", Source: "an example, not an official test", File: "cases/one.yaml",
		Purposes: []result.Purpose{{ID: "1", Text: "The UE acknowledges the grant."}},
		Readings: []string{"The table names step 4 twice; the second is read as step 5."},
		Preamble: []result.PlannedStep{{ID: "1", Actor: result.ByUE, Text: "REGISTER", When: "optional"}},
		Steps: []result.PlannedStep{
			{ID: "1", Actor: result.ByUser, Text: "presses PTT"},
			{ID: "2", Actor: result.ByProcedure, Text: "Floor request and grant", Purpose: "1", Steps: []result.PlannedStep{
				{ID: "3a1", Actor: result.ByUE, Text: "Floor Ack", When: "if an Ack was asked for", Checks: []result.Check{
					{Text: "Source is 0", Clause: "TS 24.380 6.2.4.4.2", Severity: result.Error},
					{Text: "Message Type has no ack bit", Severity: result.Note},
				}},
			}},
		},
	}, {Kind: result.RuleEntry, ID: string(rule.ID), Rule: rule}}
}
