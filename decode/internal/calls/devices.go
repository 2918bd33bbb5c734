package calls

import (
	"net/netip"
	"slices"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// maxTraits bounds the identities and ports remembered for --ue to match.
const maxTraits = 64

// device is a UE while its traffic is being sorted.
type device struct {
	ue         *trace.UE
	identities []string
	ports      []uint16
	// peers holds the hosts with which it exchanges SIP that could be read.
	peers []netip.Addr
	legs  []*leg
}

// devices tells UEs apart. Several may share an address, behind a NAT or on a test
// host, and one may use several ports, so ports are joined by what was sent from them.
type devices struct {
	all       []*device
	byAddress map[netip.Addr][]*device
}

func newDevices() *devices { return &devices{byAddress: map[netip.Addr][]*device{}} }

// placed is a SIP message on a UE's own hop.
type placed struct {
	Packet
	device *device
}

// ends returns the UE's end of a message and the network's.
func ends(m *trace.Message) (ue, network netip.AddrPort) {
	if m.From == trace.FromUE {
		return m.Src, m.Dst
	}
	return m.Dst, m.Src
}

// place gives each message its side and its UE. It returns apart those that are on no UE's hop.
func (ds *devices) place(packets []Packet, r *roles) (on []placed, inner []*trace.Message) {
	setSides(packets, r)
	groups := newGroups()
	on = make([]placed, 0, len(packets))
	for _, p := range packets {
		if p.From == "" {
			inner = append(inner, p.Message)
			continue
		}
		groups.learn(p.Message)
		on = append(on, placed{Packet: p})
	}
	byGroup := map[int]*device{}
	for i, p := range on {
		end, _ := ends(p.Message)
		group := groups.of(end)
		if byGroup[group] == nil {
			byGroup[group] = ds.create(end)
		}
		on[i].device = byGroup[group]
		on[i].device.learn(p.Message)
	}
	return on, inner
}

// setSides falls back on the dialog's tags where a new connection within one host carries no evidence.
func setSides(packets []Packet, r *roles) {
	type party struct{ callID, tag string }
	requester := map[party]trace.Side{}
	for _, p := range packets {
		p.From = r.sender(p.Src, p.Dst)
		if p.Src.Addr() != p.Dst.Addr() {
			continue
		}
		from := party{p.SIP.CallID, p.SIP.FromTag}
		side, known := requester[from]
		switch {
		case p.From != "":
			side = p.From
			if !p.SIP.IsRequest() {
				side = side.Other()
			}
			requester[from], requester[party{p.SIP.CallID, p.SIP.ToTag}] = side, side.Other()
		case !known || r.score(p.Src) != 0 || r.score(p.Dst) != 0:
		case p.SIP.IsRequest():
			p.From = side
		default:
			p.From = side.Other()
		}
	}
}

func (ds *devices) create(end netip.AddrPort) *device {
	d := &device{ue: &trace.UE{Address: end.Addr()}, ports: []uint16{end.Port()}}
	ds.all = append(ds.all, d)
	ds.byAddress[end.Addr()] = append(ds.byAddress[end.Addr()], d)
	return d
}

// at returns the UE for a media end that no SDP names.
func (ds *devices) at(end netip.AddrPort) *device {
	if found := ds.byAddress[end.Addr()]; len(found) == 1 && len(found[0].peers) > 0 {
		return found[0]
	}
	return ds.create(end)
}

func (d *device) learn(m *trace.Message) {
	end, peer := ends(m)
	d.ports = remember(d.ports, end.Port())
	d.peers = remember(d.peers, peer.Addr())
	if !m.SIP.IsRequest() || m.SIP.ToTag != "" {
		return
	}
	if m.From == trace.FromUE {
		if id := ownIdentity(m.SIP); id != "" {
			d.identities = remember(d.identities, id)
			if d.ue.Identity == "" {
				d.ue.Identity = id
			}
		}
		return
	}
	for _, id := range [...]string{m.SIP.Headers.First("To").Main, m.SIP.Headers.First("P-Called-Party-ID").Main} {
		if id != "" {
			d.identities = remember(d.identities, id)
		}
	}
}

// ownIdentity returns the identity under which a UE sends a request outside a dialog.
func ownIdentity(s *sip.Message) string {
	if id := s.Headers.First("P-Preferred-Identity").Main; id != "" {
		return id
	}
	if id := s.Headers.First("From").Main; id != "sip:anonymous@anonymous.invalid" {
		return id
	}
	return ""
}

func remember[T comparable](list []T, item T) []T {
	if len(list) >= maxTraits || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// finish names the UEs and puts their lists in order.
func (ds *devices) finish() []*device {
	for _, d := range ds.all {
		d.ue.Name = d.ue.Address.String()
		if len(ds.byAddress[d.ue.Address]) > 1 {
			d.ue.Name = netip.AddrPortFrom(d.ue.Address, d.ports[0]).String()
		}
		if d.ue.Identity == "" && len(d.identities) > 0 {
			d.ue.Identity = d.identities[0]
		}
		slices.SortStableFunc(d.ue.Calls, byStart)
		slices.SortStableFunc(d.ue.Standalone, byTime)
	}
	return ds.all
}
