package body

import (
	"net/netip"
	"strconv"
	"strings"

	"mccheck/decode/sip"
)

// readAttributes fills Candidates and Params.
func (m *Media) readAttributes() {
	control := m.isControl()
	for _, a := range m.Attributes {
		switch {
		case a.Name == "candidate":
			if c, ok := parseCandidate(a.Value); ok {
				m.Candidates = append(m.Candidates, c)
			}
		case a.Name == "fmtp" && control:
			m.Params = appendControlParams(m.Params, a.Value)
		}
	}
}

// parseCandidate reads `foundation component transport priority address port typ type` (RFC 8839 5.1).
func parseCandidate(value string) (Candidate, bool) {
	var words [8]string
	for i := range words {
		words[i], value = cutWord(value)
	}
	component, errComponent := strconv.ParseUint(words[1], 10, 16)
	address, errAddress := netip.ParseAddr(words[4])
	port, errPort := strconv.ParseUint(words[5], 10, 16)
	c := Candidate{Component: int(component), Address: netip.AddrPortFrom(address.Unmap(), uint16(port)), Type: words[7]}
	return c, errComponent == nil && errAddress == nil && errPort == nil
}

// appendControlParams reads `MCPTT mc_queueing;mc_priority=5`. The grammar of TS 24.380 12.1.2.3
// has ":" where its examples have ";", and one server sends the format name twice.
func appendControlParams(params sip.Params, value string) sip.Params {
	format, value := cutWord(value)
	if !isControlFormat(format) {
		return params
	}
	if again, rest := cutWord(value); isControlFormat(again) {
		value = rest
	}
	if params == nil && value != "" {
		params = make(sip.Params, 0, min(strings.Count(value, ";")+1, 16))
	}
	for param := range strings.FieldsFuncSeq(value, func(r rune) bool { return r == ';' || r == ':' }) {
		name, content, _ := strings.Cut(param, "=")
		if name = strings.TrimSpace(name); name != "" {
			params = append(params, sip.Param{Name: name, Value: strings.TrimSpace(content)})
		}
	}
	return params
}
