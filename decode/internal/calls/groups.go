package calls

import (
	"net/netip"
	"strings"

	"mccheck/decode/trace"
)

// trait is something at an address that only one UE has: a port, a contact, an identity or a side of a dialog.
type trait struct {
	address   netip.Addr
	port      uint16
	name, tag string
}

// groups is a union-find over traits.
type groups struct {
	index  map[trait]int
	parent []int
	// named marks the groups that have a contact or an identity, and so can be told from others.
	named []bool
	// first holds a named trait of each address.
	first map[netip.Addr]int
}

func newGroups() *groups { return &groups{index: map[trait]int{}, first: map[netip.Addr]int{}} }

func (g *groups) learn(m *trace.Message) {
	end, _ := ends(m)
	port := g.node(trait{address: end.Addr(), port: end.Port()})
	s := m.SIP
	tag := s.ToTag
	if s.IsRequest() == (m.From == trace.FromUE) {
		tag = s.FromTag
	}
	if tag != "" {
		g.join(port, g.node(trait{address: end.Addr(), name: s.CallID, tag: tag}))
	}
	if m.From != trace.FromUE {
		return
	}
	names := [2]string{hostPort(s.Headers.First("Contact").Main)}
	if s.IsRequest() && s.ToTag == "" {
		names[1] = ownIdentity(s)
	}
	for _, name := range names {
		if name == "" {
			continue
		}
		n := g.node(trait{address: end.Addr(), name: name})
		g.named[g.root(n)] = true
		g.join(port, n)
		if _, ok := g.first[end.Addr()]; !ok {
			g.first[end.Addr()] = n
		}
	}
}

// hostPort returns the host and port of a URI, or nothing if it has no port: a GRUU's host is every UE's.
func hostPort(uri string) string {
	uri = bareURI(uri)
	host := uri[max(strings.IndexByte(uri, '@'), strings.IndexByte(uri, ':'))+1:]
	if !strings.Contains(host, ":") {
		return ""
	}
	return host
}

// of returns the group of an end. One that never named itself counts as the address's first UE.
func (g *groups) of(end netip.AddrPort) int {
	n := g.root(g.index[trait{address: end.Addr(), port: end.Port()}])
	if g.named[n] {
		return n
	}
	first, ok := g.first[end.Addr()]
	if !ok {
		g.first[end.Addr()] = n
		return n
	}
	return g.root(first)
}

func (g *groups) node(t trait) int {
	n, ok := g.index[t]
	if !ok {
		n = len(g.parent)
		g.index[t] = n
		g.parent, g.named = append(g.parent, n), append(g.named, false)
	}
	return n
}

func (g *groups) root(n int) int {
	for g.parent[n] != n {
		g.parent[n] = g.parent[g.parent[n]]
		n = g.parent[n]
	}
	return n
}

func (g *groups) join(a, b int) {
	a, b = g.root(a), g.root(b)
	g.parent[b] = a
	g.named[a] = g.named[a] || g.named[b]
}
