package calls

import (
	"net/netip"
	"time"

	"mccheck/decode/control"
	"mccheck/decode/internal/collect"
	"mccheck/decode/trace"
)

// orphan is a control channel whose SDP is not in the capture: it began in mid-call, or the SIP is cut or encrypted.
type orphan struct {
	// route has the lower end as the UE's until the votes are counted.
	route
	// votes counts the messages that say that route is the right way round, less those that say otherwise.
	votes       int
	first, last time.Time
	settled     bool
	leg         *leg
}

func unordered(a, b netip.AddrPort) route {
	if b.Compare(a) < 0 {
		return route{b, a}
	}
	return route{a, b}
}

// orphaned is a message on an orphan.
type orphaned struct {
	Packet
	*orphan
}

// orphanFor adds a message to the flow's orphan, with its vote on which end is the UE.
func (f *flow) orphanFor(p Packet) *orphan {
	if f.orphan == nil {
		f.orphan = &orphan{route: unordered(p.Src, p.Dst), first: p.Time}
	}
	o := f.orphan
	o.last = p.Time
	if from := senderOf(p.Control); from != "" {
		if (from == trace.FromUE) == (p.Src == o.ue) {
			o.votes++
		} else {
			o.votes--
		}
	}
	return o
}

func (b *binder) bindOrphans(packets []orphaned) {
	for _, p := range packets {
		if !p.settled {
			b.settle(p.orphan)
		}
		if p.leg == nil {
			b.stray = append(b.stray, p.Message)
			continue
		}
		if p.From = trace.FromNetwork; p.Src == p.ue {
			p.From = trace.FromUE
		}
		p.leg.addControl(p.Packet)
	}
}

// senderOf is empty for a message that either side may send.
func senderOf(m *control.Message) trace.Side {
	if m.Type == "" {
		return ""
	}
	sender := m.Type.Definition().Sender
	source, given := m.Number(control.Source)
	switch {
	case sender == control.Participant, sender == control.Either && given && source == 0:
		return trace.FromUE
	case sender == control.Server, given:
		return trace.FromNetwork
	}
	return ""
}

// settle decides which end of an orphan is the UE, and finds or makes its leg.
func (b *binder) settle(o *orphan) {
	o.settled = true
	from := b.roles.named(o.ue, o.network)
	switch {
	case from != "":
	case o.votes > 0:
		from = trace.FromUE
	case o.votes < 0:
		from = trace.FromNetwork
	case o.ue.Addr() != o.network.Addr():
		from = b.roles.sender(o.ue, o.network)
	}
	if from == trace.FromNetwork {
		o.ue, o.network = o.network, o.ue
	}
	if from == "" || !b.roles.want.names(o.ue) && b.inNetwork(o.ue) {
		return
	}
	if o.leg = b.blindLeg(o); o.leg == nil {
		o.leg = &leg{device: b.devices.at(o.ue)}
		b.legs = append(b.legs, o.leg)
	}
	hosts := [2]netip.Addr{o.ue.Addr(), o.network.Addr()}
	b.byHosts[hosts] = append(b.byHosts[hosts], o)
}

func (b *binder) inNetwork(end netip.AddrPort) bool {
	return b.inner[end] || b.roles.score(end) < 0 || b.relays[end.Addr()] && len(b.devices.byAddress[end.Addr()]) == 0
}

// blindLeg returns the UE's one dialog that lasts as long as the channel and has no other.
func (b *binder) blindLeg(o *orphan) *leg {
	c, _ := only(b.blind[o.ue.Addr()].at(nil, o.first), func(c channel) bool {
		return len(c.leg.control) == 0 && !c.leg.over(o.last.Add(-overtake))
	})
	return c.leg
}

// orphanOf gives RTP to the only orphan between the same two hosts.
func (b *binder) orphanOf(run *collect.Run) (*leg, trace.Side) {
	src, dst := run.Src.Addr(), run.Dst.Addr()
	if src == dst || b.inner[run.Src] && b.inner[run.Dst] {
		return nil, ""
	}
	found, from := b.byHosts[[2]netip.Addr{src, dst}], trace.FromUE
	if found == nil {
		found, from = b.byHosts[[2]netip.Addr{dst, src}], trace.FromNetwork
	}
	if len(found) != 1 {
		return nil, ""
	}
	l := found[0].leg
	if run.End.Before(l.began()) || !l.ended.IsZero() && run.Start.Sub(l.ended) > linger {
		return nil, ""
	}
	return l, from
}
