package jsonreport

import (
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
	"mccheck/report/internal/view"
)

func (w writer) message(m *trace.Message) {
	w.sighting(m.Sighting)
	w.name("from", string(m.From))
	w.name("name", m.Name())
	w.endpoint("src", m.Src)
	w.endpoint("dst", m.Dst)
	w.name("transport", string(m.Transport))
	w.name("unread", string(m.Unreadable()))
	values(w.encoder, "defects", view.Defects(m), func(text string) { w.name("", text) })
	if m.Control != nil {
		w.object("control", oneLine, func() { w.control(m.Control) })
	} else {
		w.object("sip", oneLine, func() { w.sip(m) })
	}
}

func (w writer) control(m *control.Message) {
	w.name("app", string(m.Name))
	w.count("subtype", int(m.Subtype))
	w.flag("ack_requested", m.AckRequested())
	w.number("ssrc", int64(m.SSRC))
	w.flag("protected", m.Protected)
	objects(w.encoder, "fields", oneLine, m.Fields, func(f control.Field) {
		w.count("id", int(f.ID))
		w.name("kind", string(f.Kind))
		if n, ok := f.Number(); ok {
			w.number("number", int64(n))
		} else {
			w.null("number")
		}
		w.text("text", f.String())
	})
}

func (w writer) sip(m *trace.Message) {
	s := m.SIP
	method := s.Method
	if !s.IsRequest() {
		method = s.CSeqMethod
	}
	w.name("method", string(method))
	w.text("request_uri", s.RequestURI)
	w.id("status", s.Status)
	w.text("reason", s.Reason)
	w.text("call_id", s.CallID)
	w.number("cseq", int64(s.CSeq))
	objects(w.encoder, "retransmissions", oneLine, m.Repeats, w.sighting)
	w.headers(s.Headers)
	w.bodies(m.Body)
}

// headers writes the key headers. The rest would double the size of a report, and the capture has them.
func (w writer) headers(headers sip.Headers) {
	w.open("headers", '[', oneLine)
	for _, h := range headers {
		if view.IsKeyHeader(h.Name) {
			w.object("", oneLine, func() { w.pair(h.Name, h.Value) })
		}
	}
	w.close(']')
}

func (w writer) pair(name, value string) {
	w.text("name", name)
	w.text("value", value)
}

func (w writer) bodies(set *body.Set) {
	var (
		media    []body.Media
		elements []body.Element
		entries  []body.Entry
	)
	if set.SDP != nil {
		media = set.SDP.Media
	}
	if set.Info != nil {
		elements = set.Info.Elements
	}
	if set.List != nil {
		entries = set.List.Entries
	}
	values(w.encoder, "body_types", set.Parts, func(p body.Part) { w.text("", p.Type) })
	objects(w.encoder, "media", oneLine, media, w.media)
	objects(w.encoder, "info", oneLine, elements, func(e body.Element) {
		w.name("name", string(e.Name))
		if e.Sealed {
			w.null("value")
		} else {
			w.name("value", view.ElementValue(e))
		}
	})
	objects(w.encoder, "entries", oneLine, entries, func(e body.Entry) {
		w.text("uri", e.URI)
		w.headers(e.Headers)
		w.bodies(e.Body)
	})
}

func (w writer) media(m body.Media) {
	w.text("type", m.Type)
	w.address("address", m.Address)
	w.count("port", m.Port)
	w.text("formats", strings.Join(m.Formats, " "))
	objects(w.encoder, "parameters", oneLine, m.Params, func(p sip.Param) { w.pair(p.Name, p.Value) })
}
