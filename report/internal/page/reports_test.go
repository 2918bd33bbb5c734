package page_test

import (
	"bytes"
	"testing"
	"time"

	"mccheck/decode"
	"mccheck/internal/scenario"
	"mccheck/report/internal/page"
	"mccheck/rules"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

const videoTest = "mcvideo/6.1.1.10"

func judge(t testing.TB, name string, capture []byte, testCases ...string) *result.Trace {
	t.Helper()
	decoded, err := decode.Read(t.Context(), decode.Options{}, decode.Source{Name: name, Reader: bytes.NewReader(capture)})
	if err != nil {
		t.Fatal(err)
	}
	judged, err := rules.Check(t.Context(), decoded, rules.Options{Settings: settings.Default(), TestCases: testCases})
	if err != nil {
		t.Fatal(err)
	}
	return judged
}

func report(traces ...*result.Trace) *result.Report {
	return &result.Report{Version: "1.2.3", Settings: []result.Setting{{Name: "guard", Value: "10s"}}, Traces: traces}
}

func render(t testing.TB, r *result.Report) []byte {
	t.Helper()
	var html bytes.Buffer
	if err := page.Write(&html, r); err != nil {
		t.Fatal(err)
	}
	return html.Bytes()
}

// wrongSource fails step 7 of videoTest, and returns the frame at fault.
func wrongSource(t testing.TB) (*result.Trace, int) {
	s := scenario.Flow(videoTest)
	ack := s.Get("Transmission Control Ack").Set(scenario.Source(2))
	return judge(t, "wrong-source.pcapng", s.Bytes(), videoTest), ack.Frame()
}

// threeCalls has two calls of one UE and one of another. The UE talks without permission in the last two.
func threeCalls(t testing.TB) *result.Trace {
	s := scenario.New()
	for i, ue := range []*scenario.UE{s.UE, s.UE, s.AddUE()} {
		call := ue.Call(scenario.MCPTT)
		call.Turn(time.Second)
		if i > 0 {
			s.Wait(2 * time.Second)
			call.UE.Talk(2 * time.Second)
		}
		call.UE.HangUp()
	}
	s.Idle()
	return judge(t, "field.pcapng", s.Bytes())
}

// manyCalls has a call of 23 messages and 3 bursts for each UE. In the last, the UE talks without permission.
func manyCalls(t testing.TB, calls int) *result.Trace {
	s := scenario.New()
	for i := range calls {
		ue := s.UE
		if i > 0 {
			ue = s.AddUE()
		}
		call := ue.Call(scenario.MCPTT)
		for range 3 {
			call.Turn(60 * time.Millisecond)
		}
		call.SS.Send(scenario.FloorTaken)
		call.SS.Send(scenario.FloorIdle)
		if i == calls-1 {
			s.Wait(2 * time.Second)
			call.UE.Talk(2 * time.Second)
		}
		call.UE.HangUp()
	}
	return judge(t, "day.pcapng", s.Bytes())
}

func audit(t testing.TB) *result.Report {
	failed, _ := wrongSource(t)
	r := report(judge(t, "clean.pcapng", scenario.Flow(videoTest).Bytes(), videoTest), failed, threeCalls(t))
	r.Refused = []result.Refusal{{File: "notes.txt", Reason: "not a capture"}}
	r.Claims = []result.Claim{{
		File: "wrong-source.pcapng", TestCase: videoTest, Claimed: result.Pass, Found: result.Fail,
		Standing: result.Contradicted, Reason: "step 7 fails",
	}}
	return r
}
