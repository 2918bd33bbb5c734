// Package esp opens IPsec ESP packets (RFC 4303): with the keys of a Wireshark
// esp_sa table, or without any if their encryption is null.
package esp

import (
	"encoding/binary"
	"net/netip"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

const (
	// maxFlows bounds the cache of table look-ups.
	maxFlows = 1 << 16
	// maxRows bounds the rows that are tried on one packet, where wildcards make many match.
	maxRows = 64
	// shortestKnown is the least of a cut packet that shows that it is not encrypted: an IPv6 header.
	shortestKnown = 40
)

type flowKey struct {
	src, dst netip.Addr
	spi      uint32
}

// flow is what is known of one security association.
type flow struct {
	// ciphers has those of the matching rows, with the last that worked in front.
	ciphers []decrypter
	// opened says that a whole packet has been read, and isNull that it needed no key.
	opened, isNull bool
	// icvSize is that of the last whole packet.
	icvSize int
}

// Opener holds the keys. The zero value has none.
type Opener struct {
	table []association
	flows map[flowKey]*flow
	// buffers has one for each depth, so that a packet inside a packet is not decrypted over itself.
	buffers [packet.MaxDepth + 1][]byte
}

// HasTable reports whether any table was added.
func (o *Opener) HasTable() bool { return len(o.table) > 0 }

// Open replaces an ESP packet with its payload, which is valid until the next call; or returns why it cannot.
func (o *Opener) Open(p *packet.Packet) trace.Reason {
	if p.Depth >= packet.MaxDepth {
		return trace.OverLimit
	}
	if len(p.Data) < headerSize {
		if p.Cut != "" {
			return p.Cut
		}
		return trace.BadPacket
	}
	f := o.flow(flowKey{p.Src, p.Dst, binary.BigEndian.Uint32(p.Data)})
	cut := p.Cut != ""
	for i, c := range f.ciphers {
		if len(o.buffers[p.Depth]) < len(p.Data) {
			o.buffers[p.Depth] = make([]byte, 2*len(p.Data))
		}
		plain, checked := c.decrypt(o.buffers[p.Depth], p.Data, cut)
		if checked && unwrapChecked(p, plain) || f.unwrap(p, plain, f.opened && !f.isNull && i == 0) {
			f.ciphers[0], f.ciphers[i] = c, f.ciphers[0]
			f.opened = f.opened || !cut
			return ""
		}
	}
	// AES-GMAC (RFC 4543) encrypts nothing, yet sends an IV.
	body := p.Data[headerSize:]
	if f.unwrap(p, body, f.isNull) || !cut && len(body) > counterIVSize && f.unwrap(p, body[counterIVSize:], false) {
		if !cut && p.Layer != packet.Ignored {
			f.opened, f.isNull = true, true
		}
		return ""
	}
	switch {
	case cut && (f.opened || len(f.ciphers) > 0 || len(body) < shortestKnown):
		return p.Cut
	case f.isNull:
		return trace.BadPacket
	case len(f.ciphers) > 0:
		return trace.ESPWrongKey
	}
	return trace.ESPNoKey
}

func (o *Opener) flow(key flowKey) *flow {
	if f := o.flows[key]; f != nil {
		return f
	}
	if o.flows == nil || len(o.flows) >= maxFlows {
		o.flows = map[flowKey]*flow{}
	}
	f := &flow{}
	for _, a := range o.table {
		if a.cipher != nil && len(f.ciphers) < maxRows && a.spi(key.spi) && a.src(key.src) && a.dst(key.dst) {
			f.ciphers = append(f.ciphers, a.cipher)
		}
	}
	o.flows[key] = f
	return f
}
