package sip

import (
	"slices"
	"strconv"
	"strings"
)

// singleHeaders are the core headers that are not lists, and so may appear only once.
var singleHeaders = [...]string{"From", "To", "Call-ID", "CSeq", "Max-Forwards", "Content-Length", "Content-Type"}

// readHeaders fills the message's own fields from the core headers, and checks their form.
func (m *Message) readHeaders() {
	var seen [len(singleHeaders)]int
	for i, h := range m.Headers {
		if single := slices.Index(singleHeaders[:], h.Name); single >= 0 {
			if seen[single]++; seen[single] == 2 {
				m.flag(RepeatedHeader, h.Name, "%s appears more than once", h.Name)
			}
			if seen[single] > 1 {
				continue
			}
		}
		// A continuation of the last line before a cut may be missing.
		mayGoOn := m.HeadersCut && i == len(m.Headers)-1
		if want := m.readHeader(h); want != "" && !mayGoOn {
			m.flag(BadHeaderValue, h.Name, "%s %.60q is not %s", h.Name, h.Value, want)
		}
	}
	if m.IsRequest() && m.CSeqMethod != "" && m.CSeqMethod != m.Method {
		m.flag(MethodMismatch, "CSeq", "CSeq names %.20s, but the method is %.20s", m.CSeqMethod, m.Method)
	}
}

// readHeader returns the form that the value should have had, or "" if it has it.
func (m *Message) readHeader(h Header) string {
	switch h.Name {
	case "Via":
		return unless(m.readVia(h.Value), "a protocol followed by a host")
	case "From":
		m.FromTag = findParam(h.Value, "tag")
		return unless(isAddress(h.Value), "an address")
	case "To":
		m.ToTag = findParam(h.Value, "tag")
		return unless(isAddress(h.Value), "an address")
	case "Contact", "Route", "Record-Route":
		return unless(isAddressList(h.Value) || h.Name == "Contact" && h.Value == "*", "a list of addresses")
	case "Call-ID":
		m.CallID = h.Value
		return unless(h.Value != "" && !strings.ContainsAny(h.Value, " \t"), "one word")
	case "CSeq":
		return unless(m.readCSeq(h.Value), "a 32-bit number followed by a method")
	case "Max-Forwards", "Content-Length":
		_, err := strconv.ParseUint(h.Value, 10, 31)
		return unless(err == nil, "a number")
	}
	return ""
}

func unless(ok bool, want string) string {
	if ok {
		return ""
	}
	return want
}

func (m *Message) readVia(line string) bool {
	ok := line != ""
	for s := (splitter{rest: line}); s.rest != ""; {
		value := s.next(',')
		if value == "" {
			ok = false
			continue
		}
		if m.Hops++; m.Hops == 1 {
			m.Branch = findParam(value, "branch")
		}
		main, _, _ := strings.Cut(value, ";")
		_, host := nextWord(trim(main[strings.LastIndexByte(main, '/')+1:]))
		ok = ok && strings.Count(main, "/") == 2 && host != ""
	}
	return ok
}

func (m *Message) readCSeq(value string) bool {
	digits, method := nextWord(value)
	number, err := strconv.ParseUint(digits, 10, 32)
	if err == nil {
		m.CSeq = uint32(number)
	}
	if isToken(method) {
		m.CSeqMethod = Method(method)
	}
	return err == nil && m.CSeqMethod != ""
}

func isAddress(value string) bool {
	main, _ := splitValue(value)
	return isAbsoluteURI(main)
}

func isAddressList(line string) bool {
	for s := (splitter{rest: line}); s.rest != ""; {
		if !isAddress(s.next(',')) {
			return false
		}
	}
	return line != ""
}

// checkPresence looks for the headers of RFC 3261 8.1.1, 8.2.6.2 and 20.15.
func (m *Message) checkPresence() {
	for _, name := range [...]string{"Via", "From", "To", "Call-ID", "CSeq"} {
		if !m.Headers.Has(name) {
			m.flag(MissingHeader, name, "there is no %s header", name)
		}
	}
	if m.IsRequest() && !m.Headers.Has("Max-Forwards") {
		m.flag(MissingHeader, "Max-Forwards", "there is no Max-Forwards header")
	}
	if m.Body != "" && !m.Headers.Has("Content-Type") {
		m.flag(MissingHeader, "Content-Type", "there is a body but no Content-Type header")
	}
}
