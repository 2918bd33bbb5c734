package sip

import "fmt"

// DefectKind is a way to break RFC 3261.
type DefectKind string

// The kinds of defect.
const (
	BareLF         DefectKind = "bare-lf"
	BadStartLine   DefectKind = "bad-start-line"
	BadHeaderLine  DefectKind = "bad-header-line"
	BadHeaderValue DefectKind = "bad-header-value"
	MissingHeader  DefectKind = "missing-header"
	RepeatedHeader DefectKind = "repeated-header"
	NoEmptyLine    DefectKind = "no-empty-line"
	LengthMismatch DefectKind = "content-length-mismatch"
	MethodMismatch DefectKind = "cseq-method-mismatch"
)

// Clause names the text that a defect of this kind breaks.
func (k DefectKind) Clause() string {
	switch k {
	case BadStartLine:
		return "RFC 3261 7.1, 7.2"
	case BadHeaderLine, RepeatedHeader:
		return "RFC 3261 7.3.1"
	case BadHeaderValue:
		return "RFC 3261 25.1"
	case MissingHeader:
		return "RFC 3261 20"
	case LengthMismatch:
		return "RFC 3261 20.14"
	case MethodMismatch:
		return "RFC 3261 8.1.1.5"
	}
	return "RFC 3261 7"
}

// Defect is one breach of RFC 3261.
type Defect struct {
	Kind DefectKind
	// Header is the canonical name of the header at fault, if there is one.
	Header string
	// Text says what is wrong. It never quotes credentials.
	Text string
}

// defectsPerKind keeps the record of a badly damaged message brief.
const defectsPerKind = 7

func (m *Message) flag(kind DefectKind, header, format string, args ...any) {
	seen := 0
	for _, d := range m.Defects {
		if d.Kind == kind {
			seen++
		}
	}
	if seen < defectsPerKind {
		m.Defects = append(m.Defects, Defect{Kind: kind, Header: header, Text: fmt.Sprintf(format, args...)})
	}
}
