package replay

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/control"
	sc "mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

func isError(f result.Finding) bool { return f.Severity == result.Error }

func history(o outcome, m result.Machine) []string {
	var lines []string
	for _, t := range o.Transitions {
		if t.Machine == m {
			lines = append(lines, fmt.Sprintf("%s: %s", t.Event, t.To))
		}
	}
	return lines
}

func TestTransitions(t *testing.T) {
	for _, x := range []struct {
		flow    string
		machine result.Machine
		want    []string
	}{
		{"field", result.FloorMachine, []string{
			"call set up: [U: has no permission]",
			"user presses PTT: [U: pending Request]", "Floor Granted: [U: has permission]",
			"user releases PTT: [U: pending Release]", "Floor Idle: [U: has no permission]",
			"user presses PTT: [U: pending Request]", "Floor Deny: [U: has no permission]",
			"user presses PTT: [U: pending Request]", "Floor Queue Position Info: [U: queued]",
			"user takes the grant: [U: has permission]", "Floor Revoke: [U: pending Release]", "Floor Taken: [U: has no permission]",
			"call release begins: [Releasing]", "call released: [Start-stop]",
		}},
		{"field/emergency", result.PriorityMachine, []string{"emergency indicated: [emergency]", "emergency cancelled: [normal]"}},
		{"field/pre-established", result.SessionMachine, []string{
			"session set up: [U: Pre-established session not in use]", "session released: [Start-stop]",
			"Connect: [U: Pre-established session in use]", "Disconnect: [U: Pre-established session not in use]",
		}},
		{"5.3B.11/granted-in-sdp", result.TransmissionMachine, []string{
			"call set up: [U: has no permission to transmit]", "implicit request in a re-INVITE: [U: pending request to transmit]",
			"grant in the SDP answer: [U: has permission to transmit]", "user ends the transmission: [U: pending end of transmission]",
			"Transmission End Response: [U: has no permission to transmit]", "call release begins: [Call releasing]", "call released: [Start-stop]",
		}},
		{"5.3B.10", result.ReceptionMachine, []string{
			"call set up: [U: reception controller]", "user asks to receive: [U: pending request to receive]",
			"Receive Media Response: [U: has permission to receive]", "Media Reception End Request: [U: terminated]",
			"call release begins: [Call releasing]", "call released: [Start-stop]",
		}},
	} {
		o := replayAll(read(t, sc.Flow(x.flow).Bytes()), settings.Default())
		if diff := cmp.Diff(x.want, history(o, x.machine)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", x.flow, diff)
		}
	}
}

func TestTwoReadingsAreBothCarried(t *testing.T) {
	s := newStage(ptt)
	c := s.call()
	c.Ask()
	c.SS.Send(sc.FloorTaken)
	got := s.run(t).Transitions
	if last := got[len(got)-1].To; !slices.Equal(last, []result.State{"U: has no permission", "U: pending Request"}) {
		t.Errorf("after Floor Taken: %q", last)
	}
}

func TestGrantTimes(t *testing.T) {
	s := newStage(ptt)
	c := s.call(sc.ImplicitGrant)
	c.Release()
	c.Ask()
	c.SS.Send(sc.FloorDeny)
	s.repeat(sc.FloorRequest, 2, time.Second)
	c.Grant()
	c.Grant()
	c.Release()
	c.Ask()
	c.SS.Send(sc.FloorQueuePositionInfo)
	s.Wait(8 * time.Second)
	c.Grant()
	if got, want := s.run(t).GrantTimes, []time.Duration{40 * ms, 1020 * ms, 8040 * ms}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// TestAnyOrderOfMessages sends messages at random from either side, which no state can follow.
func TestAnyOrderOfMessages(t *testing.T) {
	definitions := control.Definitions()
	for seed := range uint64(200) {
		rng, s := rand.New(rand.NewPCG(seed, 4)), newStage(both[seed%2])
		c := [...]func(...sc.Option) *sc.Call{s.UE.Call, s.UE.Called, s.UE.Dial, s.UE.PreEstablish}[rng.IntN(4)](s.service)
		for range 60 {
			side := pick(rng.IntN(2) == 0, c.UE, c.SS)
			switch n := rng.IntN(100); {
			case n == 0:
				side.HangUp()
			case n < 3:
				c.Refer().Respond(pick(n == 1, 200, 403))
			case n < 6:
				side.Modify(sc.Priority(rng.IntN(3)), sc.ImplicitGrant)
			case n < 16:
				side.Talk(burst)
			case n < 24:
				s.Wait(time.Duration(rng.IntN(3000)) * ms)
			default:
				if m := side.Send(sc.Control(definitions[rng.IntN(len(definitions))].Type)); n%3 == 0 {
					m.AskAck()
				}
			}
		}
		if labels := s.Labels(); seed%3 == 0 {
			s.StartAt(labels[rng.IntN(10)])
		}
		if seed%5 == 0 {
			s.carriers = []carry.Carrier{carry.SRTCP}
		}
		s.Idle()
		tr := read(t, s.Bytes(s.carriers...))
		for _, call := range tr.Calls {
			r, findings := Call(check.Env{Settings: s.settings, End: tr.End}, call)
			if !slices.IsSortedFunc(r.Transitions, func(a, b result.Transition) int { return a.Time.Compare(b.Time) }) {
				t.Errorf("seed %d: transitions out of order", seed)
			}
			for _, f := range findings {
				if f.Rule == "" || len(f.Frames) == 0 || f.Frames[0].Number == 0 {
					t.Errorf("seed %d: incomplete finding %+v", seed, f)
				}
			}
		}
	}
}
