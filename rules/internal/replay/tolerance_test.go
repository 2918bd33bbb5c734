package replay

import (
	"slices"
	"testing"
	"time"

	"mccheck/decode/trace"
	sc "mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules/settings"
)

// legal holds flows that look like faults and are none.
var legal = []struct {
	name string
	in   []dialect
	play func(*stage)
}{
	{"the Ack keeps the ack bit", onlyPTT, func(s *stage) {
		s.talking()
		s.Get("Floor Ack").Set(sc.MessageType(17))
	}},
	{"the Ack comes after the first media", both, func(s *stage) {
		c := s.call()
		c.Ask()
		c.SS.Send(s.grant).AskAck()
		c.UE.Talk(time.Second)
		c.UE.Ack()
	}},
	{"the first grant is lost on its way", both, func(s *stage) {
		c := s.call()
		c.Ask()
		c.SS.Send(s.grant).AskAck()
		s.Wait(time.Second)
		c.Grant()
		c.UE.Talk(burst)
	}},
	{"two messages, then their two Acks", onlyPTT, func(s *stage) {
		c := s.call()
		c.SS.Send(sc.FloorIdle).AskAck()
		c.SS.Send(sc.FloorTaken).AskAck()
		c.UE.Ack().Set(sc.MessageType(5))
		c.UE.Ack()
	}},
	{"a request crosses Floor Idle", onlyPTT, func(s *stage) {
		c := s.call()
		c.SS.Send(sc.FloorIdle).AskAck()
		c.Ask()
		c.SS.Send(sc.FloorIdle).AskAck()
		c.Grant()
	}},
	{"a release crosses the deny", both, func(s *stage) {
		c := s.call()
		c.Ask()
		c.SS.Send(s.deny).AskAck()
		c.UE.Send(s.release)
		c.SS.Send(s.released)
	}},
	{"a retry crosses the grant", both, func(s *stage) {
		c := s.call()
		c.Ask()
		s.Wait(time.Second)
		c.SS.Send(s.grant)
		c.Ask()
		c.SS.Send(s.grant)
		c.UE.Talk(burst)
	}},
	{"both ends ask for the end", onlyVideo, func(s *stage) {
		c := s.talking()
		c.SS.Send(sc.TransmissionEndRequest)
		c.UE.Send(sc.TransmissionEndRequest)
		c.SS.Send(sc.TransmissionEndResponse)
	}},
	{"each copy of an end request is answered", onlyVideo, func(s *stage) {
		c := s.talking()
		c.SS.Send(sc.TransmissionEndRequest)
		c.SS.Send(sc.TransmissionEndRequest)
		c.UE.Send(sc.TransmissionEndResponse)
		c.UE.Send(sc.TransmissionEndResponse)
	}},
	{"a BYE crosses the revoke", both, func(s *stage) {
		c := s.talking()
		c.SS.Send(s.revoke)
		c.UE.HangUp()
	}},
	{"a BYE overtakes the release", both, func(s *stage) {
		c := s.talking()
		c.UE.HangUp()
		c.UE.Send(s.release)
		c.SS.Send(s.released).AskAck()
	}},
	{"the server's first BYE is lost on its way", both, func(s *stage) {
		c := s.talking()
		bye := c.SS.Request("BYE")
		c.UE.Talk(1500 * ms)
		bye.Respond(200)
	}},
	{"grant, Ack and media overtake the 200", both, func(s *stage) {
		c := s.UE.Dial(s.service, sc.ImplicitRequest)
		c.Grant()
		c.UE.Talk(time.Second)
		c.Accept()
	}},
	{"media overtakes the grant in the 200", both, func(s *stage) {
		c := s.UE.Dial(s.service, sc.ImplicitGrant)
		c.UE.Talk(burst)
		c.Accept()
	}},
	{"the grant overtakes the 200 to an upgrade", both, func(s *stage) {
		c := s.call()
		c.UE.Reinvite(sc.Emergency, sc.ImplicitRequest)
		c.Grant()
		c.Accept()
		c.UE.Talk(burst)
	}},
	{"Floor Taken comes before the UE has answered", onlyPTT, func(s *stage) {
		c := s.UE.Ring()
		c.SS.Send(sc.FloorTaken).AskAck()
		c.Accept()
	}},
	{"a grant in the answer to a REFER", onlyPTT, func(s *stage) {
		c := s.UE.PreEstablish()
		c.Join(sc.ImplicitRequest)
		s.Get("200 REFER").Replace("mc_implicit_request", "mc_implicit_request;mc_granted")
		c.UE.Talk(time.Second)
	}},
	{"a session that was set up before the capture", onlyPTT, func(s *stage) {
		c := s.UE.PreEstablish()
		c.Join(sc.ImplicitRequest)
		c.Grant()
		c.UE.Talk(time.Second)
		c.Leave()
		s.StartAt("REFER")
	}},
	{"the session is released under its call", onlyPTT, func(s *stage) {
		c := s.UE.PreEstablish()
		c.Joined()
		c.Ask()
		c.UE.HangUp()
	}},
	{"a Connect is refused", onlyPTT, func(s *stage) {
		s.UE.PreEstablish().Joined()
		s.Get("Acknowledge").Set(sc.ReasonCode(1))
	}},
	{"no floor control", both, func(s *stage) { s.call(sc.Private, sc.NoFloorControl).UE.Talk(time.Second) }},
	{"the originator of a broadcast talks at once", both, func(s *stage) { s.call(sc.Broadcast).UE.Talk(time.Second) }},
	{"no priority is negotiated", both, func(s *stage) {
		c := s.call(sc.MaxPriority(0))
		c.Ask().Set(sc.FloorPriority(200))
		c.Grant()
	}},
	{"the user asks again after the retries", both, func(s *stage) {
		c := s.call()
		s.repeat(s.request, 3, time.Second)
		s.Wait(2 * time.Second)
		c.Ask()
		c.Grant()
	}},
	{"dual floor", onlyPTT, func(s *stage) {
		c := s.talking()
		dual := sc.Indicator(sc.BitNormal | sc.BitDualFloor)
		c.SS.Send(sc.FloorTaken, dual)
		c.UE.Talk(time.Second)
		c.SS.Send(sc.FloorIdle, dual).AskAck()
		c.UE.Ack().Set(sc.MessageType(1))
		c.UE.Talk(time.Second)
		c.Release()
	}},
	{"multi-talker", onlyPTT, func(s *stage) {
		c := s.talking()
		c.SS.Send(sc.FloorTaken, sc.Indicator(sc.BitNormal|sc.BitMultiTalker))
		c.UE.Talk(time.Second)
		c.UE.Send(sc.FloorRelease)
		c.SS.Send(sc.FloorReleaseMultiTalker)
		c.Turn(burst)
	}},
	{"a grant from the queue is not taken", onlyPTT, func(s *stage) {
		c := s.call()
		c.Ask()
		c.SS.Send(s.queued)
		c.Grant()
		s.Wait(2 * time.Second)
		c.Release()
	}},
	{"an old sequence number", onlyPTT, func(s *stage) {
		c := s.call()
		c.SS.Send(sc.FloorTaken, sc.U16(sc.FieldSequenceNumber, 9))
		c.SS.Send(sc.FloorIdle, sc.U16(sc.FieldSequenceNumber, 8)).AskAck()
	}},
	{"two transmitters", onlyVideo, func(s *stage) {
		c := s.receiving()
		other := []sc.Field{sc.Text(sc.FieldGrantedParty, "sip:other@"+sc.Domain), sc.SSRC(sc.FieldSSRC, 5), sc.SSRC(sc.FieldVideoSSRC, 6)}
		c.SS.Send(sc.MediaTransmissionNotification, append(other, sc.U16(sc.FieldReceptionMode, 0))...)
		c.UE.Send(sc.MediaReceptionEndRequest)
		c.SS.Send(sc.MediaReceptionEndResponse)
		s.Wait(3 * time.Second)
		c.UE.Send(sc.MediaReceptionEndRequest, other...)
		c.SS.Send(sc.MediaReceptionEndResponse, other...)
	}},
	{"one SSRC for audio and video", onlyVideo, func(s *stage) {
		c := s.talking()
		s.Get("Transmission Granted").Remove(sc.FieldVideoSSRC)
		c.UE.Audio(burst).SetSSRC(77)
	}},
	{"the capture starts during a burst", both, func(s *stage) {
		s.talking().Release()
		s.StartAt("RTP")
	}},
	{"the capture starts with an Ack", both, func(s *stage) {
		s.talking().Release()
		s.StartAt(string(s.ackName))
	}},
	{"the capture ends before the Ack", both, func(s *stage) {
		s.talking()
		s.StopAfter(string(s.grant))
		s.cut = true
	}},
	{"the capture ends before the answer", both, func(s *stage) {
		s.call()
		s.repeat(s.request, 3, time.Second)
		s.cut = true
	}},
	{"a hole hides the grant and its Ack", both, func(s *stage) {
		s.talking()
		s.holes = []hole{{"", s.Get(string(s.grant)).Time(), s.Get(string(s.ackName)).Time()}}
		s.Drop(string(s.grant), string(s.ackName))
	}},
	{"a hole hides the Ack", both, func(s *stage) {
		s.talking()
		at := s.Get(string(s.ackName)).Drop().Time()
		s.holes = []hole{{trace.ControlPlane, at, at}}
	}},
	{"a hole in SIP may hide an upgrade", both, func(s *stage) {
		c := s.call()
		s.holes = []hole{{trace.SIPPlane, s.Now() - burst, s.Now() - burst}}
		c.UE.Talk(time.Second)
	}},
	{"the ACK shows the answer to an upgrade", both, func(s *stage) {
		c := s.call()
		c.UE.Modify(sc.Emergency, sc.ImplicitGrant)
		c.UE.Talk(time.Second)
		s.Drop("200 INVITE#2")
	}},
	{"the network doubles the grant", both, func(s *stage) {
		s.talking()
		s.Get(string(s.grant)).Repeat(100 * ms)
	}},
	{"the grant is malformed", both, func(s *stage) {
		s.talking()
		s.Get(string(s.grant)).Cut(3)
	}},
	{"the Ack is cut by the snap length", both, func(s *stage) {
		s.talking()
		s.Get(string(s.ackName)).Snap(8)
	}},
}

func TestLegalVariations(t *testing.T) {
	for _, x := range legal {
		for _, d := range x.in {
			t.Run(string(d.service)+"/"+x.name, func(t *testing.T) {
				s := newStage(d)
				x.play(s)
				if o := s.run(t); len(o.findings) > 0 {
					t.Errorf("findings:%v", o)
				}
			})
		}
	}
}

func TestReadyFlowsConform(t *testing.T) {
	for _, f := range sc.Flows() {
		for name, carriers := range map[string][]carry.Carrier{"clear": nil, "sealed": {carry.SRTCP}} {
			if o := replayAll(read(t, sc.Flow(f.Name).Bytes(carriers...)), settings.Default()); len(o.findings) > 0 {
				t.Errorf("%s, %s:%v", f.Name, name, o)
			}
		}
	}
}

func TestNoErrorWhereverTheCaptureStartsOrStops(t *testing.T) {
	for _, f := range sc.Flows() {
		for _, label := range sc.Flow(f.Name).Labels() {
			for name, s := range map[string]*sc.Scenario{"from": sc.Flow(f.Name).StartAt(label), "to": sc.Flow(f.Name).StopAfter(label)} {
				if o := replayAll(read(t, s.Bytes()), settings.Default()); slices.ContainsFunc(o.findings, isError) {
					t.Errorf("%s %s %s:%v", f.Name, name, label, o)
				}
			}
		}
	}
}

func TestSealedFloorControlIsJudgedBySubtype(t *testing.T) {
	s := newStage(ptt)
	s.talking()
	s.Drop("Floor Ack")
	s.carriers = []carry.Carrier{carry.SRTCP}
	if o := s.run(t); len(o.findings) != 1 || o.findings[0].Rule != ptt.id(ackMissing) {
		t.Errorf("want the missing Ack, got:%v", o)
	}
}
