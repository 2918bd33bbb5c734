package calls

import (
	"time"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// inFlight is how long after the end of a call over a session its messages and media may still arrive.
const inFlight = 2 * time.Second

// carried is a call over a pre-established session while it is being cut out.
type carried struct {
	*trace.Call
	// identity is the session identity that its Connect gave.
	identity  string
	connected bool
	closed    time.Time
	// behind is the call that went on while this one was offered.
	behind *carried
}

func (c *carried) open() bool { return c != nil && c.closed.IsZero() }

func (c *carried) covers(t time.Time) bool {
	return c != nil && (c.closed.IsZero() || t.Sub(c.closed) <= inFlight)
}

// splitter cuts the traffic of a pre-established session into the calls made over it.
type splitter struct {
	session *trace.Call
	current *carried
	// asked is the call whose Connect or Disconnect the next Acknowledge answers.
	asked *carried
	// owners holds nil for a transaction of the session itself.
	owners map[*trace.Transaction]*carried
}

// splitSession returns the session and its calls. A session of which nothing else was captured is left out.
func splitSession(session *trace.Call) []*trace.Call {
	messages, bursts := session.Messages, session.Bursts
	session.Kind, session.Messages, session.Bursts = trace.PreEstablished, nil, nil
	s := splitter{session: session, owners: map[*trace.Transaction]*carried{}}
	for _, m := range messages {
		for len(bursts) > 0 && bursts[0].Start.Before(m.Time) {
			s.addBurst(bursts[0])
			bursts = bursts[1:]
		}
		owner := session
		if c := s.owner(m); c != nil {
			owner = c.Call
		}
		owner.Messages = append(owner.Messages, m)
	}
	for _, b := range bursts {
		s.addBurst(b)
	}
	if len(session.Messages) > 0 {
		return append([]*trace.Call{session}, session.Carried...)
	}
	for _, c := range session.Carried {
		c.Session = nil
	}
	return session.Carried
}

func (s *splitter) addBurst(b *trace.Burst) {
	owner := s.session
	if s.current.covers(b.Start) {
		owner = s.current.Call
	}
	owner.Bursts = append(owner.Bursts, b)
}

func (s *splitter) begin(setup *trace.Message) *carried {
	c := &carried{Call: &trace.Call{UE: s.session.UE, Service: s.session.Service, Session: s.session, Setup: setup, CallID: s.session.CallID}}
	if setup != nil && setup.SIP != nil {
		c.CallID = setup.SIP.CallID
	}
	if s.current.open() && s.current.connected {
		c.behind = s.current
	}
	s.session.Carried = append(s.session.Carried, c.Call)
	s.current = c
	return c
}

// end closes a call. One that was refused gives way to the call that went on behind it.
func (s *splitter) end(c *carried, at time.Time, refused bool) {
	if !c.open() {
		return
	}
	c.closed = at
	if refused && c == s.current && c.behind.open() {
		s.current = c.behind
	}
}

func (s *splitter) owner(m *trace.Message) *carried {
	if m.Control != nil {
		return s.controlOwner(m)
	}
	t := m.Transaction
	c, known := s.owners[t]
	if !known {
		c = s.requestOwner(t)
		s.owners[t] = c
	}
	switch {
	case c == nil:
		if t.Method == sip.Bye {
			s.end(s.current, m.Time, false)
		}
	case m != t.Final():
	case c.Setup != nil && t == c.Setup.Transaction:
		if m.SIP.Status >= 300 {
			s.end(c, m.Time, true)
		}
	case t.Method == sip.Refer && m.SIP.Status < 300 && t.Request != nil:
		s.end(c, m.Time, false)
	}
	return c
}

func (s *splitter) requestOwner(t *trace.Transaction) *carried {
	r := t.Request
	switch {
	case r == nil:
		return nil
	case isRefer(r):
		leaving, known := leaves(r)
		if !known {
			leaving = s.current.open()
		}
		if !leaving {
			return s.begin(r)
		}
		if s.current == nil {
			return s.begin(nil)
		}
		return s.current
	case t.Method == sip.Cancel && s.current.open():
		return s.current
	case t.Method != sip.Invite || r.SIP.ToTag == "" || r.Body.Info == nil:
		return nil
	case s.current.open():
		return s.current
	case r.From == trace.FromNetwork:
		return s.begin(r)
	}
	return nil
}

func (s *splitter) controlOwner(m *trace.Message) *carried {
	identity := m.Control.Text(control.SessionIdentity)
	switch c := s.current; m.Control.Type {
	case control.Connect:
		again := c.covers(m.Time) && c.connected && c.identity == identity && (c.open() || s.asked == c && c.lastAsked() == control.Connect)
		if !again && (!c.open() || c.connected) {
			c = s.begin(m)
		}
		c.identity, c.connected, s.asked = identity, true, c
		return c
	case control.Disconnect:
		if c == nil && s.session.Setup == nil {
			c = s.begin(nil)
		}
		if s.asked = c; c != nil && c.behind.open() && c.behind.identity == identity {
			s.asked = c.behind
		}
		s.end(s.asked, m.Time, true)
		return s.asked
	case control.Acknowledge:
		if code, _ := m.Control.Number(control.ReasonCode); code != 0 {
			s.end(s.asked, m.Time, true)
		}
		if s.asked != nil {
			return s.asked
		}
	}
	switch {
	case s.current.covers(m.Time):
		return s.current
	case s.current == nil && s.session.Setup == nil:
		return s.begin(nil)
	}
	return nil
}

// lastAsked tells a Connect that is repeated after a refusal from the next call to the same group.
func (c *carried) lastAsked() control.Type {
	for i := len(c.Messages) - 1; i >= 0; i-- {
		m := c.Messages[i]
		if m.Control == nil {
			break
		}
		if m.Control.Type != control.Acknowledge {
			return m.Control.Type
		}
	}
	return ""
}
