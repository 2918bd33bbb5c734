package content

import (
	"encoding/base64"
	"strconv"
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

const (
	listType       = "application/resource-lists+xml"
	answerMode     = "Answer-Mode"
	privAnswerMode = "Priv-Answer-Mode"
)

var privateRules = []rule{
	{
		id: "private.callee", summary: "A private call lists one callee in a resource list, and a first-to-answer call two or more.",
		sources: privateSetup(corroborated, corroborated), on: setupInvite, from: ue, needs: bodies,
		applies: func(m *message) bool { return m.call.Kind != toServerPush }, check: checkEntries,
	},
	{
		id: "private.list-disposition", summary: "The resource list of an INVITE has Content-Disposition: recipient-list.",
		sources: cite(singleSource, "RFC 5366 4"), on: setupInvite, from: ue, needs: bodies,
		applies: func(m *message) bool { return findPart(m.Body, listType) != nil },
		check: func(m *message) faults {
			h := findPart(m.Body, listType).Headers
			if h.Lists("Content-Disposition", "recipient-list") {
				return nil
			}
			return wrong("list", "The resource list is not marked as the list of recipients",
				"Content-Disposition: recipient-list", headerText(h, "Content-Disposition"))
		},
	},
	{
		id: "private.answer-mode", summary: "A private call asks for Auto or Manual, in Answer-Mode or in Priv-Answer-Mode but not in both.",
		sources: privateSetup(corroborated, corroborated), on: setupInvite, from: ue,
		check: func(m *message) faults { return checkAnswerMode(m, m.SIP.Headers, "header.") },
	},
	{
		id: "private.key", summary: "The end-to-end key of a private call, if there is one, is a MIKEY message in base64.",
		sources: privateSetup(corroborated, corroborated), on: setupInvite, from: ue, needs: bodies,
		applies: hasSDP, check: checkKey,
	},
	{
		id: "private.ringing", summary: "The UE rings before it accepts a private call in manual mode, and does not when the answer is forced.",
		sources: callControl(private|pullOrPush, corroborated, corroborated, "6.2.3.2.1"), level: should,
		on: setupAccept, from: ue, applies: hasRequest, check: checkRinging,
	},
}

// checkEntries is for the list of an INVITE or a REFER.
func checkEntries(m *message) faults {
	list := m.Body.List
	if list == nil {
		if findPart(m.Body, listType) != nil || partsUncertain(m.Body) {
			return nil
		}
		return wrong("list", m.Name()+" has no resource list that says whom to call", listType, partTypes(m.Body))
	}
	count, expected := len(list.Entries), "one entry"
	fits := count == 1 || count > 1 && m.call.callType == otherCall
	if m.call.Kind == trace.FirstToAnswer {
		fits, expected = count > 1, "two or more entries"
	}
	// Encryption may hide whole entries.
	if fits || count < 2 && m.Body.Sealed {
		return nil
	}
	return wrong("list", "The resource list of "+m.Name()+" has the wrong number of entries", expected, strconv.Itoa(count))
}

func checkAnswerMode(m *message, h sip.Headers, prefix string) faults {
	name := answerMode
	if h.Has(privAnswerMode) {
		name = privAnswerMode
	}
	field := result.Field(prefix + name)
	switch {
	case name == privAnswerMode && h.Has(answerMode):
		return wrong(field, m.Name()+" has both Answer-Mode and Priv-Answer-Mode", "one of them", "both")
	case !h.Has(name):
		// The user may have asked for neither mode.
		if m.call.Kind != trace.Private {
			return nil
		}
		return wrong(field, m.Name()+" for a private call has neither Answer-Mode nor Priv-Answer-Mode", "Auto or Manual", absent).doubtfulIf(true)
	case !h.Lists(name, "Auto") && !h.Lists(name, "Manual"):
		return wrong(field, m.Name()+" has an unknown "+name, "Auto or Manual", headerText(h, name))
	case name == privAnswerMode && m.call.Kind == trace.Private && !h.Lists(name, "Auto"):
		return wrong(field, m.Name()+" forces a manual answer in Priv-Answer-Mode", "Auto", headerText(h, name)).doubtfulIf(true)
	}
	return nil
}

// checkKey never quotes the attribute.
func checkKey(m *message) faults {
	for line := range strings.Lines(sdpText(m.set)) {
		value, found := strings.CutPrefix(strings.TrimSpace(line), "a=key-mgmt:")
		if !found {
			continue
		}
		protocol, data, _ := strings.Cut(strings.TrimSpace(value), " ")
		key, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.TrimSpace(data), "="))
		if protocol != "mikey" || err != nil || len(key) == 0 {
			return wrong("sdp.key-mgmt", "The end-to-end key in a=key-mgmt is not a MIKEY message in base64", "mikey and base64 data", "another form")
		}
	}
	return nil
}

// checkRinging gives no error: the UE's own setting, which the capture does not show, also chooses the mode.
func checkRinging(m *message) faults {
	request := m.request()
	var rang *trace.Message
	if e := m.call.provisionals[m.Transaction]; e != nil {
		rang = e.rang
	}
	forced := request.SIP.Headers.Lists(privAnswerMode, "Auto")
	switch {
	case forced && rang != nil:
		fs := wrong("status", "The UE rang although the server forced an automatic answer", "200 with no 180", "180, then 200")
		return fs.against(request, rang)
	case !forced && rang == nil && request.SIP.Headers.Lists(answerMode, "Manual") && !m.call.hole(ue, request.Time, m.Time):
		return wrong("status", "The UE accepted a private call in manual mode without ringing", "180, then 200", "200 with no 180").against(request)
	}
	return nil
}
