// Package xmltree reads a small XML document into a tree whose strings are slices of the input.
//
// It stands in for encoding/xml and the trees built on it, which copy every name and text:
// with them the XML body costs several times as much as all the rest of a SIP message
// (BenchmarkParse compares the two). It checks well-formedness and namespaces, and
// expands no declared entity.
package xmltree

import (
	"errors"
	"iter"
)

// The limits of a document.
const (
	maxDepth      = 64
	maxElements   = 50000
	maxAttributes = 64 // of one element; also the namespace declarations in scope
)

// ErrRefused is wrapped by the error for a document that may be well formed but is not read.
var ErrRefused = errors.New("not read")

// Element is an element with its content.
type Element struct {
	// Space is the namespace URI and Name the local name.
	Space, Name string
	// Text joins the element's own character data, without the white space at its ends.
	Text string

	attributes  []attribute
	first, next *Element
}

type attribute struct{ name, value string }

// Attribute returns the value of an attribute that has no prefix.
func (e *Element) Attribute(name string) string {
	for _, a := range e.attributes {
		if a.name == name {
			return a.value
		}
	}
	return ""
}

// Children visits the child elements in order.
func (e *Element) Children() iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		for child := e.first; child != nil; child = child.next {
			if !yield(child) {
				return
			}
		}
	}
}

// First returns the first child element, or nil.
func (e *Element) First() *Element { return e.first }

// Find follows local names from child to child, and returns nil if one is absent. e may be nil.
func (e *Element) Find(path ...string) *Element {
	for _, name := range path {
		if e == nil {
			break
		}
		e = e.first
		for e != nil && e.Name != name {
			e = e.next
		}
	}
	return e
}
