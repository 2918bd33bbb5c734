package xmltree

import (
	"errors"
	"fmt"
	"strings"
)

const xmlSpace = "http://www.w3.org/XML/1998/namespace"

type parser struct {
	text string
	rest string
	// scope holds the namespace declarations, innermost last, as prefix and URI.
	scope []attribute
	// inherited, in a fragment, is the namespace of the names that it does not bind itself.
	inherited string
	fragment  bool
	count     int
	// Elements and attributes are cut from these blocks, to allocate seldom.
	elements   []Element
	attributes []attribute
}

// Parse reads a document in UTF-8 and returns its root. An error's text quotes names, never values.
func Parse(text string) (*Element, error) {
	p := parser{text: text, rest: text}
	top, err := p.run()
	switch {
	case err != nil:
		return nil, err
	case top.first == nil:
		return nil, errors.New("there is no root element")
	case top.first.next != nil:
		return nil, errors.New("there is more than one root element")
	}
	return top.first, nil
}

// ParseContent reads what may stand between the tags of an element in namespace space,
// and returns a nameless element that holds it.
func ParseContent(text, space string) (*Element, error) {
	p := parser{text: text, rest: text, fragment: true, inherited: space}
	return p.run()
}

func (p *parser) run() (*Element, error) {
	top := p.newElement()
	err := p.checkCharacters()
	if err == nil {
		err = p.content(top, 0)
	}
	if err == nil && p.rest != "" {
		err = errors.New("an end tag has no start tag")
	}
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", 1+strings.Count(p.text[:len(p.text)-len(p.rest)], "\n"), err)
	}
	return top, nil
}

func (p *parser) newElement() *Element {
	if len(p.elements) == 0 {
		p.elements = make([]Element, min(strings.Count(p.rest[:min(len(p.rest), 4096)], "<")/2+2, 64))
	}
	e := &p.elements[0]
	p.elements = p.elements[1:]
	return e
}

// content reads up to an end tag or the end of the text.
func (p *parser) content(parent *Element, depth int) error {
	var text joiner
	link := &parent.first
	for p.rest != "" && !strings.HasPrefix(p.rest, "</") {
		var err error
		var piece string
		outside := depth == 0 && !p.fragment
		switch {
		case p.rest[0] != '<':
			piece, err = p.characters(outside)
		case !outside && p.take("<![CDATA["):
			piece, err = p.until("]]>")
		case strings.HasPrefix(p.rest, "<?"), strings.HasPrefix(p.rest, "<!"):
			err = p.skipMarkup(outside && parent.first == nil)
		default:
			*link = p.newElement()
			err = p.element(*link, depth+1)
			link = &(*link).next
		}
		if err != nil {
			return err
		}
		text.add(piece)
	}
	parent.Text = text.String()
	return nil
}

func (p *parser) element(e *Element, depth int) error {
	if p.count++; depth > maxDepth || p.count > maxElements {
		return fmt.Errorf("%w: over the limit of %d levels or %d elements", ErrRefused, maxDepth, maxElements)
	}
	p.rest = p.rest[1:]
	tag := p.name()
	if tag == "" {
		return errors.New("no name follows a <")
	}
	outer := len(p.scope)
	defer func() { p.scope = p.scope[:outer] }()
	if err := p.readAttributes(e, tag); err != nil {
		return err
	}
	if err := p.resolve(e, tag); err != nil {
		return err
	}
	if p.take("/>") {
		return nil
	}
	if !p.take(">") {
		return fmt.Errorf("the start tag of <%.40s> is malformed", tag)
	}
	if err := p.content(e, depth); err != nil {
		return err
	}
	matched := p.take("</") && p.name() == tag
	if p.skipSpace(); !matched || !p.take(">") {
		return fmt.Errorf("<%.40s> is not closed", tag)
	}
	return nil
}

func (p *parser) readAttributes(e *Element, tag string) error {
	for p.skipSpace() {
		name := p.name()
		if name == "" {
			break
		}
		value, err := p.attributeValue()
		if err != nil {
			return fmt.Errorf("attribute %.40s of <%.40s>: %w", name, tag, err)
		}
		for _, a := range e.attributes {
			if a.name == name {
				return fmt.Errorf("<%.40s> has the attribute %.40s twice", tag, name)
			}
		}
		if e.attributes == nil {
			if cap(p.attributes) == 0 {
				p.attributes = make([]attribute, 0, 8)
			}
			e.attributes = p.attributes
		}
		e.attributes = append(e.attributes, attribute{name, value})
		p.attributes = e.attributes[len(e.attributes):]
		if first, prefix, _ := strings.Cut(name, ":"); first == "xmlns" {
			p.scope = append(p.scope, attribute{prefix, value})
		}
		if len(e.attributes) > maxAttributes || len(p.scope) > maxAttributes {
			return fmt.Errorf("%w: over the limit of %d attributes or namespaces", ErrRefused, maxAttributes)
		}
	}
	return nil
}

// resolve sets the element's name, and checks that every prefix in its start tag is declared.
func (p *parser) resolve(e *Element, tag string) error {
	var err error
	if e.Space, e.Name, err = p.qualify(tag); err != nil {
		return err
	}
	for _, a := range e.attributes {
		if _, _, err := p.qualify(a.name); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) qualify(name string) (space, local string, err error) {
	prefix, local, prefixed := strings.Cut(name, ":")
	if !prefixed {
		prefix, local = "", name
	} else if prefix == "" || local == "" || strings.Contains(local, ":") {
		return "", "", fmt.Errorf("the name %.40s is malformed", name)
	}
	for i := len(p.scope) - 1; i >= 0; i-- {
		if p.scope[i].name == prefix {
			return p.scope[i].value, local, nil
		}
	}
	switch {
	case prefix == "xml", prefix == "xmlns":
		return xmlSpace, local, nil
	case prefixed && !p.fragment:
		return "", "", fmt.Errorf("the prefix of %.40s is not declared", name)
	}
	return p.inherited, local, nil
}
