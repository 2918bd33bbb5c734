package xmlenc

import (
	"encoding/base64"
	"encoding/hex"
	"strings"
	"testing"
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(text)
	if err != nil {
		panic(err)
	}
	return data
}

// Test case 3 of McGrew and Viega, "The Galois/Counter Mode of Operation".
var (
	key    = unhex("feffe9928665731c6d6a8f9467308308")
	iv     = unhex("cafebabefacedbaddecaf888")
	plain  = string(unhex("d9313225f88406e5a55909c5aff5269a86a7a9531534f7da2e4c303d8a318a721c3c0c95956809532fcf0e2449a6b525b16aedf5aa0de657ba637b391aafd255"))
	sealed = unhex("42831ec2217774244b7221b784d0d49ce3aa212f2c02a4e035c17e2329aca12e21d514b25466931c7d8f6a5aac84aa051ba30b396a0aac973d58e091473f5985" +
		"4d5c2af327cd64a62cf35abd2ba6fab4")

	keys        = Keys{CSKs: [][]byte{make([]byte, 16), {1, 2, 3}, key}, UserIDs: []string{"sip:a@b"}}
	wrongKeys   = Keys{CSKs: keys.CSKs[:2], UserIDs: keys.UserIDs}
	encode      = base64.StdEncoding.EncodeToString
	cipherValue = encode(append(iv[:ivSize:ivSize], sealed...))
	uri         = "sip:" + encode(sealed) + ";iv=" + encode(iv) + ";key-id=IAAAAQ==;alg=128-aes-gcm@mc1-encryption.example"
)

func TestOpenContent(t *testing.T) {
	for name, text := range map[string]string{
		"plain":    cipherValue,
		"wrapped":  cipherValue[:64] + "\r\n \t" + cipherValue[64:],
		"URL-safe": strings.NewReplacer("+", "-", "/", "_", "=", "").Replace(cipherValue),
	} {
		if got, ok := keys.OpenContent(text, "IAAAAQ=="); !ok || got != plain {
			t.Errorf("%s: %x, %t", name, got, ok)
		}
		if got, ok := wrongKeys.OpenContent(text, "IAAAAQ=="); ok || got != "" {
			t.Errorf("%s opens with a wrong key", name)
		}
	}
	for _, text := range []string{"", "AAAA", "!" + cipherValue, cipherValue[:40], "A" + cipherValue[1:]} {
		if _, ok := keys.OpenContent(text, ""); ok {
			t.Errorf("%q opens", text)
		}
	}
}

func TestOpenURI(t *testing.T) {
	for _, text := range []string{uri, strings.NewReplacer("+", "%2B", "/", "%2f", "==", "%3D%3D").Replace(uri)} {
		if got, ok := keys.OpenURI(text); !IsEncryptedURI(text) || !ok || got != plain {
			t.Errorf("%s: %x, %t", text, got, ok)
		}
		if _, ok := wrongKeys.OpenURI(text); ok {
			t.Errorf("%s opens with a wrong key", text)
		}
	}
	if _, ok := keys.OpenURI(strings.Replace(uri, ";iv=", ";iv=AAAA", 1)); ok {
		t.Error("an IV of 15 octets opens")
	}
	for _, text := range []string{"sip:a@b", "sip:a;iv=1@b", "sip:a@b;iv=1;key-id=2"} {
		if IsEncryptedURI(text) {
			t.Errorf("%s is not encrypted", text)
		}
	}
}

// No vector is published. This one pins our reading of the text, and was computed with Python's hmac.
func TestConfidentialityKey(t *testing.T) {
	got := confidentialityKey(unhex("000102030405060708090a0b0c0d0e0f"), "sip:unit7@mc.example", unhex("20000001"))
	if hex.EncodeToString(got) != "a922fe79126a57267bfe332eabfa3f83" {
		t.Errorf("%x", got)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(cipherValue, "IAAAAQ==")
	f.Add(uri, "")
	f.Fuzz(func(t *testing.T, text, keyName string) {
		if got, ok := keys.OpenContent(text, keyName); got != "" && (!ok || got != plain) {
			t.Fatalf("forged content: %x", got)
		}
		if got, ok := keys.OpenURI(text); got != "" && (!ok || got != plain) {
			t.Fatalf("forged URI: %x", got)
		}
	})
}
