package scenario

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"mccheck/internal/scenario/carry"
)

// Message is a SIP message, a control message, a burst of RTP or any other datagram that has been sent.
// Its edits return it, so that they chain.
type Message struct {
	s           *Scenario
	name, label string
	at          time.Duration
	route       carry.Datagram // all but time and payload
	content     content
	dropped     bool
	idle        bool
	frames      []int
}

// content is what a message says.
type content interface {
	bytes() []byte
	clone() content
}

type raw []byte

func (r raw) bytes() []byte  { return r }
func (r raw) clone() content { return r }

// contentOf returns the content of m for an edit that only one kind of message takes.
func contentOf[T content](m *Message) T {
	c, ok := m.content.(T)
	if !ok {
		m.fail("it holds %T, and this edit needs %T", m.content, c)
	}
	return c
}

func (m *Message) fail(format string, args ...any) {
	panic(fmt.Sprintf("scenario: %s: %s", m.label, fmt.Sprintf(format, args...)))
}

// As gives the message a further label.
func (m *Message) As(label string) *Message {
	m.label = label
	m.s.labels[label] = m
	return m
}

// Label returns the message's latest label.
func (m *Message) Label() string { return m.label }

// Time returns when the message is sent.
func (m *Message) Time() time.Duration { return m.at }

// FromUE reports whether a UE sends the message.
func (m *Message) FromUE() bool { return m.route.Uplink }

// Kind tells SIP, control messages, RTP and other traffic apart.
func (m *Message) Kind() carry.Kind { return m.route.Kind }

// Bytes returns the message as it stands; of a burst, the first packet.
func (m *Message) Bytes() []byte { return m.content.bytes() }

// Frames returns the frames that carry the message in the capture last written, without mere copies.
func (m *Message) Frames() []int { return m.frames }

// Frame returns the frame that completes the message in the capture last written; of a burst, the first.
func (m *Message) Frame() int {
	if len(m.frames) == 0 {
		m.fail("it has no frame: it was dropped, or the capture is not written yet")
	}
	if m.route.Kind == carry.RTP {
		return m.frames[0]
	}
	return slices.Max(m.frames)
}

// Drop has the message never sent.
func (m *Message) Drop() *Message {
	m.dropped = true
	return m
}

// Miss has the message sent and delivered, but absent from the capture. TCP acknowledges its bytes.
func (m *Message) Miss() *Message {
	m.route.Damage.Missed = true
	return m
}

// MissFragment has the message travel in IP fragments, of which the capture lacks the second.
func (m *Message) MissFragment() *Message {
	m.route.Damage.FragmentMissed = true
	return m
}

// Snap has the capture keep all but the last n octets of the message's frames, as a snap length does.
func (m *Message) Snap(n int) *Message {
	m.route.Damage.Snapped = n
	return m
}

// Bounce has an ICMP "port unreachable" quote the message.
func (m *Message) Bounce() *Message {
	m.route.Damage.Bounced = true
	return m
}

// Repeat sends the message, as it now stands, again after d, and returns the copy.
func (m *Message) Repeat(d time.Duration) *Message {
	again := &Message{s: m.s, name: m.name, at: m.at + d, route: m.route, content: m.content.clone()}
	m.s.messages = append(m.s.messages, again)
	return again.As(m.s.nextLabel(m.name))
}

// Delay sends this message alone later, or earlier if d is negative.
func (m *Message) Delay(d time.Duration) *Message {
	m.at += d
	return m
}

// Postpone sends this message and all later ones later.
func (m *Message) Postpone(d time.Duration) *Message {
	from := m.at
	for _, other := range m.s.messages {
		if other.at >= from {
			other.at += d
		}
	}
	m.s.now += d
	return m
}

// MoveAfter sends the message 1 ms after the labelled one. It also inserts a new message into a ready-made flow.
func (m *Message) MoveAfter(label string) *Message {
	m.at = m.s.Get(label).end() + time.Millisecond
	return m
}

// MoveBefore sends the message 1 ms before the labelled one.
func (m *Message) MoveBefore(label string) *Message {
	m.at = m.s.Get(label).at - time.Millisecond
	return m
}

// Reroute changes the addresses that the message travels between.
func (m *Message) Reroute(from, to netip.AddrPort) *Message {
	m.route.From, m.route.To = from, to
	return m
}

// Route returns the addresses that the message travels between.
func (m *Message) Route() (from, to netip.AddrPort) { return m.route.From, m.route.To }

// SetBytes replaces the whole message. Nothing is kept right, and it takes no further edit of its content.
func (m *Message) SetBytes(b []byte) *Message {
	m.content = raw(b)
	return m
}

// Cut has the sender leave off the last n octets. No length is kept right.
func (m *Message) Cut(n int) *Message {
	b := m.Bytes()
	return m.SetBytes(b[:len(b)-n])
}

// end returns when the message's last packet is sent.
func (m *Message) end() time.Duration {
	if b, ok := m.content.(*burst); ok {
		return m.at + time.Duration(b.packets-1)*packetTime
	}
	return m.at
}
