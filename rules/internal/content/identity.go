package content

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"mccheck/decode/body"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// callSetup is the set-up of a group or private call, on demand.
var callSetup = slices.Concat(groupSetup(corroborated), privateSetup(corroborated, corroborated))

// identityRules are about who calls whom.
var identityRules = []rule{
	{
		id: "invite.request-uri", summary: "An INVITE goes to the public service identity of the server, not to the group or the callee.",
		sources: slices.Concat(groupSetup(corroborated), privateSetup(quoted, singleSource), sessionSetup(corroborated)),
		on:      setupInvite, from: ue, check: checkServiceIdentity,
	},
	{
		id: "invite.info", summary: "An INVITE for a call has the service's info body.",
		sources: callSetup, on: setupInvite, from: ue, needs: bodies, check: checkInfoPresent,
	},
	{
		id: "invite.session-type", summary: "The info body names the type of call in session-type.",
		sources: callSetup, on: setupInvite, from: ue, needs: bodies, applies: hasOwnInfo, check: checkSessionType,
	},
	{
		id: "invite.group", summary: "The info body of a group call has the group's identity in request-uri.",
		sources: groupSetup(corroborated), on: setupInvite, from: ue, needs: bodies, applies: hasOwnInfo, check: checkGroup,
	},
	{
		id: "invite.client-id", summary: "The info body of a group call has the client ID.",
		sources: groupSetup(corroborated), on: setupInvite, from: ue, needs: bodies, applies: hasOwnInfo, check: checkClientID,
	},
	{
		id: "invite.calling-user", summary: "The UE leaves calling-user-id out: the server adds it.", level: remark,
		sources: groupSetup(corroborated), on: setupInvite, from: ue, needs: bodies, applies: hasOwnInfo,
		check: func(m *message) faults {
			e, found := m.element(body.CallingUserID)
			if !found {
				return nil
			}
			return wrong("info.calling-user-id", "INVITE names the calling user, which is for the server to add", "no <"+e.Tag+">", "<"+e.Tag+">")
		},
	},
	{
		id: "info.client-id-form", summary: "The client ID is a UUID URN.",
		sources: callControl(anyCall, singleSource, singleSource, "F.1"), on: invite | callRefer, from: ue, needs: bodies,
		applies: hasClientID,
		check: func(m *message) faults {
			id := m.set.Info.Text(body.ClientID)
			if uuidURN().MatchString(id) {
				return nil
			}
			return wrong(m.field("info.client-id"), m.call.words.tag(body.ClientID)+" in "+m.Name()+" is not a UUID URN", "urn:uuid: and a UUID", id)
		},
	},
	{
		id: "info.client-id-value", summary: "The client ID is the configured one, or else the one that the UE gave before.",
		sources: cite(unsourced, "TS 36.579-1 5.5.3.2.1"), on: invite | callRefer, from: ue, needs: bodies,
		applies: hasClientID, check: checkSameClient,
	},
	{
		id: "info.user-id-value", summary: "An incoming call and its answer name the configured user.",
		sources: cite(unsourced, "TS 36.579-1 5.5.3.2"), on: setupInvite | setupAccept, needs: bodies,
		applies: func(m *message) bool {
			return m.Transaction.From != ue && m.call.env.Parameters[m.call.words.userParameter] != ""
		},
		check: checkUser,
	},
}

var uuidURN = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?i:urn:uuid:)[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)
})

func checkServiceIdentity(m *message) faults {
	uri, bench := m.SIP.RequestURI, m.call.env.Services[m.call.Service]
	psi := bench.ParticipatingPSI
	if m.call.callType == session {
		psi = bench.PreEstablishedPSI
	}
	var fs faults
	switch {
	case psi != "" && !sip.SameURI(uri, psi):
		fs = wrong("request-uri", "The Request-URI of INVITE is not the configured public service identity", psi, uri)
	case psi == "" && m.call.callType != session && m.call.Peer != "" && sip.SameURI(uri, m.call.Peer):
		fs = wrong("request-uri", "The Request-URI of INVITE is the called group or user, not the server",
			"the public service identity of the participating function", uri)
	}
	if fs != nil && m.call.callType&group != 0 && m.call.rejoins(uri) {
		return nil
	}
	return fs
}

// rejoins reports whether a URI is the identity of a session: a GRUU, or the Contact of an earlier call.
func (c *call) rejoins(uri string) bool {
	if parsed, _ := sip.ParseURI(uri); parsed.Params.Has("gr") {
		return true
	}
	for _, earlier := range c.earlierCalls() {
		if given := sessionGiven(earlier); given != nil && sip.SameURI(address(given.SIP, "Contact"), uri) {
			return true
		}
	}
	return false
}

// sessionGiven returns the network's message whose Contact is a call's session identity, or nil.
func sessionGiven(c *trace.Call) *trace.Message {
	switch {
	case c.Setup == nil || c.Setup.SIP == nil || c.Setup.SIP.Method != sip.Invite:
		return nil
	case c.Setup.From == ue:
		return readable(c.Setup.Transaction.Accepted())
	}
	return readable(c.Setup)
}

func checkInfoPresent(m *message) faults {
	words := m.call.words
	switch {
	case hasOwnInfo(m):
		return nil
	case hasInfo(m):
		return wrong(m.field("info"), m.Name()+" has the info body of the other service", words.infoType, m.set.Info.Service+"-info")
	case m.lacks(words.infoType):
		return wrong(m.field("info"), m.Name()+" has no "+words.prefix+"info body", words.infoType, partTypes(m.set))
	}
	return nil
}

// needElement reports an element that is absent or empty. An encrypted one passes.
func (m *message) needElement(name body.ElementName, what, expected string) faults {
	e, found := m.element(name)
	field, tag := m.field("info."+string(name)), m.call.words.tag(name)
	switch {
	case !found && !m.elementsUncertain():
		return wrong(field, m.Name()+" does not give the "+what+" in "+tag, expected, "no "+tag)
	case found && e.Value == "" && !e.Sealed:
		return wrong(field, "The "+what+" in "+m.Name()+" is empty", expected, "an empty "+tag)
	}
	return nil
}

func checkSessionType(m *message) faults {
	const groupTypes, privateTypes = "prearranged or chat", "private, or another type of call with a callee list"
	expected := groupTypes
	if m.call.callType&(private|pullOrPush) != 0 {
		expected = privateTypes
	}
	e, _ := m.element(body.SessionType)
	if e.Value == "" {
		return m.needElement(body.SessionType, "session type", expected)
	}
	if sessionType(m.call.Service, trace.Kind(e.Value)) != 0 {
		return nil
	}
	// Later releases keep adding kinds of private call.
	return wrong(m.field("info.session-type"), m.Name()+" has an unknown <session-type>", expected, e.Value).
		doubtfulIf(m.call.callType&group == 0)
}

func checkGroup(m *message) faults {
	e, _ := m.element(body.RequestURI)
	if e.Value == "" {
		return m.needElement(body.RequestURI, "group identity", "the group's URI")
	}
	if _, err := sip.ParseURI(e.Value); err != nil {
		return wrong("info.request-uri", m.call.words.tag(body.RequestURI)+" in "+m.Name()+" is no URI", "the group's URI", e.Value)
	}
	return nil
}

func checkClientID(m *message) faults {
	return m.needElement(body.ClientID, "client ID", "the client's UUID URN")
}

func hasClientID(m *message) bool { return hasOwnInfo(m) && m.set.Info.Text(body.ClientID) != "" }

func checkSameClient(m *message) faults {
	id, name := m.set.Info.Text(body.ClientID), m.call.words.clientParameter
	if want := m.call.env.Parameters[name]; want != "" {
		if strings.EqualFold(id, want) {
			return nil
		}
		return wrong(m.field("info.client-id"), "The client ID in "+m.Name()+" is not the configured "+name, want, id)
	}
	before := m.lastClientID()
	if before == nil || strings.EqualFold(id, before.Body.Call().Info.Text(body.ClientID)) {
		return nil
	}
	return wrong(m.field("info.client-id"), "The client ID in "+m.Name()+" is not the one that the UE gave before",
		before.Body.Call().Info.Text(body.ClientID), id).against(before)
}

// lastClientID returns the UE's latest earlier request with a client ID of the same service, or nil.
func (m *message) lastClientID() *trace.Message {
	var latest *trace.Message
	consider := func(other *trace.Message) bool {
		if other == nil || other == m.Message || other.SIP == nil || other.From != ue || other.Time.After(m.Time) {
			return false
		}
		info := other.Body.Call().Info
		if info.Text(body.ClientID) == "" || info.Service != m.set.Info.Service {
			return false
		}
		if latest == nil || other.Time.After(latest.Time) {
			latest = other
		}
		return true
	}
	if consider(m.call.Setup) {
		return latest
	}
	for _, other := range messagesBefore(m.call.UE.Standalone, m.Time) {
		if consider(other) {
			break
		}
	}
	for _, earlier := range m.call.earlierCalls() {
		if consider(earlier.Setup) {
			break
		}
	}
	return latest
}

func checkUser(m *message) faults {
	name, parameter := body.RequestURI, m.call.words.userParameter
	if m.From == ue {
		name = body.CalledPartyID
	}
	got, want := m.set.Info.Text(name), m.call.env.Parameters[parameter]
	if got == "" || sip.SameURI(got, want) {
		return nil
	}
	return wrong(m.field("info."+string(name)), m.Name()+" names another called user than the configured "+parameter, want, got)
}
