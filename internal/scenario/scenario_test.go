package scenario_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"mccheck/internal/scenario"
)

func TestOrderEdits(t *testing.T) {
	for want, edit := range map[string]func(*scenario.Scenario){
		"INVITE,200 INVITE,ACK,idle":                     func(s *scenario.Scenario) { s.Drop("100 INVITE") },
		"INVITE,100 INVITE,idle":                         func(s *scenario.Scenario) { s.SilentFrom("200 INVITE") },
		"INVITE,100 INVITE,403 INVITE,ACK#2":             func(s *scenario.Scenario) { s.StopAfter("100 INVITE").Call.Reject(403) },
		"ACK,idle":                                       func(s *scenario.Scenario) { s.StartAt("ACK") },
		"INVITE,200 INVITE,ACK,100 INVITE,idle":          func(s *scenario.Scenario) { s.Get("100 INVITE").Delay(time.Second) },
		"INVITE,100 INVITE,200 INVITE,ACK,INVITE#2,idle": func(s *scenario.Scenario) { s.Get("INVITE").Repeat(time.Second) },
		"INVITE,100 INVITE,ACK,200 INVITE,idle":          func(s *scenario.Scenario) { s.Get("ACK").MoveBefore("200 INVITE") },
		"INVITE,Floor Idle,100 INVITE,200 INVITE,ACK,idle": func(s *scenario.Scenario) {
			s.Call.SS.Send(scenario.FloorIdle).MoveAfter("INVITE")
		},
	} {
		s := scenario.New()
		s.UE.Call()
		s.Idle()
		edit(s)
		equal(t, "labels", strings.Join(s.Labels(), ","), want)
	}
}

func TestPostponeMovesWhatFollows(t *testing.T) {
	s := scenario.New()
	s.UE.Call()
	s.Get("200 INVITE").Postpone(time.Second)
	got := []time.Duration{s.Get("100 INVITE").Time(), s.Get("ACK").Time(), s.Now()}
	equal(t, "times", got, []time.Duration{scenario.Gap, time.Second + 3*scenario.Gap, time.Second + 4*scenario.Gap})
}

func TestBurstsInterleave(t *testing.T) {
	s := scenario.New()
	a, b := s.UE.Call(), s.AddUE().Called()
	start := s.Now()
	first := a.UE.Talk(60 * time.Millisecond)
	s.SetClock(start + time.Millisecond)
	second := b.SS.Talk(40 * time.Millisecond)
	s.SetClock(start + 30*time.Millisecond)
	revoke := a.SS.Send(scenario.FloorRevoke)
	s.Bytes()
	equal(t, "frames", [][]int{first.Frames(), second.Frames(), revoke.Frames()}, [][]int{{8, 10, 13}, {9, 11}, {12}})
}

func TestAMistakePanics(t *testing.T) {
	for want, mistake := range map[string]func(*scenario.Scenario){
		`labelled "Nothing"`:  func(s *scenario.Scenario) { s.Get("Nothing") },
		`named "6.1.1.5"`:     func(*scenario.Scenario) { scenario.Flow("6.1.1.5") },
		"no header Subject":   func(s *scenario.Scenario) { s.Get("BYE").RemoveHeader("Subject") },
		`body has no "x=y"`:   func(s *scenario.Scenario) { s.Get("INVITE").Replace("x=y", "") },
		`head has no "x=y"`:   func(s *scenario.Scenario) { s.Get("INVITE").ReplaceInHead("x=y", "") },
		`no line with "x=y"`:  func(s *scenario.Scenario) { s.Get("INVITE").RemoveLine("x=y") },
		`no part of type "?"`: func(s *scenario.Scenario) { s.Get("INVITE").RemovePart("?") },
		"no field 10":         func(s *scenario.Scenario) { s.Get("Floor Idle").Remove(scenario.FieldSource) },
		"this edit needs":     func(s *scenario.Scenario) { s.Get("INVITE").AskAck() },
		"no request":          func(s *scenario.Scenario) { s.Get("200 BYE").Respond(200) },
		"no frame":            func(s *scenario.Scenario) { s.Get("BYE").Frame() },
	} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("panic: %s", got)
				}
			}()
			mistake(scenario.Flow("field"))
		})
	}
}
