package body

import (
	"strings"

	"mccheck/decode/internal/xmlenc"
	"mccheck/decode/internal/xmltree"
	"mccheck/decode/sip"
)

// ResourceList is a resource-lists body (RFC 4826).
type ResourceList struct {
	// ContentID is that of its part, without <>.
	ContentID string
	// Entries holds those of every list, nested ones too, in order.
	Entries []Entry
}

// Entry is an entry of a resource list.
type Entry struct {
	// URI has no headers. It is empty if Sealed.
	URI string
	// Headers are those of the URI, "body" among them.
	Headers sip.Headers
	// Body is never nil.
	Body *Set
	// Encrypted says that the URI was encrypted on the wire.
	Encrypted bool
	// Sealed says that it still is, and with it any headers and bodies.
	Sealed bool
}

var resourceLists = schema{
	name: "resource-lists", space: "urn:ietf:params:xml:ns:resource-lists", root: "resource-lists", clause: "RFC 4826 3.2",
}

func (r *reader) parseList(s *Set, part Part, charset string, depth int) *ResourceList {
	root := parseXML(s, part.Text, charset, &resourceLists)
	if root == nil {
		return nil
	}
	list := &ResourceList{ContentID: strings.Trim(part.Headers.Get("Content-ID"), "<>")}
	r.readEntries(s, list, root, depth)
	return list
}

func (r *reader) readEntries(s *Set, list *ResourceList, parent *xmltree.Element, depth int) {
	for child := range parent.Children() {
		switch {
		case child.Name == encryptedData && depth < maxDepth:
			if content := r.open(s, child, parent.Space, &resourceLists); content != nil {
				content.Space = parent.Space
				r.readEntries(s, list, content, depth+1)
			}
		case child.Space != parent.Space && child.Space != resourceLists.space && child.Space != "":
			// An extension.
		case child.Name == "list", child.Name == "entry":
			if child.Space == "" {
				s.checkSpace(child, parent.Space, &resourceLists)
			}
			if child.Name == "list" {
				r.readEntries(s, list, child, depth)
			} else {
				list.Entries = append(list.Entries, r.readEntry(s, strings.TrimSpace(child.Attribute("uri")), depth))
			}
		}
	}
}

func (r *reader) readEntry(s *Set, text string, depth int) Entry {
	e := Entry{Body: &Set{}, Encrypted: xmlenc.IsEncryptedURI(text)}
	if e.Encrypted {
		sealed, headers, outside := strings.Cut(text, "?")
		plain, opened := r.keys.OpenURI(sealed)
		if e.Sealed = !opened; e.Sealed {
			r.seal(s)
			plain = sealed
		}
		if text = plain; outside { // a sender may encrypt the address alone
			text += "?" + headers
		}
	}
	uri, err := sip.ParseURI(text)
	if err != nil && !e.Sealed {
		s.flag(BadEntry, resourceLists.clause, "a list entry has a %v", err)
	}
	if e.Headers = uri.Headers; len(e.Headers) > 0 {
		text, _, _ = strings.Cut(text, "?"+e.Headers[0].Raw)
	} else if err != nil {
		text, _, _ = strings.Cut(text, "?")
	}
	if !e.Sealed {
		e.URI = text
	}
	r.readEntryBodies(&e, depth+1)
	s.adopt(e.Body)
	return e
}

func (r *reader) readEntryBodies(e *Entry, depth int) {
	content := contentHeaders(e.Headers)
	typed := content.Has("Content-Type")
	for _, h := range e.Headers {
		switch {
		case !strings.EqualFold(h.Name, "body") || h.Value == "" || e.Body.Refusal != "":
		case typed:
			r.read(e.Body, entity{headers: content, text: h.Value, depth: depth})
		case isContentHeader(h.Value):
			r.readPart(e.Body, h.Value, depth, false)
		default:
			r.read(e.Body, entity{headers: guessType(h.Value), text: h.Value, depth: depth})
		}
	}
}

// guessType stands in for the Content-Type that a URI need not have.
func guessType(text string) sip.Headers {
	var contentType string
	switch boundary := guessBoundary(text); {
	case boundary != "":
		contentType = `multipart/mixed;boundary="` + boundary + `"`
	case strings.HasPrefix(text, "v=0"):
		contentType = "application/sdp"
	case strings.Contains(text, mcptt.root):
		contentType = mcptt.mediaType + "+xml"
	case strings.Contains(text, mcvideo.root):
		contentType = mcvideo.mediaType + "+xml"
	default:
		return nil
	}
	return sip.Headers{{Name: "Content-Type", Value: contentType}}
}

// adopt makes what is wrong with an entry's bodies show in the set that holds the list.
func (s *Set) adopt(inner *Set) {
	for _, d := range inner.Defects {
		s.flag(d.Kind, d.Clause, "in a list entry, %s", d.Text)
	}
	if inner.Refusal != "" {
		s.refuse("in a list entry, %s", inner.Refusal)
	}
	s.Sealed = s.Sealed || inner.Sealed
	s.WrongKey = s.WrongKey || inner.WrongKey
}
