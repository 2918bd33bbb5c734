package content

import (
	"slices"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

var (
	offerClause  = callControl(anyCall, corroborated, corroborated, "6.2.1")
	answerClause = callControl(anyCall, corroborated, corroborated, "6.2.2")
)

// mediaRules are about the media lines of the UE's SDP.
var mediaRules = []rule{
	{
		id: "sdp.offer", summary: "An INVITE that sets up, upgrades or downgrades a call has an SDP offer.",
		sources: slices.Concat(anySetup, offerClause), on: invite, from: ue, needs: bodies, applies: describesCall,
		check: func(m *message) faults {
			if !m.lacks(sdpType) {
				return nil
			}
			return wrong("sdp", m.Name()+" has no SDP offer", sdpType, partTypes(m.set))
		},
	},
	{
		id: "sdp.media", summary: "An offer has an audio line, and for MCVideo a video line.",
		sources: offerClause, on: invite | callRefer, from: ue, needs: bodies, applies: offersCall,
		check: func(m *message) faults {
			var fs faults
			for _, s := range m.call.words.streams {
				if activeLine(m.set.SDP, s.media) == nil {
					fs = append(fs, wrong(m.field("sdp"), "The SDP offer in "+m.Name()+" has no "+s.media+" stream", "m="+s.media, mediaText(m.set.SDP))...)
				}
			}
			// An upgrade may keep a stream switched off.
			return fs.doubtfulIf(m.role == reInvite || m.call.callType == otherCall)
		},
	},
	{
		id: "sdp.control", summary: "The offer for a group call or a pre-established session has the service's control line.",
		sources: callControl(group|session, corroborated, corroborated, "6.2.1"), on: invite | callRefer, from: ue, needs: bodies,
		applies: offersCall, check: checkControlLine,
	},
	{
		id: "sdp.control-answer", summary: "The UE accepts the control line that it is offered.",
		sources: answerClause, on: accept, from: ue, needs: bodies,
		applies: func(m *message) bool {
			return hasSDP(m) && m.offer.Control() != nil && len(m.offer.Media) == len(m.set.SDP.Media)
		},
		// A private call can do without floor control.
		check: func(m *message) faults {
			return checkControlLine(m).against(m.offeredIn).doubtfulIf(m.call.callType&(private|otherCall) != 0)
		},
	},
	{
		id: "sdp.media-answer", summary: "The UE that takes a call accepts its audio, and for MCVideo its video.",
		sources: callControl(anyCall, corroborated, unsourced, "6.2.2"), on: setupAccept, from: ue, needs: bodies,
		applies: func(m *message) bool { return isAnswer(m) && linesMatch(m) }, check: checkStreamsAccepted,
	},
	{
		id: "sdp.title", summary: "Each stream has its i= line: speech, or the audio or video component of MCVideo.",
		sources: callControl(anyCall, corroborated, corroborated, "6.2.1, 6.2.2"), on: invite | callRefer | accept, from: ue, needs: bodies,
		applies: hasSDP, check: checkTitles,
	},
	{
		id: "sdp.codec", summary: "The first offer has AMR-WB, and for MCVideo H.264.",
		sources: []source{
			{trace.MCPTT, anyCall, corroborated, "TS 24.379 6.2.1, TS 26.179"},
			{trace.MCVideo, anyCall, corroborated, "TS 24.281 6.2.1"},
		},
		on: setupInvite | callRefer, from: ue, needs: bodies, applies: hasSDP, check: checkCodecs,
	},
	{
		id: "sdp.amr-wb", summary: "AMR-WB is offered with the settings for mission critical speech.", level: remark,
		sources: cite(singleSource, "TS 26.179"), on: setupInvite, from: ue, needs: bodies,
		applies: func(m *message) bool { return hasSDP(m) && m.call.words == &mcptt }, check: checkSpeechSettings,
	},
	{
		id: "sdp.profile", summary: "Media with an end-to-end key uses the profile RTP/SAVP.", level: remark,
		sources: callControl(anyCall, singleSource, singleSource, "6.2.1"), on: setupInvite, from: ue, needs: bodies,
		applies: func(m *message) bool { return hasSDP(m) && strings.Contains(sdpText(m.set), "a=key-mgmt:") },
		check: func(m *message) faults {
			if line := activeLine(m.set.SDP, "audio"); line != nil && !strings.Contains(line.Proto, "SAVP") {
				return wrong("sdp", "The SDP offer has a=key-mgmt, but its m=audio line is not for SRTP", "RTP/SAVP", line.Proto)
			}
			return nil
		},
	},
}

func hasSDP(m *message) bool { return m.set.SDP != nil }

// describesCall leaves out the re-INVITEs that only refresh or hold a session.
func describesCall(m *message) bool {
	return m.role != reInvite || m.priorityAsked() != trace.UnknownPriority
}

func offersCall(m *message) bool { return hasSDP(m) && describesCall(m) }

func sdpText(set *body.Set) string {
	if part := findPart(set, sdpType); part != nil {
		return part.Text
	}
	return ""
}

func isActive(line *body.Media, media string) bool {
	return line.Port != 0 && strings.EqualFold(line.Type, media)
}

// activeLine returns the first line of a media type that is not switched off, or nil.
func activeLine(sdp *body.SDP, media string) *body.Media {
	for i := range sdp.Media {
		if isActive(&sdp.Media[i], media) {
			return &sdp.Media[i]
		}
	}
	return nil
}

// anyLine reports whether a line of a media type that is not switched off passes a test.
func anyLine(sdp *body.SDP, media string, test func(*body.Media) bool) bool {
	for i := range sdp.Media {
		if isActive(&sdp.Media[i], media) && test(&sdp.Media[i]) {
			return true
		}
	}
	return false
}

// mediaText lists the media lines without their ports, so that the findings of several calls fold.
func mediaText(sdp *body.SDP) string {
	lines := make([]string, len(sdp.Media))
	for i, line := range sdp.Media {
		lines[i] = "m=" + line.Type
		if line.Type == "application" {
			lines[i] += " " + line.Proto + " " + strings.Join(line.Formats, " ")
		}
		if line.Port == 0 {
			lines[i] += " (port 0)"
		}
	}
	return orAbsent(strings.Join(lines, ", "))
}

func checkControlLine(m *message) faults {
	name := m.call.words.name
	fits := func(line *body.Media) bool {
		return strings.EqualFold(line.Proto, "udp") && len(line.Formats) > 0 && strings.EqualFold(line.Formats[0], name)
	}
	if anyLine(m.set.SDP, "application", fits) {
		return nil
	}
	return wrong(m.field("sdp"), "The SDP of "+m.Name()+" has no "+name+" control line", "m=application <port> udp "+name, mediaText(m.set.SDP))
}

func checkStreamsAccepted(m *message) faults {
	var fs faults
	for _, s := range m.call.words.streams {
		if activeLine(m.offer, s.media) != nil && activeLine(m.set.SDP, s.media) == nil {
			fs = append(fs, wrong("sdp", m.Name()+" takes the call but refuses its "+s.media+" stream", "m="+s.media+" with a port", mediaText(m.set.SDP))...)
		}
	}
	return fs.against(m.offeredIn).doubtfulIf(m.call.callType == otherCall)
}

func checkTitles(m *message) faults {
	var fs faults
	for _, s := range m.call.words.streams {
		line := activeLine(m.set.SDP, s.media)
		if line != nil && !anyLine(m.set.SDP, s.media, func(l *body.Media) bool { return strings.EqualFold(l.Title, s.title) }) {
			f := fault{
				field: m.field("sdp"), message: "The m=" + s.media + " section in the SDP of " + m.Name() + " lacks its i= label",
				expected: "i=" + s.title, actual: "no i= line", clause: m.call.words.callControl + " 6.2.1",
			}
			if line.Title != "" {
				f.actual = "i=" + line.Title
			}
			if m.offer != nil {
				f.clause = m.call.words.callControl + " 6.2.2"
			}
			fs = append(fs, f)
		}
	}
	return fs
}

// codecs maps each format of a line to its encoding and clock rate in upper case. A static format
// without a=rtpmap maps to "".
func codecs(line *body.Media) map[string]string {
	names := make(map[string]string, len(line.Formats))
	for _, format := range line.Formats {
		names[format] = ""
	}
	for _, a := range line.Attributes {
		if a.Name != "rtpmap" {
			continue
		}
		format, encoding, _ := strings.Cut(strings.TrimSpace(a.Value), " ")
		if _, listed := names[format]; listed {
			names[format] = strings.ToUpper(strings.TrimSuffix(strings.TrimSpace(encoding), "/1"))
		}
	}
	return names
}

// formatOf returns the first format of a line that is a codec, or "".
func formatOf(line *body.Media, codec string) string {
	names := codecs(line)
	for _, format := range line.Formats {
		if names[format] == codec {
			return format
		}
	}
	return ""
}

func codecText(line *body.Media) string {
	names := codecs(line)
	list := make([]string, len(line.Formats))
	for i, format := range line.Formats {
		if list[i] = names[format]; list[i] == "" {
			list[i] = "payload type " + format + " with no a=rtpmap"
		}
	}
	return orAbsent(strings.Join(list, ", "))
}

func checkCodecs(m *message) faults {
	var fs faults
	for _, s := range m.call.words.streams {
		line := activeLine(m.set.SDP, s.media)
		if line != nil && !anyLine(m.set.SDP, s.media, func(l *body.Media) bool { return formatOf(l, s.codec) != "" }) {
			// A group's document may prefer another speech codec, and no source names the one for MCVideo.
			open := s.codec == amrWB && (m.call.words != &mcptt || m.call.callType&(group|otherCall) != 0)
			fs = append(fs, wrong(m.field("sdp"), "The SDP offer in "+m.Name()+" lacks the standard "+s.media+" codec of "+m.call.words.name,
				s.codec, codecText(line)).doubtfulIf(open)...)
		}
	}
	// The offer in a REFER may keep to what the pre-established session agreed on.
	return fs.doubtfulIf(m.role == callRefer)
}

func checkSpeechSettings(m *message) faults {
	line := activeLine(m.set.SDP, "audio")
	if line == nil {
		return nil
	}
	format := formatOf(line, amrWB)
	if format == "" {
		return nil
	}
	var settings string
	for _, a := range line.Attributes {
		if rest, found := strings.CutPrefix(a.Value, format+" "); found && a.Name == "fmtp" {
			settings = rest
		}
	}
	ptime, maxptime := line.Attributes.Get("ptime"), line.Attributes.Get("maxptime")
	params := sip.ParseValue(";" + settings).Params
	if params.Get("mode-change-capability") == "2" && params.Get("max-red") == "0" && !params.Has("mode-set") && ptime == "20" && maxptime == "240" {
		return nil
	}
	return wrong("sdp", "The SDP offer does not have the usual a=fmtp and packet times for AMR-WB",
		"mode-change-capability=2;max-red=0, ptime 20, maxptime 240",
		orAbsent(settings)+", ptime "+orAbsent(ptime)+", maxptime "+orAbsent(maxptime))
}
