package content

import (
	"cmp"
	"slices"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// form is how an element of the info body holds its value.
type form string

// The wrapped forms are the ends of their wrappers' names.
const (
	wrappedURI     form = "URI"
	wrappedString  form = "String"
	wrappedBoolean form = "Boolean"
	plainBoolean   form = "boolean"
	// free is plain text, or a form that differs between releases.
	free form = ""
)

// schemaElement is a child of the Params element.
type schemaElement struct {
	name body.ElementName
	// prefixed says that its tag starts with the service's name.
	prefixed bool
	form     form
}

// schema is in the order of annex F.1.
var schema = [...]schemaElement{
	{body.AccessToken, true, wrappedString},
	{body.SessionType, false, free},
	{body.RequestURI, true, wrappedURI},
	{body.CallingUserID, true, wrappedURI},
	{body.CalledPartyID, true, wrappedURI},
	{body.CallingGroupID, true, wrappedURI},
	{"required", false, wrappedBoolean},
	{body.EmergencyInd, false, wrappedBoolean},
	{body.AlertInd, false, wrappedBoolean},
	{body.ImminentPerilInd, false, wrappedBoolean},
	{body.BroadcastInd, false, plainBoolean},
	{"mc-org", false, free},
	{"floor-state", false, free},
	{"associated-group-id", false, free},
	{"originated-by", false, wrappedURI},
	{"MKFC-GKTPs", false, free},
	{body.ClientID, true, wrappedString},
	{"alert-ind-rcvd", false, wrappedBoolean},
	{"multiple-devices-ind", false, free},
	{"video-pull-url", false, free},
	{"gw-mcptt-usage", false, free},
	{"gw-mcvideo-usage", false, free},
}

// alwaysClear holds the elements that have no encrypted form.
var alwaysClear = []body.ElementName{body.SessionType, body.BroadcastInd, "mc-org", "floor-state"}

// readVideoRows is how many rows of the MCVideo schema were read in the specification.
const readVideoRows = 9

var annexF1 = callControl(anyCall, quoted, quoted, "F.1")

// schemaRules are about the info body of any message.
var schemaRules = []rule{
	{
		id: "info.repeated", summary: "Each element of the info body appears at most once.",
		sources: annexF1, on: anySIP, needs: bodies, applies: hasInfo, check: checkRepeats,
	},
	{
		id: "info.boolean", summary: "An indicator is true, false, 1 or 0.",
		sources: annexF1, on: anySIP, needs: bodies, applies: hasInfo, check: checkBooleans,
	},
	{
		id: "info.encrypted", summary: "The session type and the other plain elements are not encrypted.",
		sources: callControl(anyCall, corroborated, corroborated, "6.6.2"), on: anySIP, needs: bodies, applies: hasInfo,
		check: func(m *message) faults {
			for _, e := range m.rows {
				if e.Encrypted && slices.Contains(alwaysClear, e.Name) {
					return wrong(m.elementField(e), "<"+e.Tag+"> in "+m.Name()+" is encrypted", "in clear", "encrypted")
				}
			}
			return nil
		},
	},
	// Working implementations break the next three, and their peers cope.
	{
		id: "info.order", summary: "The elements of the info body are in the order of the schema.", level: should,
		sources: annexF1, on: anySIP, needs: bodies, applies: hasInfo, check: checkOrder,
	},
	{
		id: "info.wrapper", summary: "An identity or indicator is inside its URI, String or Boolean wrapper.", level: should,
		sources: annexF1, on: anySIP, needs: bodies, applies: hasInfo, check: checkWrappers,
	},
	{
		id: "info.unknown", summary: "An element that the schema lacks is inside anyExt or of another namespace.", level: should,
		sources: annexF1, on: anySIP, needs: bodies, applies: hasInfo,
		check: func(m *message) faults {
			for _, e := range m.set.Info.Elements {
				if !e.Extension && schemaRow(m.set.Info.Service, e) < 0 {
					return wrong(m.field("info."+string(e.Name)), "The "+m.infoName()+" has an unknown element",
						"an element of the schema, or one inside <anyExt>", "<"+e.Tag+">")
				}
			}
			return nil
		},
	},
}

// schemaRow returns the place of an element in the schema, or -1 if it has none or is misspelt.
func schemaRow(service string, e body.Element) int {
	row := slices.IndexFunc(schema[:], func(s schemaElement) bool { return s.name == e.Name })
	if row < 0 || e.Extension {
		return -1
	}
	if schema[row].prefixed && strings.HasPrefix(e.Tag, service+"-") || !schema[row].prefixed && e.Tag == string(e.Name) {
		return row
	}
	return -1
}

// tag writes an element of the schema as it stands in the service's info body.
func (w *vocabulary) tag(name body.ElementName) string {
	if slices.ContainsFunc(schema[:], func(s schemaElement) bool { return s.name == name && s.prefixed }) {
		return "<" + w.prefix + string(name) + ">"
	}
	return "<" + string(name) + ">"
}

// infoName names the info body of the message, for a finding.
func (m *message) infoName() string { return m.set.Info.Service + "-info body of " + m.Name() }

// rows yields the elements that are in the schema, with their places.
func (m *message) rows(yield func(int, body.Element) bool) {
	for _, e := range m.set.Info.Elements {
		if row := schemaRow(m.set.Info.Service, e); row >= 0 && !yield(row, e) {
			return
		}
	}
}

// rowUnread reports whether a row of the schema is known from one secondary source only.
func (m *message) rowUnread(row int) bool {
	return m.set.Info.Service == string(trace.MCVideo) && row >= readVideoRows
}

func (m *message) elementField(e body.Element) result.Field { return m.field("info." + string(e.Name)) }

func checkRepeats(m *message) faults {
	var fs faults
	var counts [len(schema)]int
	for row, e := range m.rows {
		if counts[row]++; counts[row] == 2 {
			fs = append(fs, wrong(m.elementField(e), "<"+e.Tag+"> appears more than once in the "+m.infoName(), "at most one", "two or more").
				doubtfulIf(m.rowUnread(row))...)
		}
	}
	return fs
}

func checkBooleans(m *message) faults {
	for row, e := range m.rows {
		boolean := schema[row].form == wrappedBoolean || schema[row].form == plainBoolean
		if boolean && !e.Sealed && !slices.Contains([]string{"true", "false", "1", "0"}, e.Value) {
			return wrong(m.elementField(e), "<"+e.Tag+"> in "+m.Name()+" is not a boolean", "true or false", cmp.Or(e.Value, empty)).
				doubtfulIf(m.rowUnread(row))
		}
	}
	return nil
}

func checkOrder(m *message) faults {
	var seen [len(schema)]bool
	var latest body.Element
	highest := -1
	for row, e := range m.rows {
		switch {
		case row > highest:
			highest, latest = row, e
		case !seen[row]:
			return wrong(m.elementField(e), "The elements in the "+m.infoName()+" are out of order",
				"<"+e.Tag+"> before <"+latest.Tag+">", "<"+e.Tag+"> after <"+latest.Tag+">")
		}
		seen[row] = true
	}
	return nil
}

// checkWrappers never quotes a value: it may be an access token.
func checkWrappers(m *message) faults {
	service := m.set.Info.Service
	for row, e := range m.rows {
		form := schema[row].form
		if form == free || form == plainBoolean || e.Encrypted {
			continue
		}
		if suffix, prefixed := strings.CutPrefix(e.Wrapper, service); !prefixed || suffix != string(form) {
			return wrong(m.elementField(e), "The value of <"+e.Tag+"> in "+m.Name()+" is not in its wrapper element",
				service+string(form), cmp.Or(e.Wrapper, "no wrapper"))
		}
	}
	return nil
}
