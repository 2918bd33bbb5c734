package view

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

func at(n int) trace.Sighting {
	return trace.Sighting{Frame: trace.Frame{Number: n}, Time: time.Unix(int64(n), 0)}
}

func frames(numbers ...int) []trace.Frame {
	var list []trace.Frame
	for _, n := range numbers {
		list = append(list, at(n).Frame)
	}
	return list
}

func floorMessage(frame int, from trace.Side, kind control.Type) *trace.Message {
	return &trace.Message{Sighting: at(frame), From: from, Control: &control.Message{Name: control.MCPT, Type: kind}}
}

func describe(l Ladder) []string {
	var lines []string
	for _, row := range l.Rows {
		line := "absent " + row.Absent + " from " + string(row.From)
		if row.Message != nil {
			line = row.Message.Name()
		} else if row.Burst != nil {
			line = "RTP from " + string(row.From)
		}
		for _, t := range row.Transitions {
			line += ", to " + string(t.To[0])
		}
		for _, s := range row.Steps {
			line += ", step " + s.Path
		}
		for _, i := range row.Findings {
			line += fmt.Sprint(", finding ", i)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestLaddersPutEverythingInItsPlace(t *testing.T) {
	ue := &trace.UE{Name: "a"}
	request := floorMessage(1, trace.FromUE, control.FloorRequest)
	request.Repeats = []trace.Sighting{at(2)}
	call := &trace.Call{ID: 1, UE: ue, Messages: []*trace.Message{
		request,
		floorMessage(3, trace.FromNetwork, control.FloorIdle), floorMessage(3, trace.FromNetwork, control.FloorGranted),
		floorMessage(20, trace.FromUE, control.FloorRelease),
	}, Bursts: []*trace.Burst{
		{From: trace.FromUE, First: at(4).Frame, Start: at(4).Time, Last: at(18).Frame},
		{From: trace.FromNetwork, First: at(5).Frame, Start: at(5).Time, Last: at(19).Frame},
	}}
	judged := &result.Trace{
		Trace: &trace.Trace{UEs: []*trace.UE{ue}, Stray: []*trace.Message{floorMessage(30, "", control.FloorTaken)}},
		Calls: []result.Call{{Call: call, Transitions: []result.Transition{
			{Sighting: at(3), Event: "Floor Granted", To: []result.State{"granted"}},
			{Sighting: at(25), Event: "a timer", To: []result.State{"idle"}},
		}}},
		Runs: []result.Run{{TestCase: "t", UE: "a", Call: 1, Steps: []result.Step{{ID: "2", Steps: []result.Step{
			{ID: "1", Text: "Floor Granted", Seen: []trace.Sighting{at(3)}},
			{ID: "2", Actor: result.ByUE, Text: "Floor Ack", Absent: true, After: at(3).Frame},
		}}}}},
		Findings: []result.Finding{
			{UE: "a", Party: result.UE, Absent: "Floor Ack", Frames: frames(1), Calls: []int{1}, TestCase: "t", Step: "2"},
			{UE: "a", Party: result.UE, Frames: frames(2)},
			{UE: "a", Party: result.UE, Frames: frames(9, 10)},
			{UE: "a", Party: result.Network, Absent: "Floor Idle", Frames: frames(20)},
			{Party: result.Network, Frames: frames(30)},
			{UE: "another", Party: result.UE, Frames: frames(20)},
		},
	}
	var got [][]string
	for _, l := range Ladders(judged) {
		got = append(got, describe(l))
	}
	want := [][]string{{
		"Floor Request, finding 1",
		"Floor Idle",
		"Floor Granted, to granted, step 2.1",
		"absent Floor Ack from ue, step 2.2, finding 0",
		"RTP from ue, finding 2",
		"RTP from network",
		"Floor Release, to idle",
		"absent Floor Idle from network, finding 3",
	}, {
		"Floor Taken, finding 4",
	}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestFramesAndFilters(t *testing.T) {
	one := &trace.Trace{Inputs: []trace.Input{{Name: "a.pcap"}}}
	merged := &trace.Trace{Inputs: []trace.Input{{Name: "x/sip.pcap"}, {Name: "x/rtp.pcap"}, {Name: "y/rtp.pcap"}}}
	across := []trace.Frame{{Input: 1, Number: 7}, {Input: 0, Number: 8}}
	for _, c := range [][2]string{
		{Frames(one, frames(8, 7, 8, 0)), "8, 7"},
		{Frames(one, frames(1, 2, 3, 4, 5, 6, 7, 8, 9, 10)), "1, 2, 3, 4, 5, 6, 7, 8 and 2 more"},
		{Frames(merged, across), "x/rtp.pcap:7, sip.pcap:8"},
		{Filter(one, result.Finding{}), ""},
		{Filter(one, result.Finding{Frames: frames(8)}), "frame.number == 8"},
		{Filter(one, result.Finding{Frames: frames(8), Related: frames(7, 8)}), "frame.number in {7, 8}"},
		{Filter(merged, result.Finding{Frames: across}), "sip.pcap: frame.number == 8; x/rtp.pcap: frame.number == 7"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestCallLine(t *testing.T) {
	const ms = time.Millisecond
	for want, c := range map[string]result.Call{
		"MCVideo chat imminent peril call to sip:g@b: completed (released by the UE), set-up 1.50 s, grant 2.5 ms / 40 ms": {
			Call:    &trace.Call{Service: trace.MCVideo, Kind: trace.Chat, Priority: trace.ImminentPeril, Originator: trace.FromUE, Peer: "sip:g@b"},
			Outcome: result.Completed, Detail: "released by the UE", SetupTime: 1500 * ms, GrantTimes: []time.Duration{5 * ms / 2, 40 * ms},
		},
		"MCPTT call (priority unknown): ongoing, grant 10 ms to 90 ms (median 25 ms of 4)": {
			Call: &trace.Call{Service: trace.MCPTT}, Outcome: result.Ongoing, GrantTimes: []time.Duration{90 * ms, 20 * ms, 10 * ms, 30 * ms},
		},
	} {
		if got := CallLine(c); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
