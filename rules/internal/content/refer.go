package content

import (
	"cmp"
	"net/url"
	"strings"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// referRules are about the headers of the REFERs that make and leave a call over a pre-established session.
var referRules = []rule{
	{
		id: "refer.outside-dialog", summary: "A REFER that makes or leaves a call over a pre-established session is sent outside any dialog.",
		sources: referSetup(corroborated), on: callRefer | leaveRefer, from: ue, check: eitherRefer(checkOutsideDialog),
	},
	{
		id: "refer.request-uri", summary: "Such a REFER goes to the identity of the pre-established session.",
		sources: referSetup(corroborated), on: callRefer | leaveRefer, from: ue,
		applies: func(m *message) bool { return sessionCaptured(m) && !relayed(m) }, check: eitherRefer(checkSessionIdentity),
	},
	{
		id: "refer.target-dialog", summary: "Its Target-Dialog names the dialog of the pre-established session.",
		sources: referSetup(corroborated), on: callRefer | leaveRefer, from: ue, check: eitherRefer(checkTargetDialog),
	},
	{
		id: "refer.no-subscription", summary: "It has Refer-Sub: false, and norefersub in Supported.",
		sources: referSetup(corroborated), on: callRefer | leaveRefer, from: ue, check: eitherRefer(checkNoSubscription),
	},
	{
		id: "refer.refer-to", summary: "Refer-To is a cid: URL that names the resource list by its Content-ID.",
		sources: referSetup(corroborated), on: callRefer, from: ue, check: checkListReference,
	},
	{
		id: "refer.preferred-service", summary: "P-Preferred-Service holds the service's ICSI.",
		sources: referSetup(corroborated), on: callRefer, from: ue, applies: notRelayed, check: checkPreferredService,
	},
	{
		id: "refer.contact", summary: "The Contact of the REFER has the service's feature tag.",
		sources: referSetup(singleSource), on: callRefer, from: ue, applies: hasContact,
		check: func(m *message) faults { return checkContactTags(m, false) },
	},
	{
		id: "refer.require", summary: "A REFER with a resource list requires multiple-refer.",
		sources: referTable, on: callRefer, from: ue, applies: usesList,
		check: func(m *message) faults {
			if m.SIP.Headers.Lists("Require", "multiple-refer") {
				return nil
			}
			return m.wrongHeader("Require", "REFER does not list multiple-refer in Require", "multiple-refer")
		},
	},
	{
		id: "refer.to", summary: "To has the URI that the pre-established session's INVITE was sent to.", level: remark,
		sources: referTable, on: callRefer, from: ue, applies: sessionCaptured,
		check: func(m *message) faults {
			setup := m.call.Session.Setup
			if to := address(m.SIP, "To"); !sip.SameURI(to, setup.SIP.RequestURI) {
				return wrong("header.To", "The To of REFER is not the URI that the session was set up with", setup.SIP.RequestURI, to).against(setup)
			}
			return nil
		},
	},
	{
		id: "leave.refer-to", summary: "Refer-To has the session identity of the call, with the URI parameter method=BYE.",
		sources: leaving(quoted), on: leaveRefer, from: ue, check: checkLeaveTarget,
	},
	{
		id: "leave.bare", summary: "The REFER that leaves a call has no body and does not require multiple-refer.",
		sources: leaving(singleSource), on: leaveRefer, from: ue,
		check: func(m *message) faults {
			switch {
			case m.SIP.Body != "":
				return wrong("body", "The REFER that leaves the call has a body", "no body", partTypes(m.Body))
			case m.SIP.Headers.Lists("Require", "multiple-refer"):
				return m.wrongHeader("Require", "The REFER that leaves the call requires multiple-refer", "no multiple-refer")
			}
			return nil
		},
	},
}

var referTable = []source{{trace.MCPTT, anyCall, singleSource, "TS 36.579-1 table 5.5.2.12-1"}}

// eitherRefer cites the clause on leaving where a check finds fault with that REFER.
func eitherRefer(check func(*message) faults) func(*message) faults {
	return func(m *message) faults {
		fs := check(m)
		for i := range fs {
			if m.role == leaveRefer {
				fs[i].clause = leaveClause
			}
		}
		return fs
	}
}

// sessionAccept returns the 2xx that set up the call's pre-established session, or nil.
func (c *call) sessionAccept() *trace.Message {
	if c.Session == nil {
		return nil
	}
	return sessionGiven(c.Session)
}

func sessionCaptured(m *message) bool { return m.call.sessionAccept() != nil }

// usesList tells a new call from the rejoining of one, which names its session in Refer-To.
func usesList(m *message) bool {
	uri, _ := sip.ParseURI(address(m.SIP, "Refer-To"))
	return m.Body.List != nil || !uri.Headers.Has("body")
}

func checkOutsideDialog(m *message) faults {
	if m.SIP.ToTag == "" {
		return nil
	}
	return wrong("header.To", "REFER is sent inside a dialog", "no To tag", "tag="+m.SIP.ToTag)
}

// namesSession reports whether the Request-URI is the session's identity, as set up or as last refreshed.
func (m *message) namesSession() bool {
	if sip.SameURI(m.SIP.RequestURI, address(m.call.sessionAccept().SIP, "Contact")) {
		return true
	}
	gives := func(other *trace.Message) bool {
		return other != nil && other.SIP != nil && other.From != ue && other.Transaction.Method != sip.Refer &&
			sip.SameURI(m.SIP.RequestURI, address(other.SIP, "Contact"))
	}
	for _, other := range messagesBefore(m.call.Session.Messages, m.Time) {
		if gives(other) {
			return true
		}
	}
	return gives(m.call.Setup)
}

// otherSession reports whether both ties to the session fail, as they would for a session that was not captured.
func (m *message) otherSession() bool {
	named := m.SIP.Headers.First("Target-Dialog").Main
	return named != "" && named != m.call.sessionAccept().SIP.CallID && !m.namesSession()
}

func checkSessionIdentity(m *message) faults {
	accepted := m.call.sessionAccept()
	want := address(accepted.SIP, "Contact")
	if want == "" || m.namesSession() {
		return nil
	}
	return wrong("request-uri", "The Request-URI of REFER is not the identity of the pre-established session", want, m.SIP.RequestURI).
		against(accepted).doubtfulIf(m.otherSession() || sameResource(m.SIP.RequestURI, want))
}

func checkTargetDialog(m *message) faults {
	const name = "Target-Dialog"
	value, accepted := m.SIP.Headers.First(name), m.call.sessionAccept()
	local, remote := value.Params.Get("local-tag"), value.Params.Get("remote-tag")
	fail := func(text string) faults {
		expected := "the session's Call-ID with local-tag and remote-tag"
		if accepted != nil {
			expected = accepted.SIP.CallID + ";local-tag=" + accepted.SIP.ToTag + ";remote-tag=" + accepted.SIP.FromTag
		}
		return m.wrongHeader(name, text, expected).against(accepted)
	}
	switch {
	case value.Main == "":
		return fail("REFER has no Target-Dialog")
	case local == "" || remote == "":
		return fail("Target-Dialog lacks local-tag or remote-tag")
	case accepted == nil:
		return nil
	}
	tagsAre := func(a, b string) bool { return strings.EqualFold(local, a) && strings.EqualFold(remote, b) }
	switch dialog := accepted.SIP; {
	case value.Main == dialog.CallID && tagsAre(dialog.ToTag, dialog.FromTag):
		return nil
	case value.Main == dialog.CallID && tagsAre(dialog.FromTag, dialog.ToTag):
		return fail("Target-Dialog has its tags the other way round: local-tag is the server's").doubtfulIf(true)
	}
	return fail("Target-Dialog does not name the dialog of the pre-established session").doubtfulIf(m.otherSession())
}

func checkNoSubscription(m *message) faults {
	var fs faults
	if !m.SIP.Headers.Lists("Refer-Sub", "false") {
		fs = m.wrongHeader("Refer-Sub", "REFER does not turn off its subscription with Refer-Sub: false", "false")
	}
	if !m.SIP.Headers.Lists("Supported", "norefersub") {
		fs = append(fs, m.wrongHeader("Supported", "REFER does not list norefersub in Supported", "norefersub")...)
	}
	return fs
}

func checkListReference(m *message) faults {
	const name = "Refer-To"
	target, list := address(m.SIP, name), m.Body.List
	scheme, id, _ := strings.Cut(target, ":")
	switch {
	case !usesList(m):
		uri, _, _ := strings.Cut(target, "?")
		return wrong(headerField(name), "Refer-To names the call directly, which is only for rejoining one", "a cid: URL", uri).doubtfulIf(true)
	case !strings.EqualFold(scheme, "cid"):
		uri, _, _ := strings.Cut(target, "?")
		return wrong(headerField(name), "Refer-To does not point to the resource list", "a cid: URL", orAbsent(uri))
	case list == nil:
		return nil
	case list.ContentID == "":
		return wrong("list", "The resource list has no Content-ID for Refer-To to point to", "Content-ID: <"+id+">", absent)
	}
	if decoded, err := url.PathUnescape(id); id == list.ContentID || err == nil && decoded == list.ContentID {
		return nil
	}
	return wrong(headerField(name), "Refer-To does not match the Content-ID of the resource list", "cid:"+list.ContentID, target)
}

func checkLeaveTarget(m *message) faults {
	const name = "Refer-To"
	var identity string
	if m.call.connect != nil {
		identity = m.call.connect.Control.Text(control.SessionIdentity)
	}
	expected := func() string { return "<" + cmp.Or(identity, "the call's session identity") + ";method=BYE>" }
	target := address(m.SIP, name)
	uri, err := sip.ParseURI(target)
	if err != nil {
		return m.wrongHeader(name, "REFER has no Refer-To URI that says which call to leave", expected())
	}
	var fs faults
	if !strings.EqualFold(uri.Params.Get("method"), string(sip.Bye)) {
		fs = m.wrongHeader(name, "Refer-To lacks the URI parameter method=BYE", expected())
	}
	target, _, _ = strings.Cut(target, "?")
	if identity != "" && !sip.SameURI(withoutParam(target, "method"), identity) {
		// The Connect of a later call may be missing from the capture.
		_, lost := m.call.UE.Hole(trace.FromNetwork, trace.ControlPlane, m.call.connect.Time, m.Time)
		fs = append(fs, m.wrongHeader(name, "Refer-To does not name the session identity that Connect gave", expected()).
			against(m.call.connect).doubtfulIf(lost || m.call.left)...)
	}
	return fs
}
