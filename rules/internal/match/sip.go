package match

import (
	"slices"
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/field"
	"mccheck/rules/internal/testcase"
)

// transaction returns the transaction that the step's response or ACK belongs to, or nil.
func (w *walk) transaction() *trace.Transaction {
	s := w.step().Step
	if request := w.previous(func(m *mark) bool { return testcase.Requests(m.Step, s) }); request != nil {
		return request.transaction
	}
	return nil
}

func replyTo(trigger *trace.Message) search {
	s := search{trigger: trigger, reply: true}
	if trigger != nil && len(trigger.Repeats) > 0 {
		s.repeated = trigger.Repeats[len(trigger.Repeats)-1].Time
	}
	return s
}

func (w *walk) seekACK() search {
	t := w.transaction()
	if t == nil {
		return search{}
	}
	s := replyTo(t.Final())
	s.found = t.ACK
	return s
}

func (w *walk) seekResponse() search {
	t, step := w.transaction(), w.step()
	if t == nil {
		return search{}
	}
	s, final := replyTo(t.Request), t.Final()
	for _, r := range t.Responses {
		if is(step.Step, r) && !w.taken(r) {
			s.found = r
			return s
		}
		if r == final {
			s.instead = r
			break
		}
		if s.instead == nil && w.overtakes(t, r) {
			s.instead = r
		}
	}
	if final == nil {
		s.witness = t.ACK
	}
	if s.witness == nil && step.Message.Low < 200 {
		s.witness = w.strayPRACK(t)
	}
	return s
}

// overtakes reports whether a provisional response is one that only a later step asks for, and is not sent again.
func (w *walk) overtakes(t *trace.Transaction, r *trace.Message) bool {
	if r.SIP.Status == 100 || w.taken(r) || !w.dueLater(r) {
		return false
	}
	return !slices.ContainsFunc(t.Responses, func(o *trace.Message) bool { return o != r && o.SIP.Status == r.SIP.Status })
}

// strayPRACK returns a PRACK for a provisional response that the capture lacks, or nil.
func (w *walk) strayPRACK(t *trace.Transaction) *trace.Message {
	if t.Request == nil || t.Method != sip.Invite {
		return nil
	}
	for _, m := range w.sip[since(w.sip, t.Request.Time):] {
		if m.SIP.Method == sip.Invite && m != t.Request {
			break
		}
		if m.SIP.Method != sip.Prack || m.From != t.From {
			continue
		}
		rseq, _, _ := strings.Cut(m.SIP.Headers.Get("RAck"), " ")
		if !slices.ContainsFunc(t.Responses, func(r *trace.Message) bool { return r.SIP.Headers.Get("RSeq") == rseq }) {
			return m
		}
	}
	return nil
}

// outsideDialogs lists the requests that need not belong to the call in whose test they stand.
var outsideDialogs = []sip.Method{sip.InstantMessage, sip.Subscribe, sip.Notify, sip.Publish, sip.Register, sip.Options}

func (w *walk) seekRequest() search {
	step := w.step()
	s := w.requestAmong(w.sip[w.nextSIP:])
	switch p := step.Message; {
	case s.found != nil || s.witness != nil:
	case w.call != nil && slices.Contains(outsideDialogs, p.Method):
		s = w.requestAmong(w.ue.Standalone[since(w.ue.Standalone, w.latest.Time):])
	case (w.call == nil || w.ended) && !step.Forbidden && !p.InDialog:
		if c := w.nextCall(); c != nil {
			w.visited, w.scope = append(w.visited, w.scope), w.scopeOf(w.ue, c)
			w.nextSIP, w.nextControl, w.ended, w.horizon = 0, 0, false, nil
			s.found = c.Setup
		}
	}
	if s.found == nil && s.instead == nil {
		s.instead = w.pendingEnd()
	}
	return s
}

func (w *walk) requestAmong(ms []*trace.Message) search {
	step := w.step()
	s := search{trigger: w.latest}
	earliest := w.latest.Time.Add(-w.env.Grace)
	if step.Message.Method == sip.Prack {
		earliest = w.previous(func(m *mark) bool { return m.message != nil }).message.Time
	}
	// weak is taken only if no better request follows.
	var weak *trace.Message
	for _, m := range ms[since(ms, earliest):] {
		t := m.Transaction
		switch {
		case w.beyond(m) || w.passesBy(m):
			s.found = weak
			return s
		case w.taken(m):
		case is(step.Step, m) && !challenged(t) && !refreshes(step.Step, m):
			return search{trigger: w.latest, found: m}
		case is(step.Step, m):
			weak = m
		case t.Request == nil && t.From == step.From() && t.Method == step.Message.Method:
			s.witness, step.transaction = m, t
			w.ended = w.ended || m == w.end
			return s
		}
	}
	s.found = weak
	return s
}

// refreshes reports whether a request looks like a session refresh: the step asks about info elements, and it has none of them.
func refreshes(s *testcase.Step, m *trace.Message) bool {
	if m.SIP.ToTag == "" || m.Unreadable() != "" {
		return false
	}
	asks := false
	for _, row := range s.Rows {
		if row.Path.OfInfo() && row.Test.Operator != field.Absent {
			if asks = true; row.Path.Read(m, nil).Present {
				return false
			}
		}
	}
	return asks
}

// nextCall returns the UE's first call since the last step that begins with this step's message, or nil.
func (w *walk) nextCall() *trace.Call {
	for _, c := range w.ue.Calls {
		if c.Setup != nil && c.Setup.Time.After(w.latest.Time) && ofService(w.testCase, c) && is(w.step().Step, c.Setup) {
			return c
		}
	}
	return nil
}
