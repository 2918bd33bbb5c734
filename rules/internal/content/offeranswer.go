package content

import (
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/sip"
)

const answers = ack | provisional | accept | otherSuccess

// offerAnswerRules are those of RFC 3264.
var offerAnswerRules = []rule{
	{
		id: "sdp.answer", summary: "The 2xx to an INVITE has the SDP answer. If the INVITE has no offer, the 2xx has it and the ACK the answer.",
		sources: cite(quoted, "RFC 3261 13.2.1, 13.3.1.4"), on: accept | ack | otherSuccess, needs: bodies,
		applies: owesSDP, check: checkAnswerPresent,
	},
	{
		id: "sdp.answer-lines", summary: "An answer has the media lines of the offer, in the same order.",
		sources: cite(quoted, "RFC 3264 6"), on: answers, needs: bodies, applies: isAnswer,
		check: func(m *message) faults {
			if linesMatch(m) {
				return nil
			}
			return wrong("sdp", "The SDP answer in "+m.Name()+" does not have the m= lines of the offer, in their order",
				mediaText(m.offer), mediaText(m.set.SDP)).against(m.offeredIn).doubtfulIf(m.offerMalformed())
		},
	},
	{
		id: "sdp.answer-codec", summary: "Each accepted stream of an answer has a codec of the offer.",
		sources: cite(quoted, "RFC 3264 6.1"), on: answers, needs: bodies,
		applies: func(m *message) bool { return isAnswer(m) && linesMatch(m) }, check: checkCommonCodec,
	},
	{
		id: "sdp.answer-rtpmap", summary: "An answer has an a=rtpmap line for each dynamic payload type that it accepts.",
		sources: cite(quoted, "RFC 3264 6.1"), on: answers, needs: bodies,
		applies: func(m *message) bool { return isAnswer(m) && linesMatch(m) }, check: checkPayloadsMapped,
	},
	{
		id: "sdp.later-offer", summary: "A later offer of the UE keeps every media line of the session; one that is given up gets port 0.",
		sources: cite(quoted, "RFC 3264 8"), on: reInvite | update, from: ue, needs: bodies,
		applies: func(m *message) bool {
			return hasSDP(m) && m.previousSDP() != nil && m.dialog.lastSDP.Transaction.Accepted() != nil
		},
		check: func(m *message) faults {
			was := m.previousSDP().SDP
			if len(m.set.SDP.Media) >= len(was.Media) {
				return nil
			}
			return wrong("sdp", "The SDP offer in "+m.Name()+" drops an m= line of the session", mediaText(was), mediaText(m.set.SDP)).
				against(m.dialog.lastSDP)
		},
	},
	{
		id: "sdp.origin", summary: "In a dialog the UE keeps its SDP session ID, and raises the version by one when the SDP changes.",
		sources: cite(quoted, "RFC 3264 8"), on: reInvite | update | reAccept | otherSuccess, from: ue, needs: bodies,
		applies: func(m *message) bool { return hasSDP(m) && m.previousSDP() != nil }, check: checkOrigin,
	},
}

func isAnswer(m *message) bool { return hasSDP(m) && m.offer != nil }

// offerMalformed reports whether the answerer may have read the offer in another way than it is read here.
func (m *message) offerMalformed() bool { return hasDefect(m.offeredIn.Body, body.BadSDP) }

func owesSDP(m *message) bool {
	if m.role&accept != 0 {
		return m.offer != nil || offerless(m.Transaction.Request)
	}
	return m.offer != nil && (m.role == ack || m.Transaction.Method == sip.Update)
}

// settledEarly reports whether offer and answer may have passed in a reliable provisional response.
func (m *message) settledEarly() bool {
	e := m.call.provisionals[m.Transaction]
	if e != nil && e.answered {
		return true
	}
	// A PRACK shows a reliable response that the capture lost.
	return m.Transaction.Method == sip.Invite && (e == nil || e.reliable == nil) && m.call.later().prackedInvites[m.SIP.CSeq]
}

func checkAnswerPresent(m *message) faults {
	if !m.lacks(sdpType) {
		return nil
	}
	early := m.settledEarly()
	if early && (m.From != ue || m.role != setupAccept) {
		return nil
	}
	text := m.Name() + " has no SDP answer"
	if m.offer == nil {
		text = m.Name() + " has no SDP offer, and neither had the INVITE"
	}
	// An INVITE of the UE that lacks its offer is the fault to mend first.
	provoked := m.offer == nil && m.role == setupAccept && m.From != ue
	return wrong("sdp", text, sdpType, partTypes(m.set)).against(m.offeredIn).doubtfulIf(early || provoked)
}

func linesMatch(m *message) bool {
	return slices.EqualFunc(m.offer.Media, m.set.SDP.Media, func(a, b body.Media) bool { return strings.EqualFold(a.Type, b.Type) })
}

func checkCommonCodec(m *message) faults {
	var fs faults
	for i := range m.offer.Media {
		offered, answered := &m.offer.Media[i], &m.set.SDP.Media[i]
		if answered.Port != 0 && strings.Contains(offered.Proto, "RTP") && !shareCodec(offered, answered) {
			fs = append(fs, wrong("sdp", "The m="+answered.Type+" line of the SDP answer in "+m.Name()+" has no codec of the offer",
				"one of "+codecText(offered), codecText(answered))...)
		}
	}
	return fs.against(m.offeredIn).doubtfulIf(m.offerMalformed())
}

func checkPayloadsMapped(m *message) faults {
	const firstDynamic = 96
	var fs faults
	for i := range m.set.SDP.Media {
		line := &m.set.SDP.Media[i]
		if line.Port == 0 || !strings.Contains(line.Proto, "RTP") {
			continue
		}
		names := codecs(line)
		for _, format := range line.Formats {
			if n, err := strconv.Atoi(format); err == nil && n >= firstDynamic && names[format] == "" {
				fs = append(fs, wrong("sdp", "The SDP answer in "+m.Name()+" does not name the codec of a dynamic "+line.Type+" payload type",
					"a=rtpmap:"+format+" with the codec", absent)...)
				break
			}
		}
	}
	return fs
}

// shareCodec goes by name where both sides give one, since an answer may number a codec differently.
func shareCodec(offered, answered *body.Media) bool {
	offers := codecs(offered)
	named := make(map[string]bool, len(offers))
	for _, name := range offers {
		named[name] = name != ""
	}
	for format, name := range codecs(answered) {
		if offeredName, listed := offers[format]; named[name] || listed && (name == "" || offeredName == "") {
			return true
		}
	}
	return false
}

// ownDialog returns the dialog of a request or response of the UE, or nil.
func (m *message) ownDialog() *dialog {
	if m.SIP.IsRequest() {
		return m.dialog
	}
	return m.call.dialogs[m.SIP.FromTag]
}

// previousSDP returns the bodies that last held the UE's SDP in the same dialog, or nil.
func (m *message) previousSDP() *body.Set {
	if d := m.ownDialog(); d != nil && whole(d.lastSDP) && d.lastSDP.Body.SDP != nil {
		return d.lastSDP.Body
	}
	return nil
}

// repeatsSDP reports whether a request only repeats the UE's SDP, as a session refresh does.
func (m *message) repeatsSDP() bool {
	previous := m.previousSDP()
	return previous != nil && previous.SDP.Version == m.set.SDP.Version
}

func checkOrigin(m *message) faults {
	d, previous := m.ownDialog(), m.previousSDP()
	was, now := previous.SDP, m.set.SDP
	if was.SessionID == "" || now.SessionID == "" || m.Transaction.Method == sip.Options {
		return nil
	}
	if now.SessionID != was.SessionID {
		return wrong("sdp", "The session ID in the SDP o= line of "+m.Name()+" changes within the dialog", was.SessionID, now.SessionID).against(d.lastSDP)
	}
	old, errOld := strconv.ParseUint(was.Version, 10, 64)
	version, err := strconv.ParseUint(now.Version, 10, 64)
	if errOld != nil || err != nil || version == old+1 || version == old && sameLines(sdpText(previous), sdpText(m.set)) {
		return nil
	}
	if d.lastSDP.Transaction.Accepted() == nil || version > old && m.versionsUnseen(d) {
		return nil
	}
	text := "The version in the SDP o= line of " + m.Name() + " does not rise by one"
	if version == old {
		text = "The SDP of " + m.Name() + " changes, but the version in its o= line does not"
	}
	// A jump may be an exchange that the capture lost without a trace.
	return wrong("sdp", text, strconv.FormatUint(old+1, 10), now.Version).against(d.lastSDP).doubtfulIf(version > old)
}

// versionsUnseen reports whether the UE may have used versions that the dialog does not show.
func (m *message) versionsUnseen(d *dialog) bool {
	return d.gap || m.call.callType == session || m.call.Session != nil || m.call.hole(ue, d.lastSDP.Time, m.Time)
}

func sameLines(a, b string) bool { return slices.Equal(strings.Fields(a), strings.Fields(b)) }
