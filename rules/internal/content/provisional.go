package content

import (
	"cmp"
	"strconv"
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
)

const reliableTag = "100rel"

var provisionalRules = []rule{
	{
		id: "provisional.reliable", summary: "A reliable provisional response has both Require: 100rel and RSeq, and is sent as the INVITE allows or requires.",
		sources: cite(quoted, "RFC 3262 3"), on: provisional, check: checkReliable,
	},
	{
		id: "provisional.rseq", summary: "Each further reliable provisional response has a higher RSeq.",
		sources: cite(quoted, "RFC 3262 3"), on: provisional,
		applies: func(m *message) bool { return reliable(m.SIP) && m.lastReliable(m.SIP.ToTag) != nil },
		check: func(m *message) faults {
			last := m.lastReliable(m.SIP.ToTag)
			if rseq(m.SIP) > rseq(last.SIP) || m.SIP.Status == last.SIP.Status {
				return nil
			}
			return m.wrongHeader("RSeq", "The RSeq of "+m.Name()+" does not rise", "above "+last.SIP.Headers.Get("RSeq")).against(last)
		},
	},
	{
		id: "provisional.rack", summary: "A PRACK names the RSeq and CSeq of a reliable provisional response in RAck.",
		sources: cite(quoted, "RFC 3262 7.2"), on: prack, check: checkRAck,
	},
	{
		id: "provisional.answer-state", summary: "P-Answer-State in the UE's 183, if there is one, is Unconfirmed.",
		sources: callControl(group, corroborated, corroborated, "6.2.3.2.2"), on: progress, from: ue,
		check: func(m *message) faults { return checkAnswerState(m, "Unconfirmed") },
	},
	{
		id: "response.answer-state", summary: "P-Answer-State in the UE's 200, if there is one, is Confirmed.",
		sources: callControl(group, singleSource, singleSource, "6.2.3.1.2"), on: setupAccept, from: ue,
		check: func(m *message) faults { return checkAnswerState(m, "Confirmed") },
	},
}

// early is what the provisional responses to one INVITE have shown.
type early struct {
	// firstTagged and lastTagged have a To tag.
	firstTagged, lastTagged *trace.Message
	// reliable holds the latest reliable one for each To tag.
	reliable map[string]*trace.Message
	// answered says that a reliable one held SDP, or may have.
	answered bool
	rang     *trace.Message
}

func (c *call) learnProvisional(m *message) {
	e := c.provisionals[m.Transaction]
	if e == nil {
		if c.provisionals == nil {
			c.provisionals = map[*trace.Transaction]*early{}
		}
		e = &early{}
		c.provisionals[m.Transaction] = e
	}
	if m.SIP.ToTag != "" {
		e.firstTagged, e.lastTagged = cmp.Or(e.firstTagged, m.Message), m.Message
	}
	if m.role == ringing {
		e.rang = m.Message
	}
	if reliable(m.SIP) {
		if e.reliable == nil {
			e.reliable = map[string]*trace.Message{}
		}
		e.reliable[m.SIP.ToTag] = m.Message
	}
	e.answered = e.answered || !whole(m.Message) || reliable(m.SIP) && m.Body.SDP != nil
}

func (m *message) lastReliable(tag string) *trace.Message {
	if e := m.call.provisionals[m.Transaction]; e != nil {
		return e.reliable[tag]
	}
	return nil
}

func reliable(m *sip.Message) bool { return rseq(m) > 0 && m.Headers.Lists("Require", reliableTag) }

// rseq returns 0 if RSeq is absent or no valid number.
func rseq(m *sip.Message) uint32 { return check.Number(m.Headers.Get("RSeq")) }

func supports(m *sip.Message, tag string) bool {
	return m.Headers.Lists("Supported", tag) || m.Headers.Lists("Require", tag)
}

func checkReliable(m *message) faults {
	required, request := m.SIP.Headers.Lists("Require", reliableTag), m.request()
	switch {
	case required && rseq(m.SIP) == 0:
		return m.wrongHeader("RSeq", m.Name()+" has Require: 100rel but no valid RSeq", "a number from 1 up")
	case !required && m.SIP.Headers.Has("RSeq"):
		return m.wrongHeader("Require", m.Name()+" has an RSeq but no 100rel in Require", reliableTag)
	case request == nil:
		return nil
	case required && !supports(request.SIP, reliableTag):
		return m.wrongHeader("Require", m.Name()+" has Require: 100rel, but the INVITE does not list 100rel in Supported", "no "+reliableTag).against(request)
	case !required && request.SIP.Headers.Lists("Require", reliableTag):
		return m.wrongHeader("Require", m.Name()+" has no 100rel in Require, although the INVITE requires it", reliableTag).against(request)
	}
	return nil
}

// response names a reliable provisional response, as RAck does.
type response struct{ rseq, cseq uint32 }

func parseRAck(m *sip.Message) (response, bool) {
	words := strings.Fields(m.Headers.Get("RAck"))
	if len(words) != 3 || words[2] != string(sip.Invite) {
		return response{}, false
	}
	first, errFirst := strconv.ParseUint(words[0], 10, 32)
	second, errSecond := strconv.ParseUint(words[1], 10, 32)
	return response{uint32(first), uint32(second)}, errFirst == nil && errSecond == nil
}

func checkRAck(m *message) faults {
	named, ok := parseRAck(m.SIP)
	if !ok {
		return m.wrongHeader("RAck", "PRACK has no valid RAck", "the RSeq and CSeq of the response")
	}
	if m.call.invite == nil || m.call.confirmed != nil {
		return nil
	}
	e := m.call.provisionals[m.call.invite.Transaction]
	if e == nil || e.reliable[m.SIP.ToTag] == nil {
		return nil
	}
	last := e.reliable[m.SIP.ToTag]
	want := response{rseq(last.SIP), last.SIP.CSeq}
	if named == want || named.cseq == want.cseq && m.call.later().pracks[want] {
		return nil
	}
	// The next RSeq may be that of a response which the capture lost.
	return m.wrongHeader("RAck", "The RAck of PRACK does not name the response that it acknowledges",
		last.SIP.Headers.Get("RSeq")+" "+last.SIP.Headers.Get("CSeq")).
		against(last).doubtfulIf(m.Transaction.Accepted() != nil && named.cseq == want.cseq)
}

func checkAnswerState(m *message, want string) faults {
	if !m.SIP.Headers.Has("P-Answer-State") || m.SIP.Headers.Lists("P-Answer-State", want) {
		return nil
	}
	return m.wrongHeader("P-Answer-State", m.Name()+" has the wrong P-Answer-State", want)
}
