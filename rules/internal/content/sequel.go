package content

import (
	"slices"
	"time"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// sequel sums up the whole of a call, for the rules that ask what came of a message.
type sequel struct {
	// pracks holds what the PRACKs name, and prackedInvites the CSeq numbers among that.
	pracks         map[response]bool
	prackedInvites map[uint32]bool
	cancels        map[sequenced]*trace.Message
	// last holds when each side last sent each kind of traffic.
	last map[activity]time.Time
	// carriesInvite says that a call over this pre-established session has a re-INVITE.
	carriesInvite bool
}

// sequenced names a request by its sender and CSeq number.
type sequenced struct {
	from trace.Side
	cseq uint32
}

// activity is a side's requests of one method, or one of the kinds of traffic below.
type activity struct {
	from trace.Side
	what sip.Method
}

const (
	anySignalling sip.Method = "(SIP)"
	anyMedia      sip.Method = "(media plane)"
	connecting    sip.Method = "(Connect)"
)

// later computes the sequel on first need.
func (c *call) later() *sequel {
	if c.sequel != nil {
		return c.sequel
	}
	s := &sequel{
		pracks: map[response]bool{}, prackedInvites: map[uint32]bool{},
		cancels: map[sequenced]*trace.Message{}, last: map[activity]time.Time{},
	}
	for _, m := range c.Messages {
		s.add(m)
	}
	for _, b := range c.Bursts {
		if key := (activity{b.From, anyMedia}); b.Start.After(s.last[key]) {
			s.last[key] = b.Start
		}
	}
	isInvite := func(t *trace.Transaction) bool { return t.Method == sip.Invite }
	s.carriesInvite = slices.ContainsFunc(c.Carried, func(carried *trace.Call) bool { return slices.ContainsFunc(carried.Transactions, isInvite) })
	c.sequel = s
	return s
}

func (s *sequel) add(m *trace.Message) {
	if m.Control != nil {
		s.last[activity{m.From, anyMedia}] = m.Time
		if m.Control.Type == control.Connect {
			s.last[activity{m.From, connecting}] = m.Time
		}
		return
	}
	s.last[activity{m.From, anySignalling}] = m.Time
	if t := m.Transaction; m.SIP.IsRequest() {
		s.last[activity{m.From, m.SIP.Method}] = m.Time
	} else if t.Request == nil {
		// A response shows its request too, even if the capture lacks that.
		s.last[activity{t.From, t.Method}] = m.Time
	}
	switch m.SIP.Method {
	case sip.Cancel:
		s.cancels[sequenced{m.From, m.SIP.CSeq}] = m
	case sip.Prack:
		if named, ok := parseRAck(m.SIP); ok {
			s.pracks[named], s.prackedInvites[named.cseq] = true, true
		}
	}
}

// sentAfter reports whether a side sent some kind of traffic after the message.
func (m *message) sentAfter(from trace.Side, what sip.Method) bool {
	return m.call.later().last[activity{from, what}].After(m.Time)
}

// followedBy reports whether one of the next few SIP messages passes a test.
func (m *message) followedBy(test func(*trace.Message) bool) bool {
	rest := m.call.signalling[m.call.next:]
	return slices.ContainsFunc(rest[:min(len(rest), reach)], test)
}
