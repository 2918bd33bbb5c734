package calls

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"mccheck/decode/sip"
)

// Selector picks one UE. The zero value picks all.
type Selector struct {
	address netip.Addr
	port    uint16
	uri     string
}

// ParseSelector reads an address, an address with a port, or a URI.
func ParseSelector(text string) (Selector, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return Selector{}, nil
	}
	if a, err := netip.ParseAddr(strings.Trim(text, "[]")); err == nil {
		return Selector{address: a.Unmap().WithZone("")}, nil
	}
	if ap, err := netip.ParseAddrPort(text); err == nil {
		return Selector{address: ap.Addr().Unmap().WithZone(""), port: ap.Port()}, nil
	}
	uri := strings.Trim(text, "<>")
	switch scheme, _, _ := strings.Cut(strings.ToLower(uri), ":"); {
	case scheme == "sip", scheme == "sips", scheme == "tel":
		return Selector{uri: uri}, nil
	case strings.Contains(uri, "@"):
		return Selector{uri: "sip:" + uri}, nil
	}
	return Selector{}, fmt.Errorf("the UE %q is neither an IP address, an address with a port, nor a SIP URI", text)
}

// names reports whether the user said that this end is the UE.
func (s Selector) names(end netip.AddrPort) bool {
	return s.address == end.Addr() && (s.port == 0 || s.port == end.Port())
}

func (s Selector) matches(d *device) bool {
	switch {
	case s.uri != "":
		return slices.ContainsFunc(d.identities, func(id string) bool { return sip.SameURI(bareURI(id), bareURI(s.uri)) })
	case s.address.IsValid():
		return s.address == d.ue.Address && (s.port == 0 || slices.Contains(d.ports, s.port))
	}
	return true
}

// bareURI drops the parameters and headers, which do not change who is meant.
func bareURI(uri string) string {
	at := strings.IndexByte(uri, '@') + 1
	if i := strings.IndexAny(uri[at:], ";?"); i >= 0 {
		return uri[:at+i]
	}
	return uri
}
