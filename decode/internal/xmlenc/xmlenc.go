// Package xmlenc opens the XML content and URI attributes that TS 33.180 9.3.4 encrypts.
package xmlenc

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"net/url"
	"strings"
)

const ivSize = 12

// Keys opens what one of its client-server keys (CSKs) protects.
type Keys struct {
	CSKs [][]byte
	// UserIDs are the MC service user IDs to try in the key derivation.
	UserIDs []string
}

// OpenContent decrypts an EncryptedData element, given the texts of its CipherValue and KeyName.
func (k Keys) OpenContent(cipherValue, keyName string) (string, bool) {
	data := decodeBase64(cipherValue)
	if len(data) < ivSize {
		return "", false
	}
	return k.open(data[:ivSize], data[ivSize:], decodeBase64(keyName))
}

// IsEncryptedURI recognises sip:CIPHERTEXT;iv=IV;key-id=ID;alg=128-aes-gcm@DOMAIN.
// The domain is a matter of configuration, so the parameters decide.
func IsEncryptedURI(uri string) bool {
	user, _, _ := strings.Cut(uri, "@")
	return strings.Contains(user, ";iv=") && strings.Contains(user, ";key-id=")
}

// OpenURI decrypts a URI for which IsEncryptedURI holds.
func (k Keys) OpenURI(uri string) (string, bool) {
	_, user, _ := strings.Cut(uri, ":")
	user, _, _ = strings.Cut(user, "@")
	if unescaped, err := url.PathUnescape(user); err == nil {
		user = unescaped
	}
	ciphertext, params, _ := strings.Cut(user, ";")
	var iv, keyID []byte
	for param := range strings.SplitSeq(params, ";") {
		switch name, value, _ := strings.Cut(param, "="); name {
		case "iv":
			iv = decodeBase64(value)
		case "key-id":
			keyID = decodeBase64(value)
		}
	}
	if len(iv) != ivSize {
		return "", false
	}
	return k.open(iv, decodeBase64(ciphertext), keyID)
}

// open tries each CSK as it is, and each key that derives from it. The GCM tag tells the right one.
func (k Keys) open(iv, sealed, keyID []byte) (string, bool) {
	for _, csk := range k.CSKs {
		if plain, ok := openGCM(csk, iv, sealed); ok {
			return plain, true
		}
		for _, user := range k.UserIDs {
			if plain, ok := openGCM(confidentialityKey(csk, user, keyID), iv, sealed); ok {
				return plain, true
			}
		}
	}
	return "", false
}

// confidentialityKey is TS 33.180 F.1.4: the low half of the key derivation function of
// TS 33.220 annex B, over the user ID and the key ID.
func confidentialityKey(csk []byte, userID string, keyID []byte) []byte {
	const functionCode = 0x51
	input := []byte{functionCode}
	for _, parameter := range [...][]byte{[]byte(userID), keyID} {
		input = binary.BigEndian.AppendUint16(append(input, parameter...), uint16(len(parameter)))
	}
	mac := hmac.New(sha256.New, csk)
	mac.Write(input)
	return mac.Sum(nil)[sha256.Size/2:]
}

func openGCM(key, iv, sealed []byte) (string, bool) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return "", false
	}
	gcm, err := cipher.NewGCM(block)
	if err != nil {
		return "", false
	}
	plain, err := gcm.Open(nil, iv, sealed, nil)
	return string(plain), err == nil
}

// decodeBase64 takes either alphabet, with or without padding and white space. It returns nil for other text.
func decodeBase64(text string) []byte {
	text = strings.Map(func(r rune) rune {
		switch r {
		case '-':
			return '+'
		case '_':
			return '/'
		case '=', ' ', '\t':
			return -1
		}
		return r
	}, text)
	data, err := base64.RawStdEncoding.DecodeString(text)
	if err != nil {
		return nil
	}
	return data
}
