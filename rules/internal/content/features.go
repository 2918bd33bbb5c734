package content

import (
	"slices"
	"strings"

	"mccheck/decode/sip"
	"mccheck/rules/result"
)

// anySetup is the set-up of an on-demand call or of a pre-established session.
var anySetup = slices.Concat(groupSetup(corroborated), privateSetup(corroborated, corroborated), sessionSetup(corroborated))

// featureRules are about the headers that name the service.
var featureRules = []rule{
	{
		id: "invite.contact", summary: "The Contact of an INVITE has the service's feature tag and, for a call, its ICSI.",
		sources: anySetup, on: setupInvite, from: ue, applies: hasContact,
		check: func(m *message) faults { return checkContactTags(m, m.call.callType != session) },
	},
	{
		id: "invite.accept-contact", summary: "Accept-Contact asks for the service's feature tag and for its ICSI, each with require and explicit.",
		sources: anySetup, on: setupInvite, from: ue,
		check: func(m *message) faults {
			return checkAcceptContact(m, m.SIP.Headers, "header.Accept-Contact", "INVITE")
		},
	},
	{
		id: "invite.preferred-service", summary: "P-Preferred-Service holds the service's ICSI.",
		sources: anySetup, on: setupInvite, from: ue, applies: notRelayed, check: checkPreferredService,
	},
	{
		id: "response.contact-tags", summary: "The Contact of the UE's 200 to an INVITE has the service's feature tag and ICSI.",
		sources: answering(corroborated), on: setupAccept, from: ue, applies: hasContact,
		check: func(m *message) faults { return checkContactTags(m, true) },
	},
	{
		id: "provisional.contact-tags", summary: "The Contact of the UE's 180 or 183 has the service's feature tag and ICSI.",
		sources: slices.Concat(
			callControl(group, singleSource, singleSource, "6.2.3.2.2"),
			callControl(private|pullOrPush, singleSource, singleSource, "6.2.3.2.1"),
		),
		on: provisional, from: ue,
		// A reliable one without Contact breaks response.contact.
		applies: func(m *message) bool { return answersSetup(m) && (hasContact(m) || !reliable(m.SIP)) },
		check:   func(m *message) faults { return checkContactTags(m, true) },
	},
}

// answering is the UE's acceptance of a call. The manual modes end in these clauses too.
func answering(basis result.Basis) []source {
	return slices.Concat(callControl(group, basis, basis, "6.2.3.1.2"), callControl(anyCall, basis, basis, "6.2.3.1.1"))
}

func hasContact(m *message) bool { return m.SIP.Headers.Has("Contact") }

// notRelayed leaves out a request in which a proxy has replaced P-Preferred-Service (RFC 6050 5.1.2).
func notRelayed(m *message) bool { return !relayed(m) }

// hasFeature reports whether a boolean feature tag is present and not false (RFC 3840 9).
func hasFeature(v sip.Value, tag string) bool {
	value := v.Params.Get(tag)
	return v.Params.Has(tag) && (value == "" || strings.EqualFold(value, "TRUE"))
}

// listsICSI reports whether the icsi-ref tag, which holds a list, has a value.
func listsICSI(v sip.Value, icsi string) bool {
	for _, p := range v.Params {
		if !strings.EqualFold(p.Name, icsiTag) {
			continue
		}
		for value := range strings.SplitSeq(p.Value, ",") {
			if strings.EqualFold(strings.TrimSpace(value), icsi) {
				return true
			}
		}
	}
	return false
}

func (w *vocabulary) hasICSI(v sip.Value) bool {
	return listsICSI(v, w.escapedICSI) || listsICSI(v, w.icsi)
}

func (w *vocabulary) icsiParam() string { return icsiTag + `="` + w.escapedICSI + `"` }

// unescapedICSI is no error: the clauses themselves print the value with its colons.
func (w *vocabulary) unescapedICSI(v sip.Value, field result.Field) faults {
	if listsICSI(v, w.escapedICSI) || !listsICSI(v, w.icsi) {
		return nil
	}
	return wrong(field, "The colons in the icsi-ref feature tag are not written %3A", w.escapedICSI, w.icsi).doubtfulIf(true)
}

func checkContactTags(m *message, withICSI bool) faults {
	const field = "header.Contact"
	words, contact := m.call.words, m.SIP.Headers.First("Contact")
	var missing []string
	if !hasFeature(contact, words.featureTag) {
		missing = append(missing, words.featureTag)
	}
	if withICSI && !words.hasICSI(contact) {
		missing = append(missing, words.icsiParam())
	}
	if missing == nil {
		return words.unescapedICSI(contact, field)
	}
	if !hasContact(m) {
		return m.wrongHeader("Contact", m.Name()+" has no Contact with the feature tags of "+words.name, strings.Join(missing, ";"))
	}
	return wrong(field, "The Contact of "+m.Name()+" lacks a feature tag of "+words.name, strings.Join(missing, ";"), paramsText(contact))
}

// paramsText quotes a Contact without its URI, so that the findings of several calls fold.
func paramsText(v sip.Value) string {
	_, params, _ := strings.Cut(v.Text[strings.IndexByte(v.Text, '>')+1:], ";")
	if params == "" {
		return "no feature tags"
	}
	return params
}

// checkAcceptContact lets one value hold both tags.
func checkAcceptContact(m *message, h sip.Headers, field result.Field, holder string) faults {
	words := m.call.words
	var fs faults
	var tagFound, icsiFound, tagBinds, icsiBinds bool
	for _, v := range h.Values("Accept-Contact") {
		binds := v.Params.Has("require") && v.Params.Has("explicit")
		if hasFeature(v, words.featureTag) {
			tagFound, tagBinds = true, tagBinds || binds
		}
		if words.hasICSI(v) {
			icsiFound, icsiBinds = true, icsiBinds || binds
			fs = append(fs, words.unescapedICSI(v, field)...)
		}
	}
	flag := func(found bool, what, param string) {
		text := holder + " has no Accept-Contact with the " + words.name + " " + what
		if found {
			text = holder + " has an Accept-Contact with the " + words.name + " " + what + " that lacks require or explicit"
		}
		fs = append(fs, wrong(field, text, "*;"+param+";require;explicit", headerText(h, "Accept-Contact"))...)
	}
	if !tagBinds {
		flag(tagFound, "feature tag", words.featureTag)
	}
	if !icsiBinds {
		flag(icsiFound, "ICSI", words.icsiParam())
	}
	return fs
}

func checkPreferredService(m *message) faults {
	words := m.call.words
	if m.SIP.Headers.Lists("P-Preferred-Service", words.icsi) {
		return nil
	}
	return m.wrongHeader("P-Preferred-Service", m.Name()+" does not name "+words.name+" in P-Preferred-Service", words.icsi)
}
