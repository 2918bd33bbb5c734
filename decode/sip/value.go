package sip

import "strings"

// Value is one header value, such as `"Bob" <sip:b@c;lr>;tag=1`, `sip:b@c;tag=1`,
// `Manual;require` or `SIP/2.0/UDP h:5060;branch=x`.
type Value struct {
	// Text is the whole value.
	Text string
	// Main is the URI of an address, without <>; otherwise what stands before the first parameter.
	Main   string
	Params Params
}

// Param is a parameter. Its Value is unquoted, and empty if it has none.
type Param struct{ Name, Value string }

// Params is a list of parameters in the order sent. Its methods take a name in any letter case.
type Params []Param

// Get returns the value of the first parameter with that name, or "".
func (p Params) Get(name string) string {
	for _, param := range p {
		if equalFold(param.Name, name) {
			return param.Value
		}
	}
	return ""
}

// Has reports whether a parameter has that name.
func (p Params) Has(name string) bool {
	for _, param := range p {
		if equalFold(param.Name, name) {
			return true
		}
	}
	return false
}

// ParseValue splits one header value. It accepts any text.
func ParseValue(text string) Value {
	v := Value{Text: trim(text)}
	var params splitter
	v.Main, params = splitValue(v.Text)
	if params.rest != "" {
		v.Params = make(Params, 0, min(strings.Count(params.rest, ";")+1, 16))
	}
	for params.rest != "" {
		if p := parseParam(params.next(';')); p.Name != "" {
			v.Params = append(v.Params, p)
		}
	}
	return v
}

// splitValue returns the main part, and a splitter that stands at the parameters.
func splitValue(text string) (string, splitter) {
	s := splitter{rest: text}
	main := s.next(';')
	if s.uri != "" {
		main = trim(s.uri[1 : len(s.uri)-1])
	}
	return main, s
}

// findParam is ParseValue(text).Params.Get(name) without the allocation.
func findParam(text, name string) string {
	for _, s := splitValue(text); s.rest != ""; {
		if p := parseParam(s.next(';')); equalFold(p.Name, name) {
			return p.Value
		}
	}
	return ""
}

func parseParam(text string) Param {
	name, value, _ := strings.Cut(text, "=")
	return Param{Name: trim(name), Value: unquote(trim(value))}
}

func unquote(text string) string {
	if len(text) < 2 || text[0] != '"' || text[len(text)-1] != '"' {
		return text
	}
	text = text[1 : len(text)-1]
	if !strings.Contains(text, `\`) {
		return text
	}
	var out strings.Builder
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' && i+1 < len(text) {
			i++
		}
		out.WriteByte(text[i])
	}
	return out.String()
}

// splitter cuts text at separators outside quotes and <>. A quote or < that is never
// closed is an ordinary character; remembering that keeps the time linear.
type splitter struct {
	rest string
	// uri is the first <...> that was passed, with its brackets.
	uri                  string
	openQuote, openAngle bool
}

func (s *splitter) next(separator byte) string {
	text := s.rest
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == separator:
			s.rest = text[i+1:]
			return trim(text[:i])
		case c == '"' && !s.openQuote:
			n := closingQuote(text[i:])
			s.openQuote = n == 0
			i += n
		case c == '<' && !s.openAngle:
			n := max(strings.IndexByte(text[i:], '>'), 0)
			s.openAngle = n == 0
			if s.uri == "" && n > 0 {
				s.uri = text[i : i+n+1]
			}
			i += n
		}
	}
	s.rest = ""
	return trim(text)
}

// closingQuote returns the index of the quote that closes the one at the start of text, or 0.
func closingQuote(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return 0
}
