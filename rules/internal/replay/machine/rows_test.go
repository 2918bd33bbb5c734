package machine

import (
	"strings"
	"testing"
	"time"

	"mccheck/decode/control"
)

// A case reads "clause | states | event | facts | what the UE sends | next states". It holds in each of
// the states. "=" is no change, and "ack" an acknowledgement on request. The tables are not consulted for it.
var cases = []struct {
	table *Table
	text  string
}{
	{Floor, `
6.2.4.2.2  | Start | call set up | | | NoPerm
6.2.4.2.2  | Start | call set up | Implicit | | PendReq
6.2.4.2.2  | Start | call set up | Broadcast | | NoPerm HasPerm
6.2.4.2.3  | Start | call answered | | | NoPerm
           | Start | call answered | Implicit | | PendReq
           | NoPerm PendRel Queued | implicit request in a re-INVITE | Implicit | | PendReq
6.2.4.3.2  | NoPerm | Floor Idle | | ack | =
6.2.4.3.3  | NoPerm | Floor Taken | | ack | =
6.2.4.3.4  | NoPerm | media received | | | =
6.2.4.3.5  | NoPerm | user presses PTT | | Floor Request | PendReq
6.2.4.3.6  | NoPerm | T103 expires | | | =
6.2.4.3.7  | NoPerm | Floor Release Multi Talker | | | =
6.2.4.3.8  | NoPerm | user stops or resumes the media | | Unicast Media Flow Control | =
6.2.4.3.10 | NoPerm | user revokes another talker | | Floor Revoke Request | =
6.2.4.4.2  | PendReq | Floor Granted | | ack | HasPerm
6.2.4.4.2  | NoPerm PendReq | grant in the SDP answer | | | HasPerm
6.2.4.4.4  | PendReq | Floor Deny | | ack | NoPerm
6.2.4.4.5  | PendReq | T101 expires | | Floor Request | =
6.2.4.4.6  | PendReq | T101 expires for the last time | | | = NoPerm
6.2.4.4.7  | PendReq | media received | | | =
6.2.4.4.8  | PendReq | user releases PTT | | Floor Release | PendRel
6.2.4.4.9  | PendReq | Floor Queue Position Info | | ack | Queued
6.2.4.4.9  | PendReq Queued | Floor Queue Position Info | NotQueued | ack | Queued NoPerm
6.2.4.4.10 | PendReq | Floor Release Multi Talker | | | =
6.2.4.4.11 | PendReq | Floor Taken | | ack | = NoPerm
6.2.4.5.2  | HasPerm | user talks | | RTP | =
6.2.4.5.3  | HasPerm | user releases PTT | | Floor Release | PendRel
6.2.4.5.4  | HasPerm | Floor Revoke | | Floor Release | PendRel
6.2.4.5.5  | HasPerm | Floor Granted | | ack | =
6.2.4.5.6  | HasPerm | media received | | | =
6.2.4.5.7  | HasPerm | Floor Idle | Shared | ack | =
6.2.4.5.8  | HasPerm | Floor Taken | Shared | ack | =
6.2.4.5.9  | HasPerm | Floor Release Multi Talker | | | =
6.2.4.6.2  | PendRel | T100 expires | | Floor Release | =
6.2.4.6.3  | PendRel | T100 expires for the last time | | | = NoPerm
6.2.4.6.4  | PendRel | Floor Idle | | ack | NoPerm
6.2.4.6.4  | PendRel | Floor Idle | Broadcast | ack | Releasing
6.2.4.6.5  | PendRel | Floor Taken | | ack | NoPerm
6.2.4.6.5  | PendRel | Floor Taken | Shared | ack | = NoPerm
6.2.4.6.6  | PendRel | media received | | | = NoPerm
           | PendRel | Floor Ack | | | = NoPerm
6.2.4.6.7  | PendRel | Floor Revoke | | | =
6.2.4.6.8  | PendRel | Floor Granted | | ack | =
6.2.4.6.9  | PendRel | Floor Release Multi Talker | | | = NoPerm
6.2.4.7.2  | NoPerm PendReq HasPerm PendRel Queued Offered | call release begins | | | Releasing
6.2.4.7.4  | NoPerm PendReq HasPerm PendRel Queued Offered | user cancels queued requests | | Queued Floor Requests | =
6.2.4.7.6  | NoPerm PendReq HasPerm PendRel Queued Offered | Queued Floor Requests | CancelResult | | =
6.2.4.8.2  | Releasing | call released | | | Start
6.2.4.9.2  | Queued Offered | media received | | | =
6.2.4.9.3  | Queued Offered | Floor Taken | | ack | =
6.2.4.9.4  | Queued Offered | Floor Granted | | ack | Offered
6.2.4.9.5  | Queued Offered | Floor Deny | | ack | NoPerm
6.2.4.9.6  | Queued | user releases PTT | | Floor Release | PendRel
6.2.4.9.6  | Offered | user releases PTT | | Floor Release | PendRel NoPerm
6.2.4.9.7  | Queued Offered | Floor Queue Position Info | | ack | =
6.2.4.9.8  | Queued Offered | Floor Idle | | ack | NoPerm
6.2.4.9.9  | Queued | user asks for the queue position | | Floor Queue Position Request | =
6.2.4.9.10 | Queued | T104 expires | | Floor Queue Position Request | =
6.2.4.9.11 | Queued | T104 expires for the last time | | Floor Release | PendRel
6.2.4.9.12 | Offered | user takes the grant | | | = HasPerm
6.2.4.9.13 | Offered | T132 expires | | Floor Release | PendRel NoPerm
6.2.4.9.14 | Queued Offered | Floor Release Multi Talker | | | =
6.2.4.9.15 | Queued Offered | Queued Floor Requests | CancelNotice | ack | NoPerm`},
	{Session, `
9.2.2.2.2 | Start | session set up | | | NotInUse
9.2.2.3.2 | NotInUse | Connect | Accepted | ack | InUse
9.2.2.3.2 | NotInUse | Connect | | ack | =
9.2.2.3.3 | NotInUse | session released | | | Start
9.2.2.3.4 | NotInUse | Disconnect | | ack | =
9.2.2.3.5 | NotInUse | REFER accepted | | | InUse
9.2.2.3.6 | NotInUse | re-INVITE accepted | | | InUse
9.2.2.4.2 | InUse | Connect | | ack | =
9.2.2.4.3 | InUse | floor control message | | | =
9.2.2.4.4 | InUse | media received | | | =
9.2.2.4.5 | InUse | Disconnect | | ack | NotInUse
9.2.2.4.6 | InUse | call left | | | NotInUse
          | InUse | session released | | | Start`},
	{Transmission, `
6.2.4.2.2 | Start | call set up | | | NoPerm
6.2.4.2.2 | Start | call set up | Implicit | | PendReq
6.2.4.2.2 | Start | call set up | Implicit Broadcast | | PendReq HasPerm
6.2.4.2.3 | Start | call answered | | | NoPerm
TS 24.281 12.2.2.2 | Start | call answered | Implicit | | PendReq
TS 36.579-1 5.3B.1 | NoPerm PendReq | grant in the SDP answer | | | HasPerm
TS 36.579-1 5.3B.11 | NoPerm PendRel Queued | implicit request in a re-INVITE | Implicit | | PendReq
6.2.4.3.2 | NoPerm | user asks to transmit | | Transmission Request | PendReq
6.2.4.4.2 | PendReq | Transmission Rejected | | ack | NoPerm
6.2.4.4.3 | PendReq | T100 expires | | Transmission Request | =
6.2.4.4.4 | PendReq | T100 expires for the last time | | | = NoPerm
6.2.4.4.5 | PendReq | Queue Position Info | | ack | Queued
6.2.4.4.6 | PendReq | Transmission Granted | | ack | HasPerm
6.2.4.4.6 | HasPerm | Transmission Granted | Broadcast | ack | =
6.2.4.4.7 | PendReq | user gives up | | Transmission End Request | PendRel
6.2.4.5.2 | HasPerm | user transmits | | RTP | =
6.2.4.5.3 | HasPerm | user ends the transmission | | Transmission End Request | PendRel
6.2.4.5.5 | HasPerm | Transmission Revoked | | Transmission End Request | PendRel
6.2.4.5.5 | HasPerm | Transmission Revoked | QueueIt | Queue Position Request | Queued
6.2.4.5.6 | HasPerm | Media Reception Notification | | | =
6.2.4.5.7 | HasPerm | Transmission End Request | | Transmission End Response | NoPerm
6.2.4.5.7 | HasPerm | Transmission End Request | Broadcast | Transmission End Response | Releasing
          | HasPerm | Transmission Granted | | ack | =
6.2.4.6.2 | PendRel | T101 expires | | Transmission End Request | =
6.2.4.6.3 | PendRel | T101 expires for the last time | | | = NoPerm
6.2.4.6.4 | PendRel | Transmission End Response | | ack | NoPerm
6.2.4.6.4 | PendRel | Transmission End Response | Broadcast | ack | Releasing
          | PendRel | Transmission End Request | | | = NoPerm
          | PendRel | Transmission Idle | | | = NoPerm
TS 36.579-1 5.3B.7 | NoPerm PendReq HasPerm Queued | Transmission Idle | | | =
6.2.4.7.2 | NoPerm PendReq HasPerm PendRel Queued | call release begins | | | Releasing
6.2.4.8.2 | Releasing | call released | | | Start
6.2.4.9.2 | Queued | Queue Position Info | | ack | =
6.2.4.9.3 | Queued | user asks for the queue position | | Queue Position Request | =
6.2.4.9.4 | Queued | user gives up | | Transmission End Request | PendRel
6.2.4.9.6 | Queued | Transmission Cancel Request Notify | | ack | NoPerm
6.2.4.9.7 | Queued | T102 expires | | Queue Position Request | =
6.2.4.9.8 | Queued | T102 expires for the last time | | Transmission End Request | PendRel
6.2.4.9.9 | Queued | Transmission Granted | | ack | HasPerm`},
	{Reception, `
6.2.5.2.2 | Start | call set up | | | Controller
6.2.5.2.3 | Start | call answered | | | Controller
6.2.5.3.2 | Controller | Media Transmission Notification | | ack | =
6.2.5.3.3 | Controller | user asks to receive | | Receive Media Request | =
6.2.5.3.4 | Controller | Transmission End Notify | | | =
6.2.5.3.5 | Controller | call release begins | | | Releasing
6.2.5.9.2 | Releasing | call released | | | Start`},
	{Stream, `
6.2.5.3.2 | Start Ended PendRecv HasRecv PendStop | Media Transmission Notification | Manual | | =
6.2.5.3.2 | Start Ended PendRecv HasRecv PendStop | Media Transmission Notification | Automatic | | HasRecv
6.2.5.3.2 | Start Ended | Media Transmission Notification | | | = HasRecv
6.2.5.3.3 | Start Ended HasRecv PendStop | user asks to receive | | Receive Media Request | PendRecv
6.2.5.3.4 | Start Ended | Transmission End Notify | | | =
6.2.5.3.4 | PendRecv HasRecv PendStop | Transmission End Notify | | | = Ended
6.2.5.4.2 | PendRecv | Receive Media Response | | ack | Ended
6.2.5.4.3 | PendRecv | T103 expires | | Receive Media Request | =
6.2.5.4.4 | PendRecv | T103 expires for the last time | | | = Ended
6.2.5.4.5 | PendRecv | Receive Media Response | Accepted | ack | HasRecv
6.2.5.4.6 | PendRecv | user gives up | | Media Reception End Request | PendStop
6.2.5.5.2 | HasRecv | media received | | | =
6.2.5.5.3 | HasRecv | user ends the reception | | Media Reception End Request | PendStop
6.2.5.5.4 | HasRecv | Media Reception Override Notification | | Media Reception End Request | PendStop
6.2.5.5.5 | HasRecv | Media Reception End Request | | ack, Media Reception End Response | Ended
          | Start | user ends the reception | | Media Reception End Request | PendStop
          | Start PendStop | Media Reception End Request | | | = Ended
6.2.5.6.2 | PendStop | T104 expires | | Media Reception End Request | =
6.2.5.6.3 | PendStop | T104 expires for the last time | | | = Ended
6.2.5.6.4 | PendStop | Media Reception End Response | | ack | Ended`},
	{MCPTTPriority, `
6.2.8.1.1  | Normal Peril | emergency indicated | | | Emergency
6.2.8.1.3  | Emergency | emergency cancelled | | | Normal
6.2.8.1.9  | Normal | imminent peril indicated | | | Peril
6.2.8.1.11 | Peril | imminent peril cancelled | | | Normal`},
	{MCVideoPriority, `
6.2.8.1.1 | Normal Peril | emergency indicated | | | Emergency
          | Emergency | emergency cancelled | | | Normal
6.2.8.1.9 | Normal | imminent peril indicated | | | Peril
          | Peril | imminent peril cancelled | | | Normal`},
}

var (
	stateNames = map[string]States{
		"Start": Start, "NoPerm": NoPerm, "PendReq": PendReq, "HasPerm": HasPerm, "PendRel": PendRel, "Queued": Queued,
		"Offered": Offered, "Releasing": Releasing, "NotInUse": NotInUse, "InUse": InUse, "Controller": Controller,
		"PendRecv": PendRecv, "HasRecv": HasRecv, "PendStop": PendStop, "Ended": Ended, "Normal": Normal, "Peril": Peril, "Emergency": Emergency,
	}
	factNames = map[string]Fact{
		"Implicit": Implicit, "Broadcast": Broadcast, "Shared": Shared, "NotQueued": NotQueued, "CancelResult": CancelResult,
		"CancelNotice": CancelNotice, "QueueIt": QueueIt, "Automatic": Automatic, "Manual": Manual, "Accepted": Accepted,
	}
	epoch = time.Unix(1_700_000_000, 0)
)

const grace = 500 * time.Millisecond

func union[T ~uint8 | ~uint16](names map[string]T, text string) (set T) {
	for name := range strings.FieldsSeq(text) {
		set |= names[name]
	}
	return set
}

// possible returns every state of the UE once all inputs have reached it.
func possible(k *Tracker) (set States) {
	for _, w := range k.worlds {
		if w.behind == 0 {
			set |= w.state
		}
	}
	return set
}

type rowCase struct {
	clause, event, sends, next string
	facts                      Facts
}

func TestEveryRow(t *testing.T) {
	for _, c := range cases {
		exercised := map[*Row]bool{}
		for line := range strings.Lines(strings.TrimPrefix(c.text, "\n")) {
			cells := strings.Split(line, "|")
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			x := rowCase{cells[0], cells[2], cells[4], cells[5], Facts{union(factNames, cells[3]), preemptive | namesThisUser}}
			for name := range strings.FieldsSeq(cells[1]) {
				t.Run(string(c.table.Machine)+"/"+x.clause+"/"+name, func(t *testing.T) { x.check(t, c.table, stateNames[name], exercised) })
			}
		}
		for i := range c.table.Rows {
			if r := &c.table.Rows[i]; !exercised[r] {
				t.Errorf("%s: no case exercises %s on %s", c.table.Machine, r.Clause, r.On.Name)
			}
		}
	}
}

func (x rowCase) check(t *testing.T, table *Table, from States, exercised map[*Row]bool) {
	var row *Row
	for i := range table.Rows {
		r := &table.Rows[i]
		if r.Clause != x.clause || r.From&from == 0 || r.On.Name != x.event || !r.Fits(x.facts) {
			continue
		}
		row, exercised[r] = r, true
		sends := string(r.Send)
		if r.Ack {
			sends = strings.TrimSuffix("ack, "+sends, ", ")
		}
		if sends != x.sends {
			t.Errorf("the UE sends %q, want %q", sends, x.sends)
		}
	}
	if row == nil {
		t.Fatalf("no row for %s", x.event)
	}
	k := NewTracker(table, from, epoch, grace, nil)
	switch {
	case row.On.Seen():
		if k.Receive(Input{Event: row.On, At: epoch, Facts: x.facts}) == nil {
			t.Error("no procedure")
		}
	case row.Send != "":
		if !k.Send(row.Send, epoch) {
			t.Errorf("%s is not allowed", row.Send)
		}
	default:
		k.Advance(epoch.Add(time.Second))
	}
	want := union(stateNames, x.next)
	if strings.Contains(x.next, "=") {
		want |= from
	}
	if got := possible(k); got != want {
		t.Errorf("leads to %q, want %q", table.List(got), table.List(want))
	}
}

func TestWhatHasNoProcedure(t *testing.T) {
	for message, states := range map[control.Type]States{
		control.FloorGranted:           NoPerm,
		control.FloorTaken:             HasPerm,
		control.FloorDeny:              NoPerm | HasPerm | PendRel,
		control.FloorIdle:              PendReq | HasPerm,
		control.FloorRevoke:            NoPerm | PendReq | Queued,
		control.FloorQueuePositionInfo: NoPerm | HasPerm | PendRel,
	} {
		for _, from := range []States{NoPerm, PendReq, HasPerm, PendRel, Queued} {
			k := NewTracker(Floor, from, epoch, grace, nil)
			discards := k.Receive(Input{Event: Got(message), At: epoch, Unmet: AckDuty, ID: 1}) == nil
			shown, _ := k.States()
			if discards != (states&from != 0) || discards && (shown != from || len(k.Close()) > 0) {
				t.Errorf("%s in %q: discarded is %t, and the state is then %q", message, Floor.List(from), discards, Floor.List(shown))
			}
		}
	}
}
