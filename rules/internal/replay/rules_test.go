package replay

import (
	"slices"
	"strings"
	"testing"
	"time"

	sc "mccheck/internal/scenario"
	"mccheck/rules/result"
)

// fixture is a rule's passing and failing case. With the fault, play returns the message that the one finding cites.
type fixture struct {
	name     string
	rule     rule
	severity result.Severity
	party    result.Party
	in       []dialect
	play     func(s *stage, fault bool) *sc.Message
}

const (
	errs    = result.Error
	warns   = result.Warning
	ue      = result.UE
	network = result.Network
)

var (
	onlyPTT   = []dialect{ptt}
	onlyVideo = []dialect{video}
)

func pick[T any](fault bool, wrong, right T) T {
	if fault {
		return wrong
	}
	return right
}

// omit drops a message for the fault.
func omit(fault bool, m *sc.Message) {
	if fault {
		m.Drop()
	}
}

// extra keeps a message only for the fault.
func extra(fault bool, m *sc.Message) *sc.Message {
	omit(!fault, m)
	return m
}

func fixtures() []fixture {
	return slices.Concat(mediaFixtures, ackFixtures, stateFixtures, requestFixtures)
}

var mediaFixtures = []fixture{
	{"after a deny", mediaPermission, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		c.SS.Send(pick(fault, s.deny, s.grant))
		return c.UE.Talk(burst)
	}},
	{"while queued", mediaPermission, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		c.SS.Send(s.queued)
		omit(fault, c.SS.Send(s.grant))
		return c.UE.Talk(burst)
	}},
	{"before the grant", mediaPermission, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		m := extra(fault, c.UE.Talk(400*ms))
		c.Grant()
		return m
	}},
	{"implicit request not granted", mediaPermission, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		return s.call(pick(fault, sc.ImplicitRefused, sc.ImplicitGrant)).UE.Talk(burst)
	}},
	{"past the grace of a revoke", mediaPermission, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		c.SS.Send(s.revoke)
		m := c.UE.Talk(pick(fault, 700*ms, 400*ms))
		c.Release()
		return m
	}},
	{"past a shorter grace", mediaPermission, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		s.settings.Grace = pick(fault, 100*ms, 500*ms)
		c := s.talking()
		c.Release()
		return c.UE.Talk(300 * ms)
	}},
	{"one stretch across control messages", mediaPermission, errs, ue, onlyPTT, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		first := extra(fault, c.UE.Talk(burst))
		for range 3 {
			c.SS.Send(sc.FloorIdle)
			extra(fault, c.UE.Talk(burst))
		}
		return first
	}},
	{"on through a BYE", mediaPermission, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		at := s.Now()
		m := c.UE.Talk(pick(fault, 1500*ms, burst))
		s.SetClock(at + 50*ms)
		c.SS.HangUp()
		return m
	}},
	{"to another host, on through a revoke and a new grant", mediaPermission, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		c.SS.Send(s.revoke)
		c.Release()
		s.Wait(pick(fault, 3*time.Second, 0))
		c.Ask()
		c.Grant()
		m := c.UE.Talk(burst)
		s.unsplit = true
		return m
	}},
	{"after a Disconnect", mediaPermission, errs, ue, onlyPTT, func(s *stage, fault bool) *sc.Message {
		c := s.UE.PreEstablish()
		c.Join(sc.ImplicitRequest)
		c.Grant()
		c.SS.Send(sc.Disconnect).AskAck()
		c.UE.Ack()
		return c.UE.Talk(pick(fault, time.Second, burst))
	}},
	{"on a session not in use", mediaPermission, errs, ue, onlyPTT, func(s *stage, fault bool) *sc.Message {
		c := s.UE.PreEstablish()
		s.Wait(time.Second)
		return extra(fault, c.UE.Talk(burst))
	}},
	{"two lone packets", mediaPermission, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		return extra(fault, s.call().UE.Talk(2*sc.Gap))
	}},
	{"just before the grant", mediaPermission, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		m := extra(fault, c.UE.Talk(80*ms))
		c.Grant()
		return m
	}},
	{"another SSRC", mediaSSRC, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		c.Grant()
		return c.UE.Talk(burst).SetSSRC(pick(fault, 77, c.UE.SSRC))
	}},
	{"the audio's SSRC on the video", mediaSSRC, warns, ue, onlyVideo, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		c.Grant().Set(sc.SSRC(sc.FieldSSRC, 11), sc.SSRC(sc.FieldVideoSSRC, 22))
		return c.UE.Talk(burst).SetSSRC(pick[uint32](fault, 11, 22))
	}},
}

// wrongField has the UE acknowledge a grant, with a field replaced for the fault.
func wrongField(f sc.Field) func(*stage, bool) *sc.Message {
	return func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		c.SS.Send(s.grant).AskAck()
		if ack := c.UE.Ack(); fault {
			return ack.Set(f)
		}
		return nil
	}
}

// unacknowledged has the server send a message that asks for an Ack.
func unacknowledged(before func(*stage) sc.Control) func(*stage, bool) *sc.Message {
	return func(s *stage, fault bool) *sc.Message {
		kind := before(s)
		m := s.Call.SS.Send(kind).AskAck()
		omit(fault, s.Call.UE.Ack())
		return m
	}
}

var ackFixtures = []fixture{
	{"grant", ackMissing, errs, ue, both, unacknowledged(func(s *stage) sc.Control { s.call().Ask(); return s.grant })},
	{"deny", ackMissing, errs, ue, both, unacknowledged(func(s *stage) sc.Control { s.call().Ask(); return s.deny })},
	{"queue position", ackMissing, errs, ue, both, unacknowledged(func(s *stage) sc.Control { s.call().Ask(); return s.queued })},
	{"release", ackMissing, errs, ue, both, unacknowledged(func(s *stage) sc.Control { s.talking().UE.Send(s.release); return s.released })},
	{"taken", ackMissing, errs, ue, onlyPTT, unacknowledged(func(s *stage) sc.Control { s.call(); return sc.FloorTaken })},
	{"notification", ackMissing, errs, ue, onlyVideo, unacknowledged(func(s *stage) sc.Control { s.call(); return sc.MediaTransmissionNotification })},
	{"grant of a pull", ackMissing, errs, ue, onlyVideo, unacknowledged(func(s *stage) sc.Control { s.UE.Called(sc.VideoPull); return s.grant })},
	{"grant of a broadcast", ackMissing, errs, ue, both, unacknowledged(func(s *stage) sc.Control {
		s.UE.Call(s.service, sc.Broadcast, sc.ImplicitRequest)
		return s.grant
	})},
	{"Disconnect", ackMissing, errs, ue, onlyPTT, unacknowledged(func(s *stage) sc.Control { s.UE.PreEstablish().Join(); return sc.Disconnect })},
	{"no firm rule", ackMissing, warns, ue, onlyVideo, unacknowledged(func(s *stage) sc.Control { s.call(); return sc.TransmissionIdle })},
	{"Connect with no ack bit", ackMissing, errs, ue, onlyPTT, func(s *stage, fault bool) *sc.Message {
		m := s.UE.PreEstablish().Joined().NoAck()
		omit(fault, s.Get("Acknowledge"))
		return m
	}},
	{"grant before the 200", ackMissing, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		m := s.UE.Call(s.service, sc.ImplicitRequest).Grant().MoveBefore("200 INVITE")
		omit(fault, s.Get(string(s.ackName)))
		return m
	}},
	{"the flow goes on and the capture ends", ackMissing, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		s.talking()
		s.cut = true
		omit(fault, s.Get(string(s.ackName)))
		return s.Get(string(s.grant))
	}},
	{"by the server", ackMissing, warns, network, onlyPTT, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		m := c.UE.Send(sc.FloorRelease).AskAck()
		omit(fault, c.SS.Ack())
		c.SS.Send(sc.FloorIdle)
		return m
	}},
	{"wrong", ackSource, errs, ue, both, wrongField(sc.Source(2))},
	{"wrong", ackType, errs, ue, both, wrongField(sc.MessageType(5))},
	{"absent", ackType, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		s.talking()
		if ack := s.Get(string(s.ackName)); fault {
			return ack.Remove(sc.FieldMessageType)
		}
		return nil
	}},
	{"wrong", ackName, warns, ue, onlyVideo, wrongField(sc.Text(sc.FieldMessageName, "MCV2\x00\x00"))},
	{"busy after a REFER", ackReason, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		s.UE.PreEstablish(s.service).Join()
		return s.Get("Acknowledge").Set(sc.ReasonCode(pick[uint16](fault, 1, 0)))
	}},
	{"no ack bit", ackUnasked, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		c.SS.Send(s.deny)
		return extra(fault, c.UE.Ack())
	}},
	{"of another message", ackUnasked, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		c.SS.Send(s.deny)
		return extra(fault, c.UE.Ack().Set(sc.MessageType(25)))
	}},
}

// ignored has the server send a message that the UE must reply to.
func ignored(start func(*stage), kind, reply, after sc.Control, fields ...sc.Field) func(*stage, bool) *sc.Message {
	return func(s *stage, fault bool) *sc.Message {
		start(s)
		m := s.Call.SS.Send(kind, fields...)
		if !fault {
			s.Call.UE.Send(reply)
			s.Call.SS.Send(after)
		}
		return m
	}
}

func talking(s *stage)   { s.talking() }
func receiving(s *stage) { s.receiving() }

var stateFixtures = []fixture{
	{"a second release", notAllowed, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		c.Release()
		s.Wait(3 * time.Second)
		return extra(fault, c.UE.Send(s.release))
	}},
	{"a request with permission", notAllowed, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		return extra(fault, s.talking().Ask())
	}},
	{"a position request outside the queue", notAllowed, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		return extra(fault, s.call().UE.Send(s.askPosition))
	}},
	{"a request after the BYE", notAllowed, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.UE.HangUp()
		s.Wait(pick(fault, time.Second, 0))
		return c.Ask()
	}},
	{"a request on a session not in use", notAllowed, errs, ue, onlyPTT, func(s *stage, fault bool) *sc.Message {
		return extra(fault, s.UE.PreEstablish().Ask())
	}},
	{"a response to nothing", notAllowed, errs, ue, onlyVideo, func(s *stage, fault bool) *sc.Message {
		return extra(fault, s.call().UE.Send(sc.TransmissionEndResponse))
	}},
	{"a request that the network may have doubled", notAllowed, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		s.talking()
		return extra(fault, s.Get(string(s.request)).Repeat(110*ms))
	}},
	{"a request while the release is not answered", notAllowed, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		c.UE.Send(s.release)
		omit(fault, c.SS.Send(s.released))
		s.Wait(600 * ms)
		m := c.Ask()
		c.Grant()
		return m
	}},
	{"a retry after the answer", notAllowed, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		omit(!fault, c.SS.Send(s.grant).AskAck())
		s.Wait(time.Second)
		m := c.Ask()
		c.Grant()
		return m
	}},
	{"a grant that nobody asked for", noProcedure, warns, network, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		omit(fault, c.Ask())
		m := c.SS.Send(s.grant)
		c.UE.Talk(burst)
		c.Release()
		return m
	}},
	{"on a session not in use", noProcedure, warns, network, onlyPTT, func(s *stage, fault bool) *sc.Message {
		return extra(fault, s.UE.PreEstablish().SS.Send(sc.FloorIdle))
	}},
	{"revoke", replyMissing, errs, ue, onlyPTT, ignored(talking, sc.FloorRevoke, sc.FloorRelease, sc.FloorIdle)},
	{"revoke", replyMissing, errs, ue, onlyVideo, ignored(talking, sc.TransmissionRevoked, sc.TransmissionEndRequest, sc.TransmissionEndResponse)},
	{"revoke into the queue", replyMissing, errs, ue, onlyVideo, ignored(talking, sc.TransmissionRevoked, sc.QueuePositionRequest, sc.QueuePositionInfo, sc.Cause(7))},
	{"end request", replyMissing, errs, ue, onlyVideo, ignored(talking, sc.TransmissionEndRequest, sc.TransmissionEndResponse, sc.TransmissionIdle)},
	{"reception end request", replyMissing, errs, ue, onlyVideo, ignored(receiving, sc.MediaReceptionEndRequest, sc.MediaReceptionEndResponse, sc.TransmissionIdle)},
	{"override", replyMissing, errs, ue, onlyVideo, ignored(receiving, sc.MediaReceptionOverrideNotification, sc.MediaReceptionEndRequest, sc.MediaReceptionEndResponse)},
	{"the server has the reply", replyMissing, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		m := c.SS.Send(s.revoke)
		omit(fault, c.UE.Send(s.release))
		c.SS.Send(s.released)
		return m
	}},
	{"an Ack shows the grant", notCaptured, warns, result.Capture, both, func(s *stage, fault bool) *sc.Message {
		s.talking().Release()
		omit(fault, s.Get(string(s.grant)))
		return s.Get(string(s.ackName))
	}},
	{"both sides act as if there were a grant", notCaptured, warns, result.Capture, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.Ask()
		omit(fault, c.SS.Send(s.grant))
		m := c.UE.Talk(12 * time.Second)
		c.Release()
		return m
	}},
	{"an Acknowledge shows the Connect", notCaptured, warns, result.Capture, onlyPTT, func(s *stage, fault bool) *sc.Message {
		c := s.UE.PreEstablish()
		omit(fault, c.Joined())
		c.Turn(burst)
		return s.Get("Acknowledge")
	}},
	{"one direction only", notCaptured, warns, result.Capture, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		m := c.Ask()
		omit(fault, c.SS.Send(s.grant))
		c.UE.Talk(time.Second)
		c.UE.Send(s.release)
		omit(fault, c.SS.Send(s.released))
		return m
	}},
	{"imminent peril in an emergency", priorityChange, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		return s.call(pick(fault, sc.Emergency, sc.Normal)).UE.Modify(sc.ImminentPeril)
	}},
}

var requestFixtures = []fixture{
	{"above mc_priority", requestPriority, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		m := c.Ask().Set(sc.FloorPriority(pick[byte](fault, 6, 5)))
		c.Grant()
		return m
	}},
	{"above that of the session", requestPriority, errs, ue, onlyPTT, func(s *stage, fault bool) *sc.Message {
		c := s.UE.PreEstablish()
		c.Joined()
		m := c.Ask().Set(sc.FloorPriority(pick[byte](fault, 6, 5)))
		c.Grant()
		return m
	}},
	{"above that of a re-INVITE", requestPriority, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.UE.Modify(sc.Emergency, sc.MaxPriority(9))
		s.Wait(time.Second)
		m := c.Ask().Set(sc.FloorPriority(pick[byte](fault, 10, 9)))
		c.Grant()
		return m
	}},
	{"above mc_reception_priority", requestPriority, errs, ue, onlyVideo, func(s *stage, fault bool) *sc.Message {
		s.receiving()
		s.Get("200 INVITE").Replace("mc_priority=5", "mc_reception_priority=2")
		return s.Get("Receive Media Request").Set(sc.U8(sc.FieldReceptionPriority, pick[byte](fault, 3, 2)))
	}},
	{"normal after an upgrade", requestIndicator, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		c.UE.Modify(sc.Emergency)
		s.Wait(time.Second)
		m := c.Ask().Set(sc.Indicator(pick(fault, sc.BitNormal, sc.BitEmergency)))
		c.Grant()
		return m
	}},
	{"request", requestUnanswered, errs, network, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		m := s.repeat(s.request, 3, time.Second)
		omit(fault, c.SS.Send(s.deny))
		return m
	}},
	{"answered after the guard time", requestUnanswered, errs, network, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		m := c.Ask()
		s.Wait(pick(fault, 11*time.Second, 9*time.Second))
		c.SS.Send(s.deny)
		return m
	}},
	{"implicit request", requestUnanswered, errs, network, both, func(s *stage, fault bool) *sc.Message {
		c := s.call(sc.ImplicitRequest)
		omit(fault, c.SS.Send(s.grant))
		return c.Invite
	}},
	{"release", requestUnanswered, errs, network, both, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		m := s.repeat(s.release, 3, time.Second)
		omit(fault, c.SS.Send(s.released))
		return m
	}},
	{"request to receive", requestUnanswered, errs, network, onlyVideo, func(s *stage, fault bool) *sc.Message {
		s.receiving()
		omit(fault, s.Get("Receive Media Response"))
		omit(fault, s.Get("RTP"))
		return s.Get("Receive Media Request")
	}},
	{"the call ends first", requestUnanswered, warns, network, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		m := c.Ask()
		s.Wait(pick(fault, 2*time.Second, 0))
		c.UE.HangUp()
		return m
	}},
	{"past a configured counter", retryCount, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		s.configure(s.releaseTimer, 0, 2)
		c := s.talking()
		m := s.repeat(s.release, pick(fault, 3, 2), time.Second)
		c.SS.Send(s.released)
		return m
	}},
	{"past the default counter", retryCount, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		c := s.call()
		m := s.repeat(s.request, pick(fault, 4, 3), time.Second)
		c.SS.Send(s.deny)
		return m
	}},
	{"too soon", retryTimer, errs, ue, both, func(s *stage, fault bool) *sc.Message {
		s.configure(s.requestTimer, 2*time.Second, 0)
		c := s.call()
		m := s.repeat(s.request, 2, pick(fault, time.Second, 2050*ms))
		c.SS.Send(s.deny)
		return m
	}},
	{"too late", retryTimer, warns, ue, both, func(s *stage, fault bool) *sc.Message {
		s.configure(s.releaseTimer, time.Second, 0)
		c := s.talking()
		m := s.repeat(s.release, 2, pick(fault, 2*time.Second, time.Second))
		c.SS.Send(s.released)
		return m
	}},
	{"for over 6 s", retryTimer, errs, ue, onlyPTT, func(s *stage, fault bool) *sc.Message {
		c := s.talking()
		m := s.repeat(s.release, 3, pick(fault, 4*time.Second, 2*time.Second))
		c.SS.Send(s.released)
		return m
	}},
}

func TestFixtures(t *testing.T) {
	for _, x := range fixtures() {
		for _, d := range x.in {
			t.Run(string(d.id(x.rule))+"/"+x.name, func(t *testing.T) {
				s := newStage(d)
				x.play(s, false)
				if o := s.run(t); len(o.findings) > 0 {
					t.Errorf("findings without the fault:%v", o)
				}
				s = newStage(d)
				m := x.play(s, true)
				o := s.run(t)
				if len(o.findings) != 1 {
					t.Fatalf("want one finding, got:%v", o)
				}
				f := o.findings[0]
				if f.Rule != d.id(x.rule) || f.Severity != x.severity || f.Party != x.party || !cites(f.Frames, m) || f.Clause == "" {
					t.Errorf("want %s of the %s at %v, got:%v", x.severity, x.party, m.Frames(), o)
				}
			})
		}
	}
}

func TestEveryRuleHasAFixtureAtItsSeverity(t *testing.T) {
	covered := map[result.RuleID][]result.Severity{}
	for _, x := range fixtures() {
		for _, d := range x.in {
			covered[d.id(x.rule)] = append(covered[d.id(x.rule)], x.severity)
		}
	}
	for _, r := range Rules() {
		if !slices.Contains(covered[r.ID], r.Severity) {
			t.Errorf("%s has no fixture that gives a %s", r.ID, r.Severity)
		}
		if r.Severity == errs && r.Basis != result.Quoted && r.Basis != result.Corroborated {
			t.Errorf("%s is an error on a weak basis", r.ID)
		}
		if !strings.HasSuffix(r.Summary, ".") || r.Clause == "" {
			t.Errorf("%s lacks a summary or a clause", r.ID)
		}
	}
}

func TestAckFindingsLocateTheirProof(t *testing.T) {
	s := newStage(video)
	ack := wrongField(sc.Source(2))(s, true)
	f := s.run(t).findings[0]
	if len(f.Frames) != 1 || !cites(f.Frames, ack) || !cites(f.Related, s.Get("Transmission Granted")) || f.Field != "control.source" ||
		f.Clause != "TS 24.581 6.2.4.4.6" || f.Expected != "0 (participant)" || f.Actual != "2 (controlling function)" {
		t.Errorf("wrong Ack: %+v", f)
	}
	s = newStage(ptt)
	s.talking()
	s.Drop("Floor Ack")
	if f := s.run(t).findings[0]; f.Absent != "Floor Ack" || !cites(f.Frames, s.Get("Floor Granted")) {
		t.Errorf("missing Ack: %+v", f)
	}
}
