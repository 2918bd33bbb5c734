package calls

import (
	"net/netip"

	"mccheck/decode/body"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// roles holds the evidence on which hosts are UEs (positive) and which are the network (negative).
// It is weighed, not decided by one header, because the UE under test may get any header wrong.
type roles struct {
	want  Selector
	hosts map[netip.Addr]int
	// Where both ends of a hop are on one host, the ports tell them apart.
	shared map[netip.Addr]bool
	ports  map[netip.AddrPort]int
}

func weigh(packets []Packet, want Selector) *roles {
	r := &roles{want: want, hosts: map[netip.Addr]int{}, shared: map[netip.Addr]bool{}, ports: map[netip.AddrPort]int{}}
	for _, p := range packets {
		if p.Src.Addr() == p.Dst.Addr() {
			r.shared[p.Src.Addr()] = true
		}
	}
	for _, p := range packets {
		w := weight(p.Message)
		r.add(p.Src, w)
		if w > 0 && p.SIP.IsRequest() {
			r.add(p.Dst, -w)
		}
	}
	return r
}

func (r *roles) add(end netip.AddrPort, weight int) {
	if r.shared[end.Addr()] {
		r.ports[end] += weight
	} else {
		r.hosts[end.Addr()] += weight
	}
}

func (r *roles) score(end netip.AddrPort) int {
	if r.shared[end.Addr()] {
		return r.ports[end]
	}
	return r.hosts[end.Addr()]
}

// sender says which side sent a packet; it is empty inside the network and where nothing tells.
func (r *roles) sender(src, dst netip.AddrPort) trace.Side {
	if from := r.named(src, dst); from != "" {
		return from
	}
	switch s, d := r.score(src), r.score(dst); {
	case s > d && s >= 0:
		return trace.FromUE
	case d > s && d >= 0:
		return trace.FromNetwork
	}
	return ""
}

// named says which side sent a packet if the user named exactly one of its ends as the UE.
func (r *roles) named(src, dst netip.AddrPort) trace.Side {
	switch s, d := r.want.names(src), r.want.names(dst); {
	case s && !d:
		return trace.FromUE
	case d && !s:
		return trace.FromNetwork
	}
	return ""
}

// weight says how much a message looks like a UE's.
func weight(m *trace.Message) int {
	s := m.SIP
	w := 0
	contact := s.Headers.First("Contact")
	if contact.Params.Has("isfocus") {
		w -= 6
	}
	if !s.IsRequest() {
		if w == 0 && s.CSeqMethod == sip.Invite && taggedService(contact.Text) != "" {
			return 1
		}
		if s.CSeqMethod == sip.Register {
			return -3
		}
		return w
	}
	if s.Hops > 1 {
		return -10
	}
	switch s.Method {
	case sip.Register:
		w += 10
	case sip.Publish, sip.Subscribe, sip.Refer:
		w++
	case sip.Notify:
		w--
	}
	for _, h := range s.Headers {
		w += headerWeights[h.Name]
	}
	if info := m.Body.Info; info != nil {
		for _, e := range info.Elements {
			w += elementWeights[e.Name]
		}
	}
	return w
}

var headerWeights = map[string]int{
	"P-Preferred-Service": 3, "P-Preferred-Identity": 2, "P-Access-Network-Info": 2, "Security-Verify": 3,
	"Record-Route": -6, "P-Asserted-Identity": -2, "P-Asserted-Service": -2, "P-Called-Party-ID": -2,
}

var elementWeights = map[body.ElementName]int{
	body.ClientID: 2, body.RequestURI: 1, body.CallingUserID: -3, body.CallingGroupID: -3,
}
