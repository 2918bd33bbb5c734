package replay

import (
	"time"

	"mccheck/decode/control"
	"mccheck/rules/internal/replay/machine"
)

// serverView is what the server's control messages have said so far.
type serverView struct {
	last *item
	// unread means that some may be missing from the capture; lastUnread is the latest message that could not be read.
	unread     bool
	lastUnread time.Time
	// broadcast holds while a call that the UE began as a broadcast has not become a normal one.
	broadcast bool
	// shared is set once dual floor or multi-talker has shown.
	shared bool
	// indicated holds the priority bits of the latest indicator, and changed is when SIP last changed the priority.
	indicated uint32
	changed   time.Time
	// sequence is that of the latest Floor Idle or Floor Taken, if sequenced.
	sequence  uint16
	sequenced bool
}

const (
	sharedBits   = control.DualFloor | control.MultiTalker
	priorityBits = control.EmergencyCall | control.ImminentPerilCall
)

// Values of fields that guard rows.
const (
	positionNotQueued   = 254
	purposeResult       = 1
	purposeNotification = 2
	causeQueueIt        = 7
	modeAutomatic       = 0
	modeManual          = 1
)

// observe notes a message of the server, and reports whether a UE may drop it for its old sequence number.
func (r *replayer) observe(it *item) (stale bool) {
	v := &r.server
	v.last = it
	if bits, ok := it.Control.Number(control.Indicator); ok {
		v.shared = v.shared || bits&sharedBits != 0
		v.broadcast = v.broadcast && bits&control.NormalCall == 0
		v.indicated = bits & priorityBits
	}
	if it.typ != control.FloorIdle && it.typ != control.FloorTaken {
		return false
	}
	n, ok := it.Control.Number(control.SequenceNumber)
	if !ok {
		return false
	}
	stale = v.sequenced && int16(uint16(n)-v.sequence) <= 0
	v.sequence, v.sequenced = uint16(n), true
	return stale
}

// facts reads the guards of the rows from a message of the server.
func (r *replayer) facts(it *item) machine.Facts {
	var f machine.Facts
	is := func(fact machine.Fact, k control.Kind, want uint32) {
		v, present, known := it.number(k)
		f = f.With(fact, present && v == want, known)
	}
	if r.server.broadcast {
		f = f.With(machine.Broadcast, true, it.whole() && !r.server.unread)
	}
	switch it.typ {
	case control.FloorIdle, control.FloorTaken:
		bits, _, known := it.number(control.Indicator)
		_, several := it.Control.Field(control.GrantedUsers)
		shared := bits&sharedBits != 0 || several
		f = f.With(machine.Shared, shared, shared || known && !r.server.shared)
	case control.FloorQueuePositionInfo:
		is(machine.NotQueued, control.QueueInfo, positionNotQueued)
	case control.QueuedFloorRequests:
		is(machine.CancelResult, control.QueuePurpose, purposeResult)
		is(machine.CancelNotice, control.QueuePurpose, purposeNotification)
	case control.TransmissionRevoked:
		is(machine.QueueIt, control.RejectCause, causeQueueIt)
	case control.MediaTransmissionNotification:
		is(machine.Automatic, control.ReceptionMode, modeAutomatic)
		is(machine.Manual, control.ReceptionMode, modeManual)
	case control.ReceiveMediaResponse:
		v, present, _ := it.number(control.Result)
		f = f.With(machine.Accepted, v != 0, present)
	}
	return f
}
