package body

import (
	"slices"
	"strings"

	"mccheck/decode/internal/xmlenc"
	"mccheck/decode/sip"
)

// The limits for one message. A multipart and a list entry's body are each a level.
const (
	maxDepth = 8
	maxParts = 256
)

// reader holds what the bodies of one message share, at every level.
type reader struct {
	keys  xmlenc.Keys
	parts int
	// inflated counts the bytes that decompression has produced.
	inflated int
	// bareLF says that the message already has that defect.
	bareLF bool
}

// entity is a body with its headers, before it is decoded.
type entity struct {
	headers sip.Headers
	text    string
	depth   int
	cut     bool
}

// Parse decodes the body of m, and never returns nil.
//
// csks are the client-server keys to try on encrypted XML. Its key may derive from the
// user's MC service ID as well: the identities in m's headers are tried, and userIDs.
func Parse(m *sip.Message, csks [][]byte, userIDs ...string) *Set {
	s := &Set{}
	if m.Body == "" {
		return s
	}
	r := reader{bareLF: slices.ContainsFunc(m.Defects, func(d sip.Defect) bool { return d.Kind == sip.BareLF })}
	if len(csks) > 0 {
		r.keys = xmlenc.Keys{CSKs: csks, UserIDs: append(identities(m), userIDs...)}
	}
	r.read(s, entity{headers: contentHeaders(m.Headers), text: m.Body, cut: m.BodyCut})
	return s
}

func identities(m *sip.Message) []string {
	var uris []string
	for _, name := range [...]string{"From", "To", "P-Preferred-Identity", "P-Asserted-Identity"} {
		if uri := m.Headers.First(name).Main; uri != "" && !slices.Contains(uris, uri) {
			uris = append(uris, uri)
		}
	}
	return uris
}

func isContentHeader(name string) bool {
	return len(name) > 8 && strings.EqualFold(name[:8], "Content-")
}

// contentHeaders shares the caller's slice if the Content-* headers stand together, as they mostly do.
func contentHeaders(all sip.Headers) sip.Headers {
	first, last, count := 0, -1, 0
	for i := range all {
		if isContentHeader(all[i].Name) {
			if count++; count == 1 {
				first = i
			}
			last = i
		}
	}
	run := all[first : last+1 : last+1]
	if len(run) == count {
		return run
	}
	content := make(sip.Headers, 0, count)
	for _, h := range run {
		if isContentHeader(h.Name) {
			content = append(content, h)
		}
	}
	return content
}

func (r *reader) read(s *Set, e entity) {
	if r.parts++; r.parts > maxParts || e.depth > maxDepth {
		s.refuse("the body is over the limit of %d parts or %d levels", maxParts, maxDepth)
		return
	}
	contentType := sip.ParseValue(e.headers.Get("Content-Type"))
	part := Part{Type: mediaType(contentType.Main), Headers: e.headers, Text: e.text, Cut: e.cut}
	if !r.undoEncodings(s, &e) {
		s.Parts = append(s.Parts, part)
		return
	}
	part.Text = e.text
	if strings.HasPrefix(part.Type, "multipart/") {
		s.Multipart = true
		if r.readMultipart(s, e, contentType.Params.Get("boundary")) {
			return
		}
	}
	s.Parts = append(s.Parts, part)
	if !e.cut {
		r.decode(s, part, contentType.Params.Get("charset"), e.depth)
	}
}

// mediaType allows for the white space that RFC 3261 25.1 permits around the slash.
func mediaType(text string) string {
	if strings.ContainsAny(text, " \t") {
		text = strings.Join(strings.Fields(text), "")
	}
	return strings.ToLower(text)
}

func (r *reader) decode(s *Set, part Part, charset string, depth int) {
	// Some clauses of TS 24.379 write the XML types without +xml.
	switch name := strings.TrimSuffix(part.Type, "+xml"); {
	case name == "application/sdp" && s.SDP == nil:
		// The line end before a delimiter belongs to it, and many senders let it end the SDP too.
		s.SDP = parseSDP(s, part.Text, depth == 0)
	case name == mcptt.mediaType && s.Info == nil:
		s.Info = r.parseInfo(s, part, charset, &mcptt)
	case name == mcvideo.mediaType && s.Info == nil:
		s.Info = r.parseInfo(s, part, charset, &mcvideo)
	case name == "application/resource-lists" && s.List == nil:
		s.List = r.parseList(s, part, charset, depth)
	}
}
