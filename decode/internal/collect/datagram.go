package collect

import (
	"bytes"

	"mccheck/decode/internal/framing"
	"mccheck/decode/internal/media"
	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

// readDatagram tells what a UDP payload is by its content.
func (c *collector) readDatagram(p *packet.Packet) {
	switch {
	case media.HasAPP(p):
		c.capture.RTCP = append(c.capture.RTCP, payloadOf(p))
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
	case p.Cut != "" && (len(p.Data) < 2 || framing.MayBeSIP(p.Data)):
		c.noteCut(p, harmless.when(isOtherService(p.SrcPort) || isOtherService(p.DstPort)))
	case c.noteHiddenSIP(p):
	case c.isSIPEnd(p.From()) && c.isSIPEnd(p.To()) && !isKeepAlive(p.Data):
		c.losses.add(lossOf(p, trace.NotSIP, ""))
	default:
		c.noteCut(p, harmless)
	}
}

func payloadOf(p *packet.Packet) Payload {
	payload := Payload{Sighting: sighting(p.Stamp), Src: p.From(), Dst: p.To(), Transport: trace.UDP, Data: bytes.Clone(p.Data), Cut: p.Cut}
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
	case 1900, 5223, 5228, 5353, 5355, 7275: // SSDP, Apple's and Google's push, mDNS, LLMNR, SUPL
		return true
	}
	return port > 0 && port < 1024
}
