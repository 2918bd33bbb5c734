package content

import (
	"strings"

	sc "mccheck/internal/scenario"
)

const (
	calling = "REFER"
	leave   = "REFER#2"
)

var referred = overSession()

var sessionFixtures = []fixture{
	{"session.ice", errs, referred, noLine("INVITE", "a=candidate")},
	{"session.host-candidates", warns, referred, noLine("INVITE", "a=candidate:1 2")},
	{"session.body", warns, referred, setting("INVITE", "Accept", "text/plain")},

	{"refer.outside-dialog", errs, referred, func(s *sc.Scenario) *sc.Message {
		to := s.Get(leave).Header("To") + ";tag=x"
		s.Get("200 REFER#2").SetHeader("To", to)
		return s.Get(leave).SetHeader("To", to)
	}},
	{"refer.request-uri", errs, referred, sentTo(calling, sc.MCPTT.SessionPSI())},
	{"refer.request-uri", errs, referred, func(s *sc.Scenario) *sc.Message { return s.Get(leave).SetURI(s.Call.ReferredID) }},
	{"refer.target-dialog", errs, referred, without(calling, "Target-Dialog")},
	{"refer.target-dialog", errs, referred, without(leave, "Target-Dialog")},
	{"refer.target-dialog", errs, referred, inHead(leave, "Target-Dialog: ", "Target-Dialog: x")},
	{"refer.target-dialog", errs, referred, inHead(leave, "local-tag=", "local-tag=x")},
	{"refer.target-dialog", errs, referred, inHead(calling, "remote-tag=", "other=")},
	{"refer.target-dialog", warns, referred, func(s *sc.Scenario) *sc.Message {
		swap := strings.NewReplacer("local-tag", "remote-tag", "remote-tag", "local-tag")
		return s.Get(leave).SetHeader("Target-Dialog", swap.Replace(s.Get(leave).Header("Target-Dialog")))
	}},
	{"refer.no-subscription", errs, referred, without(calling, "Refer-Sub")},
	{"refer.no-subscription", errs, referred, setting(leave, "Refer-Sub", "true")},
	{"refer.no-subscription", errs, referred, without(leave, "Supported")},
	{"refer.refer-to", errs, referred, inHead(calling, "<cid:", "<cid:x")},
	{"refer.refer-to", errs, referred, setting(calling, "Refer-To", "<"+sc.GroupID+">")},
	{"refer.refer-to", errs, referred, without(calling, "Refer-To")},
	{"refer.refer-to", errs, referred, noLine(calling, "Content-ID")},
	{"refer.preferred-service", errs, referred, without(calling, "P-Preferred-Service")},
	{"refer.contact", warns, referred, inHead(calling, ">;+g.3gpp.mcptt", ">")},
	{"refer.require", warns, referred, without(calling, "Require")},
	{"refer.to", notes, referred, func(s *sc.Scenario) *sc.Message {
		s.Get("200 REFER").ReplaceInHead("To: <sip:", "To: <sip:x")
		return s.Get(calling).ReplaceInHead("To: <sip:", "To: <sip:x")
	}},
	{"leave.refer-to", errs, referred, inHead(leave, ";method=BYE", "")},
	{"leave.refer-to", errs, referred, inHead(leave, ";method=BYE>", ">;method=BYE")},
	{"leave.refer-to", errs, referred, inHead(leave, "method=BYE", "method=CANCEL")},
	{"leave.refer-to", errs, referred, setting(leave, "Refer-To", "<"+sc.GroupID+";method=BYE>")},
	{"leave.refer-to", errs, referred, without(leave, "Refer-To")},
	{"leave.bare", warns, referred, setting(leave, "Require", "multiple-refer")},

	{"entry.count", errs, referred, inBody(calling, "</list>", `<entry uri="sip:b@c"/></list>`)},
	{"entry.count", errs, referred, func(s *sc.Scenario) *sc.Message { return s.Get(calling).SetBody("", "") }},
	{"entry.accept-contact", errs, referred, inBody(calling, ";explicit", "")},
	{"entry.accept-contact", errs, overSession(sc.Chat), inBody(calling, "Accept-Contact=", "Reject-Contact=")},
	{"entry.answer-mode", warns, overSession(sc.Private), inBody(calling, "Answer-Mode=Auto&amp;", "")},
	{"entry.content-type", warns, referred, inBody(calling, "multipart%2Fmixed", "multipart%2Frelated")},
	{"entry.info", errs, referred, noPart(calling, "mcptt-info")},
	{"entry.info", errs, referred, noLine(calling, "<session-type>")},
	{"entry.client-id", warns, referred, noLine(calling, "<mcptt-client-id")},
	{"entry.group", warns, referred, inBody(calling, `uri="sip:group-a`, `uri="sip:group-b`)},
}
