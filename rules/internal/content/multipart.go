package content

import (
	"slices"
	"strings"

	"mccheck/decode/body"
)

const multipartMixed = "multipart/mixed"

var severalBodies = callControl(anyCall, quoted, quoted, "6.5")

var multipartRules = []rule{
	{
		id: "body.sdp-first", summary: "Among several bodies, the SDP comes first.",
		sources: severalBodies, on: negotiating, needs: bodies,
		applies: func(m *message) bool { return len(m.set.Parts) > 1 && hasSDP(m) },
		check: func(m *message) faults {
			if m.set.Parts[0].Type == sdpType {
				return nil
			}
			return wrong(m.field("body"), "The SDP is not the first body of "+m.Name(), sdpType+" first", partTypes(m.set))
		},
	},
	{
		id: "body.multipart", summary: "Several bodies go in multipart/mixed, and a lone body under its own type.",
		sources: severalBodies, on: negotiating, needs: bodies,
		applies: func(m *message) bool { return m.Body.Multipart && !partsUncertain(m.Body) },
		check:   checkMultipart,
	},
}

func checkMultipart(m *message) faults {
	const field = "header.Content-Type"
	outer := m.SIP.Headers.First("Content-Type").Main
	switch {
	case len(m.Body.Parts) == 1 && m.role != callRefer:
		// The test tables themselves show a REFER's lone body as a part.
		return wrong(field, m.Name()+" wraps its only body in a multipart", m.Body.Parts[0].Type, outer).doubtfulIf(true)
	case outer != "" && !strings.EqualFold(outer, multipartMixed):
		return wrong(field, "The bodies of "+m.Name()+" are not in multipart/mixed", multipartMixed, outer)
	}
	return nil
}

// partTypes lists the bodies that there are, for a finding.
func partTypes(set *body.Set) string {
	if len(set.Parts) == 0 {
		return "no body"
	}
	types := make([]string, len(set.Parts))
	for i, p := range set.Parts {
		types[i] = orAbsent(p.Type)
	}
	return strings.Join(slices.Compact(types), ", ")
}
