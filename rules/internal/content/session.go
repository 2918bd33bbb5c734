package content

import (
	"slices"

	"mccheck/decode/body"
)

// sessionRules are about the INVITE that sets up a pre-established session.
var sessionRules = []rule{
	{
		id: "session.ice", summary: "The offer for a pre-established session has ICE candidates.",
		sources: sessionSetup(corroborated), on: setupInvite, from: ue, needs: bodies, applies: hasSDP,
		check: func(m *message) faults {
			if hasCandidates(m) {
				return nil
			}
			// With no call made over it, this may be a call that lacks its info body.
			return wrong("sdp.candidate", "The offer for the pre-established session has no ICE candidates", "a=candidate lines", absent).
				doubtfulIf(len(m.call.Carried) == 0)
		},
	},
	{
		id: "session.host-candidates", summary: "That offer has host candidates for RTP and RTCP on the audio line, and one on the control line.",
		sources: sessionSetup(singleSource), on: setupInvite, from: ue, needs: bodies,
		applies: func(m *message) bool { return hasSDP(m) && hasCandidates(m) }, check: checkHostCandidates,
	},
	{
		id: "session.body", summary: "The INVITE for a pre-established session has SDP as its only body, and accepts SDP.",
		sources: []source{{types: session, basis: singleSource, clause: "TS 36.579-1 table 5.3.3.4-1"}},
		on:      setupInvite, from: ue, needs: bodies, applies: hasSDP,
		check: func(m *message) faults {
			h := m.SIP.Headers
			switch {
			case len(m.Body.Parts) > 1:
				return wrong("body", "The INVITE for the pre-established session has more than an SDP offer", sdpType, partTypes(m.Body))
			case h.Has("Accept") && !h.Lists("Accept", sdpType) && !h.Lists("Accept", "application/*") && !h.Lists("Accept", "*/*"):
				return m.wrongHeader("Accept", "The INVITE for the pre-established session does not accept SDP", sdpType)
			}
			return nil
		},
	},
}

func hasCandidates(m *message) bool {
	return slices.ContainsFunc(m.set.SDP.Media, func(line body.Media) bool { return line.Attributes.Has("candidate") || len(line.Candidates) > 0 })
}

func checkHostCandidates(m *message) faults {
	var fs faults
	need := func(line *body.Media, component int, what string) {
		isHost := func(c body.Candidate) bool { return c.Component == component && c.Type == "host" }
		if line != nil && !slices.ContainsFunc(line.Candidates, isHost) {
			fs = append(fs, wrong("sdp.candidate", "The SDP offer for the pre-established session has no host candidate for "+what, "a=candidate of type host", absent)...)
		}
	}
	audio := activeLine(m.set.SDP, "audio")
	need(audio, 1, "RTP")
	if audio != nil && !audio.Attributes.Has("rtcp-mux") {
		need(audio, 2, "RTCP")
	}
	need(m.set.SDP.Control(), 1, "floor control")
	return fs
}
