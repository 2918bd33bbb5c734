package calls

import (
	"slices"
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// maxSessionSearch bounds the search among a UE's pre-established sessions, of which it has one or two.
const maxSessionSearch = 8

// linkRefers moves each REFER that a UE sends outside a dialog into the leg of its pre-established session.
func (b *book) linkRefers() {
	sessions := map[*device][]*leg{}
	// unseen stands for a session that was set up before the capture began.
	unseen := map[*device]*leg{}
	kept := b.legs[:0]
	for _, l := range b.legs {
		i := slices.IndexFunc(l.sip, isRefer)
		if l.dialog {
			if l.mayBeSession() {
				l.refers = i >= 0
				sessions[l.device] = append(sessions[l.device], l)
			}
		} else if i >= 0 {
			session := b.sessionOf(l, l.sip[i], sessions[l.device])
			if session == nil && l.sip[i].SIP.Headers.Has("Target-Dialog") && b.target(l, l.sip[i]) == nil {
				session = unseen[l.device]
				if session == nil && serviceOfAll(l.sip) != "" {
					unseen[l.device], l.refers, l.callID = l, true, ""
				}
			}
			if session != nil {
				session.refers, session.sip, l.sip = true, append(session.sip, l.sip...), nil
				continue
			}
		}
		kept = append(kept, l)
	}
	b.legs = kept
	for _, l := range b.legs {
		if l.refers {
			slices.SortStableFunc(l.sip, byTime)
		}
	}
}

func isRefer(m *trace.Message) bool { return m.From == trace.FromUE && m.SIP.Method == sip.Refer }

func (l *leg) mayBeSession() bool {
	if l.setup == nil {
		return true
	}
	return l.setup.From == trace.FromUE && !namesCall(l.setup.Body) && serviceOfAll(l.sip) != ""
}

func (b *book) target(l *leg, refer *trace.Message) *leg {
	return b.byCallID[dialogKey{device: l.device, a: refer.SIP.Headers.First("Target-Dialog").Main}]
}

// sessionOf goes by Target-Dialog, then by Request-URI, then takes the UE's latest session: either header may be the fault.
func (b *book) sessionOf(l *leg, refer *trace.Message, sessions []*leg) *leg {
	if target := b.target(l, refer); target != nil && target.dialog && target.mayBeSession() {
		return target
	}
	var latest *leg
	for _, s := range sessions[max(0, len(sessions)-maxSessionSearch):] {
		if s.setup == nil || !s.ended.IsZero() && s.ended.Before(refer.Time) {
			continue
		}
		if ok := s.setup.Transaction.Accepted(); ok != nil && sip.SameURI(ok.SIP.Headers.First("Contact").Main, refer.SIP.RequestURI) {
			return s
		}
		latest = s
	}
	if serviceOf(refer) != "" || refer.SIP.Headers.Has("Target-Dialog") && b.target(l, refer) == nil {
		return latest
	}
	return nil
}

// leaves tells a REFER that leaves a call from one that makes a call; known is false if the capture cut what tells.
func leaves(refer *trace.Message) (leaving, known bool) {
	to := strings.ToLower(refer.SIP.Headers.First("Refer-To").Text)
	switch {
	case strings.Contains(to, "method=bye"), strings.Contains(to, "method=cancel"):
		return true, true
	case refer.Body.List != nil, strings.Contains(to, "cid:"), refer.SIP.Body != "":
		return false, true
	}
	return true, to != ""
}
