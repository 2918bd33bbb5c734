package body

import (
	"errors"
	"strings"

	"mccheck/decode/internal/xmltree"
)

// schema is what a media type says of its document.
type schema struct {
	// name is what the texts of defects call it.
	name string
	// mediaType has no +xml.
	mediaType   string
	space, root string
	clause      string
}

// parseXML returns the root, also if it is the wrong one, or nil.
func (r *reader) parseXML(s *Set, text, charset string, want *schema) *xmltree.Element {
	var root *xmltree.Element
	text, err := xmltree.ToUTF8(text, charset)
	if err == nil {
		document := strings.TrimLeft(text, " \t\r\n")
		if len(document) < len(text) && strings.HasPrefix(document, "<?xml ") {
			s.flag(XMLLayout, "XML 1.0 2.8", "white space stands before the XML declaration of the %s body", want.name)
			text = document
		}
		root, err = xmltree.Parse(strings.TrimRight(text, "\x00"))
	}
	if err != nil {
		s.flagXML(want, err)
		return nil
	}
	if root.Name == encryptedData {
		content := r.open(s, root, "", want)
		if content == nil || content.First() == nil {
			// All that is known is that the body is there.
			return &xmltree.Element{Space: want.space, Name: want.root}
		}
		root = content.First()
	}
	if root.Name == want.root {
		s.checkSpace(root, want.space, want)
	} else {
		s.flag(WrongRoot, want.clause, "the root of the %s body is <%.40s>, not <%s>", want.name, root.Name, want.root)
	}
	return root
}

func (s *Set) flagXML(want *schema, err error) {
	if errors.Is(err, xmltree.ErrRefused) {
		s.refuse("the %s body: %v", want.name, err)
	} else {
		s.flag(BadXML, "XML 1.0 2.1", "the %s body is not well-formed XML: %v", want.name, err)
	}
}

func (s *Set) checkSpace(e *xmltree.Element, space string, want *schema) {
	switch e.Space {
	case space:
	case "":
		s.flag(WrongNamespace, want.clause, "<%.40s> is in no namespace, not in %s", e.Name, want.space)
	default:
		s.flag(WrongNamespace, want.clause, "<%.40s> is in the namespace %.80q, not in %s", e.Name, e.Space, want.space)
	}
}

const encryptedData = "EncryptedData"

// open returns a nameless element with the content that an EncryptedData element hides, or nil.
func (r *reader) open(s *Set, data *xmltree.Element, space string, want *schema) *xmltree.Element {
	var keyName string
	if name := data.Find("KeyInfo", "KeyName"); name != nil {
		keyName = name.Text
	}
	if value := data.Find("CipherData", "CipherValue"); value != nil {
		if plain, ok := r.keys.OpenContent(value.Text, keyName); ok {
			content, err := xmltree.ParseContent(plain, space)
			if err == nil {
				return content
			}
			s.flagXML(want, err)
			return &xmltree.Element{}
		}
	}
	r.seal(s)
	return nil
}

func (r *reader) seal(s *Set) { s.Sealed, s.WrongKey = true, len(r.keys.CSKs) > 0 }
