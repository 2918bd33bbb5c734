package content

import (
	"cmp"
	"slices"

	"mccheck/decode/body"
	"mccheck/decode/sip"
	"mccheck/rules/result"
)

// malformedRules report what the decoders recorded, for either side. They also serve outside calls.
var malformedRules = []rule{
	{
		id: "sip.malformed", summary: "A SIP message follows the grammar and has its mandatory headers.",
		sources: cite(quoted, "RFC 3261 7, 20"), on: anySIP, needs: anyPart, applies: hasSIPDefects, check: checkSyntax,
	},
	{
		// The message is read all the same, and a logger may have rewritten the line ends.
		id: "sip.line-ends", summary: "The lines of a SIP message end in CRLF.", level: should,
		sources: cite(quoted, "RFC 3261 7"), on: anySIP, needs: anyPart, applies: hasSIPDefects,
		check: func(m *message) faults {
			if !bareLF(m) {
				return nil
			}
			return wrong("header", "The lines of a SIP message end in a bare LF", "CRLF", "LF")
		},
	},
	{
		id: "body.malformed", summary: "The multipart, SDP and XML bodies of a message are well formed.",
		sources: cite(quoted, "RFC 2046 5.1.1, RFC 4566 5"), on: anySIP, needs: bodies,
		applies: func(m *message) bool { return len(m.Body.Defects) > 0 }, check: checkBodySyntax,
	},
	{
		id: "control.malformed", summary: "A control message has the framing, a subtype and field layouts of its specification.",
		sources: coding(quoted), on: controlMessage, needs: anyPart, applies: hasControlDefects, check: checkCoding,
	},
}

func hasSIPDefects(m *message) bool { return len(m.SIP.Defects) > 0 }

func bareLF(m *message) bool {
	return slices.ContainsFunc(m.SIP.Defects, func(d sip.Defect) bool { return d.Kind == sip.BareLF })
}

// sipForms says what a message with each kind of defect should have had.
var sipForms = map[sip.DefectKind]string{
	sip.BadStartLine:   "a request line or status line of SIP/2.0",
	sip.BadHeaderLine:  "a name, a colon and a value on each header line",
	sip.BadHeaderValue: "a value in the header's form",
	sip.MissingHeader:  "every mandatory header",
	sip.RepeatedHeader: "the header once",
	sip.NoEmptyLine:    "an empty line after the headers",
	sip.LengthMismatch: "the length of the body",
	sip.MethodMismatch: "the request's method in CSeq",
}

func checkSyntax(m *message) faults {
	var fs faults
	for _, d := range m.SIP.Defects {
		if d.Kind == sip.BareLF {
			continue
		}
		field, text := result.Field("header"), m.Name()+" is malformed"
		switch {
		case d.Header != "" && d.Kind == sip.MissingHeader:
			field, text = headerField(d.Header), m.Name()+" has no "+d.Header+" header"
		case d.Header != "":
			field, text = headerField(d.Header), "The "+d.Header+" header of "+m.Name()+" is malformed"
		case d.Kind == sip.BadStartLine && m.SIP.IsRequest():
			field = "request-uri"
		case d.Kind == sip.BadStartLine:
			field = "status"
		}
		fs = append(fs, fault{
			field: field, message: text, clause: d.Kind.Clause(),
			expected: cmp.Or(sipForms[d.Kind], "the grammar of SIP"), actual: d.Text,
			// Whatever rewrote the line ends changed the length of the body too.
			doubtful: d.Kind == sip.LengthMismatch && bareLF(m),
		})
	}
	return fs
}

// bodyForms says where each kind of defect lies, and what should have been there.
var bodyForms = map[body.DefectKind]struct {
	field    result.Field
	expected string
}{
	body.BadMultipart:   {"body", "parts between delimiters that have the boundary"},
	body.BadDelimiter:   {"body", "CRLF before and after each delimiter"},
	body.BadPartHeader:  {"body", "headers and an empty line at the start of each part"},
	body.BadEncoding:    {"body", "content in the encoding that it names"},
	body.BadSDP:         {"sdp", "every mandatory SDP line, in its form"},
	body.SDPLayout:      {"sdp", "SDP lines in order, each with its line end"},
	body.BadXML:         {"body", "well-formed XML"},
	body.XMLLayout:      {"body", "the XML declaration first"},
	body.WrongRoot:      {"body", "the root element of the body's type"},
	body.WrongNamespace: {"body", "the namespace of the body's type"},
	body.BadEntry:       {"entry.uri", "a valid URI"},
}

func checkBodySyntax(m *message) faults {
	fs := make(faults, len(m.Body.Defects))
	for i, d := range m.Body.Defects {
		form := bodyForms[d.Kind]
		what := "body"
		if form.field == "sdp" {
			what = "SDP"
		}
		fs[i] = fault{
			field: cmp.Or(form.field, "body"), message: "The " + what + " of " + m.Name() + " is malformed", clause: d.Clause,
			expected: cmp.Or(form.expected, "a well-formed body"), actual: d.Text, doubtful: d.Kind.Harmless(),
		}
	}
	return fs
}

func hasDefect(set *body.Set, kinds ...body.DefectKind) bool {
	return slices.ContainsFunc(set.Defects, func(d body.Defect) bool { return slices.Contains(kinds, d.Kind) })
}
