package sip

import (
	"strconv"
	"strings"
)

const version = "SIP/2.0"

// readStartLine reports whether line is a request line or a status line, or, if
// partial, clearly the start of one.
func (m *Message) readStartLine(line string, partial bool) bool {
	first, rest := nextWord(line)
	if isVersion(first) {
		return m.readStatusLine(line, first, rest, partial)
	}
	if !isToken(first) {
		return false
	}
	m.Method = Method(first)
	if partial {
		return hasPrefixFold(rest, "sip:") || hasPrefixFold(rest, "sips:") || hasPrefixFold(rest, "tel:")
	}
	rest = trim(rest)
	last := strings.LastIndexAny(rest, " \t") + 1
	if !isVersion(rest[last:]) {
		return false
	}
	m.RequestURI = trim(rest[:last])
	m.checkRequestLine(line, rest[last:])
	return true
}

func (m *Message) checkRequestLine(line, sentVersion string) {
	switch {
	case !isAbsoluteURI(m.RequestURI):
		m.flag(BadStartLine, "", "the Request-URI %.60q is not a URI", m.RequestURI)
	case sentVersion != version:
		m.flag(BadStartLine, "", "the version is %.20q, not %s", sentVersion, version)
	case len(line) != len(m.Method)+len(m.RequestURI)+len(version)+2 || strings.Contains(line, "\t"):
		m.flag(BadStartLine, "", "the request line has white space other than two single spaces")
	}
}

func (m *Message) readStatusLine(line, sentVersion, rest string, partial bool) bool {
	code, reason := nextWord(rest)
	status, err := strconv.ParseUint(code, 10, 16)
	if err != nil || len(code) != 3 || status < 100 {
		return false
	}
	m.Status = int(status)
	if partial {
		return true
	}
	m.Reason = trim(reason)
	switch {
	case sentVersion != version:
		m.flag(BadStartLine, "", "the version is %.20q, not %s", sentVersion, version)
	case status > 699:
		m.flag(BadStartLine, "", "the status code %d is in no class", status)
	case !strings.HasPrefix(line, version+" "+code+" "):
		m.flag(BadStartLine, "", "the status code does not stand between two single spaces")
	}
	return true
}

func isVersion(word string) bool {
	return len(word) > 4 && hasPrefixFold(word, "SIP/") && strings.Trim(word[4:], "0123456789.") == ""
}

// isAbsoluteURI checks the outline that every scheme shares.
func isAbsoluteURI(text string) bool {
	scheme, rest, _ := strings.Cut(text, ":")
	return isToken(scheme) && rest != "" && !strings.ContainsAny(rest, " \t<>\"")
}
