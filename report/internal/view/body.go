package view

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"mccheck/decode/body"
	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// scope is where a set of bodies stands: in the message itself, or in a list entry.
type scope struct {
	depth  int
	prefix result.Field
}

// addIn adds a masked line that holds the named fields, the most precise one first.
func (d *decoder) addIn(s scope, text string, names ...string) {
	fields := make([]result.Field, 0, len(names)+2)
	for _, name := range names {
		fields = append(fields, s.prefix+result.Field(name))
	}
	fields = append(fields, s.prefix+"body")
	if s.prefix != "" {
		fields = append(fields, "entry")
	}
	d.add(s.depth, text, fields[0], fields[1:]...)
}

func (d *decoder) body(m *trace.Message) {
	switch {
	case m.Body != nil && len(m.Body.Parts) > 0:
		d.add(0, "", "")
		d.set(scope{}, m.Body)
	case m.SIP.Body != "":
		d.add(0, "", "")
		d.part(scope{}, &body.Set{}, body.Part{Type: strings.ToLower(m.SIP.Headers.First("Content-Type").Main), Text: m.SIP.Body})
	}
}

func (d *decoder) set(s scope, set *body.Set) {
	listed := false
	for i, part := range set.Parts {
		inner := s
		if set.Multipart {
			d.add(s.depth, fmt.Sprintf("[part %d of %d]", i+1, len(set.Parts)), "")
			inner.depth++
			for _, h := range part.Headers {
				d.addIn(inner, Mask(h.Name+": "+h.Value), "part."+h.Name)
			}
		}
		d.part(inner, set, part)
		if isList(part) && set.List != nil && !listed {
			d.entries(inner.depth, set.List)
			listed = true
		}
	}
}

func isList(p body.Part) bool { return strings.Contains(p.Type, "resource-lists") }

func (d *decoder) part(s scope, set *body.Set, p body.Part) {
	switch {
	case strings.Contains(p.Type, "mikey"):
		d.addIn(s, fmt.Sprintf("%s MIKEY message, %d octets", Masked, len(p.Text)))
	case strings.ContainsRune(p.Text, 0) || !utf8.ValidString(p.Text) && !strings.Contains(p.Type, "xml") && !strings.Contains(p.Type, "sdp"):
		// Masking cannot see into binary data or UTF-16.
		d.addIn(s, fmt.Sprintf("[not plain text, %d octets]", len(p.Text)))
		if isInfo(p) {
			d.elements(s, set.Info, func(body.Element) bool { return true })
		}
	case p.Type == "application/sdp":
		d.sdp(s, p.Text)
	case isInfo(p):
		d.info(s, p.Text, set.Info)
		d.elements(s, set.Info, func(e body.Element) bool { return e.Encrypted && !e.Sealed })
	case isList(p):
		for _, line := range maskedLines(p.Text) {
			d.addIn(s, line, "list")
		}
	default:
		for _, line := range maskedLines(p.Text) {
			d.addIn(s, line)
		}
	}
}

func isInfo(p body.Part) bool {
	return strings.HasSuffix(p.Type, "mcptt-info+xml") || strings.HasSuffix(p.Type, "mcvideo-info+xml")
}

func maskedLines(text string) []string {
	lines := strings.Split(strings.TrimRight(Mask(text), "\r\n"), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimSuffix(line, "\r")
	}
	return lines
}

func (d *decoder) sdp(s scope, text string) {
	media := ""
	for _, line := range maskedLines(text) {
		kind, value, _ := strings.Cut(line, "=")
		words := strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(" ;:=", r) })
		var names []string
		switch {
		case len(words) == 0:
		case kind == "m":
			media = strings.Replace(words[0], "application", "control", 1)
			names = append(names, "sdp."+media, "sdp."+words[0])
		case kind == "a":
			names = append(names, "sdp."+words[0], "sdp."+media+"."+words[0])
			for _, w := range words[1:] {
				if strings.HasPrefix(w, "mc_") {
					names = append(names, "sdp."+w)
				}
			}
		default:
			names = append(names, "sdp."+kind, "sdp."+media+"."+kind)
		}
		d.addIn(s, line, append(names, "sdp")...)
	}
}

// info adds an info body. An element that shares a line with another gets its own, so that it can be marked.
func (d *decoder) info(s scope, text string, info *body.Info) {
	names := map[string]string{}
	if info != nil {
		for _, e := range info.Elements {
			names[e.Tag] = "info." + string(e.Name)
		}
	}
	open := "" // the tag of the element that the text is in
	for _, line := range maskedLines(text) {
		start, holds := 0, open
		emit := func(end int) {
			if holds == "" {
				d.addIn(s, line[start:end], "info")
			} else {
				d.addIn(s, line[start:end], names[holds], "info")
			}
			start = end
		}
		for at, t := range tags(line) {
			if _, known := names[t.name]; known && open == "" && !t.closes {
				if strings.TrimSpace(line[start:at]) != "" {
					emit(at)
				}
				open, holds = t.name, t.name
			}
			if t.name == open && (t.closes || t.empty) {
				open = ""
			}
		}
		emit(len(line))
	}
}

// tag is an XML tag, by its local name.
type tag struct {
	name          string
	closes, empty bool
}

// tags yields the tags that start in a line, with their offsets.
func tags(line string) func(yield func(int, tag) bool) {
	return func(yield func(int, tag) bool) {
		at := -1
		for piece := range strings.SplitSeq(line, "<") {
			inside, _, _ := strings.Cut(piece, ">")
			name, closes := strings.CutPrefix(inside, "/")
			name, _, _ = strings.Cut(strings.TrimSuffix(name, "/"), " ")
			name = name[strings.IndexByte(name, ':')+1:]
			if at >= 0 && !yield(at, tag{name, closes, strings.HasSuffix(inside, "/")}) {
				return
			}
			at += len(piece) + 1
		}
	}
}

// elements adds the values that the text of an info body does not show.
func (d *decoder) elements(s scope, info *body.Info, hidden func(body.Element) bool) {
	if info == nil {
		return
	}
	for _, e := range info.Elements {
		if hidden(e) {
			how := "[decoded] "
			if e.Encrypted {
				how = "[decrypted] "
			}
			d.addIn(s, how+e.Tag+": "+ElementValue(e), "info."+string(e.Name), "info")
		}
	}
}

// ElementValue returns the value of an element of an info body, masked.
func ElementValue(e body.Element) string {
	if e.Value != "" && strings.HasSuffix(string(e.Name), string(body.AccessToken)) {
		return Masked
	}
	return Clean(e.Value)
}

func (d *decoder) entries(depth int, list *body.ResourceList) {
	for _, entry := range list.Entries {
		uri := Mask(entry.URI)
		if entry.Sealed {
			uri = "encrypted"
		}
		d.add(depth, "[list entry] "+uri, "entry.uri", "entry")
		for _, h := range entry.Headers {
			if !strings.EqualFold(h.Name, "body") {
				d.text(depth+1, h.Name+": "+h.Value, "entry.header."+result.Field(h.Name), "entry")
			}
		}
		if entry.Body != nil {
			d.set(scope{depth + 1, "entry."}, entry.Body)
		}
	}
}
