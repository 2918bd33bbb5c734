package tls

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/binary"
	"hash"
	"slices"

	"golang.org/x/crypto/chacha20poly1305"
)

// suite is the record protection of a cipher suite. The key exchange makes no difference here.
type suite int

const (
	unsupported suite = iota
	aes128GCM
	aes256GCM
	chaCha20
)

const (
	nonceSize = 12
	// explicitNonceSize is the part of the nonce that each record carries with AES-GCM in TLS 1.2.
	explicitNonceSize = 8
)

// suiteOf reads an ID of the IANA registry, where the AES-GCM suites come in pairs: 128 bits, then 256.
func suiteOf(id uint16) suite {
	if id == 0x1303 || id >= 0xcca8 && id <= 0xccae {
		return chaCha20
	}
	for _, pairs := range [][2]uint16{{0x1301, 0x1302}, {0x009c, 0x00ad}, {0xc02b, 0xc032}, {0xd001, 0xd002}} {
		if id >= pairs[0] && id <= pairs[1] {
			return aes128GCM + suite((id-pairs[0])%2)
		}
	}
	return unsupported
}

// suitesFor returns the TLS 1.3 suites that a secret may belong to.
func suitesFor(secret []byte) []suite {
	if len(secret) == sha512.Size384 {
		return []suite{aes256GCM}
	}
	return []suite{aes128GCM, chaCha20}
}

func (s suite) hash() hash.Hash {
	if s == aes256GCM {
		return sha512.New384()
	}
	return sha256.New()
}

func (s suite) keySize() int {
	if s == aes128GCM {
		return 16
	}
	return 32
}

// aead cannot fail: the only errors are for keys of a wrong size.
func (s suite) aead(key []byte) cipher.AEAD {
	if s == chaCha20 {
		aead, _ := chacha20poly1305.New(key)
		return aead
	}
	block, _ := aes.NewCipher(key)
	aead, _ := cipher.NewGCM(block)
	return aead
}

// epoch is the key that protects one direction for a while.
type epoch struct {
	suite suite
	aead  cipher.AEAD
	iv    []byte
	// secret is set in TLS 1.3 only.
	secret []byte
	role   role
}

// role is the place of an epoch in its connection.
type role int

const (
	laterForData role = iota
	firstForData
	forHandshake
	forEarlyData
)

// newEpoch12 derives one side's key from the master secret (RFC 5246 5 and 6.3).
func newEpoch12(s suite, master []byte, clientRandom, serverRandom random, side int) *epoch {
	keySize, ivSize := s.keySize(), nonceSize-explicitNonceSize
	if s == chaCha20 {
		ivSize = nonceSize
	}
	seed := slices.Concat([]byte("key expansion"), serverRandom[:], clientRandom[:])
	sum := func(data []byte) []byte {
		mac := hmac.New(s.hash, master)
		mac.Write(data)
		return mac.Sum(nil)
	}
	var block []byte
	for a := sum(seed); len(block) < 2*(keySize+ivSize); a = sum(a) {
		block = append(block, sum(slices.Concat(a, seed))...)
	}
	return &epoch{suite: s, aead: s.aead(block[side*keySize:][:keySize]), iv: block[2*keySize+side*ivSize:][:ivSize]}
}

// newEpoch13 derives the key of a traffic secret (RFC 8446 7.3).
func newEpoch13(s suite, secret []byte) *epoch {
	return &epoch{suite: s, aead: s.aead(s.expand(secret, "key", s.keySize())), iv: s.expand(secret, "iv", nonceSize), secret: secret}
}

// updated returns the epoch that follows a KeyUpdate (RFC 8446 7.2).
func (e *epoch) updated() *epoch {
	return newEpoch13(e.suite, e.suite.expand(e.secret, "traffic upd", len(e.secret)))
}

// expand is HKDF-Expand-Label with no context. It cannot fail for sizes as small as these.
func (s suite) expand(secret []byte, label string, size int) []byte {
	label = "tls13 " + label
	out, _ := hkdf.Expand(s.hash, secret, string([]byte{0, byte(size), byte(len(label))})+label+"\x00", size)
	return out
}

// open decrypts a record, given with its header, and returns its true type.
func (e *epoch) open(buffer, record []byte, seq uint64) (kind byte, plain []byte, ok bool) {
	header, sealed := record[:headerSize], record[headerSize:]
	var nonce [nonceSize]byte
	if copy(nonce[:], e.iv) < nonceSize {
		sealed = sealed[copy(nonce[len(e.iv):], sealed):]
	} else {
		binary.BigEndian.PutUint64(nonce[4:], binary.BigEndian.Uint64(nonce[4:])^seq)
	}
	authenticated := header
	if e.secret == nil {
		authenticated = append(binary.BigEndian.AppendUint64(nil, seq), header[:3]...)
		authenticated = binary.BigEndian.AppendUint16(authenticated, uint16(len(sealed)-e.aead.Overhead()))
	}
	plain, err := e.aead.Open(buffer[:0], nonce[:], sealed, authenticated)
	if err != nil || e.secret == nil {
		return header[0], plain, err == nil
	}
	for end := len(plain) - 1; end >= 0; end-- { // the type is the last byte before the padding
		if plain[end] != 0 {
			return plain[end], plain[:end], true
		}
	}
	return 0, nil, true
}
