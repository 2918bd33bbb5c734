package replay

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"mccheck/decode"
	"mccheck/decode/trace"
	sc "mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

const (
	ms    = time.Millisecond
	burst = 200 * ms
)

// dialect names the messages that the two services have in common.
type dialect struct {
	service                                 sc.Service
	request, grant, deny, revoke, queued    sc.Control
	release, released, askPosition, ackName sc.Control
	requestTimer, releaseTimer              settings.Timer
}

var (
	ptt = dialect{
		sc.MCPTT, sc.FloorRequest, sc.FloorGranted, sc.FloorDeny, sc.FloorRevoke, sc.FloorQueuePositionInfo,
		sc.FloorRelease, sc.FloorIdle, sc.FloorQueuePositionRequest, sc.FloorAck, settings.T101, settings.T100,
	}
	video = dialect{
		sc.MCVideo, sc.TransmissionRequest, sc.TransmissionGranted, sc.TransmissionRejected, sc.TransmissionRevoked, sc.QueuePositionInfo,
		sc.TransmissionEndRequest, sc.TransmissionEndResponse, sc.QueuePositionRequest, sc.TransmissionControlAck, settings.T100, settings.T101,
	}
	both = []dialect{ptt, video}
)

func (d dialect) id(r rule) result.RuleID {
	return result.RuleID(strings.ToLower(string(d.service)) + "." + string(r))
}

// stage is a scenario with the settings that it is judged by.
type stage struct {
	*sc.Scenario
	dialect
	settings settings.Settings
	carriers []carry.Carrier
	// holes are added to the UE's.
	holes []hole
	// unsplit joins the bursts into one, as when control messages go to another host than the media.
	unsplit bool
	// cut means that the capture ends with the last message.
	cut bool
}

type hole struct {
	plane    trace.Plane
	from, to time.Duration
}

func newStage(d dialect) *stage {
	return &stage{Scenario: sc.New(), dialect: d, settings: settings.Default()}
}

// call sets up a call and lets the grace pass.
func (s *stage) call(opts ...sc.Option) *sc.Call {
	c := s.UE.Call(append(opts, s.service)...)
	s.Wait(time.Second)
	return c
}

// talking sets up a call in which the UE has permission.
func (s *stage) talking() *sc.Call {
	c := s.call()
	c.Ask()
	c.Grant()
	c.UE.Talk(time.Second)
	return c
}

// receiving sets up an MCVideo call in which the UE receives a transmitter.
func (s *stage) receiving() *sc.Call {
	c := s.call()
	c.SS.Send(sc.MediaTransmissionNotification)
	c.UE.Send(sc.ReceiveMediaRequest)
	c.SS.Send(sc.ReceiveMediaResponse)
	c.SS.Talk(time.Second)
	return c
}

// repeat has the UE send a message n times at an interval, and returns the last.
func (s *stage) repeat(kind sc.Control, n int, every time.Duration) *sc.Message {
	m := s.Call.UE.Send(kind)
	for range n - 1 {
		s.Wait(every - sc.Gap)
		m = s.Call.UE.Send(kind)
	}
	return m
}

func (s *stage) configure(timer settings.Timer, value time.Duration, counter int) {
	s.settings.Services = map[trace.Service]settings.Service{trace.Service(strings.ToLower(string(s.service))): {
		Timers: map[settings.Timer]time.Duration{timer: value}, Counters: map[settings.Timer]int{timer: counter},
	}}
}

func read(tb testing.TB, capture []byte) *trace.Trace {
	tb.Helper()
	t, err := decode.Read(tb.Context(), decode.Options{}, decode.Source{Name: "test", Reader: bytes.NewReader(capture)})
	if err != nil {
		tb.Fatal(err)
	}
	return t
}

// outcome is the replay of every call of a capture.
type outcome struct {
	Replay
	findings []result.Finding
}

func (s *stage) run(tb testing.TB) outcome {
	tb.Helper()
	if !s.cut {
		s.Idle()
	}
	t := read(tb, s.Bytes(s.carriers...))
	if len(t.Calls) == 0 {
		tb.Fatal("the capture has no call")
	}
	if c := t.Calls[0]; s.unsplit {
		first, last := c.Bursts[0], c.Bursts[len(c.Bursts)-1]
		first.Last, first.End, c.Bursts = last.Last, last.End, c.Bursts[:1]
	}
	for _, h := range s.holes {
		t.UEs[0].Holes = append(t.UEs[0].Holes, trace.Hole{Plane: h.plane, Start: t.Start.Add(h.from), End: t.Start.Add(h.to)})
	}
	return replayAll(t, s.settings)
}

func replayAll(t *trace.Trace, with settings.Settings) outcome {
	var o outcome
	for _, c := range t.Calls {
		r, findings := Call(check.Env{Settings: with, End: t.End}, c)
		o.Transitions = append(o.Transitions, r.Transitions...)
		o.GrantTimes = append(o.GrantTimes, r.GrantTimes...)
		o.findings = append(o.findings, findings...)
	}
	return o
}

func (o outcome) String() string {
	var b strings.Builder
	for _, f := range o.findings {
		fmt.Fprintf(&b, "\n%s %s %s %v: %s (%s; %s)", f.Severity, f.Party, f.Rule, f.Frames, f.Message, f.Expected, f.Actual)
	}
	return b.String()
}

func cites(frames []trace.Frame, m *sc.Message) bool {
	return slices.ContainsFunc(frames, func(f trace.Frame) bool { return slices.Contains(m.Frames(), f.Number) })
}
