package body

import (
	"strings"

	"mccheck/decode/sip"
)

const multipartClause = "RFC 2046 5.1.1"

// readMultipart reports whether it found the parts. It does not use mime/multipart, which
// copies them, and silently merges two when the CRLF before a delimiter is missing.
func (r *reader) readMultipart(s *Set, e entity, boundary string) bool {
	if e.cut && e.text == "" { // the cut may be in its Content-Type
		return false
	}
	if boundary == "" {
		s.flag(BadMultipart, multipartClause, "the multipart Content-Type has no boundary")
	}
	d, found := nextDelimiter(e.text, boundary, e.cut)
	if !found {
		if e.cut {
			return false
		}
		if boundary != "" {
			s.flag(BadMultipart, multipartClause, "no delimiter in the body has the boundary %.80q", boundary)
		}
		boundary = guessBoundary(e.text)
		if d, found = nextDelimiter(e.text, boundary, false); !found {
			return false
		}
	}
	if r.checkDelimiter(s, d); d.closes {
		s.flag(BadMultipart, multipartClause, "the multipart body has no part")
	}
	for !d.closes && r.parts <= maxParts {
		rest := d.after
		if d, found = nextDelimiter(rest, boundary, e.cut); !found {
			r.readUnclosed(s, rest, e)
			break
		}
		r.checkDelimiter(s, d)
		r.readPart(s, d.before, e.depth+1, false)
	}
	return true
}

func (r *reader) readUnclosed(s *Set, rest string, e entity) {
	if !e.cut {
		s.flag(BadMultipart, multipartClause, "the multipart body has no close delimiter")
	}
	if strings.TrimSpace(rest) != "" {
		r.readPart(s, rest, e.depth+1, e.cut)
	}
}

func (r *reader) checkDelimiter(s *Set, d delimiter) {
	if d.midLine {
		s.flag(BadDelimiter, multipartClause, "a multipart delimiter does not start on a new line")
	}
	if d.bareLF && !r.bareLF {
		s.flag(BadDelimiter, multipartClause, "a multipart delimiter stands beside LF, not CRLF")
	}
}

func (r *reader) readPart(s *Set, text string, depth int, cut bool) {
	section, err := sip.ParseSection(text)
	if err != nil {
		s.refuse("a part's %v", err)
		return
	}
	content := section.Rest
	if len(section.BadLines) > 0 && (!cut || section.Closed) {
		if rest := fromLine(text, section.BadLines[0]); strings.HasPrefix(rest, "<") || strings.HasPrefix(rest, "v=0") {
			s.flag(BadPartHeader, multipartClause, "no empty line ends the headers of a part")
			section, _ = sip.ParseSection(text[:len(text)-len(rest)])
			content = rest
		} else {
			s.flag(BadPartHeader, multipartClause, "line %d of a part is not a header", section.BadLines[0])
		}
	}
	r.read(s, entity{headers: section.Headers, text: content, depth: depth, cut: cut})
}

// fromLine returns text from its nth line on.
func fromLine(text string, n int) string {
	for range n - 1 {
		_, text, _ = strings.Cut(text, "\n")
	}
	return text
}

// guessBoundary takes the first line for a delimiter if it looks like one.
func guessBoundary(text string) string {
	line, _, _ := strings.Cut(strings.TrimLeft(text, "\r\n"), "\n")
	if boundary, ok := strings.CutPrefix(line, "--"); ok {
		return strings.TrimSpace(boundary)
	}
	return ""
}

type delimiter struct {
	// before and after are the text around it, without the line ends that belong to it.
	before, after           string
	closes, midLine, bareLF bool
}

func nextDelimiter(text, boundary string, cut bool) (delimiter, bool) {
	if boundary == "" {
		return delimiter{}, false
	}
	mark := "--" + boundary
	for from := 0; ; {
		i := strings.Index(text[from:], mark)
		if i < 0 {
			return delimiter{}, false
		}
		d := delimiter{before: text[:from+i]}
		from += i + len(mark)
		// A dash before the mark, or more text after it, makes it another multipart's boundary.
		if !strings.HasSuffix(d.before, "-") && d.readEnd(text[from:], cut) {
			d.readStart()
			return d, true
		}
	}
}

func (d *delimiter) readEnd(rest string, cut bool) bool {
	rest, d.closes = strings.CutPrefix(rest, "--")
	rest = strings.TrimLeft(rest, " \t")
	switch {
	case strings.HasPrefix(rest, "\r\n"):
		d.after = rest[2:]
	case strings.HasPrefix(rest, "\n"):
		d.after, d.bareLF = rest[1:], !d.closes
	case d.closes:
		return rest == "" || rest[0] == '\r' || rest[0] == 0 || rest[0] == '-'
	default:
		return rest == "" && !cut
	}
	return true
}

func (d *delimiter) readStart() {
	switch {
	case d.before == "":
	case strings.HasSuffix(d.before, "\r\n"):
		d.before = d.before[:len(d.before)-2]
	case strings.HasSuffix(d.before, "\n"):
		d.before, d.bareLF = d.before[:len(d.before)-1], true
	default:
		d.midLine = true
	}
}
