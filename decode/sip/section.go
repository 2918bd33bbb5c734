package sip

import (
	"fmt"
	"strings"
)

// Section is a run of header lines: those of a message or of a MIME part.
type Section struct {
	Headers Headers
	// Closed says that an empty line ended the section, and Rest is what follows that line.
	Closed bool
	Rest   string
	// BareLF says that a line ended in LF alone.
	BareLF bool
	// BadLines numbers, from 1, the lines that are not headers.
	BadLines []int
}

// ParseSection reads header lines up to the first empty line. It fails only past the limit of 1,000.
func ParseSection(text string) (Section, error) {
	var s Section
	// Headers are gathered on the stack, so that the slice which is kept has no spare room.
	var room [40]Header
	headers := room[:0]
	for n := 1; text != "" && !s.Closed; {
		raw, rest, lines := s.nextHeader(text)
		text = rest
		if raw == "" {
			s.Closed, s.Rest = true, rest
		} else if h, ok := parseHeader(raw, lines > 1); ok {
			headers = append(headers, h)
		} else {
			s.BadLines = append(s.BadLines, n)
		}
		if n += lines; n-1 > maxHeaderLines && !s.Closed {
			return Section{}, fmt.Errorf("header lines: %w of %d", ErrLimit, maxHeaderLines)
		}
	}
	s.Headers = append(make(Headers, 0, len(headers)), headers...)
	return s, nil
}

// nextHeader returns the first line with those that continue it.
func (s *Section) nextHeader(text string) (raw, rest string, lines int) {
	for rest = text; ; {
		start := len(text) - len(rest)
		line, after, end := nextLine(rest)
		s.BareLF = s.BareLF || end == bareLF
		rest = after
		lines++
		if line == "" || rest == "" || !isBlank(rest[0]) {
			return text[:start+len(line)], rest, lines
		}
	}
}

func parseHeader(raw string, folded bool) (Header, bool) {
	name, value, found := strings.Cut(raw, ":")
	if name = trim(name); !found || isBlank(raw[0]) || !isToken(name) {
		return Header{}, false
	}
	if folded {
		value = unfold(value)
	}
	return Header{Name: canonical(name), Value: trim(value), Raw: raw}, true
}

// unfold puts one space for each line end and the blanks around it.
func unfold(value string) string {
	var out strings.Builder
	for value != "" {
		var line string
		line, value, _ = nextLine(value)
		if line = trim(line); line != "" {
			out.WriteString(line)
			out.WriteByte(' ')
		}
	}
	return out.String()
}
