package sip

// Header is one header line, with its continuation lines.
type Header struct {
	// Name is the canonical long form: "Call-ID" for "i" or "call-id". An unknown name is as written.
	Name string
	// Value is unfolded and trimmed.
	Value string
	// Raw is the line or lines as sent, without the final line end.
	Raw string
}

// Headers is a list of headers in the order sent. Its methods take a long name in any letter case.
type Headers []Header

// Get returns the value of the first line with that name, or "".
func (h Headers) Get(name string) string {
	for i := range h {
		if equalFold(h[i].Name, name) {
			return h[i].Value
		}
	}
	return ""
}

// Has reports whether a line has that name.
func (h Headers) Has(name string) bool {
	for i := range h {
		if equalFold(h[i].Name, name) {
			return true
		}
	}
	return false
}

// Values returns the values of every line with that name, split at commas outside quotes and <>.
func (h Headers) Values(name string) []Value {
	var values []Value
	h.each(name, func(text string) bool {
		values = append(values, ParseValue(text))
		return true
	})
	return values
}

// First returns the first of Values, or the zero Value.
func (h Headers) First(name string) Value {
	var first Value
	h.each(name, func(text string) bool {
		first = ParseValue(text)
		return false
	})
	return first
}

// Lists reports whether the Main of one of Values is token, in any letter case.
func (h Headers) Lists(name, token string) bool {
	found := false
	h.each(name, func(text string) bool {
		main, _ := splitValue(text)
		found = equalFold(main, token)
		return !found
	})
	return found
}

// each visits the text of each value until visit returns false.
func (h Headers) each(name string, visit func(text string) bool) {
	for i := range h {
		if !equalFold(h[i].Name, name) {
			continue
		}
		for s := (splitter{rest: h[i].Value}); s.rest != ""; {
			if text := s.next(','); text != "" && !visit(text) {
				return
			}
		}
	}
}
