package replay

import (
	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// rule is a rule's ID without its service.
type rule string

const (
	mediaPermission   rule = "media.permission"
	mediaSSRC         rule = "media.ssrc"
	ackMissing        rule = "ack.missing"
	ackSource         rule = "ack.source"
	ackType           rule = "ack.message-type"
	ackName           rule = "ack.message-name"
	ackReason         rule = "ack.reason-code"
	ackUnasked        rule = "ack.unasked"
	notAllowed        rule = "state.not-allowed"
	noProcedure       rule = "state.no-procedure"
	replyMissing      rule = "state.ignored"
	notCaptured       rule = "state.not-captured"
	priorityChange    rule = "state.priority-change"
	requestPriority   rule = "request.priority"
	requestIndicator  rule = "request.indicator"
	requestUnanswered rule = "request.unanswered"
	retryCount        rule = "retry.count"
	retryTimer        rule = "retry.timer"
)

// definitions has an empty clause for a service to which the rule does not apply.
var definitions = []struct {
	id             rule
	severity       result.Severity
	basis          result.Basis
	mcptt, mcvideo string
	summary        string
}{
	{mediaPermission, result.Error, result.Corroborated, "TS 24.380 6.2.4.5.2", "TS 24.581 6.2.4.5.2",
		"The UE sends media only while it has permission."},
	{mediaSSRC, result.Warning, result.Corroborated, "TS 24.380 6.2.4.4.2", "TS 24.581 6.2.4.4.6",
		"The UE's RTP has the SSRC that the grant gave; only later releases demand this."},
	{ackMissing, result.Error, result.Corroborated, "TS 24.380 6.2.4, 9.2.2", "TS 24.581 6.2.4, 6.2.5",
		"A message that asks for an acknowledgement gets one."},
	{ackSource, result.Error, result.Corroborated, "TS 24.380 6.2.4", "TS 24.581 6.2.4, 6.2.5",
		"The UE's Ack has Source 0, the participant."},
	{ackType, result.Error, result.Corroborated, "TS 24.380 6.2.4", "TS 24.581 6.2.4, 6.2.5",
		"The Message Type of the UE's Ack names the acknowledged message, with or without the ack bit."},
	{ackName, result.Warning, result.SingleSource, "", "TS 24.581 6.2.5.5.5, 9.2.3.18",
		"The Message Name of the UE's Ack is that of the acknowledged message."},
	{ackReason, result.Warning, result.Corroborated, "TS 24.380 9.2.2.3.4, 9.2.2.4.2, 9.2.2.4.5", "TS 24.380 9.2.2.3.4, 9.2.2.4.2, 9.2.2.4.5",
		"The UE accepts a Disconnect, and the Connect of a call that it made or has taken."},
	{ackUnasked, result.Warning, result.Corroborated, "TS 24.380 6.2.4, 9.2.2", "TS 24.581 6.2.4, 6.2.5",
		"The UE acknowledges only a message that asks for it."},
	{notAllowed, result.Error, result.Corroborated, "TS 24.380 6.2.4", "TS 24.581 6.2.4, 6.2.5",
		"The UE sends only the control messages that its state allows."},
	{noProcedure, result.Warning, result.Corroborated, "TS 24.380 6.2.4.1, 9.2.2.1", "TS 24.581 6.2.4.1, 6.2.5.1",
		"The server sends only control messages for which the UE's state has a procedure."},
	{replyMissing, result.Error, result.Corroborated, "TS 24.380 6.2.4.5.4", "TS 24.581 6.2.4.5.5, 6.2.4.5.7, 6.2.5.5.4, 6.2.5.5.5",
		"The UE replies to a revoke, an override and an end request."},
	{notCaptured, result.Warning, result.Corroborated, "TS 24.380 6.2.4", "TS 24.581 6.2.4, 6.2.5",
		"The capture holds the server's control messages that the UE answers or acts on."},
	{priorityChange, result.Warning, result.Unsourced, "TS 24.379 6.2.8.1", "TS 24.281 6.2.8.1",
		"The UE does not ask for imminent peril in a call that is an emergency call."},
	{requestPriority, result.Error, result.Corroborated, "TS 24.380 6.2.4.3.5, 14.2.3", "TS 24.581 6.2.4.3.2, 6.2.5.3.3, 14.2.3",
		"A request asks for no higher priority than the SDP negotiated."},
	{requestIndicator, result.Warning, result.Corroborated, "TS 24.380 6.2.4.3.5", "TS 24.581 6.2.4.3.2",
		"A request for permission indicates emergency or imminent peril if the call is in that state, and not otherwise."},
	{requestUnanswered, result.Error, result.Corroborated, "TS 24.380 6.2.4", "TS 24.581 6.2.4, 6.2.5",
		"The server answers a request within the guard time."},
	{retryCount, result.Error, result.Corroborated, "TS 24.380 11.2.1", "TS 24.581 11",
		"The UE sends a request no more often than its counter allows."},
	{retryTimer, result.Error, result.Corroborated, "TS 24.380 11.1.1", "TS 24.581 11",
		"The UE repeats a request when the configured timer expires, and ends its retries within 6 s."},
}

// service is what differs between MCPTT and MCVideo.
type service struct {
	floor, priority              *machine.Table
	request, grant, release, ack control.Type
	names                        []control.Name
	rules                        map[rule]result.Rule
}

var services = map[trace.Service]*service{
	trace.MCPTT: {
		floor: machine.Floor, priority: machine.MCPTTPriority,
		request: control.FloorRequest, grant: control.FloorGranted, release: control.FloorRelease, ack: control.FloorAck,
		names: []control.Name{control.MCPT}, rules: rulesOf(trace.MCPTT),
	},
	trace.MCVideo: {
		floor: machine.Transmission, priority: machine.MCVideoPriority,
		request: control.TransmissionRequest, grant: control.TransmissionGranted,
		release: control.TransmissionEndRequest, ack: control.TransmissionControlAck,
		names: []control.Name{control.MCV0, control.MCV1, control.MCV2}, rules: rulesOf(trace.MCVideo),
	},
}

func rulesOf(s trace.Service) map[rule]result.Rule {
	rules := map[rule]result.Rule{}
	for _, d := range definitions {
		clause := d.mcptt
		if s == trace.MCVideo {
			clause = d.mcvideo
		}
		if clause != "" {
			id := result.RuleID(string(s) + "." + string(d.id))
			rules[d.id] = result.Rule{ID: id, Summary: d.summary, Clause: clause, Basis: d.basis, Severity: d.severity}
		}
	}
	return rules
}

// Rules lists the rules, those of MCPTT first. It is safe for concurrent use.
func Rules() []result.Rule {
	var rules []result.Rule
	for _, s := range [...]trace.Service{trace.MCPTT, trace.MCVideo} {
		for _, d := range definitions {
			if r, ok := services[s].rules[d.id]; ok {
				rules = append(rules, r)
			}
		}
	}
	return rules
}

// report adds a finding and returns it to be filled in. The pointer holds until the next report.
func (r *replayer) report(id rule, party result.Party, at trace.Frame, message string) *result.Finding {
	r.findings = append(r.findings, check.New(r.service.rules[id], party, at, message))
	return &r.findings[len(r.findings)-1]
}

// soften makes a warning of a finding that the capture or the sources do not prove.
func soften(f *result.Finding, doubtful bool) {
	if doubtful && f.Severity == result.Error {
		f.Severity = result.Warning
	}
}
