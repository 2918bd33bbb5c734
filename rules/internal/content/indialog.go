package content

import (
	"slices"
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

const inDialog = reInvite | ack | bye | prack | update | otherRefer | otherRequest

var dialogRules = []rule{
	{
		id: "dialog.target", summary: "A request in a dialog, such as the ACK or BYE, goes to the session identity: the server's Contact URI.",
		sources: cite(quoted, "RFC 3261 12.2.1.1"), on: inDialog, from: ue,
		applies: func(m *message) bool { return hasDialog(m) && m.dialog.target != "" && !relayed(m) },
		check:   checkTarget,
	},
	{
		id: "dialog.identity", summary: "A request in a dialog has the dialog's Call-ID, and its URIs and tags in From and To.",
		sources: cite(quoted, "RFC 3261 12.2.1.1"), on: inDialog, from: ue,
		applies: hasDialog, check: checkDialogIdentity,
	},
	{
		id: "dialog.route", summary: "A request in a dialog follows the route that Record-Route set up.",
		sources: cite(quoted, "RFC 3261 12.2.1.1"), on: inDialog, from: ue,
		applies: func(m *message) bool { return hasDialog(m) && m.dialog.routeKnown && !relayed(m) },
		check:   checkRoute,
	},
	{
		id: "dialog.cseq", summary: "Each new request in a dialog has a higher CSeq number than the last.",
		sources: cite(quoted, "RFC 3261 12.2.1.1"), on: inDialog &^ ack, from: ue,
		applies: func(m *message) bool { return hasDialog(m) && m.dialog.lastRequest != nil && m.SIP.CSeqMethod != "" },
		check:   checkSequence,
	},
}

func hasDialog(m *message) bool { return m.dialog != nil }

// relayed reports whether a request was captured past a proxy, which has used up part of its routing.
func relayed(m *message) bool { return m.SIP.Hops > 1 }

// inAckTable cites the test table, which has these rows for the ACK.
func (m *message) inAckTable(fs faults) faults {
	for i := range fs {
		if m.role == ack {
			fs[i].clause = ackTable
		}
	}
	return fs
}

// strictRouter returns the first hop if it lacks "lr", and so has to stand in the Request-URI.
func (d *dialog) strictRouter() (string, bool) {
	if len(d.route) == 0 {
		return "", false
	}
	uri, err := sip.ParseURI(d.route[0])
	return d.route[0], err == nil && !uri.Params.Has("lr")
}

// routing returns the target that a request names and the proxies that it passes.
func (m *message) routing() (target string, route []string) {
	target, route = m.SIP.RequestURI, addresses(m.SIP, "Route")
	first, strict := m.dialog.strictRouter()
	// Without the route set, a proxy in the Request-URI shows by the target at the end of Route.
	strict = strict && sip.SameURI(target, first) ||
		!m.dialog.routeKnown && len(route) > 0 && sip.SameURI(route[len(route)-1], m.dialog.target)
	if !strict || len(route) == 0 {
		return target, route
	}
	last := len(route) - 1
	return route[last], slices.Concat([]string{target}, route[:last])
}

func checkTarget(m *message) faults {
	d := m.dialog
	if m.SIP.RequestURI == d.target {
		return nil
	}
	target, _ := m.routing()
	if sip.SameURI(target, d.target) || m.mayUseFormerTarget() && sip.SameURI(target, d.formerTarget) ||
		m.call.hole(trace.FromNetwork, d.targetFrom.Time, m.Time) {
		return nil
	}
	fs := wrong("request-uri", "The Request-URI of "+m.Name()+" is not the session identity that the server gave in Contact", d.target, target)
	// A re-INVITE that offers a call over a pre-established session lies in that call, and may have moved the target.
	movedElsewhere := m.call.Session != nil || m.call.later().carriesInvite
	return m.inAckTable(fs.against(d.targetFrom).doubtfulIf(movedElsewhere || sameResource(target, d.target)))
}

// mayUseFormerTarget allows for a refresh that was refused, or that crossed the request.
func (m *message) mayUseFormerTarget() bool {
	refresh := m.dialog.targetFrom
	accepted := refresh.Transaction.Accepted()
	return m.role == ack || accepted == nil || m.Time.Sub(accepted.Time) <= m.call.env.Grace && accepted.From == ue
}

// sameResource reports whether two URIs differ in their transport parameter alone,
// which a stack changes when a large request makes it switch to TCP.
func sameResource(a, b string) bool {
	return sip.SameURI(withoutParam(a, "transport"), withoutParam(b, "transport"))
}

// withoutParam drops one parameter from a URI.
func withoutParam(uri, name string) string {
	host := strings.IndexByte(uri, '@') + 1
	parts := strings.Split(uri[host:], ";")
	kept := slices.DeleteFunc(parts[1:], func(param string) bool {
		key, _, _ := strings.Cut(param, "=")
		return strings.EqualFold(key, name)
	})
	return uri[:host] + strings.Join(parts[:1+len(kept)], ";")
}

func checkDialogIdentity(m *message) faults {
	d := m.dialog
	var fs faults
	if m.SIP.CallID != d.callID && m.SIP.CallID != "" {
		fs = wrong("header.Call-ID", m.Name()+" has another Call-ID than its dialog", d.callID, m.SIP.CallID)
	}
	fs = append(fs, m.party("From", d.localURI, d.localTag, m.SIP.FromTag)...)
	to := m.party("To", d.remoteURI, d.remoteTag, m.SIP.ToTag)
	if to != nil {
		// The request may belong to a fork whose response was lost.
		to.doubtfulIf(m.SIP.ToTag != "" && m.call.hole(trace.FromNetwork, m.call.Start(), m.Time))
	}
	return m.inAckTable(append(fs, to...).against(d.madeBy))
}

// party compares From or To with one end of the dialog. An empty uri or tag is not known.
func (m *message) party(header, uri, tag, sentTag string) faults {
	sent := address(m.SIP, header)
	switch {
	case sent == "":
		return nil
	case tag != "" && !strings.EqualFold(sentTag, tag):
		return wrong(headerField(header), "The "+header+" tag of "+m.Name()+" is not that of its dialog", tag, orAbsent(sentTag))
	case uri != "" && !sip.SameURI(sent, uri):
		return wrong(headerField(header), "The "+header+" URI of "+m.Name()+" is not that of its dialog", uri, sent)
	}
	return nil
}

func checkRoute(m *message) faults {
	want := m.dialog.route
	_, route := m.routing()
	if slices.EqualFunc(route, want, sip.SameURI) {
		return nil
	}
	// A stack may put its outbound proxy in front (RFC 3261 8.1.2).
	outbound := len(route) == len(want)+1 && slices.EqualFunc(route[1:], want, sip.SameURI)
	fs := wrong("header.Route", "The Route of "+m.Name()+" is not the one that Record-Route set up", routeText(want), routeText(route))
	return m.inAckTable(fs.against(m.dialog.madeBy).doubtfulIf(outbound || slices.EqualFunc(route, want, sameResource)))
}

func routeText(route []string) string {
	if len(route) == 0 {
		return absent
	}
	return "<" + strings.Join(route, ">, <") + ">"
}

func checkSequence(m *message) faults {
	last := m.dialog.lastRequest
	if m.SIP.CSeq > last.SIP.CSeq || m.SIP.Branch == last.SIP.Branch && m.SIP.Method == last.SIP.Method {
		return nil
	}
	// A request may go to another server under a new branch (RFC 3263 4.3), and overtake on another transport.
	resent := m.SIP.CSeq == last.SIP.CSeq && m.SIP.Method == last.SIP.Method && last.Transaction.Accepted() == nil
	overtaken := m.SIP.CSeq < last.SIP.CSeq && m.Time.Sub(last.Time) <= m.call.env.Grace && m.role != bye
	return m.wrongHeader("CSeq", "The CSeq number of "+m.Name()+" does not rise", "above "+last.SIP.Headers.Get("CSeq")).
		against(last).doubtfulIf(resent || overtaken)
}
