package body

import (
	"net/netip"
	"strings"

	"mccheck/decode/sip"
)

// SDP is a session description.
type SDP struct {
	// SessionID and Version are those of the o= line.
	SessionID, Version string
	// Attributes are the a= lines of the session level.
	Attributes sip.Params
	Media      []Media
}

// Control returns the first `m=application … MCPTT` or `… MCVideo` line, in any letter
// case, whose port is not 0; or nil. s may be nil.
func (s *SDP) Control() *Media {
	if s == nil {
		return nil
	}
	for i := range s.Media {
		if m := &s.Media[i]; m.Port != 0 && m.isControl() {
			return m
		}
	}
	return nil
}

// Media is an m= line with the lines that follow it.
type Media struct {
	// Type is "audio", "video", "application" or the like, in lower case.
	Type    string
	Port    int
	Proto   string
	Formats []string
	// Address is that of the media's c= line, or else the session's. It is invalid for a host name.
	Address netip.Addr
	// Title is the i= line.
	Title string
	// Bandwidths are the b= lines of the media, and then those of the session.
	Bandwidths sip.Params
	// Attributes are the a= lines, as name and value.
	Attributes sip.Params
	// Candidates are the ICE candidates that have an IP address.
	Candidates []Candidate
	// Params are the fmtp parameters of a control line, split at ";" or ":".
	Params sip.Params
}

// Candidate is an ICE candidate.
type Candidate struct {
	Component int
	Address   netip.AddrPort
	// Type is "host", "srflx", "prflx" or "relay".
	Type string
}

func (m *Media) isControl() bool {
	if m.Type == "application" {
		for _, format := range m.Formats {
			if isControlFormat(format) {
				return true
			}
		}
	}
	return false
}

func isControlFormat(name string) bool {
	return strings.EqualFold(name, "MCPTT") || strings.EqualFold(name, "MCVideo")
}
