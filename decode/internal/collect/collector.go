package collect

import (
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"time"

	"mccheck/decode/internal/esp"
	"mccheck/decode/internal/fragment"
	"mccheck/decode/internal/framing"
	"mccheck/decode/internal/media"
	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
	"mccheck/decode/internal/tls"
	"mccheck/decode/trace"
)

// collector sends each packet to the part that can read it.
type collector struct {
	capture Capture
	// start and end are the least and the greatest time of a frame.
	start, end int64
	// packet is reused for every frame.
	packet packet.Packet
	order  int

	headers     packet.Decoder
	fragments   *fragment.Reassembler
	connections *tcp.Reassembler
	exported    exportedStreams
	esp         esp.Opener
	tlsKeys     tls.Keys
	runs        *media.Runs
	losses      losses
	relay       *relay

	// sipEnds holds each address and port that has sent or received SIP.
	sipEnds map[netip.AddrPort]struct{}
	// natHeaders holds the start of the last datagram of each flow that may be either RTP or ESP.
	natHeaders map[[2]netip.AddrPort][12]byte
	// buffered counts the bytes of unfinished messages on all streams.
	buffered int
}

func newCollector(keys Keys, relay *relay) (*collector, error) {
	c := &collector{relay: relay, start: math.MaxInt64, runs: media.NewRuns(), sipEnds: map[netip.AddrPort]struct{}{}}
	c.fragments, c.connections = fragment.New(c.dispatch), tcp.New(c.accept)
	c.losses.isSIP = c.isSIPEnd
	for _, file := range keys.ESP {
		if err := c.esp.AddTable(file.Name, file.Text); err != nil {
			return nil, err
		}
	}
	for _, file := range keys.TLS {
		if err := c.tlsKeys.AddFile(file.Name, file.Text); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *collector) readFrame(in *input) {
	b, p := in.next, &c.packet
	c.order++
	*p = packet.Packet{}
	p.Frame, p.Time, p.Order = trace.Frame{Input: in.index, Number: b.Frame}, b.Time, c.order
	p.Layer, p.Data = packet.LinkLayer(b.Interface.LinkType), b.Data
	if b.Length > len(b.Data) {
		p.Cut, p.Missing = trace.SnapLength, b.Length-len(b.Data)
		c.losses.snapLength = max(c.losses.snapLength, len(b.Data))
	}
	if b.Time != 0 { // a frame may have no time
		c.start, c.end, in.latest = min(c.start, b.Time), max(c.end, b.Time), max(in.latest, b.Time)
	}
	state := in.state(b.Interface)
	if b.Dropped > 0 {
		c.noteDrops(b.Dropped, state.lastPacket, p.Stamp)
	}
	state.lastPacket = b.Time
	if p.Layer == packet.UnknownLink {
		l := lossOf(p, trace.UnknownLink, "")
		if l.extent = harmless.when(!packet.MayCarryIP(b.Interface.LinkType)); !c.losses.continues(l) {
			l.detail = fmt.Sprint("link type ", b.Interface.LinkType)
		}
		c.losses.add(l)
		return
	}
	c.dispatch(p)
}

func (c *collector) dispatch(p *packet.Packet) {
	c.headers.Unwrap(p)
	switch p.Layer {
	case packet.Datagram:
		c.readDatagram(p)
	case packet.Segment:
		c.readSegment(p)
	case packet.Exported:
		c.readExported(p)
	case packet.Fragment:
		c.readFragment(p)
	case packet.ESP:
		c.readESP(p)
	case packet.Foreign:
		c.noteHidden(p)
	case packet.UnknownLink:
		c.losses.add(lossOf(p, trace.UnknownLink, ""))
	case packet.Broken:
		c.losses.add(lossOf(p, cmp.Or(p.Cut, trace.BadPacket), ""))
	case packet.TooDeep:
		c.losses.add(lossOf(p, trace.OverLimit, fmt.Sprintf("more than %d nested IP and ESP headers", packet.MaxDepth)))
	}
}

func (c *collector) readFragment(p *packet.Packet) {
	// RTP is counted by its first fragment, in time order, whether or not the others were captured.
	if p.Offset == 0 {
		first := *p
		first.Cut, first.Missing = trace.FragmentMissing, packet.Unknown
		first.Carry(p.Protocol)
		if c.headers.Unwrap(&first); first.Layer == packet.Datagram && !first.MayBeESP() && media.LooksLikeRTP(&first) {
			c.runs.Add(&first)
		}
	}
	c.fragments.Add(p)
}

func (c *collector) readESP(p *packet.Packet) {
	header := p.Data[:min(4, len(p.Data))]
	reason := c.esp.Open(p)
	if reason == "" {
		c.dispatch(p)
		return
	}
	if reason == trace.ESPNoKey && c.isRTPOnNATPort(p) {
		c.runs.Add(p)
		return
	}
	p.SrcPort, p.DstPort, p.Protocol = 0, 0, packet.ProtocolESP
	l := lossOf(p, reason, "")
	if (reason == trace.ESPNoKey || reason == trace.ESPWrongKey) && !c.losses.continues(l) {
		l.detail = fmt.Sprintf("SPI 0x%x from %s to %s", header, p.Src, p.Dst)
		if reason == trace.ESPNoKey && c.esp.HasTable() {
			l.detail = "the table has no key for " + l.detail
		}
	}
	c.losses.add(l)
}

// noteHidden names a message that shows through a protocol that is not read, such as SCTP, L2TP, TURN or HEP.
func (c *collector) noteHidden(p *packet.Packet) bool {
	var l loss
	switch {
	case framing.Mentions(p.Data):
		l = lossOf(p, trace.NotSIP, "SIP with a broken start line, or inside a protocol that is not read")
	case media.Mentions(p.Data):
		l = lossOf(p, trace.UnknownLink, "a control message inside a protocol that is not read")
	default:
		return false
	}
	const portSyslog = 514 // a log quotes messages that were sent elsewhere
	l.extent = harmless.when(p.DstPort == portSyslog)
	c.losses.add(l)
	return true
}

func (c *collector) addSIP(message Payload) {
	c.capture.SIP = append(c.capture.SIP, message)
	c.relay.add(message)
	c.sipEnds[message.Src], c.sipEnds[message.Dst] = struct{}{}, struct{}{}
}

func (c *collector) addRTCP(message Payload) {
	message.RTCP = true
	c.capture.RTCP = append(c.capture.RTCP, message)
	c.relay.add(message)
}

const portSIP, portSIPS = 5060, 5061

func (c *collector) isSIPEnd(end netip.AddrPort) bool {
	_, known := c.sipEnds[end]
	return known || end.Port() == portSIP || end.Port() == portSIPS
}

func (c *collector) finish() *Capture {
	c.fragments.Close()
	c.connections.Close()
	c.exported.close()
	c.start = min(c.start, c.end)
	if c.order > 0 {
		c.capture.Start, c.capture.End = toTime(c.start), toTime(c.end)
	}
	c.capture.RTP = c.runs.Close()
	c.capture.Losses = c.losses.close(c.start, c.end, c.headers.IsTunnel)
	capture := c.capture // a copy, so that the collector can be freed
	return &capture
}

func toTime(nanoseconds int64) time.Time { return time.Unix(0, nanoseconds).UTC() }

func sighting(at packet.Stamp) trace.Sighting {
	return trace.Sighting{Frame: at.Frame, Time: toTime(at.Time)}
}
