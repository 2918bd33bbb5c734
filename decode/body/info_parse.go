package body

import (
	"slices"
	"strings"

	"mccheck/decode/internal/xmlenc"
	"mccheck/decode/internal/xmltree"
)

type infoSchema struct {
	schema
	service, params string
}

var (
	mcptt = infoSchema{
		schema{"mcptt-info", "application/vnd.3gpp.mcptt-info", "urn:3gpp:ns:mcpttInfo:1.0", "mcpttinfo", "TS 24.379 F.1"},
		"mcptt", "mcptt-Params",
	}
	mcvideo = infoSchema{
		schema{"mcvideo-info", "application/vnd.3gpp.mcvideo-info", "urn:3gpp:ns:mcvideoInfo:1.0", "mcvideoinfo", "TS 24.281 F.1"},
		"mcvideo", "mcvideo-Params",
	}
)

// infoReader reads the children of one Params element.
type infoReader struct {
	*reader
	set    *Set
	schema *schema
	// space is that of the Params element: a body in the wrong namespace has one defect, and is still read.
	space string
}

func (r *reader) parseInfo(s *Set, part Part, charset string, want *infoSchema) *Info {
	root := r.parseXML(s, part.Text, charset, &want.schema)
	if root == nil {
		return nil
	}
	info := &Info{Service: want.service}
	params := findParams(root)
	if data := root.Find(encryptedData); params == nil && data != nil {
		if content := r.open(s, data, root.Space, &want.schema); content != nil {
			params = findParams(content)
		}
	}
	switch {
	case root.Name != want.root, params == nil && s.Sealed:
	case params == nil && want == &mcvideo: // it is optional in MCPTT
		s.flag(WrongRoot, want.clause, "<%s> has no <%s>", want.root, want.params)
	case params == nil:
	case params.Name != want.params:
		s.flag(WrongRoot, want.clause, "<%s> holds <%.40s>, not <%s>", want.root, params.Name, want.params)
	case params.Space != want.space:
		s.checkSpace(params, root.Space, &want.schema)
	}
	if params != nil {
		// Elements are gathered on the stack, so that the slice which is kept has no spare room.
		var room [16]Element
		reader := infoReader{reader: r, set: s, schema: &want.schema, space: params.Space}
		info.Elements = slices.Clone(reader.appendParams(room[:0], params))
	}
	return info
}

func findParams(root *xmltree.Element) *xmltree.Element {
	for child := range root.Children() {
		if strings.EqualFold(child.Name, mcptt.params) || strings.EqualFold(child.Name, mcvideo.params) {
			return child
		}
	}
	return nil
}

func (r *infoReader) appendParams(elements []Element, params *xmltree.Element) []Element {
	for child := range params.Children() {
		if child.Name != "anyExt" {
			elements = r.appendNode(elements, child, false)
		}
	}
	for child := range params.Children() {
		if child.Name == "anyExt" {
			for extension := range child.Children() {
				elements = r.appendNode(elements, extension, true)
			}
		}
	}
	return elements
}

// appendNode allows for whole elements being encrypted, and not just their content.
func (r *infoReader) appendNode(elements []Element, node *xmltree.Element, extension bool) []Element {
	if node.Name != encryptedData {
		return append(elements, r.element(node, extension))
	}
	content := r.open(r.set, node, r.space, r.schema)
	if content == nil {
		return append(elements, Element{Name: encryptedData, Tag: encryptedData, Extension: true, Foreign: true, Encrypted: true, Sealed: true})
	}
	for child := range content.Children() {
		if child.Name != "anyExt" {
			elements = append(elements, encrypted(r.element(child, extension)))
			continue
		}
		for inner := range child.Children() {
			elements = append(elements, encrypted(r.element(inner, true)))
		}
	}
	return elements
}

func encrypted(e Element) Element {
	e.Encrypted = true
	return e
}

func (r *infoReader) element(node *xmltree.Element, extension bool) Element {
	var e Element
	if node.Space == "" && !extension {
		r.set.checkSpace(node, r.space, r.schema)
	}
	e.Tag = node.Name
	e.Name = ElementName(strings.TrimPrefix(strings.TrimPrefix(node.Name, "mcptt-"), "mcvideo-"))
	e.Foreign = node.Space != r.space && node.Space != r.schema.space && node.Space != ""
	e.Extension = extension || e.Foreign
	r.readValue(&e, node)
	return e
}

// readValue takes the text of node or of its wrapper. Encryption may hide the wrapper, or only its text.
func (r *infoReader) readValue(e *Element, node *xmltree.Element) {
	claimed := node.Attribute("type") == "Encrypted"
	content := r.unseal(e, node)
	if content != nil && content.First() != nil {
		e.Wrapper = content.First().Name
		content = r.unseal(e, content.First())
	}
	switch {
	case content == nil:
		e.Sealed = true
	case xmlenc.IsEncryptedURI(content.Text): // the form that is meant for attributes
		var opened bool
		e.Value, opened = r.keys.OpenURI(content.Text)
		if e.Encrypted, e.Sealed = true, !opened; e.Sealed {
			r.seal(r.set)
		}
	case claimed && !e.Encrypted: // in some form other than XML encryption
		e.Encrypted, e.Sealed = true, true
		r.seal(r.set)
	default:
		e.Value = content.Text
	}
}

// unseal returns node, or what it holds in encrypted form, or nil if no key opens that.
func (r *infoReader) unseal(e *Element, node *xmltree.Element) *xmltree.Element {
	data := node.Find(encryptedData)
	if data == nil {
		return node
	}
	e.Encrypted = true
	return r.open(r.set, data, r.space, r.schema)
}
