package body

import "fmt"

// DefectKind is a way in which a body can be malformed.
type DefectKind string

// The kinds of defect.
const (
	// BadMultipart is a missing boundary, first delimiter or close delimiter.
	BadMultipart DefectKind = "bad-multipart"
	// BadDelimiter is a delimiter without the CRLF before or after it.
	BadDelimiter DefectKind = "bad-delimiter"
	// BadPartHeader is a line among a part's headers that is no header.
	BadPartHeader DefectKind = "bad-part-header"
	// BadEncoding is content that its transfer or content encoding cannot have produced.
	BadEncoding DefectKind = "bad-encoding"
	// BadSDP is a line that is malformed, or a mandatory one that is missing.
	BadSDP DefectKind = "bad-sdp"
	// SDPLayout is lines out of order, an empty line, or no line end after the last.
	SDPLayout DefectKind = "sdp-layout"
	// BadXML is a document that is not well formed.
	BadXML DefectKind = "bad-xml"
	// XMLLayout is white space before the XML declaration.
	XMLLayout DefectKind = "xml-layout"
	// WrongRoot is a root element that is not the media type's, or lacks the child that it needs.
	WrongRoot DefectKind = "wrong-root"
	// WrongNamespace is an element outside the media type's namespace.
	WrongNamespace DefectKind = "wrong-namespace"
	// BadEntry is a list entry without a valid URI.
	BadEntry DefectKind = "bad-entry"
)

// Defect is one way in which a body is malformed.
type Defect struct {
	Kind DefectKind
	// Clause names the text that is broken.
	Clause string
	// Text says what is wrong. It never quotes a key or a token.
	Text string
}

// Harmless reports whether the meaning of the body is beyond doubt in spite of the defect.
func (k DefectKind) Harmless() bool { return k == SDPLayout || k == XMLLayout || k == BadDelimiter }

// defectsPerKind keeps the record of a badly damaged body brief.
const defectsPerKind = 4

func (s *Set) flag(kind DefectKind, clause, format string, args ...any) {
	seen := 0
	for _, d := range s.Defects {
		if d.Kind == kind {
			seen++
		}
	}
	if seen >= defectsPerKind {
		return
	}
	defect := Defect{Kind: kind, Clause: clause, Text: fmt.Sprintf(format, args...)}
	for _, d := range s.Defects {
		if d == defect {
			return
		}
	}
	s.Defects = append(s.Defects, defect)
}

func (s *Set) refuse(format string, args ...any) {
	if s.Refusal == "" {
		s.Refusal = fmt.Sprintf(format, args...)
	}
}
