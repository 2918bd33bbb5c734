// Package tls decrypts captured TLS 1.2 and 1.3 with the secrets of NSS key logs.
//
// It does not follow the handshake's state. A record's tag shows which key and
// sequence number are right, so after a failure it tries those that may come
// next. That covers key changes, lost records and a capture that began late alike.
package tls

import (
	"bytes"
	"strings"

	"golang.org/x/crypto/cryptobyte"

	"mccheck/decode/internal/tcp"
)

// The handshake messages and extensions that are read.
const (
	typeClientHello      = 1
	typeServerHello      = 2
	typeNewSessionTicket = 4

	extensionALPN              = 16
	extensionSessionTicket     = 35
	extensionSupportedVersions = 43

	version12, version13 = 0x0303, 0x0304
	// maxHello is larger than any hello or ticket. Longer messages, which are certificates, are passed over.
	maxHello = 1 << 16
)

// retryPrefix begins the random of a HelloRetryRequest (RFC 8446 4.1.3).
const retryPrefix = "\xcf\x21\xad\x74\xe5\x9a\x61\x11\xbe\x1d\x8c\x02\x1e\x65\xb8\x91"

// Session is one TLS connection.
type Session struct {
	keys       *Keys
	directions [2]direction
	isWeb      bool

	// hellos counts those seen of each side. The rest is from the latest.
	hellos           [2]int
	randoms          [2]random
	version, suiteID uint16
	// By these TLS 1.2 may resume this session, or has resumed another.
	sessionID, offeredTicket, issuedTicket []byte
}

// NewSession returns a session that passes the plaintext of its two directions to a and b. isWeb says that
// the port is that of a service other than SIP, so that no effort should go into a search for its keys.
func NewSession(keys *Keys, a, b tcp.Stream, isWeb bool) *Session {
	s := &Session{keys: keys, isWeb: isWeb}
	for i, out := range []tcp.Stream{a, b} {
		s.directions[i] = direction{session: s, peer: &s.directions[1-i], out: out}
	}
	return s
}

// Stream returns the input of direction 0 or 1.
func (s *Session) Stream(i int) tcp.Stream { return &s.directions[i] }

// IsWeb reports whether the port or the protocols that the client offers show that this is not SIP.
func (s *Session) IsWeb() bool { return s.isWeb }

// readHandshake takes the content of a handshake record. Messages may span records.
func (d *direction) readHandshake(data []byte) {
	skipped := min(d.handshakeSkip, len(data))
	d.handshakeSkip -= skipped
	d.handshake = append(d.handshake, data[skipped:]...)
	for len(d.handshake) >= 4 {
		kind, size := d.handshake[0], 4+(int(d.handshake[1])<<16|int(d.handshake[2])<<8|int(d.handshake[3]))
		if size > len(d.handshake) {
			if size > maxHello {
				d.handshake, d.handshakeSkip = nil, size-len(d.handshake)
			}
			return
		}
		body := cryptobyte.String(d.handshake[4:size])
		switch kind {
		case typeClientHello:
			d.readHello(body, client)
		case typeServerHello:
			d.readHello(body, server)
		case typeNewSessionTicket:
			var ticket cryptobyte.String
			if body.Skip(4) && body.ReadUint16LengthPrefixed(&ticket) {
				d.session.issuedTicket = bytes.Clone(ticket)
			}
		}
		d.handshake = d.handshake[size:]
	}
	if len(d.handshake) == 0 {
		d.handshake = nil
	}
}

// readHello also takes the start of a hello that is cut, as far as it goes.
func (d *direction) readHello(body cryptobyte.String, side int) {
	s := d.session
	var version uint16
	var hello random
	var sessionID, skipped cryptobyte.String
	if !body.ReadUint16(&version) || version>>8 != 3 || !body.CopyBytes(hello[:]) {
		return
	}
	d.side, d.peer.side = side, 1-side
	if side == client {
		s.hellos[client], s.randoms[client] = s.hellos[client]+1, hello
		if body.ReadUint8LengthPrefixed(&sessionID) && body.ReadUint16LengthPrefixed(&skipped) && body.ReadUint8LengthPrefixed(&skipped) {
			s.readExtensions(body, side)
		}
		return
	}
	if !body.ReadUint8LengthPrefixed(&sessionID) || !body.ReadUint16(&s.suiteID) {
		return
	}
	s.version, s.sessionID = version, bytes.Clone(sessionID)
	if s.suiteID>>8 == 0x13 {
		s.version = version13
	}
	if body.Skip(1) {
		s.readExtensions(body, side)
	}
	if !bytes.HasPrefix(hello[:], []byte(retryPrefix)) {
		s.hellos[server], s.randoms[server] = s.hellos[server]+1, hello
	}
}

func (s *Session) readExtensions(body cryptobyte.String, side int) {
	var kind uint16
	var value cryptobyte.String
	for body.Skip(2); body.ReadUint16(&kind) && body.ReadUint16LengthPrefixed(&value); {
		switch {
		case kind == extensionALPN:
			s.isWeb = offersOnlyHTTP(value)
		case kind == extensionSessionTicket && side == client:
			s.offeredTicket = bytes.Clone(value)
		case kind == extensionSupportedVersions && side == server:
			value.ReadUint16(&s.version)
		}
	}
}

func offersOnlyHTTP(alpn cryptobyte.String) bool {
	var name cryptobyte.String
	hasHTTP := false
	for alpn.Skip(2); alpn.ReadUint8LengthPrefixed(&name); {
		if strings.HasPrefix(string(name), "sip") {
			return false
		}
		hasHTTP = hasHTTP || string(name) == "h2" || strings.HasPrefix(string(name), "http/")
	}
	return hasHTTP
}

// master returns the TLS 1.2 master secret. A key log need not repeat it for a resumed session.
func (s *Session) master() []byte {
	if logged := s.keys.byRandom[s.randoms[client]]; logged != nil && logged.master != nil {
		return logged.master
	}
	if master := s.keys.resumable[string(s.sessionID)]; master != nil {
		return master
	}
	return s.keys.resumable[string(s.offeredTicket)]
}

// noteResumable keeps a TLS 1.2 master secret that has opened a record.
func (s *Session) noteResumable() {
	master := s.master()
	s.keys.remember(s.sessionID, master)
	s.keys.remember(s.issuedTicket, master)
}
