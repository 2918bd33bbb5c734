package content

import (
	"slices"
	"strings"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

const (
	floorCoding        = "TS 24.380 8.1"
	transmissionCoding = "TS 24.581 9.1"
)

func coding(basis result.Basis) []source {
	return []source{{trace.MCPTT, anyCall, basis, floorCoding}, {trace.MCVideo, anyCall, basis, transmissionCoding}, {"", anyCall, basis, floorCoding}}
}

var controlRules = []rule{
	{
		id: "control.required-field", summary: "A control message has the fields that it needs on-network.",
		sources: cite(corroborated, "TS 24.380 8.2, 8.3"), on: controlMessage,
		applies: func(m *message) bool { return hasControlDefects(m) && !m.Control.Malformed() }, check: checkRequiredFields,
	},
	{
		id: "control.sender", summary: "A control message is sent by the side that it is defined for.",
		sources: coding(corroborated), on: controlMessage,
		applies: func(m *message) bool { return m.Control.Type != "" && !m.Control.Malformed() }, check: checkSender,
	},
}

func hasControlDefects(m *message) bool { return len(m.Control.Defects) > 0 }

// codingClause goes by the message's name, since one outside a call has no service.
func codingClause(m *control.Message) string {
	if strings.HasPrefix(string(m.Name), "MCV") {
		return transmissionCoding
	}
	return floorCoding
}

// checkCoding gives one finding, with no detail, for a message whose framing is broken: the rest of it means nothing.
func checkCoding(m *message) faults {
	c := m.Control
	if slices.ContainsFunc(c.Defects, func(d control.Defect) bool { return d.Kind == control.BadFraming }) {
		return faults{{
			field: "control", message: "A control message is malformed, and a receiver would drop it", clause: codingClause(c),
			expected: "RTCP version 2, with packet and field lengths that fit the data", actual: "a wrong version, packet length or field length",
		}}
	}
	var fs faults
	for _, d := range c.Defects {
		f := fault{field: "control", message: m.Name() + " is sent in an irregular form", clause: codingClause(c), actual: d.Text, doubtful: true}
		switch d.Kind {
		case control.MissingField:
			continue
		case control.UnknownSubtype:
			f.field, f.message, f.expected = "control.subtype", "A control message has an unknown subtype, and a receiver would drop it", "a defined subtype"
			// A later release may define a new message.
			f.doubtful = !slices.ContainsFunc(control.Definitions(), func(def control.Definition) bool { return def.Name == c.Name && def.Code == c.Code() })
		case control.BadField:
			f.field, f.message, f.expected = controlField(d.Field), "A field of "+m.Name()+" is malformed", "the length and form defined for the field"
			f.doubtful = !slices.Contains(settledFields, d.Field)
		case control.AckOfAck:
			f.field, f.expected = "control.subtype", "an Ack without the ack bit"
		default:
			f.expected = "an APP packet on its own, with no padding"
		}
		fs = append(fs, f)
	}
	return fs
}

// settledFields have one layout in every source and release.
var settledFields = []control.Kind{
	control.Duration, control.RejectCause, control.QueueInfo, control.SequenceNumber, control.Source,
	control.MessageType, control.Indicator, control.SessionIdentity, control.ReasonCode,
}

// oneSourceRequires holds the messages whose required fields are known from one source.
var oneSourceRequires = []control.Type{control.FloorAck, control.QueuedFloorRequests, control.Connect, control.Disconnect}

// fieldNames lists the fields that a message has, for a finding.
func fieldNames(m *control.Message) string {
	if len(m.Fields) == 0 {
		return "no fields"
	}
	names := make([]string, len(m.Fields))
	for i, f := range m.Fields {
		names[i] = f.Name
	}
	return "only " + strings.Join(names, ", ")
}

func checkRequiredFields(m *message) faults {
	clause := m.Control.Type.Definition().Clause
	if m.Control.Type == control.Acknowledge {
		// Its coding is known from one source, but this procedure was read.
		clause = connectClause
	}
	var fs faults
	for _, d := range m.Control.Defects {
		if d.Kind == control.MissingField {
			name := strings.TrimSuffix(strings.TrimPrefix(d.Text, "the "), " is missing")
			fs = append(fs, fault{
				field: controlField(d.Field), message: m.Name() + " lacks its " + name, clause: clause,
				expected: "the " + name, actual: fieldNames(m.Control),
				doubtful: slices.Contains(oneSourceRequires, m.Control.Type),
			})
		}
	}
	return fs
}

func checkSender(m *message) faults {
	def := m.Control.Type.Definition()
	if def.Sender != control.Server && def.Sender != control.Participant || (def.Sender == control.Participant) == (m.From == ue) {
		return nil
	}
	return faults{{
		field: "control.subtype", message: m.Name() + " is sent by the wrong side", clause: def.Clause,
		expected: "from the " + sideName(m.From.Other()), actual: "from the " + sideName(m.From),
		// Without SIP, the sides are a guess, and off-network every UE sends every message.
		doubtful: len(m.call.signalling) == 0 && m.call.Session == nil,
	}}
}
