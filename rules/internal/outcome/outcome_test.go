package outcome_test

import (
	"bytes"
	"testing"
	"time"

	"mccheck/decode"
	sc "mccheck/internal/scenario"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/outcome"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

func TestOf(t *testing.T) {
	for _, tc := range []struct {
		name    string
		flow    func(*sc.Scenario)
		outcome result.Outcome
		detail  string
		// gaps is the set-up time, in gaps between messages.
		gaps time.Duration
	}{
		{"UE hangs up", func(s *sc.Scenario) { s.UE.Call().UE.HangUp() }, result.Completed, "released by the UE", 2},
		{"server hangs up", func(s *sc.Scenario) { s.UE.Called().SS.HangUp() }, result.Completed, "released by the network", 1},
		{"only the 200 to the BYE", func(s *sc.Scenario) { s.UE.Called().SS.HangUp().Miss() }, result.Completed, "released by the network", 1},
		{"goes on", func(s *sc.Scenario) { s.UE.Call() }, result.Ongoing, "", 2},
		{"upgrade refused", func(s *sc.Scenario) { s.UE.Call().UE.Reinvite(sc.Emergency); s.Call.Reject(403) }, result.Ongoing, "", 2},
		{"200 not captured", func(s *sc.Scenario) { s.UE.Call(); s.Get("200 INVITE").Miss() }, result.Ongoing, "", 0},
		{"starts in mid-call", func(s *sc.Scenario) { s.UE.Call().Turn(sc.Gap); s.StartAt("Floor Request") }, result.Ongoing, "", 0},
		{"rejected", func(s *sc.Scenario) { s.UE.Ring().Reject(488) }, result.Rejected, "488 Not Acceptable Here", 0},
		{"cancelled", func(s *sc.Scenario) { s.UE.Dial().Invite.Respond(100); s.Call.Cancel() }, result.Cancelled, "by the UE", 0},
		{"CANCEL unanswered", func(s *sc.Scenario) { s.UE.Ring().Cancel(); s.StopAfter("CANCEL") }, result.Cancelled, "by the network", 0},
		{"silence", func(s *sc.Scenario) { s.UE.Dial(); s.Idle() }, result.Unanswered, "no response", 0},
		{"capture stops", func(s *sc.Scenario) { s.UE.Dial().Invite.Respond(100) }, result.Unanswered, "no final response before the capture ends", 0},
		{"rings", func(s *sc.Scenario) { s.UE.Ring(sc.Private).Invite.Respond(180) }, result.Unanswered, "ringing when the capture ends", 0},

		{"left", func(s *sc.Scenario) { s.UE.PreEstablish().Join(); s.Call.Leave() }, result.Completed, "left by the UE", 2},
		{"left before Connect", func(s *sc.Scenario) { s.UE.PreEstablish().Refer().Respond(200); s.Call.Leave() }, result.Cancelled, "by the UE", 0},
		{"disconnected", func(s *sc.Scenario) { s.UE.PreEstablish().Joined(); s.Call.SS.Send(sc.Disconnect) }, result.Completed, "released by the network", 1},
		{"session released", func(s *sc.Scenario) { s.UE.PreEstablish().Join(); s.Call.UE.HangUp() }, result.Completed, "ended with its pre-established session", 2},
		{"no Connect", func(s *sc.Scenario) { s.UE.PreEstablish().Refer().Respond(200); s.Idle() }, result.Unanswered, "no Connect", 0},
		{"no Acknowledge", func(s *sc.Scenario) { s.UE.PreEstablish().Joined(); s.Drop("Acknowledge").Idle() }, result.Unanswered, "no Acknowledge", 0},
		{"REFER rejected", func(s *sc.Scenario) { s.UE.PreEstablish().Refer().Respond(403) }, result.Rejected, "403 Forbidden", 0},
		{"busy", func(s *sc.Scenario) {
			s.UE.PreEstablish().Joined()
			s.Get("Acknowledge").Set(sc.ReasonCode(1))
		}, result.Rejected, "Acknowledge with Reason Code 1 (busy)", 0},
		{"never connected", func(s *sc.Scenario) {
			s.UE.PreEstablish().Refer().Respond(200)
			s.Call.SS.Send(sc.Disconnect)
		}, result.Rejected, "Disconnect in place of Connect", 0},
	} {
		t.Run(tc.name, func(t *testing.T) {
			s := sc.New()
			tc.flow(s)
			tr, err := decode.Read(t.Context(), decode.Options{}, decode.Source{Name: "test", Reader: bytes.NewReader(s.Bytes())})
			if err != nil || len(tr.Calls) == 0 {
				t.Fatalf("no call: %v", err)
			}
			last := tr.Calls[len(tr.Calls)-1]
			got := outcome.Of(check.Env{Settings: settings.Default(), End: tr.End}, last)
			if got.Call != last || got.Outcome != tc.outcome || got.Detail != tc.detail || got.SetupTime != tc.gaps*sc.Gap {
				t.Errorf("got %s, %q after %v", got.Outcome, got.Detail, got.SetupTime)
			}
		})
	}
}
