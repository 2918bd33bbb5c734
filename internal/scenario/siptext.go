package scenario

import (
	"slices"
	"strconv"
	"strings"
)

const crlf = "\r\n"

type header struct{ name, value string }

// sipText is a SIP message, with what its responses need to know.
type sipText struct {
	start   string
	headers []header
	body    string

	method string // of a request
	ue     *UE
	call   *Call  // nil outside a call
	toTag  string // for the responses to a request that has none
	sdp    bool   // a request carries an offer
}

func (t *sipText) bytes() []byte {
	b := []byte(t.start + crlf)
	for _, h := range t.headers {
		b = append(b, h.name+": "+h.value+crlf...)
	}
	return append(b, crlf+t.body...)
}

func (t *sipText) clone() content {
	c := *t
	c.headers = slices.Clone(t.headers)
	return &c
}

func (t *sipText) index(name string) int {
	return slices.IndexFunc(t.headers, func(h header) bool { return strings.EqualFold(h.name, name) })
}

func (t *sipText) get(name string) string {
	if i := t.index(name); i >= 0 {
		return t.headers[i].value
	}
	return ""
}

// add appends a header, keeping those that describe the body last.
func (t *sipText) add(name, value string) {
	at := slices.IndexFunc(t.headers, func(h header) bool { return h.name == "Content-Type" || h.name == "Content-Length" })
	if at < 0 {
		at = len(t.headers)
	}
	t.headers = slices.Insert(t.headers, at, header{name, value})
}

func (t *sipText) remove(name string) {
	t.headers = slices.DeleteFunc(t.headers, func(h header) bool { return strings.EqualFold(h.name, name) })
}

func (t *sipText) set(name, value string) {
	at := t.index(name)
	if at < 0 {
		t.add(name, value)
		return
	}
	t.remove(name)
	t.headers = slices.Insert(t.headers, at, header{name, value})
}

func (t *sipText) setText(body string) {
	t.body = body
	if i := t.index("Content-Length"); i >= 0 {
		t.headers[i].value = strconv.Itoa(len(body))
	}
}

func (t *sipText) setBody(contentType, body string) {
	t.remove("Content-Type")
	if contentType != "" {
		t.add("Content-Type", contentType)
	}
	t.setText(body)
}

// Header returns the first value of a SIP header, or "".
func (m *Message) Header(name string) string { return contentOf[*sipText](m).get(name) }

// Body returns the body of a SIP message.
func (m *Message) Body() string { return contentOf[*sipText](m).body }

// SetHeader makes value the only value of a SIP header.
func (m *Message) SetHeader(name, value string) *Message {
	contentOf[*sipText](m).set(name, value)
	return m
}

// AddHeader adds a SIP header line.
func (m *Message) AddHeader(name, value string) *Message {
	contentOf[*sipText](m).add(name, value)
	return m
}

// RemoveHeader removes every line of a SIP header.
func (m *Message) RemoveHeader(name string) *Message {
	t := contentOf[*sipText](m)
	if t.index(name) < 0 {
		m.fail("it has no header %s", name)
	}
	t.remove(name)
	return m
}

// SetURI sets the Request-URI.
func (m *Message) SetURI(uri string) *Message {
	t := contentOf[*sipText](m)
	t.start = t.method + " " + uri + " SIP/2.0"
	return m
}

// SetBody sets the body with its Content-Type and Content-Length. Two empty strings remove it.
func (m *Message) SetBody(contentType, body string) *Message {
	contentOf[*sipText](m).setBody(contentType, body)
	return m
}

// Replace replaces every old in the body, in a REFER's nested headers and bodies too, and keeps Content-Length right.
func (m *Message) Replace(old, with string) *Message {
	t := contentOf[*sipText](m)
	body := strings.NewReplacer(old, with, escape(old), escape(with)).Replace(t.body)
	if body == t.body {
		m.fail("its body has no %q:\n%s", old, t.body)
	}
	t.setText(body)
	return m
}

// ReplaceInHead replaces every old in the start line and the header lines, which read "Name: value".
func (m *Message) ReplaceInHead(old, with string) *Message {
	t := contentOf[*sipText](m)
	before := string(t.bytes())
	t.start = strings.ReplaceAll(t.start, old, with)
	for i, h := range t.headers {
		name, value, _ := strings.Cut(strings.ReplaceAll(h.name+": "+h.value, old, with), ": ")
		t.headers[i] = header{name, value}
	}
	if string(t.bytes()) == before {
		m.fail("its head has no %q:\n%s", old, before)
	}
	return m
}

// RemoveLine removes every line of the body, nested ones too, that holds text. An SDP attribute is a line, and so is
// each parameter of an info body.
func (m *Message) RemoveLine(text string) *Message {
	t := contentOf[*sipText](m)
	body := withoutLines(withoutLines(t.body, escape(crlf), escape(text)), crlf, text)
	if body == t.body {
		m.fail("its body has no line with %q:\n%s", text, t.body)
	}
	t.setText(body)
	return m
}

// withoutLines keeps the first and last line, which in a nested body hold what surrounds it.
func withoutLines(body, lineEnd, text string) string {
	lines := strings.Split(body, lineEnd)
	var kept []string
	for i, line := range lines {
		surrounds := lineEnd != crlf && (i == 0 || i == len(lines)-1)
		if surrounds || !strings.Contains(line, text) {
			kept = append(kept, line)
		}
	}
	return strings.Join(kept, lineEnd)
}

// RemovePart removes the MIME part, nested or not, whose Content-Type holds text.
func (m *Message) RemovePart(text string) *Message {
	t := contentOf[*sipText](m)
	body := withoutPart(t.body, "--"+outerBoundary, crlf, text)
	if body == t.body {
		body = withoutPart(t.body, "--"+innerBoundary, escape(crlf), escape(text))
	}
	if body == t.body {
		m.fail("its body has no part of type %q:\n%s", text, t.body)
	}
	t.setText(body)
	return m
}

func withoutPart(body, delimiter, lineEnd, text string) string {
	parts := slices.DeleteFunc(strings.Split(body, delimiter), func(part string) bool {
		rest, isPart := strings.CutPrefix(part, lineEnd)
		contentType, _, _ := strings.Cut(rest, lineEnd)
		return isPart && strings.Contains(contentType, text)
	})
	return strings.Join(parts, delimiter)
}
