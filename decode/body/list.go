package body

import (
	"errors"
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
	root := r.parseXML(s, part.Text, charset, &resourceLists)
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
	switch {
	case errors.Is(err, sip.ErrLimit):
		s.refuse("a list entry's %v", err)
	case err != nil && !e.Sealed:
		s.flag(BadEntry, resourceLists.clause, "a list entry has a %v", err)
	}
	e.Headers = uri.Headers
	if !e.Sealed {
		user := min(len(uri.Scheme)+len(":")+len(uri.User), len(text)) // it may hold a "?"
		rest, _, _ := strings.Cut(text[user:], "?")
		e.URI = text[:user+len(rest)]
	}
	r.readEntryBodies(&e, depth+1)
	s.adopt(e.Body)
	return e
}

// readEntryBodies reads each "body" header. No text says how a URI gives the types of several,
// so a Content-Type header counts where there is one for each, and else the content decides.
func (r *reader) readEntryBodies(e *Entry, depth int) {
	var bodies, types sip.Headers
	for _, h := range e.Headers {
		if strings.EqualFold(h.Name, "body") && h.Value != "" {
			bodies = append(bodies, h)
		} else if h.Name == "Content-Type" {
			types = append(types, h)
		}
	}
	for i, b := range bodies {
		inner := entity{text: b.Value, depth: depth}
		switch {
		case e.Body.Refusal != "":
			return
		case startsWithMIMEHeader(b.Value):
			r.readPart(e.Body, b.Value, depth, false)
			continue
		case len(bodies) == 1 && len(types) > 0:
			inner.headers = contentHeaders(e.Headers)
		case len(bodies) == len(types):
			inner.headers = types[i : i+1 : i+1]
		default:
			inner.headers = guessType(b.Value)
		}
		r.read(e.Body, inner)
	}
}

// startsWithMIMEHeader recognises a body that brings its own headers.
func startsWithMIMEHeader(text string) bool {
	name, _, _ := strings.Cut(text, ":")
	return isContentHeader(name) || strings.EqualFold(name, "MIME-Version")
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
