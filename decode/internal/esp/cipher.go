package esp

import (
	"cmp"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/crypto/chacha20poly1305"
)

const (
	headerSize = 8
	// The counter modes have a salt at the end of the key, and an IV of their own size.
	saltSize, counterIVSize = 4, 8
)

// decrypter opens the packets of one security association.
type decrypter interface {
	// decrypt returns what follows the IV, in buffer, which is no shorter than packet; nil if the key is wrong. The
	// integrity check value is left on unless it was checked.
	// If the packet is cut, it returns what it can and checks nothing.
	decrypt(buffer, packet []byte, cut bool) (plain []byte, checked bool)
}

// newDecrypter takes Wireshark's name of an algorithm, with or without its RFC. It returns nil for NULL.
func newDecrypter(algorithm string, key []byte, sequenceHigh uint32) (decrypter, error) {
	name, _, _ := strings.Cut(strings.ToUpper(algorithm), "[")
	name = strings.TrimSpace(name)
	needs := func(sizes ...int) error {
		if slices.Contains(sizes, len(key)) {
			return nil
		}
		return fmt.Errorf("the encryption key has %d octets, and its algorithm takes one of %v; a hexadecimal key begins with 0x", len(key), sizes)
	}
	switch {
	case name == "NULL":
		return nil, nil
	case name == "AES-CBC":
		block, err := aes.NewCipher(key)
		return cbc{block}, cmp.Or(needs(16, 24, 32), err)
	case name == "TRIPLEDES-CBC", name == "3DES-CBC", name == "3DES":
		block, err := des.NewTripleDESCipher(key)
		return cbc{block}, cmp.Or(needs(24), err)
	case name == "AES-CTR", strings.HasPrefix(name, "AES-GCM") && !strings.Contains(name, "IIV"):
		if err := needs(20, 28, 36); err != nil {
			return nil, fmt.Errorf("%w, and ends with the 4 octets of the salt", err)
		}
		return newAESCounter(name, key, sequenceHigh)
	case strings.HasPrefix(name, "CHACHA20") && !strings.Contains(name, "IIV"):
		if err := needs(36); err != nil {
			return nil, err
		}
		aead, err := chacha20poly1305.New(key[:32])
		return &counter{aeads: []cipher.AEAD{aead}, salt: key[32:], sequenceHigh: sequenceHigh}, err
	}
	return nil, errors.New("the encryption algorithm is not NULL, AES-GCM, AES-CBC, AES-CTR, TripleDES-CBC or ChaCha20")
}

type cbc struct{ block cipher.Block }

func (c cbc) decrypt(buffer, packet []byte, cut bool) ([]byte, bool) {
	size := c.block.BlockSize()
	if len(packet) < headerSize+size {
		return nil, false
	}
	// What is left over after the last whole block is part of the integrity check value.
	plain := buffer[:copy(buffer, packet[headerSize+size:])]
	for i := 0; i+size <= len(plain); i += size {
		block := plain[i : i+size]
		c.block.Decrypt(block, block)
		subtle.XORBytes(block, block, packet[headerSize+i:])
	}
	if cut {
		return plain[:len(plain)/size*size], false
	}
	return plain, false
}

// counter is AES-CTR (RFC 3686), AES-GCM (RFC 4106) or ChaCha20-Poly1305 (RFC 7634).
type counter struct {
	// aeads has one entry for each possible tag size.
	aeads []cipher.AEAD
	// block decrypts without a tag, starting with the block number first. It is nil for ChaCha20.
	block cipher.Block
	first byte
	// unchecked allows a whole packet to be decrypted without a tag.
	unchecked    bool
	salt         []byte
	sequenceHigh uint32
	nonce        [16]byte
	extended     [12]byte
}

func newAESCounter(name string, key []byte, sequenceHigh uint32) (decrypter, error) {
	block, err := aes.NewCipher(key[:len(key)-saltSize])
	if err != nil {
		return nil, err
	}
	c := &counter{block: block, first: 1, unchecked: true, salt: key[len(key)-saltSize:], sequenceHigh: sequenceHigh}
	if name == "AES-CTR" {
		return c, nil
	}
	// The standard library checks no tag of 8 octets, which the name allows unless it gives another size.
	c.first, c.unchecked = 2, !strings.Contains(name, "12") && !strings.Contains(name, "16")
	for _, tagSize := range []int{16, 12} {
		aead, err := cipher.NewGCMWithTagSize(block, tagSize)
		if err != nil {
			return nil, err
		}
		c.aeads = append(c.aeads, aead)
	}
	return c, nil
}

func (c *counter) decrypt(buffer, packet []byte, cut bool) ([]byte, bool) {
	if len(packet) < headerSize+counterIVSize {
		return nil, false
	}
	sealed := packet[headerSize+counterIVSize:]
	copy(c.nonce[:], c.salt)
	copy(c.nonce[saltSize:], packet[headerSize:headerSize+counterIVSize])
	if !cut {
		if plain := c.open(buffer, packet[:headerSize], sealed); plain != nil || !c.unchecked {
			return plain, plain != nil
		}
	}
	if c.block == nil {
		return nil, false
	}
	c.nonce[15] = c.first
	plain := buffer[:copy(buffer, sealed)]
	cipher.NewCTR(c.block, c.nonce[:]).XORKeyStream(plain, plain)
	return plain, false
}

// open tries both sizes of sequence number, since older tables do not say which is in use.
func (c *counter) open(buffer, header, sealed []byte) []byte {
	copy(c.extended[:], header[:4])
	binary.BigEndian.PutUint32(c.extended[4:], c.sequenceHigh)
	copy(c.extended[8:], header[4:])
	for _, aead := range c.aeads {
		for _, authenticated := range [][]byte{header, c.extended[:]} {
			if plain, err := aead.Open(buffer[:0], c.nonce[:12], sealed, authenticated); err == nil {
				return plain
			}
		}
	}
	return nil
}
