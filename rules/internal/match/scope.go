package match

import (
	"slices"
	"sort"
	"time"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/testcase"
)

// scope is the messages among which steps are sought: those of a call, or those of a UE outside its calls.
type scope struct {
	ue *trace.UE
	// call is nil outside calls.
	call *trace.Call
	// The two planes are kept apart, because their messages may overtake each other.
	sip, control []*trace.Message
	// end is the first message that ends the call, or nil.
	end *trace.Message
}

func newScope(ue *trace.UE, c *trace.Call) *scope {
	s := &scope{ue: ue, call: c}
	if c == nil {
		s.sip = ue.Standalone
		return s
	}
	for _, m := range slices.Concat(c.Messages, sessionRelease(c)) {
		if m.SIP != nil {
			s.sip = append(s.sip, m)
		} else {
			s.control = append(s.control, m)
		}
		if ends(c, m) && (s.end == nil || m.Time.Before(s.end.Time)) {
			s.end = m
		}
	}
	slices.SortStableFunc(s.sip, func(a, b *trace.Message) int { return a.Time.Compare(b.Time) })
	return s
}

// sessionRelease returns the BYE of the session that carries a call, with its responses.
func sessionRelease(c *trace.Call) []*trace.Message {
	if c.Session == nil {
		return nil
	}
	// A BYE is among the last transactions of its dialog.
	const tail = 4
	all := c.Session.Transactions
	return check.ByeAfter(all[max(0, len(all)-tail):], c.Start())
}

func ends(c *trace.Call, m *trace.Message) bool {
	if m.Control != nil {
		return m.Control.Type == control.Disconnect
	}
	t := m.Transaction
	signalled := c.Setup != nil && c.Setup.SIP != nil
	switch {
	case signalled && t == c.Setup.Transaction:
		return m.SIP.Status >= 300
	case challenged(t):
		return false
	case t.Method == sip.Cancel:
		return signalled && m.SIP.CSeq == c.Setup.SIP.CSeq
	case t.Method == sip.Refer:
		onDemand := c.Session == nil && (!signalled || c.Setup.SIP.Method == sip.Invite)
		return t.From == trace.FromUE && !onDemand
	}
	return t.Method == sip.Bye
}

// challenged reports whether a request was turned back only to be sent again.
func challenged(t *trace.Transaction) bool {
	final := t.Final()
	return final != nil && slices.Contains([]int{401, 407, 422, 491}, final.SIP.Status)
}

func (s *scope) plane(p trace.Plane) []*trace.Message {
	if p == trace.SIPPlane {
		return s.sip
	}
	return s.control
}

// since returns the index of the first message at or after a time.
func since(ms []*trace.Message, t time.Time) int {
	return sort.Search(len(ms), func(i int) bool { return !ms[i].Time.Before(t) })
}

func planeOf(s *testcase.Step) trace.Plane {
	if s.Message.Control != "" {
		return trace.ControlPlane
	}
	return trace.SIPPlane
}

// is reports whether a message has the sender and the name that a step asks for.
// An encrypted control message shows only its subtype.
func is(s *testcase.Step, m *trace.Message) bool {
	p := s.Message
	switch {
	case m.From != s.From() || (m.Control != nil) != (p.Control != ""):
		return false
	case m.Control != nil && m.Control.Sealed:
		return m.Control.Code() == p.Control.Definition().Code
	case m.Control != nil:
		return m.Control.Type == p.Control && !m.Control.Malformed()
	case p.IsResponse():
		return m.Transaction.Method == p.Method && p.Accepts(m.SIP.Status)
	}
	return m.SIP.Method == p.Method && (!p.InDialog || m.SIP.ToTag != "")
}

// sender returns the side that began an exchange, of which only the response may have been captured.
func sender(m *trace.Message) trace.Side {
	if m.SIP != nil && m.Transaction.Request == nil {
		return m.Transaction.From
	}
	return m.From
}
