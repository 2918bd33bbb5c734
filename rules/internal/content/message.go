package content

import (
	"slices"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// message is a captured message with what its call knew before it.
type message struct {
	*trace.Message
	call *call
	role role

	// The rest is set for SIP only.

	// dialog is the one in which a request of the UE belongs; nil outside one, or if it was not captured.
	dialog *dialog
	// set holds the bodies that describe the call: in a REFER, those inside the list entry.
	set *body.Set
	// offer is the SDP that the message would answer, and offeredIn is the message that holds it.
	offer     *body.SDP
	offeredIn *trace.Message
}

var noBodies body.Set

func (m *message) shows(p part) bool {
	switch {
	case p == anyPart:
		return true
	case m.SIP == nil:
		return m.Cut == "" && !m.Control.Sealed
	case p == headers:
		return !m.SIP.HeadersCut
	}
	return whole(m.Message)
}

// whole reports whether a SIP message was captured to its end.
func whole(m *trace.Message) bool { return m != nil && m.Cut == "" && !m.SIP.BodyCut }

// readable returns the SIP message if its headers were captured, or nil.
func readable(m *trace.Message) *trace.Message {
	if m == nil || m.SIP.HeadersCut {
		return nil
	}
	return m
}

// request returns the request of the message's transaction if its headers were captured, or nil.
func (m *message) request() *trace.Message { return readable(m.Transaction.Request) }

func hasRequest(m *message) bool { return m.request() != nil }

// header returns all lines of a header as one text, for a finding.
func (m *message) header(name string) string { return headerText(m.SIP.Headers, name) }

func headerText(h sip.Headers, name string) string {
	var lines []string
	for _, line := range h {
		if strings.EqualFold(line.Name, name) {
			lines = append(lines, line.Value)
		}
	}
	if lines != nil && lines[0] == "" {
		return empty
	}
	return orAbsent(strings.Join(lines, ", "))
}

func headerField(name string) result.Field { return result.Field("header." + name) }

// wrongHeader is a fault that quotes a header of the message.
func (m *message) wrongHeader(name, text, expected string) faults {
	if !m.SIP.Headers.Has(name) {
		return wrong(headerField(name), text, expected, "no "+name+" header")
	}
	return wrong(headerField(name), text, expected, m.header(name))
}

// field locates something in m.set.
func (m *message) field(path string) result.Field {
	if m.role == callRefer {
		path = "entry." + path
	}
	return result.Field(path)
}

// lacks reports whether a body is known to be absent from m.set. One that is there
// but cannot be parsed, or may be hidden in a broken multipart, is reported as malformed instead.
func (m *message) lacks(mediaType string) bool {
	return m.set != &noBodies && findPart(m.set, mediaType) == nil && !partsUncertain(m.set)
}

// partsUncertain reports whether a set may hold a part that it does not list.
func partsUncertain(set *body.Set) bool {
	return set.Refusal != "" || hasDefect(set, body.BadMultipart, body.BadPartHeader, body.BadEncoding)
}

// elementsUncertain reports whether the info body may hold an element that it does not list.
func (m *message) elementsUncertain() bool {
	info := m.set.Info
	if info == nil {
		return !m.lacks(m.call.words.infoType)
	}
	hides := func(e body.Element) bool { return e.Sealed && e.Foreign }
	return m.set.Sealed && (len(info.Elements) == 0 || slices.ContainsFunc(info.Elements, hides)) || hasDefect(m.set, body.WrongRoot)
}

// findPart takes an XML type without "+xml" too, as some clauses write it.
func findPart(set *body.Set, mediaType string) *body.Part {
	bare := strings.TrimSuffix(mediaType, "+xml")
	for i := range set.Parts {
		if t := set.Parts[i].Type; t == mediaType || t == bare {
			return &set.Parts[i]
		}
	}
	return nil
}

// element returns a child of the Params element of the call's info body, if it is spelt as in the schema.
func (m *message) element(name body.ElementName) (body.Element, bool) {
	if m.set.Info != nil {
		for _, e := range m.set.Info.Elements {
			if e.Name == name && schemaRow(m.set.Info.Service, e) >= 0 {
				return e, true
			}
		}
	}
	return body.Element{}, false
}

func hasInfo(m *message) bool { return m.set.Info != nil }

// hasOwnInfo leaves out an info body of the other service, whose fault is reported once.
func hasOwnInfo(m *message) bool {
	return hasInfo(m) && m.set.Info.Service == string(m.call.Service)
}
