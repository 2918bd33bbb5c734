package content

import sc "mccheck/internal/scenario"

const (
	otherUUID = "urn:uuid:00000000-1111-4222-8333-444444444444"
	alertTrue = `<alert-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></alert-ind>`
)

var (
	video = dial(sc.MCVideo)
	voice = dial()
)

var inviteFixtures = []fixture{
	{"invite.contact", errs, video, inHead("INVITE", ">;+g.3gpp.mcvideo", ">")},
	{"invite.contact", errs, voice, setting("INVITE", "Contact", "<sip:ue@10.0.0.7:5060>;+g.3gpp.mcptt")},
	{"invite.contact", errs, voice, inHead("INVITE", ">;+g.3gpp.mcptt", `>;+g.3gpp.mcptt="FALSE"`)},
	{"invite.contact", warns, voice, inHead("INVITE", "urn%3Aurn-7%3A", "urn:urn-7:")},
	{"invite.accept-contact", errs, video, without("INVITE", "Accept-Contact")},
	{"invite.accept-contact", errs, video, inHead("INVITE", "mcvideo;require;explicit", "mcvideo;require")},
	{"invite.accept-contact", errs, dial(sc.Chat), inHead("INVITE", `";require;explicit`, `";explicit`)},
	{"invite.accept-contact", errs, overSession(), without("INVITE", "Accept-Contact")},
	{"invite.preferred-service", errs, dial(sc.Private), without("INVITE", "P-Preferred-Service")},
	{"invite.preferred-service", errs, video, setting("INVITE", "P-Preferred-Service", "urn:urn-7:3gpp-service.ims.icsi.mcptt")},
	{"invite.timer", warns, video, setting("INVITE", "Supported", "100rel")},
	{"invite.session-expires", warns, video, without("INVITE", "Session-Expires")},
	{"invite.refresher", errs, video, setting("INVITE", "Session-Expires", "1800;refresher=uas")},
	{"invite.refresher", warns, voice, setting("INVITE", "Session-Expires", "1800;refresher=uas")},
	{"timer.unsupported", warns, voice, func(s *sc.Scenario) *sc.Message {
		s.Get("INVITE").RemoveHeader("Supported")
		return s.Get("200 INVITE")
	}},
	{"timer.interval", errs, voice, setting("INVITE", "Session-Expires", "30")},
	{"invite.request-uri", errs, video, sentTo("INVITE", sc.GroupID)},
	{"invite.request-uri", errs, dial(sc.Private), sentTo("INVITE", sc.PeerID)},
	{"invite.info", errs, video, noPart("INVITE", "mcvideo-info")},
	{"invite.session-type", errs, video, noLine("INVITE", "<session-type>")},
	{"invite.session-type", errs, voice, inBody("INVITE", "prearranged", "pre-arranged")},
	{"invite.group", errs, video, noLine("INVITE", "<mcvideo-request-uri")},
	{"invite.group", errs, video, inBody("INVITE", "mcvideo-request-uri", "mcptt-request-uri")},
	{"invite.group", errs, voice, inBody("INVITE", sc.GroupID, "")},
	{"invite.group", errs, voice, inBody("INVITE", sc.GroupID, "group-a")},
	{"invite.client-id", errs, video, noLine("INVITE", "<mcvideo-client-id")},
	{"invite.client-id", errs, voice, func(s *sc.Scenario) *sc.Message { return s.Get("INVITE").Replace(s.UE.ClientID, "") }},
	{"invite.calling-user", notes, voice, inBody("INVITE", "<mcptt-client-id",
		"<mcptt-calling-user-id><mcpttURI>sip:a@b</mcpttURI></mcptt-calling-user-id><mcptt-client-id")},
	{"info.client-id-form", warns, voice, inBody("INVITE", "urn:uuid:", "")},
	{"info.client-id-value", warns, func(s *sc.Scenario) { voice(s); voice(s) }, func(s *sc.Scenario) *sc.Message {
		return s.Get("INVITE#2").Replace(s.UE.ClientID, otherUUID)
	}},

	{"private.callee", errs, dial(sc.Private), noPart("INVITE", "resource-lists")},
	{"private.callee", errs, dial(sc.VideoPull), inBody("INVITE", "</list>", `<entry uri="sip:b@c"/></list>`)},
	{"private.callee", errs, dial(sc.Private), inBody("INVITE", ">private<", ">first-to-answer<")},
	{"body.malformed", errs, dial(sc.Private), inBody("INVITE", sc.PeerID, "")},
	{"private.list-disposition", warns, dial(sc.Private), noLine("INVITE", "Content-Disposition")},
	{"private.answer-mode", errs, dial(sc.Private), setting("INVITE", "Priv-Answer-Mode", "Auto")},
	{"private.answer-mode", errs, dial(sc.Private), setting("INVITE", "Answer-Mode", "Automatic")},
	{"private.answer-mode", warns, dial(sc.Private), without("INVITE", "Answer-Mode")},
	{"private.key", errs, keyed, inBody("INVITE", "mikey AQAF", "mikey ?AQAF")},
	{"sdp.profile", notes, keyed, inBody("INVITE", "RTP/SAVP", "RTP/AVP")},
}

// keyed is a private call with an end-to-end key.
func keyed(s *sc.Scenario) {
	dial(sc.Private)(s)
	s.Get("INVITE").Replace("t=0 0\r\n", "t=0 0\r\na=key-mgmt:mikey AQAFgM0XflABAAAAAAAAAAAAAAsAyO==\r\n").Replace("RTP/AVP", "RTP/SAVP")
}

var priorityFixtures = []fixture{
	{"priority.header", errs, dial(sc.MCVideo, sc.ImminentPeril), without("INVITE", "Resource-Priority")},
	{"priority.header", errs, dial(sc.Chat, sc.Emergency), without("INVITE", "Resource-Priority")},
	{"priority.header", warns, dial(sc.Private, sc.Emergency), without("INVITE", "Resource-Priority")},
	{"priority.upgrade-header", errs, modify(with(sc.MCVideo), sc.ImminentPeril), without("INVITE#2", "Resource-Priority")},
	{"priority.refer-header", warns, overSession(sc.Emergency), without("REFER", "Resource-Priority")},
	{"priority.emergency-cancel-header", errs, modify(with(sc.Emergency), sc.Normal), without("INVITE#2", "Resource-Priority")},
	{"priority.peril-cancel-header", warns, modify(with(sc.ImminentPeril), sc.Normal), without("INVITE#2", "Resource-Priority")},
	{"priority.form", errs, dial(sc.Emergency), setting("INVITE", "Resource-Priority", "15")},
	{"priority.form", errs, dial(sc.Emergency), setting("INVITE", "Resource-Priority", "")},
	{"priority.value", warns, modify(with(sc.Emergency), sc.Normal), setting("INVITE#2", "Resource-Priority", sc.Emergency.ResourcePriority())},
	{"priority.indicators", warns, dial(sc.Emergency), noLine("INVITE", "<alert-ind")},
	{"priority.indicators", warns, dial(sc.Emergency), inBody("INVITE", "alert-ind", "imminentperil-ind")},
	{"priority.alert-location", warns, dial(sc.Emergency), inBody("INVITE", ">false<", ">true<")},
	{"priority.cancel-info", errs, modify(with(sc.Emergency), sc.Normal), noLine("INVITE#2", "<mcptt-request-uri")},
	{"priority.cancel-info", errs, modify(with(sc.MCVideo, sc.ImminentPeril), sc.Normal), noLine("INVITE#2", "<session-type")},
	{"priority.cancel-info", warns, modify(with(sc.Emergency), sc.Normal), inBody("INVITE#2", "group-a", "group-b")},
}

// benchFixtures fail only against the values of a bench.
var benchFixtures = []fixture{
	{"invite.request-uri", errs, video, sentTo("INVITE", "sip:elsewhere@"+sc.Domain)},
	{"invite.request-uri", errs, overSession(), sentTo("INVITE", sc.MCPTT.PSI())},
	{"priority.value", errs, dial(sc.MCVideo, sc.ImminentPeril), setting("INVITE", "Resource-Priority", "mcpttp.3")},
	{"priority.value", errs, modify(with(sc.Emergency), sc.Normal), setting("INVITE#2", "Resource-Priority", "mcpttp.14")},
	{"info.client-id-value", warns, voice, func(s *sc.Scenario) *sc.Message { return s.Get("INVITE").Replace(s.UE.ClientID, otherUUID) }},
	{"info.user-id-value", warns, answer(), func(s *sc.Scenario) *sc.Message { return s.Get("INVITE").Replace(s.UE.UserID, "sip:b@c") }},
}
