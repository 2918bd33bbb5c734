package content

import (
	"regexp"
	"strings"

	sc "mccheck/internal/scenario"
)

// swapParts exchanges the first two parts of a message.
func swapParts(label string) edit {
	return func(s *sc.Scenario) *sc.Message {
		m := s.Get(label)
		parts := strings.Split(m.Body(), "--outer-part")
		parts[1], parts[2] = parts[2], parts[1]
		return m.SetBody(m.Header("Content-Type"), strings.Join(parts, "--outer-part"))
	}
}

// inBoth makes one replacement in the offer and in its answer, and returns the offer.
func inBoth(old, with string) edit {
	return func(s *sc.Scenario) *sc.Message {
		s.Get("200 INVITE").Replace(old, with)
		return s.Get("INVITE").Replace(old, with)
	}
}

// lateOffer moves the UE's SDP from its INVITE to the ACK, where it answers the SDP of the 200.
func lateOffer(invite, ack string) edit {
	return func(s *sc.Scenario) *sc.Message {
		m := s.Get(invite)
		_, sdp, _ := strings.Cut(m.Body(), "v=0")
		sdp, _, _ = strings.Cut("v=0"+sdp, "\r\n--outer-part")
		s.Get(ack).SetBody("application/sdp", sdp)
		return m.RemovePart("application/sdp")
	}
}

// refusing sets the port of a stream in the UE's answer to 0.
func refusing(media string) edit {
	return func(s *sc.Scenario) *sc.Message {
		ok := s.Get("200 INVITE")
		return ok.SetBody("application/sdp", regexp.MustCompile("m="+media+` \d+`).ReplaceAllString(ok.Body(), "m="+media+" 0"))
	}
}

var (
	pulled   = answer(sc.VideoPull, sc.ImplicitRequest)
	upgraded = modify(with(sc.MCVideo), sc.ImminentPeril, sc.ImplicitRequest)
	peril    = dial(sc.ImminentPeril)
)

var bodyFixtures = []fixture{
	{"body.sdp-first", errs, video, swapParts("INVITE")},
	{"body.multipart", errs, video, inHead("INVITE", "multipart/mixed", "multipart/related")},
	{"body.multipart", warns, answer(), func(s *sc.Scenario) *sc.Message {
		ok := s.Get("200 INVITE")
		return ok.SetBody("multipart/mixed;boundary=b", "--b\r\nContent-Type: application/sdp\r\n\r\n"+ok.Body()+"\r\n--b--\r\n")
	}},

	{"sdp.offer", errs, voice, lateOffer("INVITE", "ACK")},
	{"sdp.offer", errs, upgraded, lateOffer("INVITE#2", "ACK#2")},
	{"sdp.offer", errs, voice, inBody("INVITE", "application/sdp", "text/plain")},
	{"sdp.media", errs, video, inBoth("m=video", "m=text")},
	{"sdp.media", errs, referred, func(s *sc.Scenario) *sc.Message {
		s.Get("200 REFER").SetBody("", "")
		return s.Get(calling).Replace("m=audio", "m=text")
	}},
	{"sdp.control", errs, video, inBoth("udp MCVideo", "udp other")},
	{"sdp.control", errs, voice, inBoth("udp MCPTT", "tcp MCPTT")},
	{"sdp.control-answer", errs, pulled, refusing("application")},
	{"sdp.media-answer", errs, manual, refusing("audio")},
	{"sdp.media-answer", warns, pulled, refusing("video")},
	{"sdp.title", errs, voice, noLine("INVITE", "i=speech")},
	{"sdp.title", errs, pulled, noLine("200 INVITE", "i=video")},
	{"sdp.title", errs, referred, noLine(calling, "i=speech")},
	{"sdp.codec", errs, dial(sc.Private), inBoth("AMR-WB/16000", "AMR/8000")},
	{"sdp.codec", warns, voice, inBoth("AMR-WB/16000", "EVS/16000")},
	{"sdp.codec", warns, video, inBoth("AMR-WB/16000", "EVS/16000")},
	{"sdp.codec", errs, video, inBoth("H264", "VP8")},
	{"sdp.amr-wb", notes, voice, inBody("INVITE", "max-red=0", "max-red=220")},

	{"sdp.answer", errs, answer(), func(s *sc.Scenario) *sc.Message { return s.Get("200 INVITE").SetBody("", "") }},
	{"sdp.answer", errs, manual, func(s *sc.Scenario) *sc.Message { return s.Get("200 INVITE").SetBody("", "") }},
	{"sdp.answer", errs, voice, func(s *sc.Scenario) *sc.Message { return s.Get("200 INVITE").SetBody("", "") }},
	{"sdp.answer", errs, modify(nil), func(s *sc.Scenario) *sc.Message {
		s.Get("INVITE#2").SetBody("", "")
		return s.Get("ACK#2")
	}},
	{"sdp.answer-lines", errs, pulled, noLine("200 INVITE", "m=application")},
	{"sdp.answer-lines", errs, answer(), inBody("200 INVITE", "m=audio", "m=video")},
	{"sdp.answer-codec", errs, answer(), inBody("200 INVITE", "AMR-WB/16000", "EVS/16000")},
	{"sdp.answer-rtpmap", errs, manual, noLine("200 INVITE", "a=rtpmap")},
	{"sdp.answer-rtpmap", errs, video, noLine("200 INVITE", "H264")},
	{"sdp.later-offer", errs, modify(nil), func(s *sc.Scenario) *sc.Message {
		s.Get("200 INVITE#2").RemoveLine("MCPTT")
		return s.Get("INVITE#2").RemoveLine("MCPTT")
	}},
	{"sdp.origin", errs, upgraded, inBody("INVITE#2", "o=- ", "o=- 9")},
	{"sdp.origin", errs, upgraded, inBody("INVITE#2", " 2 IN IP4", " 1 IN IP4")},
	{"sdp.origin", warns, upgraded, inBody("INVITE#2", " 2 IN IP4", " 5 IN IP4")},

	{"sdp.priority-range", errs, voice, inBody("INVITE", "mc_priority=5", "mc_priority=256")},
	{"sdp.priority-range", warns, answer(), inBody("200 INVITE", "mc_priority=5", "mc_priority=0")},
	{"sdp.priority-answer", errs, answer(), inBody("200 INVITE", "mc_priority=5", "mc_priority=6")},
	{"sdp.answer-parameters", warns, answer(sc.NoQueueing), inBody("200 INVITE", "mc_priority", "mc_queueing;mc_priority")},
	{"sdp.answer-parameters", warns, modify(nil), inBody("200 INVITE#2", "mc_priority", "mc_granted;mc_priority")},
	{"sdp.priority-answer", warns, answer(), func(s *sc.Scenario) *sc.Message {
		s.Get("INVITE").Replace("mc_priority=5", "mc_priority=0")
		return s.Get("200 INVITE")
	}},
	{"sdp.granted", warns, upgraded, inBody("INVITE#2", "mc_queueing", "mc_queueing;mc_granted")},
	{"sdp.implicit-request", errs, modify(with(sc.MCVideo, sc.ImminentPeril), sc.Normal), inBody("INVITE#2", "mc_queueing", "mc_queueing;mc_implicit_request")},
	{"sdp.implicit-request", errs, modify(with(sc.MCVideo)), inBody("INVITE#2", "mc_queueing", "mc_queueing;mc_implicit_request")},
	{"sdp.implicit-request", warns, modify(with(sc.Emergency), sc.Normal), inBody("INVITE#2", "mc_queueing", "mc_queueing;mc_implicit_request")},
	{"sdp.pull-request", warns, pulled, inBody("200 INVITE", ";mc_implicit_request", "")},

	{"info.repeated", errs, dial(sc.Emergency), inBody("INVITE", "<mcptt-client-id", alertTrue+"<mcptt-client-id")},
	{"info.repeated", errs, referred, inBody(calling, "</session-type>", "</session-type><session-type>chat</session-type>")},
	{"info.boolean", errs, peril, inBody("INVITE", ">true<", ">yes<")},
	{"info.encrypted", errs, voice, inBody("INVITE", "<session-type>prearranged", `<session-type type="Encrypted">`+
		`<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"><CipherData><CipherValue>AAAA</CipherValue></CipherData></EncryptedData>`)},
	{"info.order", warns, peril, inBody("INVITE", "</mcptt-Params>", alertTrue+"</mcptt-Params>")},
	{"info.wrapper", warns, peril, inBody("INVITE", "<mcpttBoolean>true</mcpttBoolean>", "true")},
	{"info.wrapper", warns, peril, inBody("INVITE", "mcpttURI", "mcpttString")},
	{"info.unknown", warns, peril, inBody("INVITE", "imminentperil-ind", "imminent-peril-ind")},
}
