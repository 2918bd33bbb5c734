package scenario

import (
	"bytes"
	"container/heap"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"mccheck/internal/scenario/carry"
)

// Write streams the capture and returns its keys. With no carriers it is a pcapng file of Ethernet, IPv4 and UDP.
func (s *Scenario) Write(w io.Writer, carriers ...carry.Carrier) (carry.Keys, error) {
	return carry.Write(w, func(emit func(carry.Datagram)) {
		if mikey := carry.MIKEY(carriers...); mikey != nil {
			s.keyUpload(mikey).datagrams(emit)
		}
		s.datagrams(emit)
	}, carriers...)
}

// Protected returns the capture that [Scenario.Write] writes, and the keys that open it.
func (s *Scenario) Protected(carriers ...carry.Carrier) ([]byte, carry.Keys) {
	var b bytes.Buffer
	keys, err := s.Write(&b, carriers...)
	if err != nil {
		panic(err) // a buffer takes everything
	}
	return b.Bytes(), keys
}

// Bytes returns the capture that [Scenario.Write] writes.
func (s *Scenario) Bytes(carriers ...carry.Carrier) []byte {
	capture, _ := s.Protected(carriers...)
	return capture
}

// File writes the capture into a test's temporary folder and returns its path.
func (s *Scenario) File(t testing.TB, carriers ...carry.Carrier) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trace.pcapng")
	if err := os.WriteFile(path, s.Bytes(carriers...), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// keyUpload returns what precedes the scenario: each UE publishes its client-server key.
func (s *Scenario) keyUpload(mikey []byte) *Scenario {
	before := New()
	before.Server, before.serial = s.Server, 1<<31
	before.SetClock(-time.Second - time.Duration(2*len(s.ues))*Gap)
	for _, original := range s.ues {
		u := *original
		u.s = before
		info := newInfo(u.service).text("access-token", AccessToken).text("client-id", u.ClientID)
		parts := []part{{contentType: u.service.infoType(), text: info.String()}, {contentType: "application/mikey", text: string(mikey)}}
		u.Request("PUBLISH", u.service).AddHeader("Event", "poc-settings").SetBody(multipart(outerBoundary, parts)).Respond(200)
	}
	return before
}

// datagrams emits what is sent in time order. Only the bursts under way are held, so a long capture streams.
func (s *Scenario) datagrams(emit func(carry.Datagram)) {
	for _, m := range s.messages {
		m.frames = nil
	}
	var running bursts
	for _, m := range s.Messages() {
		running.playUntil(m.at, emit)
		if b, ok := m.content.(*burst); ok {
			heap.Push(&running, &playing{message: m, burst: b, at: m.at})
		} else {
			emit(m.datagram(m.at, m.Bytes()))
		}
	}
	running.playUntil(1<<63-1, emit)
}

func (m *Message) datagram(at time.Duration, payload []byte) carry.Datagram {
	d := m.route
	d.At, d.Payload, d.Frames = at, payload, &m.frames
	return d
}

// playing is a burst under way, at its next packet.
type playing struct {
	message *Message
	burst   *burst
	next    int
	at      time.Duration
}

// bursts is a heap by the time of the next packet.
type bursts []*playing

func (h bursts) Len() int           { return len(h) }
func (h bursts) Less(i, j int) bool { return h[i].at < h[j].at }
func (h bursts) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *bursts) Push(x any)        { *h = append(*h, x.(*playing)) }

func (h *bursts) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func (h *bursts) playUntil(t time.Duration, emit func(carry.Datagram)) {
	for len(*h) > 0 && (*h)[0].at <= t {
		p := (*h)[0]
		emit(p.message.datagram(p.at, p.burst.packet(p.next)))
		p.next++
		p.at += packetTime
		if p.next == p.burst.packets {
			heap.Pop(h)
		} else {
			heap.Fix(h, 0)
		}
	}
}
