package content

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

const (
	mcPriority          = "mc_priority"
	mcReceptionPriority = "mc_reception_priority"
	mcGranted           = "mc_granted"
	mcImplicitRequest   = "mc_implicit_request"
)

// parameterRules are about the fmtp parameters of the control line.
var parameterRules = []rule{
	{
		id: "sdp.priority-range", summary: "mc_priority and mc_reception_priority are from 1 to 255.",
		sources: mediaPlane(quoted, "12.1.2.2"), on: negotiating, needs: bodies, applies: hasControlLine, check: checkPriorityRange,
	},
	{
		id: "sdp.priority-answer", summary: "mc_priority in an answer is no higher than in the offer.",
		sources: mediaPlane(corroborated, "14.3.3"), on: answers, needs: bodies, applies: answersControlLine,
		check: func(m *message) faults {
			offered, errOffer := strconv.Atoi(m.offer.Control().Params.Get(mcPriority))
			answered, errAnswer := strconv.Atoi(m.params().Get(mcPriority))
			if errOffer != nil || errAnswer != nil || answered <= offered {
				return nil
			}
			// An offer of 0 is itself out of range.
			return wrong("sdp."+mcPriority, "The SDP answer in "+m.Name()+" has a higher mc_priority than the offer",
				"at most "+strconv.Itoa(offered), strconv.Itoa(answered)).against(m.offeredIn).doubtfulIf(offered < 1)
		},
	},
	{
		id: "sdp.answer-parameters", summary: "An answer has no control parameter that the offer lacks, other than SSRCs.",
		sources: mediaPlane(singleSource, "14.3.1"), on: answers, needs: bodies, applies: answersControlLine, check: checkAddedParameters,
	},
	{
		id: "sdp.granted", summary: "Only the first offer of a session has mc_granted.",
		sources: mediaPlane(singleSource, "14.5"), on: reInvite | update, from: ue, needs: bodies,
		applies: func(m *message) bool { return hasControlLine(m) && !m.repeatsSDP() },
		check: func(m *message) faults {
			if !m.params().Has(mcGranted) {
				return nil
			}
			return wrong("sdp."+mcGranted, m.Name()+" has mc_granted in its SDP, which belongs only in the first offer", "no "+mcGranted, mcGranted)
		},
	},
	{
		id: "sdp.implicit-request", summary: "A re-INVITE makes an implicit request only when it upgrades to emergency or imminent peril.",
		sources: []source{
			{trace.MCVideo, group, quoted, "TS 36.579-1 5.3B.11, TS 24.281 6.4"},
			{trace.MCPTT, group | private, singleSource, "TS 24.379 6.4"},
		},
		on: reInvite, from: ue, needs: bodies,
		applies: func(m *message) bool {
			return hasControlLine(m) && !m.indicatorHidden()
		},
		check: func(m *message) faults {
			if !m.params().Has(mcImplicitRequest) || raisesPriority(m) || m.priorityAsked() != trace.Normal && m.repeatsSDP() {
				return nil
			}
			// Without the earlier SDP, this may be a refresh that repeats it.
			return wrong("sdp."+mcImplicitRequest, "A re-INVITE that is no upgrade to emergency or imminent peril makes an implicit request",
				"no "+mcImplicitRequest, mcImplicitRequest).
				doubtfulIf(m.priorityAsked() != trace.Normal && (m.previousSDP() == nil || m.dialog.gap))
		},
	},
	{
		id: "sdp.pull-request", summary: "The UE that is pulled takes up the implicit request that the offer has.",
		sources: []source{{trace.MCVideo, pullOrPush, singleSource, "TS 24.281 12.2.2.2"}}, on: setupAccept, from: ue, needs: bodies,
		applies: func(m *message) bool {
			return m.call.Kind == trace.VideoPull && answersControlLine(m) && m.offer.Control().Params.Has(mcImplicitRequest)
		},
		check: func(m *message) faults {
			if m.params().Has(mcImplicitRequest) {
				return nil
			}
			return wrong("sdp."+mcImplicitRequest, "The SDP answer to a video pull does not take up the implicit request",
				mcImplicitRequest+" in a=fmtp:MCVideo", absent).against(m.offeredIn)
		},
	},
}

func hasControlLine(m *message) bool { return m.set.SDP.Control() != nil }

func answersControlLine(m *message) bool { return hasControlLine(m) && m.offer.Control() != nil }

func (m *message) params() sip.Params { return m.set.SDP.Control().Params }

func checkPriorityRange(m *message) faults {
	var fs faults
	for _, name := range [...]string{mcPriority, mcReceptionPriority} {
		if !m.params().Has(name) {
			continue
		}
		text := m.params().Get(name)
		if n, err := strconv.ParseUint(text, 10, 8); err != nil || n == 0 {
			// The grammar allows 0, and working clients and servers send it.
			fs = append(fs, wrong(m.field("sdp."+name), name+" in the SDP of "+m.Name()+" is out of range", "1 to 255", cmp.Or(text, empty)).
				doubtfulIf(err == nil)...)
		}
	}
	return fs
}

// maxParameters bounds the comparison of an offer's parameters with an answer's.
const maxParameters = 32

func checkAddedParameters(m *message) faults {
	// In these calls it is the called UE that asks to transmit.
	calledAsks := slices.Contains([]trace.Kind{trace.VideoPull, ambientListening, ambientViewing}, m.call.Kind)
	offered, params := m.offer.Control().Params, m.params()
	// A later offer may not have mc_granted, yet TS 36.579-1 5.3B.11 provides for it in the answer.
	grantsUpgrade := m.role == reAccept && offered.Has(mcImplicitRequest)
	var added []string
	for _, p := range params[:min(len(params), maxParameters)] {
		excused := strings.HasSuffix(p.Name, "ssrc") || p.Name == mcImplicitRequest && calledAsks || p.Name == mcGranted && grantsUpgrade
		if !offered.Has(p.Name) && !excused {
			added = append(added, p.Name)
		}
	}
	if added == nil {
		return nil
	}
	return wrong(m.field("sdp."+added[0]), "The SDP answer in "+m.Name()+" has an a=fmtp parameter that the offer lacks",
		"no "+strings.Join(added, ", no "), strings.Join(added, ";")).against(m.offeredIn)
}
