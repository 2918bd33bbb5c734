package replay

import (
	"sort"
	"time"

	"mccheck/decode/body"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
)

// The parameters of the control line.
const (
	implicitRequest = "mc_implicit_request"
	granted         = "mc_granted"
)

// exchange is an SDP offer and its answer; either is nil if the capture does not show it.
type exchange struct{ offer, answer *body.SDP }

func exchangeOf(t *trace.Transaction) exchange {
	var x exchange
	if t.Request != nil {
		x.offer = t.Request.Body.Call().SDP
	}
	for _, m := range t.Responses {
		if m.SIP.Status < 300 && m.Body.SDP != nil {
			x.answer = m.Body.SDP
		}
	}
	if x.offer == nil && t.ACK != nil && t.ACK.Body.SDP != nil {
		x.offer, x.answer = x.answer, t.ACK.Body.SDP
	}
	return x
}

func params(s *body.SDP) sip.Params {
	if line := s.Control(); line != nil {
		return line.Params
	}
	return nil
}

// uncontrolled reports whether either side did without floor or transmission control.
func (x exchange) uncontrolled() bool {
	lacks := func(s *body.SDP) bool { return s != nil && (s.Control() == nil || params(s).Has("mc_no_floor_ctrl")) }
	return lacks(x.offer) || lacks(x.answer)
}

func number(p sip.Params, name string) uint32 { return check.Number(p.Get(name)) }

// limits holds the highest priorities that the UE may ask for; 0 means that none is known.
type limits struct {
	transmit, receive uint32
	// from is the message that set them.
	from trace.Frame
}

// limits goes by the answer, which has the last word.
func (x exchange) limits(from trace.Frame) limits {
	p := params(x.answer)
	return limits{number(p, "mc_priority"), number(p, "mc_reception_priority"), from}
}

// terms is what SDP has settled for the call.
type terms struct {
	limits
	// since is when a request can first be held to the limits.
	since time.Time
	// free means that media needs no permission, or that it is not known whether it does.
	free bool
	// ssrcs are those that an answer gave for the UE's RTP.
	ssrcs ssrcs
}

// maxLookBack bounds the search among a pre-established session's transactions.
const maxLookBack = 16

// sessionExchange returns the latest offer and answer of a call's pre-established session, and the answer's frame.
func sessionExchange(c *trace.Call) (exchange, trace.Frame) {
	if c.Session == nil {
		return exchange{}, trace.Frame{}
	}
	ms := c.Session.Messages
	end := sort.Search(len(ms), func(i int) bool { return ms[i].Time.After(c.Start()) })
	for i := end - 1; i >= max(0, end-maxLookBack); i-- {
		if m := ms[i]; m.SIP != nil && m.Body.SDP != nil && m == m.Transaction.Accepted() {
			return exchangeOf(m.Transaction), m.Frame
		}
	}
	return exchange{}, trace.Frame{}
}
