package carry

import (
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"fmt"
	"hash"
	"slices"

	"golang.org/x/crypto/chacha20poly1305"
)

// SIP over TLS, which implies TCP. The handshake is that of a resumed session, so it needs no certificate. It is
// written out here because crypto/tls never gives the same bytes twice.
var (
	TLS12       = overTLS("TLS12", tlsSuite{0xc02f, 16, 4, sha256.New, newGCM})
	TLS12AES256 = overTLS("TLS12AES256", tlsSuite{0xc030, 32, 4, sha512.New384, newGCM})
	TLS12ChaCha = overTLS("TLS12ChaCha", tlsSuite{0xcca8, 32, 12, sha256.New, chacha20poly1305.New})
	TLS13       = overTLS("TLS13", tlsSuite{0x1301, 16, 12, sha256.New, newGCM})
	TLS13AES256 = overTLS("TLS13AES256", tlsSuite{0x1302, 32, 12, sha512.New384, newGCM})
	TLS13ChaCha = overTLS("TLS13ChaCha", tlsSuite{0x1303, 32, 12, sha256.New, chacha20poly1305.New})
	// EmbeddedSecrets puts the key log into a pcapng file, in place of [Keys].
	EmbeddedSecrets = flagged("EmbeddedSecrets", embeddedSecrets)
)

type tlsSuite struct {
	id              uint16
	keySize, ivSize int
	hash            func() hash.Hash
	aead            func(key []byte) (cipher.AEAD, error)
}

func (s *tlsSuite) is13() bool { return s.id>>8 == 0x13 }

func overTLS(name string, suite tlsSuite) Carrier {
	return Carrier{name, func(st *stack) { st.tls, st.flags = &suite, st.flags|tcp }}
}

// Record and handshake types.
const (
	recordCipherSpec = 20
	recordHandshake  = 22
	recordData       = 23

	clientHello         = 1
	serverHello         = 2
	newSessionTicket    = 4
	encryptedExtensions = 8
	finished            = 20
)

type tlsSession struct {
	*tlsSuite
	name                       string
	clientRandom, serverRandom []byte
	keyLog                     string
	// These are by Uplink. In TLS 1.2 they are the same.
	handshaking, writers map[bool]*recordWriter
}

func newTLSSession(suite *tlsSuite, name string) *tlsSession {
	s := &tlsSession{tlsSuite: suite, name: name, clientRandom: madeUp(name+"client", 32), serverRandom: madeUp(name+"server", 32)}
	if s.is13() {
		s.handshaking = map[bool]*recordWriter{true: s.writer13("CLIENT_HANDSHAKE_TRAFFIC_SECRET"), false: s.writer13("SERVER_HANDSHAKE_TRAFFIC_SECRET")}
		s.writers = map[bool]*recordWriter{true: s.writer13("CLIENT_TRAFFIC_SECRET_0"), false: s.writer13("SERVER_TRAFFIC_SECRET_0")}
		return s
	}
	k, n := s.keySize, s.ivSize
	block := s.prf(s.secret("CLIENT_RANDOM", 48), slices.Concat([]byte("key expansion"), s.serverRandom, s.clientRandom), 2*k+2*n)
	s.writers = map[bool]*recordWriter{
		true:  {tlsSuite: suite, cipher: must(s.aead(block[:k])), iv: block[2*k : 2*k+n]},
		false: {tlsSuite: suite, cipher: must(s.aead(block[k : 2*k])), iv: block[2*k+n:]},
	}
	s.handshaking = s.writers
	return s
}

// secret makes a secret and logs it.
func (s *tlsSession) secret(label string, size int) []byte {
	secret := madeUp(s.name+label, size)
	s.keyLog += fmt.Sprintf("%s %x %x\n", label, s.clientRandom, secret)
	return secret
}

// prf is P_hash of RFC 5246 5.
func (s *tlsSuite) prf(secret, seed []byte, size int) []byte {
	sum := func(data []byte) []byte {
		h := hmac.New(s.hash, secret)
		h.Write(data)
		return h.Sum(nil)
	}
	var out []byte
	for a := sum(seed); len(out) < size; a = sum(a) {
		out = append(out, sum(slices.Concat(a, seed))...)
	}
	return out[:size]
}

// writer13 derives traffic keys as RFC 8446 7.3 does.
func (s *tlsSession) writer13(label string) *recordWriter {
	secret := s.secret(label, s.hash().Size())
	expand := func(label string, size int) []byte {
		info := slices.Concat([]byte{0, byte(size)}, vector(1, []byte("tls13 "+label)), []byte{0})
		return must(hkdf.Expand(s.hash, secret, string(info), size))
	}
	return &recordWriter{tlsSuite: s.tlsSuite, cipher: must(s.aead(expand("key", s.keySize))), iv: expand("iv", s.ivSize)}
}

// handshake returns the flights, the client's first and then by turns.
func (s *tlsSession) handshake() [][]byte {
	version, suite, sessionID := []byte{3, 3}, be.AppendUint16(nil, s.id), vector(1, madeUp(s.name+"session", 32))
	var offered, chosen, extensions []byte
	verifySize := 12
	if s.is13() {
		offered, chosen = []byte{0, 43, 0, 3, 2, 3, 4}, []byte{0, 43, 0, 2, 3, 4} // supported_versions
		extensions = s.handshaking[false].seal(recordHandshake, handshakeMessage(encryptedExtensions, vector(2)))
		verifySize = s.hash().Size()
	}
	cipherSpec := record(recordCipherSpec, []byte{1})
	done := func(uplink bool) []byte {
		return s.handshaking[uplink].seal(recordHandshake, handshakeMessage(finished, madeUp(fmt.Sprint(s.name, uplink), verifySize)))
	}
	hello := handshakeMessage(clientHello, version, s.clientRandom, sessionID, vector(2, suite), []byte{1, 0}, vector(2, offered))
	answer := handshakeMessage(serverHello, version, s.serverRandom, sessionID, suite, []byte{0}, vector(2, chosen))
	flights := [][]byte{
		record(recordHandshake, hello),
		slices.Concat(record(recordHandshake, answer), cipherSpec, extensions, done(false)),
		slices.Concat(cipherSpec, done(true)),
	}
	if s.is13() {
		lifetimeAndAge := []byte{0, 0, 0x0e, 0x10, 0, 0, 0, 0}
		ticket := handshakeMessage(newSessionTicket, lifetimeAndAge, vector(1, []byte{0}), vector(2, madeUp(s.name+"ticket", 32)), vector(2))
		flights = append(flights, s.writers[false].seal(recordHandshake, ticket))
	}
	return flights
}

// records protects application data.
func (s *tlsSession) records(uplink bool, data []byte) []byte {
	var out []byte
	for chunk := range slices.Chunk(data, 1<<14) {
		out = append(out, s.writers[uplink].seal(recordData, chunk)...)
	}
	return out
}

// vector returns the parts after a length of size octets.
func vector(size int, parts ...[]byte) []byte {
	data := slices.Concat(parts...)
	return append(be.AppendUint32(nil, uint32(len(data)))[4-size:], data...)
}

func handshakeMessage(kind byte, parts ...[]byte) []byte {
	return append([]byte{kind}, vector(3, parts...)...)
}

func record(kind byte, data []byte) []byte { return append([]byte{kind, 3, 3}, vector(2, data)...) }

// recordWriter protects the records of one direction.
type recordWriter struct {
	*tlsSuite
	cipher cipher.AEAD
	iv     []byte
	seq    uint64
}

func (w *recordWriter) seal(kind byte, data []byte) []byte {
	seq := be.AppendUint64(nil, w.seq)
	w.seq++
	nonce := append(make([]byte, 4), seq...)
	for i, b := range w.iv {
		nonce[i] ^= b
	}
	if w.is13() {
		inner := append(slices.Clone(data), kind)
		header := be.AppendUint16([]byte{recordData, 3, 3}, uint16(len(inner)+w.cipher.Overhead()))
		return record(recordData, w.cipher.Seal(nil, nonce, inner, header))
	}
	sealed := w.cipher.Seal(nil, nonce, data, slices.Concat(seq, record(kind, data)[:5]))
	if w.ivSize == 4 { // GCM sends the rest of its nonce (RFC 5288 3)
		sealed = append(seq, sealed...)
	}
	return record(kind, sealed)
}
