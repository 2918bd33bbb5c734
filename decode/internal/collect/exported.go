package collect

import (
	"net/netip"

	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
)

// exportedKey keeps Wireshark's dissectors apart: it exports the same bytes once for each that sees them.
type exportedKey struct {
	src, dst  netip.AddrPort
	dissector string
}

// exportedStreams holds the TCP streams of exported PDUs, which come without sequence numbers.
type exportedStreams struct {
	byKey map[exportedKey]*stream
	all   []*stream
}

func (c *collector) readExported(p *packet.Packet) {
	e, key := &c.exported, exportedKey{p.From(), p.To(), string(p.Dissector)}
	s := e.byKey[key]
	if s == nil {
		if len(e.all) == 0 || len(e.all) >= tcp.MaxConnections {
			e.close()
		}
		s = &c.newConnection(key.src, key.dst, true).streams[0]
		e.byKey[key], e.all = s, append(e.all, s)
	}
	// A message in several TLS records is exported as far as it has come, and then again from its start.
	s.drive(func() { s.framer.Rewind(p.Data) })
	s.Data(p.Data, p.Stamp)
	if p.Cut != "" {
		s.Gap(tcp.Gap{Size: p.Missing, Reason: p.Cut, Since: p.Time, At: p.Stamp})
	}
}

func (e *exportedStreams) close() {
	for _, s := range e.all {
		s.Close(false)
	}
	e.byKey, e.all = map[exportedKey]*stream{}, nil
}
