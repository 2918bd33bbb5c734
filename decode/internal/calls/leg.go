package calls

import (
	"cmp"
	"slices"
	"time"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// leg is the traffic of one Call-ID on one UE's hop, or of a control channel whose SIP was not captured.
type leg struct {
	device *device
	callID string
	// sip and control are each in time order.
	sip, control []*trace.Message
	bursts       []*trace.Burst
	// setup is the initial INVITE; after a challenge, the one that was sent again.
	setup *trace.Message
	// invite holds each side's latest INVITE transaction.
	invite map[trace.Side]*filed
	// dialog is set once a message shows that an INVITE began the leg, captured or not.
	dialog bool
	// early is set once a response shows that the leg began within the capture.
	early bool
	// ended is when it was released or refused; zero while it lasts.
	ended    time.Time
	released bool
	// refers is set on a pre-established session once a REFER is bound to it.
	refers bool
	// lastControl is each side's latest control messages, to drop copies.
	lastControl []Packet
}

func (l *leg) addSIP(m *trace.Message) {
	l.sip = append(l.sip, m)
	s, t := m.SIP, m.Transaction
	switch t.Method {
	case sip.Invite, sip.Bye, sip.Prack, sip.Update, sip.Cancel:
		l.dialog = true
	}
	switch {
	case s.Method == sip.Invite && s.ToTag == "":
		if l.setup == nil || !l.ended.IsZero() {
			l.setup, l.ended = m, time.Time{}
		}
	case t.Method == sip.Bye && !l.released:
		l.ended, l.released = m.Time, true
	case s.Status >= 300 && l.setup != nil && t == l.setup.Transaction:
		l.ended = m.Time
	case t.Method == sip.Invite && !s.IsRequest() && len(l.sip) == 1:
		l.early = true
	}
}

// began is zero if the leg is older than the capture.
func (l *leg) began() time.Time {
	if l.setup == nil && !l.early {
		return time.Time{}
	}
	return l.sip[0].Time
}

func (l *leg) over(t time.Time) bool { return !l.ended.IsZero() && t.After(l.ended) }

func (l *leg) outlasts(other *leg) bool {
	return !other.ended.IsZero() && (l.ended.IsZero() || l.ended.After(other.ended))
}

// addControl keeps a control message unless it is a copy of a recent one.
func (l *leg) addControl(p Packet) {
	l.lastControl = slices.DeleteFunc(l.lastControl, func(o Packet) bool { return p.Time.Sub(o.Time) > copyWindow })
	for i := len(l.lastControl) - 1; i >= 0; i-- {
		o := l.lastControl[i]
		if o.From == p.From && o.Frame != p.Frame && slices.Equal(o.Control.Raw, p.Control.Raw) && sameSending(o, p) && !l.movedOn(i, p) {
			return
		}
	}
	if len(l.lastControl) == maxRepeatSearch {
		l.lastControl = slices.Delete(l.lastControl, 0, 1)
	}
	l.lastControl = append(l.lastControl, p)
	l.control = append(l.control, p.Message)
}

// movedOn reports whether the peer spoke between a message and its likeness. If no IP
// identification proves a copy, the second is then a new message in a fast exchange.
func (l *leg) movedOn(i int, p Packet) bool {
	if p.IPID != 0 && p.IPID == l.lastControl[i].IPID {
		return false
	}
	return slices.ContainsFunc(l.lastControl[i+1:], func(o Packet) bool { return o.From != p.From })
}

// adopt turns a leg into the UE's calls, or into its messages outside calls.
func (d *device) adopt(l *leg) {
	messages := slices.Concat(l.sip, l.control)
	slices.SortStableFunc(messages, byTime)
	service := serviceOfAll(messages)
	if len(l.control) == 0 && (service == "" || !l.dialog && !l.refers) {
		d.ue.Standalone = append(d.ue.Standalone, messages...)
		return
	}
	unknown := service == "" && !slices.ContainsFunc(l.control, func(m *trace.Message) bool { return !m.Control.Sealed })
	service = cmp.Or(service, trace.MCPTT)
	restoreCause(messages)
	call := &trace.Call{UE: d.ue, Service: service, CallID: l.callID, Setup: l.setup, Messages: messages, Bursts: l.bursts}
	calls := []*trace.Call{call}
	if l.preEstablished() {
		calls = splitSession(call)
	}
	for _, c := range calls {
		c.ServiceUnknown = unknown
		describe(c)
	}
	d.ue.Calls = append(d.ue.Calls, calls...)
}

// preEstablished tells a session from a call. Both begin with an INVITE, but only a call's names a call.
func (l *leg) preEstablished() bool {
	if l.setup != nil && (l.setup.From != trace.FromUE || l.setup.Body.Info != nil && namesCall(l.setup.Body)) {
		return false
	}
	if l.refers || slices.ContainsFunc(l.control, func(m *trace.Message) bool { return m.Control.Name == control.MCPC }) {
		return true
	}
	if l.setup == nil || l.setup.Cut != "" || l.setup.Body.Multipart || l.setup.Body.SDP == nil {
		return false
	}
	line := l.setup.Body.SDP.Control()
	if line == nil {
		return false
	}
	// Without ICE candidates, it may as well be a call that forgot its info body.
	unused := len(l.control) == 0 && len(l.bursts) == 0
	return len(line.Candidates) > 0 ||
		unused && !line.Params.Has("mc_implicit_request") && !l.setup.SIP.Headers.Has("Resource-Priority")
}
