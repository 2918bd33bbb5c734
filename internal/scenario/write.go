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

// Write streams the capture. With no carriers it is a pcapng file of Ethernet, IPv4 and UDP.
func (s *Scenario) Write(w io.Writer, carriers ...carry.Carrier) error {
	_, err := carry.Write(w, s.datagrams, carriers...)
	return err
}

// Bytes returns the capture that [Scenario.Write] writes.
func (s *Scenario) Bytes(carriers ...carry.Carrier) []byte {
	var b bytes.Buffer
	if err := s.Write(&b, carriers...); err != nil {
		panic(err) // a buffer takes everything
	}
	return b.Bytes()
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
