package field

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// Value is what a message holds at a path.
type Value struct {
	// Present is meaningless if Hidden is set and Items is empty.
	Present bool
	// Hidden is set if a cut or encryption hides the value or, unless Present is set, whether there is one.
	Hidden bool
	// Items holds each value; a header can have several.
	Items []string
	// shown explains the value better than Items do.
	shown  string
	number uint32
	// numeric is set for a control field that has a number.
	numeric bool
}

// String returns the value as a finding quotes it.
func (v Value) String() string {
	switch {
	case v.Hidden:
		return "not readable"
	case !v.Present:
		return "absent"
	case v.shown != "":
		return v.shown
	case len(v.Items) == 0:
		return "present"
	case len(v.Items) == 1 && v.Items[0] == "":
		return "present, with no value"
	}
	return strings.Join(v.Items, ", ")
}

func items(list ...string) Value { return Value{Present: len(list) > 0, Items: list} }

// Read returns the value at a path. c is nil for a message outside any call.
func (p Path) Read(m *trace.Message, c *trace.Call) Value {
	switch {
	case p.root == call:
		if c == nil || c.Kind == "" {
			return Value{Hidden: m.Unreadable() != ""}
		}
		return items(string(c.Kind))
	case m.Control != nil:
		return p.readControl(m.Control)
	case p.root == requestURI:
		return items(m.SIP.RequestURI)
	}
	headers, bodies, cut := m.SIP.Headers, m.Body, m.SIP.BodyCut || m.SIP.HeadersCut
	if p.entry {
		e := m.Body.Entry()
		if e == nil || e.Sealed {
			return Value{Hidden: cut || e != nil}
		}
		if p.root == entryURI {
			return items(e.URI)
		}
		headers, bodies, cut = e.Headers, e.Body, false
	}
	if p.root == header || p.root == optionTags {
		v := p.readHeaders(headers)
		v.Hidden = !v.Present && !p.entry && m.SIP.HeadersCut
		return v
	}
	v := p.readBodies(bodies)
	v.Hidden = v.Hidden || cut && (!v.Present || p.root == bodyParts)
	return v
}

func (p Path) readHeaders(h sip.Headers) Value {
	values := h.Values(p.name)
	if p.root == optionTags {
		values = append(h.Values("Supported"), h.Values("Require")...)
	}
	v := Value{Present: p.parameter == "" && (len(values) > 0 || h.Has(p.name))}
	for _, value := range values {
		if p.parameter == "" {
			v.Items = append(v.Items, value.Main)
			continue
		}
		params := value.Params
		if uri, err := sip.ParseURI(value.Main); err == nil && !params.Has(p.parameter) {
			params = uri.Params
		}
		if params.Has(p.parameter) {
			text := params.Get(p.parameter)
			if plain, err := url.PathUnescape(text); err == nil {
				text = plain
			}
			v.Present, v.Items = true, append(v.Items, text)
		}
	}
	return v
}

func (p Path) readBodies(b *body.Set) Value {
	switch {
	case p.root == bodyParts:
		var list []string
		for _, part := range b.Parts {
			if p.name == "text" {
				list = append(list, part.Text)
			} else {
				list = append(list, part.Type)
			}
		}
		v := items(list...)
		if p.name == "text" && v.Present {
			v.shown, v.Hidden = "other text", b.Sealed
		}
		return v
	case p.root == sdp && b.SDP != nil:
		return p.readSDP(b.SDP)
	case p.root == info && b.Info != nil:
		return p.readInfo(b.Info)
	case p.root == list && b.List != nil && p.name == "entries":
		return items(strconv.Itoa(len(b.List.Entries)))
	case p.root == list && b.List != nil:
		return Value{Present: true}
	}
	return Value{}
}

func (p Path) readSDP(s *body.SDP) Value {
	switch p.name {
	case "":
		return Value{Present: true}
	case "media":
		var types []string
		for _, m := range s.Media {
			if m.Port != 0 {
				types = append(types, m.Type)
			}
		}
		return items(types...)
	}
	if line := s.Control(); line != nil && line.Params.Has(p.name) {
		return items(line.Params.Get(p.name))
	}
	return Value{}
}

func (p Path) readInfo(i *body.Info) Value {
	name := p.name
	switch name {
	case "":
		return Value{Present: true}
	case "anyExt":
		name = p.parameter
	}
	e, ok := i.Get(body.ElementName(name))
	switch {
	case !ok:
		return Value{}
	case e.Sealed:
		return Value{Present: true, Hidden: true}
	case e.Name == body.AccessToken:
		return Value{Present: true, Items: []string{e.Value}, shown: "a token (masked)"}
	}
	return items(e.Value)
}

func (p Path) readControl(m *control.Message) Value {
	switch p.name {
	case "ack":
		return items(strconv.FormatBool(m.AckRequested()))
	case "subtype":
		return Value{Present: true, numeric: true, number: uint32(m.Subtype), shown: fmt.Sprintf("0b%05b", m.Subtype)}
	}
	f, ok := m.Field(control.Kind(p.name))
	if !ok {
		return Value{Hidden: m.Sealed || m.Cut}
	}
	v := Value{Present: true, shown: f.String(), Items: f.List()}
	v.number, v.numeric = f.Number()
	if text := f.Text(); text != "" {
		v.Items = append(v.Items, text)
	}
	return v
}
