package calls

import (
	"fmt"

	"mccheck/decode/internal/collect"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// book files each SIP message under its transaction and its leg. A UE that copies
// a header wrongly is just what we look for, so every lookup has a looser fallback.
type book struct {
	legs     []*leg
	byCallID map[dialogKey]*leg
	byTags   map[dialogKey]*leg
	byBranch map[transactionKey]*filed
	byCSeq   map[transactionKey]*filed
	// last is the latest sighting of each message, to tell a copy from a retransmission.
	last map[*trace.Message]Packet
	// unplaced holds the messages that are too damaged to file.
	unplaced []*trace.Message
	// refused has a loss for each transaction with too many responses.
	refused []collect.Loss
}

type dialogKey struct {
	device *device
	a, b   string
}

type transactionKey struct {
	device *device
	from   trace.Side
	method sip.Method
	// text is the branch or the Call-ID.
	text string
	cseq uint32
}

// filed is a transaction with the place where it is kept.
type filed struct {
	*trace.Transaction
	leg  *leg
	cseq uint32
	// refusal counts from 1 in book.refused.
	refusal int
}

func newBook(messages int) *book {
	return &book{
		byCallID: map[dialogKey]*leg{}, byTags: map[dialogKey]*leg{},
		byBranch: map[transactionKey]*filed{}, byCSeq: map[transactionKey]*filed{},
		last: make(map[*trace.Message]Packet, messages),
	}
}

func (b *book) add(p placed) {
	t := b.transaction(p)
	if t == nil {
		p.Transaction = &trace.Transaction{From: p.From, Method: p.SIP.Method}
		b.unplaced = append(b.unplaced, p.Message)
		return
	}
	if first := original(t.Transaction, p.SIP); first != nil {
		b.repeat(first, p.Packet)
		return
	}
	if !p.SIP.IsRequest() && len(t.Responses) >= maxResponses {
		b.refuse(t, p.Message)
		return
	}
	b.last[p.Message] = p.Packet
	p.Transaction = t.Transaction
	switch {
	case !p.SIP.IsRequest():
		t.Responses = append(t.Responses, p.Message)
	case p.SIP.Method == sip.Ack:
		t.ACK = p.Message
	default:
		t.Request = p.Message
	}
	t.leg.addSIP(p.Message)
	if p.SIP.CSeqMethod == sip.Invite && p.SIP.ToTag != "" {
		b.byTags[tagsOf(p)] = t.leg
	}
}

// maxResponses bounds the different responses of one transaction, since rules search them for each.
const maxResponses = 256

func (b *book) refuse(t *filed, m *trace.Message) {
	if t.refusal == 0 {
		b.refused = append(b.refused, collect.Loss{
			Reason: trace.OverLimit, Detail: fmt.Sprintf("more than %d responses to one request", maxResponses),
			Src: m.Src, Dst: m.Dst, Transport: m.Transport, Start: m.Time, Frames: []trace.Frame{m.Frame},
		})
		t.refusal = len(b.refused)
	}
	loss := &b.refused[t.refusal-1]
	loss.End = m.Time
	loss.Count++
}

func tagsOf(p placed) dialogKey {
	return dialogKey{p.device, min(p.SIP.FromTag, p.SIP.ToTag), max(p.SIP.FromTag, p.SIP.ToTag)}
}

// transaction finds or begins the transaction of a message; it is nil if the headers that tell are missing.
func (b *book) transaction(p placed) *filed {
	s := p.SIP
	from, method := p.From, s.Method
	switch {
	case !s.IsRequest():
		from, method = from.Other(), s.CSeqMethod
	case method == sip.Ack:
		method = sip.Invite
	}
	branch := transactionKey{device: p.device, from: from, method: method, text: s.Branch}
	cseq := transactionKey{device: p.device, from: from, method: method, text: s.CallID, cseq: s.CSeq}
	if t := b.lookUp(p, b.byBranch[branch], b.byCSeq[cseq]); t != nil {
		return t
	}
	if s.CallID == "" || method == "" {
		return nil
	}
	l := b.leg(p)
	if t := l.invite[from]; s.Method == sip.Ack && t != nil && t.ACK == nil && t.Final() != nil {
		return t
	}
	t := &filed{Transaction: &trace.Transaction{From: from, Method: method}, leg: l, cseq: s.CSeq}
	b.byCSeq[cseq] = t
	if s.Branch != "" {
		b.byBranch[branch] = t
	}
	if method == sip.Invite {
		if l.invite == nil {
			l.invite = map[trace.Side]*filed{}
		}
		l.invite[from] = t
	}
	return t
}

// lookUp chooses between the transactions that have the message's branch and its CSeq.
func (b *book) lookUp(p placed, byBranch, byCSeq *filed) *filed {
	s := p.SIP
	switch {
	case s.Method == sip.Ack:
		if byCSeq != nil {
			return byCSeq
		}
		return byBranch
	case s.IsRequest():
		if byBranch != nil && (s.HeadersCut || byBranch.cseq == s.CSeq && byBranch.leg.callID == s.CallID) {
			return byBranch
		}
		if byCSeq != nil && (byCSeq.Request == nil || byCSeq.Request.SIP.Branch == s.Branch) {
			return byCSeq
		}
		return nil
	case byBranch != nil && (byCSeq == nil || byBranch.cseq == s.CSeq && byBranch.leg == byCSeq.leg):
		return byBranch
	}
	return byCSeq
}

func (b *book) leg(p placed) *leg {
	s := p.SIP
	key := dialogKey{device: p.device, a: s.CallID}
	l := b.byCallID[key]
	if l == nil && s.IsRequest() && s.ToTag != "" {
		if l = b.byTags[tagsOf(p)]; l != nil && l.ended.IsZero() {
			return l
		}
		l = nil
	}
	if l == nil || l.released && s.Method == sip.Invite && s.ToTag == "" {
		l = &leg{device: p.device, callID: s.CallID}
		b.byCallID[key] = l
		b.legs = append(b.legs, l)
		p.device.legs = append(p.device.legs, l)
	}
	return l
}

// maxRepeatSearch bounds the search through a transaction that is flooded with responses.
const maxRepeatSearch = 16

// original returns the message that s repeats, or nil.
func original(t *trace.Transaction, s *sip.Message) *trace.Message {
	switch {
	case s.Method == sip.Ack:
		return t.ACK
	case s.IsRequest():
		return t.Request
	}
	for _, r := range t.Responses[max(0, len(t.Responses)-maxRepeatSearch):] {
		if r.SIP.Status == s.Status && r.SIP.ToTag == s.ToTag && r.SIP.Headers.Get("RSeq") == s.Headers.Get("RSeq") {
			return r
		}
	}
	return nil
}

func (b *book) repeat(first *trace.Message, p Packet) {
	if first.Cut != "" && p.Cut == "" {
		// The whole message is cited by the frame that holds it, but keeps its place in time.
		first.SIP, first.Body, first.Cut = p.SIP, p.Body, ""
		first.Frame, p.Frame = p.Frame, first.Frame
	}
	if !sameSending(b.last[first], p) {
		first.Repeats = append(first.Repeats, p.Sighting)
		b.last[first] = p
	}
}
