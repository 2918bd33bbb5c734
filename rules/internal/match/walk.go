package match

import (
	"slices"
	"time"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/field"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/result"
)

// mark is what became of a step.
type mark struct {
	*testcase.Step
	// path is the step's number under those of the procedures that hold it, such as "2.4".
	path    string
	verdict result.Verdict
	message *trace.Message
	// transaction is also set for a request of which only the responses were captured.
	transaction *trace.Transaction
	// after is set if the message is absent: it was due after that one.
	after  *trace.Message
	remark string
}

// search is the result of looking for a step's message.
type search struct {
	found *trace.Message
	// trigger is the message that calls for it; nil if that was not seen either.
	trigger *trace.Message
	// repeated is when the trigger was last sent; zero if it was not repeated.
	repeated time.Time
	// instead is the message that ended the wait.
	instead *trace.Message
	// witness is a message that shows that the one sought was sent.
	witness *trace.Message
	// reply is set if the trigger leaves the sender no choice.
	reply bool
}

// walk follows one table of steps through the messages that follow its opening.
type walk struct {
	*Capture
	testCase *testcase.Case
	*scope
	// visited holds the scopes before this one, in a test of several calls.
	visited []*scope
	marks   []mark
	// at is the step being judged.
	at int
	// next is where the search goes on, in scope.sip and scope.control.
	nextSIP, nextControl int
	// latest is the latest message of any step.
	latest *trace.Message
	// recurs is set if each further opening message begins a run of its own, and horizon is the next one in SIP.
	recurs  bool
	horizon *trace.Message
	// lastOpening is the opening message or its last repeat.
	lastOpening *trace.Message
	// prompted is set while a user's action lies between the last message and this step.
	prompted bool
	// ended is set once a step has taken the message that ends the call.
	ended  bool
	failed bool
	// stopped is set where the flow leaves the test, so that later steps prove nothing.
	stopped bool
	// strayed is set if the messages turn out to be another exchange than the table's.
	strayed bool

	findings []result.Finding
	replaced []*result.Finding
	values   []parameterValue
}

func (c *Capture) newWalk(tc *testcase.Case, steps []*testcase.Step, s *scope) *walk {
	return &walk{Capture: c, testCase: tc, scope: s, marks: slices.Clone(c.blankMarks(steps))}
}

// follow judges every step, given the message of the first.
func (w *walk) follow(opening *trace.Message) {
	w.nextSIP, w.nextControl = since(w.sip, opening.Time), since(w.control, opening.Time)
	w.lastOpening = opening
	for w.at = 0; w.at < len(w.marks) && !w.stopped; w.at++ {
		m := w.step()
		switch taken := w.holds(m.If); {
		case taken == field.Broken:
			m.verdict = result.Skipped
		case m.From() == "":
			m.verdict = result.NotObservable
			w.prompted = w.prompted || m.Actor == result.ByUser
		case taken == field.Unknown:
			w.undecidedBranch()
		case w.latest == nil:
			w.take(search{found: opening})
		case m.Forbidden:
			w.ruleOut()
		default:
			w.expect()
		}
	}
}

func (w *walk) step() *mark { return &w.marks[w.at] }

func (w *walk) seek() search {
	switch p := w.step().Message; {
	case p.Control != "":
		return w.seekControl()
	case p.IsResponse():
		return w.seekResponse()
	case p.Method == sip.Ack:
		return w.seekACK()
	}
	return w.seekRequest()
}

func (w *walk) expect() {
	switch s, m := w.seek(), w.step(); {
	case s.found != nil:
		w.take(s)
	case m.Optional:
		m.verdict = result.Skipped
	case s.trigger == nil:
	default:
		w.absent(s)
	}
}

// take gives the step its message, and judges that.
func (w *walk) take(s search) {
	m, msg := w.step(), s.found
	m.message, m.transaction, m.verdict = msg, msg.Transaction, result.Pass
	w.judgeOrder(s)
	w.judgeContents(s)
	w.advance(s)
	w.prompted = false
}

// advance moves the search past a message. An answer does not move it, since the peer need not have waited for that.
func (w *walk) advance(s search) {
	msg := s.found
	w.ended = w.ended || msg == w.end
	if w.latest == nil || msg.Time.After(w.latest.Time) {
		w.latest = msg
	}
	switch {
	case s.reply:
	case msg.Control != nil:
		w.nextControl += slices.Index(w.control[w.nextControl:], msg) + 1
	case msg.SIP.Method != sip.Prack:
		w.nextSIP += slices.Index(w.sip[w.nextSIP:], msg) + 1
		from := msg.Time
		if msg.From == trace.FromNetwork {
			from = from.Add(-w.env.Grace)
		}
		w.nextControl = max(w.nextControl, since(w.control, from))
	}
}

// taken reports whether an earlier step has the message.
func (w *walk) taken(msg *trace.Message) bool {
	for i := w.at - 1; i >= 0; i-- {
		if w.marks[i].message == msg {
			return true
		}
	}
	return false
}

// previous returns the nearest earlier step that was not skipped and meets a condition, or nil.
func (w *walk) previous(wanted func(*mark) bool) *mark {
	for i := w.at - 1; i >= 0; i-- {
		if m := &w.marks[i]; m.From() != "" && !m.Forbidden && m.verdict != result.Skipped && wanted(m) {
			return m
		}
	}
	return nil
}

// dueLater reports whether a later step requires a message of this name.
func (w *walk) dueLater(msg *trace.Message) bool {
	return slices.ContainsFunc(w.marks[w.at+1:], func(m mark) bool { return !m.Optional && !m.Forbidden && is(m.Step, msg) })
}

// passesBy reports whether a message shows that the time for an optional or forbidden one is over.
func (w *walk) passesBy(msg *trace.Message) bool {
	if m := w.step(); !m.Optional && !m.Forbidden || m.Within > 0 {
		return false
	}
	i := slices.IndexFunc(w.marks[w.at+1:], func(m mark) bool { return m.From() != "" && !m.Optional && !m.Forbidden })
	return i >= 0 && is(w.marks[w.at+1+i].Step, msg)
}

// beyond reports whether a message comes too late to belong to the run.
func (w *walk) beyond(msg *trace.Message) bool {
	if within := w.step().Within; within > 0 {
		return msg.Time.Sub(w.latest.Time) > within
	}
	return w.end != nil && !w.ended && msg.Time.Sub(w.end.Time) > w.env.Grace || w.horizon != nil && !msg.Time.Before(w.horizon.Time)
}

// pendingEnd returns the message that ends the call, unless a step has taken it.
func (w *walk) pendingEnd() *trace.Message {
	if w.ended {
		return nil
	}
	return w.end
}

// finding starts a finding at the step.
func (w *walk) finding(r result.Rule, party result.Party, at *trace.Message, message string) result.Finding {
	f := check.New(r, party, at.Frame, message)
	f.Clause = w.step().Clause
	return f
}

// record files a finding under a step.
func (w *walk) record(m *mark, f result.Finding) {
	f.UE, f.TestCase, f.Step = w.ue.Name, w.testCase.ID, m.path
	if w.call != nil && f.Calls == nil {
		f.Calls = []int{w.call.ID}
	}
	w.findings = append(w.findings, f)
}

// settle records the finding that decides a step.
func (w *walk) settle(m *mark, v result.Verdict, f result.Finding) {
	w.record(m, f)
	switch {
	case m.verdict == v:
		m.remark = joinFaults(m.remark, f.Message)
	case result.Worse(m.verdict, v) == v:
		m.verdict, m.remark = v, f.Message
	}
	w.failed = w.failed || v == result.Fail
}

// leave records that the flow leaves the test at this step. After a failure, that may be the UE's doing, and nobody is blamed.
func (w *walk) leave(f result.Finding) {
	w.stopped, w.strayed = true, true
	if m := w.step(); w.failed {
		m.verdict, m.after = result.NotReached, nil
	} else {
		w.settle(m, result.Inconclusive, f)
	}
}
