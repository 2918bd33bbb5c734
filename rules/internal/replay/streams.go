package replay

import (
	"mccheck/decode/control"
	"mccheck/rules/internal/replay/machine"
)

// streams holds the basic reception machines, one for each transmitter.
type streams struct {
	byUser map[string]*lane
	bySSRC map[uint32]*lane
	// latest is the one last used, and asking the one that last sent a request.
	latest, asking *lane
	count          int
	// epoch rises when traffic could not be read. Each machine learns of that when it is next used.
	epoch int
}

func isAnnouncement(t control.Type) bool {
	return t == control.MediaTransmissionNotification || t == control.TransmissionEndNotify
}

func isStreamControl(t control.Type) bool {
	switch t {
	case control.ReceiveMediaRequest, control.ReceiveMediaResponse, control.MediaReceptionOverrideNotification,
		control.MediaReceptionEndRequest, control.MediaReceptionEndResponse:
		return true
	}
	return isAnnouncement(t)
}

// receiving reports whether the general reception machine may still be at work.
func (r *replayer) receiving() bool {
	r.reception.Advance(r.now.Time)
	return r.reception.MayBe(machine.Controller)
}

// stream returns the machine of the transmitter that a message names, by user ID or else by SSRC.
func (r *replayer) stream(it *item) *lane {
	s := &r.streams
	user := it.Control.Text(control.GrantedParty)
	if user == "" {
		user = it.Control.Text(control.OverriddenID)
	}
	ssrc, hasSSRC := it.Control.Number(control.SSRC)
	l := s.byUser[user]
	if other := s.bySSRC[ssrc]; l == nil && hasSSRC && other != nil && (user == "" || other.instance == "") {
		l = other
	}
	switch {
	case l != nil:
	case s.latest != nil && (s.latest.instance == "" || user == "" || !isAnnouncement(it.typ) && s.count == 1 && !it.fromUE()):
		l = s.latest
		if s.count > 1 {
			// It may be about any of them.
			s.epoch++
		}
	default:
		l = r.newStream()
	}
	if l.instance == "" && user != "" {
		l.instance, s.byUser[user] = user, l
	}
	if hasSSRC {
		s.bySSRC[ssrc] = l
	}
	if l.epoch != s.epoch {
		l.epoch = s.epoch
		l.Allow(machine.Stream.Live, r.now.Time)
	}
	s.latest = l
	return l
}

func (r *replayer) newStream() *lane {
	s := &r.streams
	if s.count++; s.count == 1 {
		s.byUser, s.bySSRC = map[string]*lane{}, map[uint32]*lane{}
	}
	if r.call.Setup == nil {
		return r.newLane(machine.Stream, machine.Stream.Live)
	}
	return r.newLane(machine.Stream, machine.Start)
}
