// Package body decodes the bodies of mission critical SIP messages: multipart, SDP,
// mcptt-info, mcvideo-info and resource-lists, with the bodies inside a list entry's URI.
//
// What is malformed is recorded as a [Defect], and the rest is still read.
// Every function is safe for concurrent use.
package body

import "mccheck/decode/sip"

// Set is the decoded bodies of a message, or of a list entry's "body" URI header.
type Set struct {
	// Parts is in order. A lone body is one part, and nested multiparts are flattened.
	Parts []Part
	// SDP, Info and List are each the first of their kind. One is nil if it is absent or could
	// not be read; for the latter there is a Defect, a Part that is Cut, or a Refusal.
	SDP  *SDP
	Info *Info
	List *ResourceList
	// Defects includes those of the list entries' bodies. Ciphertext is never one.
	Defects []Defect
	// Refusal says why something in it was not read although it may be well formed: it passes
	// a limit, or has an encoding that is not supported.
	Refusal   string
	Multipart bool
	// Sealed says that something in Info or List, or in an entry's bodies, stayed encrypted.
	Sealed bool
	// WrongKey says that it is Sealed although a key was given.
	WrongKey bool
}

// Part is one body.
type Part struct {
	// Type is the media type in lower case, without parameters.
	Type string
	// Headers are, for a lone body, the message's Content-* headers.
	Headers sip.Headers
	// Text has its transfer encoding and content encoding undone.
	Text string
	// Cut says that the capture ended inside the part, which is therefore not decoded.
	Cut bool
}

// Entry returns the first entry of the resource list, or nil.
func (s *Set) Entry() *Entry {
	if s == nil || s.List == nil || len(s.List.Entries) == 0 {
		return nil
	}
	return &s.List.Entries[0]
}

// Call returns the bodies that describe a call: those inside the first list entry if it has any, else s.
func (s *Set) Call() *Set {
	if entry := s.Entry(); entry != nil && len(entry.Body.Parts) > 0 {
		return entry.Body
	}
	return s
}
