package tls

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	gotls "crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
	"mccheck/decode/trace"
)

// flight is what one side wrote at once. With no data it is a hole of some bytes in the capture.
type flight struct {
	side int
	data []byte
	hole int
}

// lab runs connections of the standard library's TLS, which shares no code with this package, and taps them.
type lab struct {
	client, server *gotls.Config
	keyLog         bytes.Buffer
	mutex          sync.Mutex
	flights        []flight
}

func newLab(t testing.TB, version, suite uint16) *lab {
	t.Helper()
	public, private, _ := ed25519.GenerateKey(nil)
	der, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{NotAfter: time.Now().Add(time.Hour)}, &x509.Certificate{}, public, private)
	if err != nil {
		t.Fatal(err)
	}
	l := &lab{}
	l.server = &gotls.Config{
		Certificates: []gotls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}, CurvePreferences: []gotls.CurveID{gotls.CurveP256},
	}
	l.client = &gotls.Config{
		InsecureSkipVerify: true, ServerName: "lab", MaxVersion: version, CipherSuites: []uint16{suite}, CurvePreferences: l.server.CurvePreferences,
		KeyLogWriter: &l.keyLog, ClientSessionCache: gotls.NewLRUClientSessionCache(1),
	}
	return l
}

// tap is one end of a connection in memory. Writes do not block.
type tap struct {
	net.Conn
	lab     *lab
	side    int
	in, out chan []byte
	unread  []byte
}

func (c *tap) Write(data []byte) (int, error) {
	c.lab.mutex.Lock()
	defer c.lab.mutex.Unlock()
	c.lab.flights = append(c.lab.flights, flight{side: c.side, data: bytes.Clone(data)})
	c.out <- bytes.Clone(data)
	return len(data), nil
}

func (c *tap) Read(data []byte) (int, error) {
	if len(c.unread) == 0 {
		c.unread = <-c.in
	}
	n := copy(data, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}

// talk has the client send a, b and c and the server answer A, B and C. Those are the last six flights.
func (l *lab) talk(t testing.TB) (flights []flight, resumed bool) {
	t.Helper()
	up, down := make(chan []byte, 64), make(chan []byte, 64)
	ue := gotls.Client(&tap{lab: l, side: client, in: down, out: up}, l.client)
	network := gotls.Server(&tap{lab: l, side: server, in: up, out: down}, l.server)
	l.flights = nil
	go func() {
		for range 3 {
			letter := []byte{0}
			_, _ = io.ReadFull(network, letter) // the client sees any failure
			_, _ = network.Write(bytes.ToUpper(letter))
		}
	}()
	for _, letter := range []string{"a", "b", "c"} {
		_, _ = io.WriteString(ue, letter) // the read returns the same error
		if _, err := io.ReadFull(ue, []byte{0}); err != nil {
			t.Fatal(err)
		}
	}
	return l.flights, ue.ConnectionState().DidResume
}

// recorder writes a stream as text. Like gaps in a row are one [reason].
type recorder struct{ text string }

func (r *recorder) Data(data []byte, _ packet.Stamp) { r.text += string(data) }
func (r *recorder) Close(bool)                       {}

func (r *recorder) Gap(gap tcp.Gap) {
	mark := fmt.Sprintf("[%s]", gap.Reason)
	r.text = strings.TrimSuffix(r.text, mark) + mark
}

// play passes flights to a session, calls late before it closes, and returns both directions with a space between.
func play(keys *Keys, flights []flight, late ...func()) string {
	var out [2]recorder
	s := NewSession(keys, &out[client], &out[server], false)
	for _, f := range flights {
		if f.data == nil {
			s.Stream(f.side).Gap(tcp.Gap{Size: f.hole, Reason: trace.TCPHole})
		} else {
			data := slices.Clone(f.data)
			s.Stream(f.side).Data(data, packet.Stamp{})
			clear(data) // the reader's buffer is used again
		}
	}
	for _, call := range late {
		call()
	}
	s.Stream(client).Close(false)
	s.Stream(server).Close(false)
	return out[client].text + " " + out[server].text
}

func logged(keyLog string) *Keys {
	keys := &Keys{}
	keys.AddEmbedded([]byte(keyLog))
	return keys
}
