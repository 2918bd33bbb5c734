package scenario

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"mccheck/internal/scenario/carry"
)

// The identities that every scenario uses.
const (
	Domain  = "mc.example"
	GroupID = "sip:group-a@" + Domain
	// PeerID is the user at the far end of every call.
	PeerID = "sip:peer@" + Domain
)

// Gap is the time from one message to the next.
const Gap = 20 * time.Millisecond

// Scenario is a server, its UEs and what they send.
type Scenario struct {
	// Server is the SIP address of the server side, and Media its media address. Change them before the first call.
	Server netip.AddrPort
	Media  netip.Addr
	// UE is the first UE.
	UE *UE
	// Call is the latest call.
	Call *Call

	now      time.Duration
	ues      []*UE
	calls    int
	serial   uint32
	messages []*Message
	labels   map[string]*Message
	counts   map[string]int
}

// New returns a scenario with one UE, at 10.0.0.7, that has sent nothing.
func New() *Scenario {
	s := &Scenario{
		Server: netip.MustParseAddrPort("192.0.2.10:5060"),
		Media:  netip.MustParseAddr("192.0.2.40"),
		labels: map[string]*Message{},
		counts: map[string]int{},
	}
	s.UE = s.AddUE()
	return s
}

// Now returns the time at which the next message is sent.
func (s *Scenario) Now() time.Duration { return s.now }

// Wait lets time pass in silence.
func (s *Scenario) Wait(d time.Duration) { s.now += d }

// SetClock moves the clock, backwards too, so that calls can overlap.
func (s *Scenario) SetClock(t time.Duration) { s.now = t }

// Idle lets 40 s pass, longer than the guard time and SIP's timers, with only unrelated traffic.
func (s *Scenario) Idle() { s.IdleFor(40 * time.Second) }

// IdleFor lets time pass and then has the first UE ask for the time, labelled "idle".
func (s *Scenario) IdleFor(d time.Duration) {
	s.Wait(d)
	query := make([]byte, 48)
	query[0] = 0x23 // NTP version 4, client
	s.UE.Datagram(netip.MustParseAddrPort("192.0.2.123:123"), query).As(s.nextLabel("idle")).idle = true
}

// Get returns the message with a label.
func (s *Scenario) Get(label string) *Message {
	m, ok := s.labels[label]
	if !ok {
		panic(fmt.Sprintf("scenario: no message is labelled %q; there are %q", label, s.Labels()))
	}
	return m
}

// Messages returns the messages that are sent, in time order.
func (s *Scenario) Messages() []*Message {
	sent := slices.DeleteFunc(slices.Clone(s.messages), func(m *Message) bool { return m.dropped })
	slices.SortStableFunc(sent, func(a, b *Message) int { return cmp.Compare(a.at, b.at) })
	return sent
}

// Labels returns the labels of the messages that are sent, in time order.
func (s *Scenario) Labels() []string {
	var labels []string
	for _, m := range s.Messages() {
		labels = append(labels, m.label)
	}
	return labels
}

// Drop drops the labelled messages.
func (s *Scenario) Drop(labels ...string) *Scenario {
	for _, label := range labels {
		s.Get(label).Drop()
	}
	return s
}

// SilentFrom drops the labelled message and all later ones, but for the idle traffic: the capture goes on.
func (s *Scenario) SilentFrom(label string) *Scenario {
	from := s.Get(label).at
	for _, m := range s.messages {
		if m.at >= from && !m.idle {
			m.Drop()
		}
	}
	return s
}

// StopAfter ends the capture with the labelled message, and sets the clock there so that the flow can go on differently.
func (s *Scenario) StopAfter(label string) *Scenario {
	last := s.Get(label)
	for _, m := range s.messages {
		if m.at > last.at {
			m.Drop()
		}
	}
	s.now = last.end() + Gap
	return s
}

// StartAt has the capture begin with the labelled message.
func (s *Scenario) StartAt(label string) *Scenario {
	first := s.Get(label)
	for _, m := range s.messages {
		if m.at < first.at {
			m.Drop()
		}
	}
	return s
}

// send puts a message on the wire now.
func (s *Scenario) send(name string, route carry.Datagram, content content) *Message {
	m := &Message{s: s, name: name, at: s.now, route: route, content: content}
	s.messages = append(s.messages, m)
	s.now += Gap
	return m.As(s.nextLabel(name))
}

func (s *Scenario) nextLabel(name string) string {
	s.counts[name]++
	if n := s.counts[name]; n > 1 {
		return fmt.Sprintf("%s#%d", name, n)
	}
	return name
}

// unique returns a number that looks random and does not repeat in the scenario.
func (s *Scenario) unique() uint32 {
	s.serial++
	return s.serial * 2654435761 // odd, so the product is a permutation
}

func (s *Scenario) token() string { return fmt.Sprintf("%08x", s.unique()) }
