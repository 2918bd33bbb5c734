package content

import (
	"slices"
	"strings"

	"mccheck/decode/sip"
)

var responseRules = []rule{
	{
		id: "response.copied-headers", summary: "A response repeats the Via, From, To, Call-ID and CSeq of its request.",
		sources: cite(quoted, "RFC 3261 8.2.6.2"), on: anyResponse,
		applies: hasRequest, check: checkCopiedHeaders,
	},
	{
		id: "response.to-tag", summary: "A response other than 100 has a To tag, and the UE keeps to one tag for a request.",
		sources: cite(quoted, "RFC 3261 8.2.6.2"), on: anyResponse &^ trying,
		// A proxy answers a CANCEL by itself.
		applies: func(m *message) bool { return m.SIP.Headers.Has("To") && m.Transaction.Method != sip.Cancel },
		check:   checkToTag,
	},
	{
		id: "response.record-route", summary: "A response that makes a dialog repeats the Record-Route of the INVITE.",
		sources: cite(quoted, "RFC 3261 12.1.1"), on: provisional | setupAccept, from: ue,
		applies: func(m *message) bool { return answersSetup(m) && m.SIP.ToTag != "" },
		check: func(m *message) faults {
			want, got := addresses(m.request().SIP, "Record-Route"), addresses(m.SIP, "Record-Route")
			if slices.EqualFunc(got, want, sip.SameURI) {
				return nil
			}
			return wrong("header.Record-Route", m.Name()+" does not repeat the Record-Route of the INVITE", routeText(want), routeText(got)).
				against(m.request())
		},
	},
	{
		id: "response.contact", summary: "A 2xx or a reliable provisional response to an INVITE has a Contact.",
		sources: cite(quoted, "RFC 3261 12.1.1"), on: provisional | accept,
		applies: func(m *message) bool { return m.role&accept != 0 || answersSetup(m) && reliable(m.SIP) },
		check:   checkContactPresent,
	},
}

// answersSetup reports whether a response belongs to an initial INVITE whose headers were captured.
func answersSetup(m *message) bool { return hasRequest(m) && m.request() == m.call.invite }

func checkCopiedHeaders(m *message) faults {
	var fs faults
	request := m.request()
	for _, name := range [...]string{"Via", "From", "To", "Call-ID", "CSeq"} {
		// A header that is absent is reported as malformed.
		if request.SIP.Headers.Has(name) && m.SIP.Headers.Has(name) && !copied(name, request.SIP, m.SIP) {
			fs = append(fs, m.wrongHeader(name, m.Name()+" does not repeat the "+name+" of its request", headerText(request.SIP.Headers, name))...)
		}
	}
	return fs.against(request)
}

func copied(name string, request, response *sip.Message) bool {
	switch name {
	case "Call-ID":
		return response.CallID == request.CallID
	case "CSeq":
		return response.CSeq == request.CSeq && response.CSeqMethod == request.CSeqMethod
	case "Via":
		return response.Hops == 1 && request.Hops == 1 && response.Headers.Get(name) == request.Headers.Get(name) ||
			slices.EqualFunc(response.Headers.Values(name), request.Headers.Values(name), sameHop)
	case "From":
		return strings.EqualFold(response.FromTag, request.FromTag) && sameAddress(name, request, response)
	}
	return (request.ToTag == "" || strings.EqualFold(response.ToTag, request.ToTag)) && sameAddress(name, request, response)
}

func sameAddress(name string, a, b *sip.Message) bool {
	return a.Headers.Get(name) == b.Headers.Get(name) || sip.SameURI(address(a, name), address(b, name))
}

// sameHop lets the receiver add "received" and "rport".
func sameHop(a, b sip.Value) bool {
	x, y := parseVia(a), parseVia(b)
	return strings.EqualFold(a.Params.Get("branch"), b.Params.Get("branch")) && strings.EqualFold(x.transport, y.transport) && sameSentBy(x.sentBy, y.sentBy)
}

func checkToTag(m *message) faults {
	if m.SIP.ToTag == "" {
		if request := m.request(); request != nil && request.SIP.ToTag != "" {
			return nil // reported as a To that was not repeated
		}
		return wrong("header.To", m.Name()+" has no To tag", "a tag parameter in To", absent)
	}
	// The network may fork, and so answer with several tags.
	before := m.call.provisionals[m.Transaction]
	if m.From != ue || before == nil || before.firstTagged == nil {
		return nil
	}
	// Comparing with both reports one change of tag once.
	first := before.firstTagged
	if strings.EqualFold(first.SIP.ToTag, m.SIP.ToTag) || strings.EqualFold(before.lastTagged.SIP.ToTag, m.SIP.ToTag) {
		return nil
	}
	return wrong("header.To", m.Name()+" has another To tag than the UE's earlier response", first.SIP.ToTag, m.SIP.ToTag).against(first)
}
