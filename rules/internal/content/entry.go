package content

import (
	"mccheck/decode/body"
	"mccheck/decode/sip"
)

// entryRules are about the resource list of the REFER that makes a call, and about
// the headers and bodies inside the URI of its entry.
var entryRules = []rule{
	{
		id: "entry.count", summary: "The REFER's resource list has one entry, whose URI is the group or the callee.",
		sources: referSetup(quoted), on: callRefer, from: ue, needs: bodies, applies: usesList, check: checkEntries,
	},
	{
		id: "entry.accept-contact", summary: "The entry of a group call has both Accept-Contact values, each with require and explicit.",
		sources: only(group, referSetup(corroborated)), on: callRefer, from: ue, needs: bodies, applies: entryOpen,
		check: func(m *message) faults {
			return checkAcceptContact(m, m.Body.Entry().Headers, "entry.header.Accept-Contact", "The list entry of REFER")
		},
	},
	{
		id: "entry.answer-mode", summary: "The entry of a private call has the answer mode.",
		sources: only(private, referSetup(singleSource)), on: callRefer, from: ue, needs: bodies, applies: entryOpen,
		check: func(m *message) faults { return checkAnswerMode(m, m.Body.Entry().Headers, "entry.header.") },
	},
	{
		id: "entry.content-type", summary: "An entry with several bodies has a Content-Type of multipart/mixed.",
		sources: referSetup(singleSource), on: callRefer, from: ue, needs: bodies,
		applies: func(m *message) bool { return m.set.Multipart },
		check: func(m *message) faults {
			h := m.Body.Entry().Headers
			if h.Lists("Content-Type", multipartMixed) {
				return nil
			}
			return wrong("entry.header.Content-Type", "The list entry of REFER does not give the Content-Type of its bodies",
				multipartMixed+" with the boundary", orAbsent(h.First("Content-Type").Main))
		},
	},
	{
		id: "entry.info", summary: "The entry's body header has the info body, with the type of call in session-type.",
		sources: referSetup(quoted), on: callRefer, from: ue, needs: bodies, applies: entryOpen,
		check: func(m *message) faults {
			if !hasOwnInfo(m) {
				return checkInfoPresent(m)
			}
			return checkSessionType(m)
		},
	},
	{
		id: "entry.client-id", summary: "The info body in the entry of a group call has the client ID.",
		sources: only(group, referSetup(singleSource)), on: callRefer, from: ue, needs: bodies, applies: hasOwnInfo, check: checkClientID,
	},
	{
		id: "entry.group", summary: "A group that the entry's info body names is the one in the entry's URI.",
		sources: only(group, referSetup(unsourced)), on: callRefer, from: ue, needs: bodies,
		applies: func(m *message) bool { return m.set.Info.Text(body.RequestURI) != "" },
		check: func(m *message) faults {
			named, uri := m.set.Info.Text(body.RequestURI), m.Body.Entry().URI
			if sip.SameURI(named, uri) {
				return nil
			}
			return wrong("entry.uri", "The URI of the REFER's list entry is not the group that its info body names", named, uri)
		},
	},
}

// entryOpen reports whether the REFER has a list entry that is not encrypted.
func entryOpen(m *message) bool { return m.set != &noBodies }
