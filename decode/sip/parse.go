package sip

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	maxSize        = 4 << 20
	maxHeaderLines = 1000
	maxURIItems    = 1000 // parameters, and also headers
)

// ErrLimit is wrapped by the error for input that passes a limit.
var ErrLimit = errors.New("over the limit")

var errNotSIP = errors.New("no SIP request line or status line")

// Parse reads one message from data. It fails only if there is no
// SIP start line, or past the limits of 4 MiB and 1,000 header lines. cut says that
// the capture holds only the start of the message.
func Parse(data string, cut bool) (*Message, error) {
	if len(data) > maxSize {
		return nil, fmt.Errorf("SIP message of %d bytes: %w of %d", len(data), ErrLimit, maxSize)
	}
	m := &Message{Raw: data}
	// Line ends before the start line are keep-alives (RFC 3261 7.5).
	first, rest, end := nextLine(strings.TrimLeft(m.Raw, "\r\n"))
	if !m.readStartLine(first, cut && end == noEnd) {
		return nil, errNotSIP
	}
	section, err := ParseSection(rest)
	if err != nil {
		return nil, fmt.Errorf("SIP message: %w", err)
	}
	if cut && !section.Closed {
		m.HeadersCut, m.BodyCut = true, true
		// The same text without its partial line is within the limit too.
		section, _ = ParseSection(wholeHeaders(rest))
	}
	m.Headers = section.Headers
	m.checkSection(section, end == bareLF)
	m.readHeaders()
	if !m.HeadersCut {
		m.readBody(section.Rest, cut)
		m.checkPresence()
	}
	return m, nil
}

// wholeHeaders drops a partial last line, with the header that it continues.
func wholeHeaders(text string) string {
	for {
		start := strings.LastIndexByte(text, '\n') + 1
		if start == len(text) || !isBlank(text[start]) || start == 0 {
			return text[:start]
		}
		text = text[:start-1]
	}
}

func (m *Message) checkSection(s Section, startsBare bool) {
	if startsBare || s.BareLF {
		m.flag(BareLF, "", "lines end in LF, not CRLF")
	}
	for _, n := range s.BadLines {
		m.flag(BadHeaderLine, "", "line %d is not a header: it lacks a name or a colon", n+1)
	}
	if !s.Closed && !m.HeadersCut {
		m.flag(NoEmptyLine, "", "no empty line ends the headers")
	}
}

func (m *Message) readBody(rest string, cut bool) {
	m.Body = rest
	length, err := strconv.ParseUint(m.Headers.Get("Content-Length"), 10, 31)
	declared := int(length)
	switch {
	case err != nil:
		m.BodyCut = cut
		if isPadding(rest) {
			m.Body = ""
		}
	case declared > len(rest) && cut:
		m.BodyCut = true
	case declared <= len(rest) && isPadding(rest[declared:]):
		// A receiver discards what follows the body in a datagram (RFC 3261 18.3).
		m.Body = rest[:declared]
	default:
		m.BodyCut = cut
		m.flag(LengthMismatch, "Content-Length", "Content-Length is %d, but %d bytes follow the headers", declared, len(rest))
		if declared == 0 && !m.Headers.Has("Content-Type") {
			m.Body, m.BodyCut = "", false
		}
	}
}

func isPadding(text string) bool { return strings.TrimLeft(text, "\r\n\x00 ") == "" }
