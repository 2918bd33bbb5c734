package carry

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
)

// must is for calls that fail only on a key or size that this package chose wrongly.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// madeUp returns n octets that look random and depend on the label alone, so that captures are reproducible.
func madeUp(label string, n int) []byte {
	return must(hkdf.Key(sha256.New, []byte("mccheck scenario"), nil, label, n))
}

func newGCM(key []byte) (cipher.AEAD, error) { return cipher.NewGCM(must(aes.NewCipher(key))) }
