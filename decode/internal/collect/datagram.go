package collect

import (
	"bytes"
	"encoding/binary"
	"net/netip"

	"mccheck/decode/internal/framing"
	"mccheck/decode/internal/media"
	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

// readDatagram tells what a UDP payload is by its content.
func (c *collector) readDatagram(p *packet.Packet) {
	switch {
	case media.HasAPP(p):
		c.addRTCP(payloadOf(p))
		c.runs.Interrupt(p)
		c.noteCut(p, tail.when(len(p.Data) >= 12 && media.EndsInLastPacket(p)))
	case media.LooksLikeRTP(p) && !p.MayBeESP():
		if p.Cut != trace.FragmentMissing {
			c.runs.Add(p)
		}
		c.noteCut(p, harmless)
	case framing.IsSIP(p.Data, p.Cut != ""):
		c.addSIP(payloadOf(p))
		c.noteCut(p, tail)
	case p.MayBeESP():
		c.readESP(p)
	case media.LooksLikeRTCP(p):
		c.noteCut(p, harmless.when(media.EndsInLastPacket(p)))
	case p.Cut != "" && (len(p.Data) < 8 || framing.MayBeSIP(p.Data)):
		c.noteCut(p, harmless.when(isOtherService(p.SrcPort) || isOtherService(p.DstPort)))
	case c.noteHidden(p):
	case c.isSIPEnd(p.From()) && c.isSIPEnd(p.To()) && !isKeepAlive(p.Data):
		c.losses.add(lossOf(p, trace.NotSIP, ""))
	default:
		c.noteCut(p, harmless)
	}
}

// isRTPOnNATPort tells media that happens to use port 4500 from ESP that has no key. From packet to packet
// RTP changes its first word, which is ESP's SPI, and keeps its third. A first packet is taken for ESP.
func (c *collector) isRTPOnNATPort(p *packet.Packet) bool {
	const maxFlows = 1 << 12
	if p.Layer != packet.Datagram || p.SrcPort == p.DstPort || len(p.Data) < 12 || !media.LooksLikeRTP(p) {
		return false
	}
	if c.natHeaders == nil || len(c.natHeaders) > maxFlows {
		c.natHeaders = map[[2]netip.AddrPort][12]byte{}
	}
	flow, header := [2]netip.AddrPort{p.From(), p.To()}, [12]byte(p.Data)
	last, seen := c.natHeaders[flow]
	c.natHeaders[flow] = header
	step := binary.BigEndian.Uint16(header[2:]) - binary.BigEndian.Uint16(last[2:])
	return seen && [4]byte(header[8:]) == [4]byte(last[8:]) && step > 0 && step < 100
}

func payloadOf(p *packet.Packet) Payload {
	m := &trace.Message{Sighting: sighting(p.Stamp), Src: p.From(), Dst: p.To(), Transport: trace.UDP, Cut: p.Cut}
	payload := Payload{Message: m, Data: string(p.Data)}
	if p.Src.Is4() {
		payload.IPID = uint16(p.ID)
	}
	return payload
}

// noteCut records the loss of a packet's end, if it is cut.
func (c *collector) noteCut(p *packet.Packet, extent extent) {
	if p.Cut != "" {
		l := lossOf(p, p.Cut, "")
		l.extent = extent
		c.losses.add(l)
	}
}

// isKeepAlive accepts STUN, and the short or blank datagrams with which clients keep a NAT binding open.
func isKeepAlive(data []byte) bool {
	const shortest, stunCookie = 20, "\x21\x12\xa4\x42"
	return len(data) <= shortest || string(data[4:8]) == stunCookie || len(bytes.Trim(data, "\x00 \r\n")) == 0
}

// isOtherService reports whether a port is assigned to something that is neither SIP nor media.
func isOtherService(port uint16) bool {
	switch port {
	case 1900, 5223, 5228, 5353, 5355, 7275, 8443: // SSDP, Apple's and Google's push, mDNS, LLMNR, SUPL, HTTPS
		return true
	}
	return port > 0 && port < 1024
}
