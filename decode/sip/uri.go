package sip

import (
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"strconv"
	"strings"
)

// URI is a SIP, SIPS or other absolute URI.
type URI struct {
	// Scheme is in lower case.
	Scheme string
	// User is as sent, with any password. In a tel URI it is the number; in
	// other schemes it is the opaque part.
	User string
	// Host has no brackets around an IPv6 address.
	Host string
	// Port is 0 if there is none.
	Port int
	// Params are percent-decoded.
	Params Params
	// Headers are those after "?", percent-decoded once. They include "body".
	Headers Headers
}

// ParseURI parses a URI that has no <> around it. Its limits are 1,000 parameters and 1,000 headers.
func ParseURI(text string) (URI, error) {
	scheme, rest, _ := strings.Cut(text, ":")
	if !isToken(scheme) || rest == "" {
		return URI{}, errors.New("URI without a scheme, or with nothing after it")
	}
	u := URI{Scheme: strings.ToLower(scheme)}
	isSIP := u.Scheme == "sip" || u.Scheme == "sips"
	if isSIP {
		u.User, rest = cutUser(rest)
	}
	rest, headers, _ := strings.Cut(rest, "?")
	if strings.Count(rest, ";") > maxURIItems || strings.Count(headers, "&") >= maxURIItems {
		return URI{}, fmt.Errorf("URI parameters or headers: %w of %d", ErrLimit, maxURIItems)
	}
	u.Headers = parseURIHeaders(headers)
	if !isSIP && u.Scheme != "tel" {
		u.User = rest
		return u, nil
	}
	rest, params, _ := strings.Cut(rest, ";")
	u.Params = parseURIParams(params)
	if !isSIP {
		u.User = rest
		return u, nil
	}
	if err := u.readHostPort(rest); err != nil {
		return URI{}, err
	}
	return u, nil
}

// cutUser allows for a "?" in the user part, and for an unescaped "@" in a header.
func cutUser(text string) (user, rest string) {
	user, rest, found := strings.Cut(text, "@")
	if _, query, _ := strings.Cut(user, "?"); !found || strings.Contains(query, "=") {
		return "", text
	}
	return user, rest
}

func (u *URI) readHostPort(text string) error {
	u.Host = text
	if i := strings.LastIndexByte(text, ':'); i > strings.LastIndexByte(text, ']') {
		port, err := strconv.ParseUint(text[i+1:], 10, 16)
		if err != nil {
			return errors.New("URI with a bad port")
		}
		u.Host, u.Port = text[:i], int(port)
	}
	if inner, bracketed := strings.CutPrefix(u.Host, "["); bracketed {
		inner, closed := strings.CutSuffix(inner, "]")
		if _, err := netip.ParseAddr(inner); err != nil || !closed {
			return errors.New("URI with a bad IPv6 address")
		}
		u.Host = inner
	} else if u.Host == "" || strings.ContainsAny(u.Host, " \t<>\"@:") {
		return errors.New("URI with a bad host")
	}
	return nil
}

func parseURIParams(text string) Params {
	var params Params
	for param := range strings.SplitSeq(text, ";") {
		if name, value, _ := strings.Cut(param, "="); name != "" {
			params = append(params, Param{Name: unescape(name), Value: unescape(value)})
		}
	}
	return params
}

func parseURIHeaders(text string) Headers {
	var headers Headers
	for raw := range strings.SplitSeq(text, "&") {
		name, value, _ := strings.Cut(raw, "=")
		if name = strings.TrimSpace(unescape(name)); name != "" {
			headers = append(headers, Header{Name: canonical(name), Value: trim(unescape(value)), Raw: raw})
		}
	}
	return headers
}

// SameURI compares by RFC 3261 19.1.4. Text that is no URI compares as text.
func SameURI(a, b string) bool {
	if a == b {
		return true
	}
	x, errX := ParseURI(a)
	y, errY := ParseURI(b)
	if errX != nil || errY != nil || x.Scheme != y.Scheme {
		return false
	}
	if x.Scheme == "tel" { // RFC 3966 4
		return equalFold(dialled(x.User), dialled(y.User)) && maps.Equal(paramMap(x.Params), paramMap(y.Params))
	}
	return unescape(x.User) == unescape(y.User) && sameHost(x.Host, y.Host) && x.Port == y.Port &&
		sameParams(paramMap(x.Params), paramMap(y.Params)) && maps.Equal(headerSet(x.Headers), headerSet(y.Headers))
}

// dialled drops the visual separators of a telephone number.
func dialled(number string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("-.()", r) {
			return -1
		}
		return r
	}, number)
}

// sameHost compares IP addresses by value (RFC 5954).
func sameHost(a, b string) bool {
	if equalFold(a, b) {
		return true
	}
	x, errX := netip.ParseAddr(a)
	y, errY := netip.ParseAddr(b)
	return errX == nil && errY == nil && x == y
}

func sameParams(a, b map[string]string) bool {
	for _, name := range [...]string{"transport", "user", "ttl", "method", "maddr"} {
		_, inA := a[name]
		if _, inB := b[name]; inA != inB {
			return false
		}
	}
	for name, value := range a {
		if other, shared := b[name]; shared && other != value {
			return false
		}
	}
	return true
}

func paramMap(params Params) map[string]string {
	m := make(map[string]string, len(params))
	for _, p := range params {
		m[strings.ToLower(p.Name)] = strings.ToLower(p.Value)
	}
	return m
}

func headerSet(headers Headers) map[Param]bool {
	set := make(map[Param]bool, len(headers))
	for _, h := range headers {
		set[Param{Name: strings.ToLower(h.Name), Value: h.Value}] = true
	}
	return set
}
