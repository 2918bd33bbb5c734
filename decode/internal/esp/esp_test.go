package esp

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/chacha20poly1305"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func unhex(text string) []byte { return must(hex.DecodeString(strings.Join(strings.Fields(text), ""))) }

func row(algorithm string, key []byte) string {
	return fmt.Sprintf(`"IPv4","*","*","*","%s","0x%x","NULL",""`+"\n", algorithm, key)
}

func opener(t testing.TB, table string) *Opener {
	t.Helper()
	o := &Opener{}
	if table != "" {
		if err := o.AddTable("esp_sa", []byte(table)); err != nil {
			t.Fatal(err)
		}
	}
	return o
}

// open opens a packet from 10.0.0.1 to 10.0.0.2, of which the last bytes were not captured.
func open(o *Opener, data []byte, missing int) (*packet.Packet, trace.Reason) {
	p := &packet.Packet{
		Layer: packet.ESP, Src: netip.AddrFrom4([4]byte{10, 0, 0, 1}), Dst: netip.AddrFrom4([4]byte{10, 0, 0, 2}),
		Data: slices.Clip(data[:len(data)-missing]), Missing: missing,
	}
	if missing > 0 {
		p.Cut = trace.SnapLength
	}
	return p, o.Open(p)
}

func TestPublishedVectors(t *testing.T) {
	for _, v := range []struct {
		source, table, packet, payload string
		protocol                       uint8
	}{
		{
			source: "RFC 3602 4, case 5", table: row("AES-CBC [RFC3602]", unhex("90d382b4 10eeba7a d938c46c ec1a82bf")),
			packet: `00004321 00000001 e96e8c08 ab465763 fd098d45 dd3ff893
				f663c25d 325c18c6 a9453e19 4e120849 a4870b66 cc6b9965 330013b4 898dc856 a4699e52 3a55db08
				0b59ec3a 8e4b7e52 775b07d1 db34ed9c 538ab50c 551b874a a269add0 47ad2d59 13ac19b7 cfbad4a6`,
			protocol: packet.ProtocolICMP,
			payload: `08000ebd a70a0000 8e9c083d b95b0700 08090a0b 0c0d0e0f 10111213 14151617
				18191a1b 1c1d1e1f 20212223 24252627 28292a2b 2c2d2e2f 30313233 34353637`,
		},
		{
			source: "draft-mcgrew-gcm-test-01 4, the first case, with an extended sequence number",
			table: `"IPv4","*","*","0x4321","AES-GCM with 16 octet ICV [RFC4106]","0x4c80cdefbb5d10da906ac73c3613a6342e443b68",` +
				`"NULL","","64-bit","0x87654321"`,
			packet: `00004321 00000000 4956ed7e 3b244cfe
				fecf537e 729d5b07 dc30df52 8dd22b76 8d1b9873 6696a6fd 348509fa 13ceac34 cfa2436f
				14a3f3cf 65925bf1 f4a13c5d 15b21e18 84f5ff62 47aeabb7 86b93bce 61bc17d7 68fd9732
				45901814 8f6cbe72 2fd04796 562dfdb4`,
			protocol: packet.ProtocolICMP, // so the vector has it, although the payload is IP
			payload: `45000048 699a0000 80114db7 c0a80102 c0a80101 0a9bf156 38d30100 00010000 00000000
				045f7369 70045f75 64700373 69700963 79626572 63697479 02646b00 00210001`,
		},
	} {
		p, reason := open(opener(t, v.table), unhex(v.packet), 0)
		if reason != "" || p.Protocol != v.protocol || !bytes.Equal(p.Data, unhex(v.payload)) {
			t.Errorf("%s: %q, protocol %d, %x", v.source, reason, p.Protocol, p.Data)
		}
	}
}

var (
	header = unhex("00000100 00000001")
	key    = []byte("0123456789abcdefghijklmnopqrstuvwxyz")
	text   = "INVITE sip:group@example.org SIP/2.0\r\n" + strings.Repeat("Subject: filler\r\n", 5)

	udpPayload = slices.Concat([]byte{0x13, 0xc4, 0x13, 0xc4, 0, byte(8 + len(text)), 0, 0}, []byte(text))
	tcpPayload = slices.Concat(unhex("13c413c4 00000001 00000002 5018ffff 00000000"), []byte(text))
	ipPayload  = slices.Concat([]byte{0x45, 0, 0, byte(20 + len(udpPayload))}, unhex("00000000 40110000 0a000001 0a000002"), udpPayload)
	payloads   = map[uint8][]byte{packet.ProtocolUDP: udpPayload, packet.ProtocolTCP: tcpPayload, packet.ProtocolIPv4: ipPayload}
)

func withTrailer(payload []byte, protocol uint8) []byte {
	plain := slices.Clone(payload)
	for padding := byte(1); (len(plain)+2)%16 != 0; padding++ {
		plain = append(plain, padding)
	}
	return append(plain, byte(len(plain)-len(payload)), protocol)
}

// suite seals what follows the header. The integrity check values that are never checked are made up.
type suite struct {
	name    string
	keySize int
	seal    func(plain []byte) []byte
}

func icv(size int) []byte { return bytes.Repeat([]byte{0xa5}, size) }

func sealCBC(block cipher.Block, icvSize int) func([]byte) []byte {
	return func(plain []byte) []byte {
		iv := key[:block.BlockSize()]
		cipher.NewCBCEncrypter(block, iv).CryptBlocks(plain, plain)
		return slices.Concat(iv, plain, icv(icvSize))
	}
}

func sealAEAD(aead cipher.AEAD, salt []byte, tagSize int) func([]byte) []byte {
	return func(plain []byte) []byte {
		return aead.Seal([]byte("an IV..."), append(salt[:4:4], "an IV..."...), plain, header)[:8+len(plain)+tagSize]
	}
}

func suites() []suite {
	aes128, aes256 := must(aes.NewCipher(key[:16])), must(aes.NewCipher(key[:32]))
	return []suite{
		{"AES-CBC [RFC3602]", 16, sealCBC(aes128, 12)},
		{"AES-CBC [RFC3602]", 32, sealCBC(aes256, 16)},
		{"aes-cbc", 32, sealCBC(aes256, 32)},
		{"TripleDES-CBC [RFC2451]", 24, sealCBC(must(des.NewTripleDESCipher(key[:24])), 12)},
		{"AES-GCM with 16 octet ICV [RFC4106]", 36, sealAEAD(must(cipher.NewGCM(aes256)), key[32:], 16)},
		{"AES-GCM with 12 octet ICV [RFC4106]", 20, sealAEAD(must(cipher.NewGCM(aes128)), key[16:], 12)},
		{"AES-GCM with 8 octet ICV [RFC4106]", 20, sealAEAD(must(cipher.NewGCM(aes128)), key[16:], 8)},
		{"AES-GCM [RFC4106]", 20, sealAEAD(must(cipher.NewGCM(aes128)), key[16:], 16)},
		{"ChaCha20 with Poly1305 [RFC7634]", 36, sealAEAD(must(chacha20poly1305.New(key[:32])), key[32:], 16)},
		{"AES-CTR [RFC3686]", 20, func(plain []byte) []byte {
			cipher.NewCTR(aes128, append(key[16:20:20], "an IV...\x00\x00\x00\x01"...)).XORKeyStream(plain, plain)
			return slices.Concat([]byte("an IV..."), plain, icv(12))
		}},
	}
}

func TestRightWrongAndNoKey(t *testing.T) {
	for _, s := range suites() {
		right, wrong := row(s.name, key[:s.keySize]), row(s.name, bytes.ToUpper(key[:s.keySize]))
		for protocol, payload := range payloads {
			data := slices.Concat(header, s.seal(withTrailer(payload, protocol)))
			for table, want := range map[string]trace.Reason{right: "", wrong + right: "", wrong: trace.ESPWrongKey, "": trace.ESPNoKey} {
				p, reason := open(opener(t, table), data, 0)
				if reason != want || want == "" && (p.Protocol != protocol || !bytes.Equal(p.Data, payload)) {
					t.Errorf("%s, protocol %d, with %q: %q, %q", s.name, protocol, table, reason, p.Data)
				}
			}
		}
	}
}

func TestNullEncryptionNeedsNoKey(t *testing.T) {
	for protocol, payload := range payloads {
		for name, data := range map[string][]byte{
			"HMAC-SHA-1-96":    slices.Concat(header, withTrailer(payload, protocol), icv(12)),
			"HMAC-SHA-512-256": slices.Concat(header, withTrailer(payload, protocol), icv(32)),
			"no integrity":     slices.Concat(header, withTrailer(payload, protocol)),
			"zero padding":     slices.Concat(header, payload, []byte{0, 0, 2, protocol}, icv(12)),
			"AES-GMAC":         slices.Concat(header, []byte("an IV..."), withTrailer(payload, protocol), icv(16)),
		} {
			// A wildcard row for other traffic does not stand in the way.
			for _, table := range []string{"", row("NULL", nil), row("AES-CBC", key[:16])} {
				if p, reason := open(opener(t, table), data, 0); reason != "" || !bytes.Equal(p.Data, payload) {
					t.Errorf("%s, protocol %d, with %q: %q, %q", name, protocol, table, reason, p.Data)
				}
			}
		}
	}
}

func TestAPayloadThatEndsLikeATrailer(t *testing.T) {
	o := opener(t, "")
	// With an integrity check value of 12 octets, the trailer would be these two bytes.
	for _, payload := range [][]byte{tcpPayload, append(slices.Clone(tcpPayload), 0, packet.ProtocolTCP, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9)} {
		if p, _ := open(o, slices.Concat(header, payload, []byte{0, packet.ProtocolTCP}), 0); !bytes.Equal(p.Data, payload) {
			t.Errorf("%q", p.Data)
		}
	}
}

func TestACutPacketGivesItsStartOrTheSnapLength(t *testing.T) {
	null := suite{"NULL", 0, func(plain []byte) []byte { return append(plain, icv(12)...) }}
	for _, s := range append(suites(), null) {
		for protocol, payload := range payloads {
			data := slices.Concat(header, s.seal(withTrailer(payload, protocol)))
			for missing := 1; missing <= len(data); missing++ {
				p, reason := open(opener(t, row(s.name, key[:s.keySize])), data, missing)
				read := reason == "" && p.Protocol == protocol && (bytes.HasPrefix(payload, p.Data) || protocol != packet.ProtocolTCP && bytes.HasPrefix(p.Data, payload))
				if mayRefuse := len(data)-missing < 72 || s.name[0] == 'C'; !read && (reason != trace.SnapLength || !mayRefuse) {
					t.Fatalf("%s, protocol %d, cut by %d: %q, %q", s.name, protocol, missing, reason, p.Data)
				}
			}
		}
	}
}

func TestCiphertextIsNotTakenForNullEncryption(t *testing.T) {
	o, random, data := opener(t, ""), rand.NewChaCha8([32]byte{}), make([]byte, 300)
	for i := range 100_000 {
		_, _ = random.Read(data)
		if _, reason := open(o, data[:100+i%200], i%2*20); reason != trace.ESPNoKey {
			t.Fatalf("%q for %x", reason, data)
		}
	}
}

func TestDepthLimit(t *testing.T) {
	p := &packet.Packet{Depth: packet.MaxDepth, Data: slices.Concat(header, withTrailer(udpPayload, packet.ProtocolUDP))}
	if reason := new(Opener).Open(p); reason != trace.OverLimit {
		t.Errorf("%q", reason)
	}
}

func TestWhichRowsMatch(t *testing.T) {
	data := slices.Concat(header, suites()[0].seal(withTrailer(udpPayload, packet.ProtocolUDP)))
	for selectors, matches := range map[string]bool{
		`"IPv4","10.0.0.1","10.0.0.2","0x00000100"`: true,
		`"IPv4","10.0.0.0/24","10.0.*.*","256"`:     true,
		`Any, *, *, 0X1**`:                          true,
		`"IPv4","10.0.0.2","10.0.0.1","0x100"`:      false,
		`"IPv4","*","*","100"`:                      false,
		`"IPv6","2001:db8::*","::/0","*"`:           false,
	} {
		for _, spelling := range []string{string(key[:16]), `\x30` + string(key[1:16]), fmt.Sprintf("0X%X", key[:16])} {
			table := "# a comment\r\n\r\n" + selectors + `,"AES-CBC [RFC3602]","` + spelling + `","HMAC-MD5-96 [RFC2403]","0x00"` + "\r\n"
			if _, reason := open(opener(t, table), data, 0); (reason == "") != matches || reason == trace.ESPWrongKey {
				t.Errorf("%s: %q", table, reason)
			}
		}
	}
	wild := parseAddress("2001:db8:*:*::1*")
	if !wild(netip.MustParseAddr("2001:db8:abcd:1::1f")) || wild(netip.MustParseAddr("2001:db8::2f")) {
		t.Error("wildcards in an IPv6 address")
	}
}

func TestTableErrorsNameTheCauseAndNoKey(t *testing.T) {
	const secret = "5ec2e75ec2e75ec2e75ec2e75ec2e700"
	good := `"IPv4","10.0.0.1","10.0.0.2","0x100","AES-CBC","0x` + secret + `","NULL","","32-bit","0"`
	for _, c := range []struct{ old, replacement, want string }{
		{good, "# nothing", "esp_sa: the esp_sa table has no rows"},
		{good, secret, "esp_sa:2: not a row"},
		{"IPv4", secret, "the protocol"},
		{"10.0.0.1", secret, "the source"},
		{"10.0.0.2", "10.0.0", "the destination"},
		{"0x100", "0x" + secret, "the SPI"},
		{"AES-CBC", "BLOWFISH-CBC [RFC2451]", "the encryption algorithm"},
		{"AES-CBC", "AES-GCM", "4 octets of the salt"},
		{"AES-CBC", "3DES", "has 16 octets"},
		{secret, secret + "zz", "not hexadecimal"},
		{`"0"`, secret, "the high bits"},
	} {
		err := new(Opener).AddTable("esp_sa", []byte("\n"+strings.Replace(good, c.old, c.replacement, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), secret[:8]) {
			t.Errorf("want %q, got %v", c.want, err)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, s := range suites() {
		f.Add(row(s.name, key[:s.keySize]))
	}
	f.Add(`"IPv6","2001:*::1*","::/0","0x1*","AES-CBC","\x00123456789abcdef","NULL","","64-bit","7"`)
	data := slices.Concat(header, withTrailer(udpPayload, packet.ProtocolUDP), icv(12))
	f.Fuzz(func(t *testing.T, table string) {
		var o Opener
		if err := o.AddTable("esp_sa", []byte(table)); err != nil {
			return
		}
		if p, reason := open(&o, data, 0); reason != "" || !bytes.Equal(p.Data, udpPayload) {
			t.Errorf("null encryption is not read: %q", reason)
		}
	})
}

func FuzzOpen(f *testing.F) {
	var table string
	for _, s := range suites() {
		table += row(s.name, key[:s.keySize])
		f.Add(slices.Concat(header, s.seal(withTrailer(tcpPayload[:40], packet.ProtocolTCP))), uint8(0))
	}
	for protocol, payload := range payloads {
		f.Add(slices.Concat(header, withTrailer(payload, protocol), icv(12)), protocol)
	}
	rows := opener(f, table).table
	f.Fuzz(func(t *testing.T, data []byte, missing uint8) {
		o, before := &Opener{table: rows}, bytes.Clone(data)
		for _, cut := range []int{min(int(missing), len(data)), 0, min(int(missing), len(data))} {
			p, reason := open(o, data, cut)
			if reason == "" && (len(p.Data) > len(data)-headerSize || p.Depth != 1) || !bytes.Equal(data, before) {
				t.Errorf("SPI %#x: %+v", binary.BigEndian.Uint32(data), p)
			}
		}
	})
}
