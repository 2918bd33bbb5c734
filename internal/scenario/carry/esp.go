package carry

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/hmac"
	"crypto/sha1"
	"fmt"
	"net/netip"
	"slices"
)

// ESP in transport mode around SIP, as IMS access security has it. All but ESPGCM use HMAC-SHA-1-96.
var (
	// ESPNull needs no key, and gets none in [Keys].
	ESPNull = overESP("ESPNull", espSuite{})
	ESPGCM  = overESP("ESPGCM", espSuite{name: "AES-GCM with 16 octet ICV [RFC4106]", keySize: 20, gcm: true})
	ESPCBC  = overESP("ESPCBC", espSuite{name: "AES-CBC [RFC3602]", keySize: 16, cbc: aes.NewCipher})
	ESP3DES = overESP("ESP3DES", espSuite{name: "TripleDES-CBC [RFC2451]", keySize: 24, cbc: des.NewTripleDESCipher})
	// ESPInUDP puts the ESP of one of these on UDP port 4500.
	ESPInUDP = flagged("ESPInUDP", espInUDP)
)

// espSuite is a cipher under its name in Wireshark. The zero value is null encryption.
type espSuite struct {
	name    string
	keySize int
	gcm     bool
	cbc     func(key []byte) (cipher.Block, error)
}

func overESP(name string, suite espSuite) Carrier {
	return Carrier{name, func(st *stack) { st.esp = &suite }}
}

func (st *stack) protectIP(keys *Keys) layer {
	associations := map[[2]netip.Addr]*association{}
	return func(p packet, emit func(packet)) {
		if st.esp == nil || p.Kind != SIP {
			emit(p)
			return
		}
		from, to := p.From.Addr(), p.To.Addr()
		sa := associations[[2]netip.Addr{from, to}]
		if sa == nil {
			sa = newAssociation(*st.esp, from, to)
			associations[[2]netip.Addr{from, to}] = sa
			keys.ESPSA += sa.row(from, to)
		}
		p.proto, p.Payload = protoESP, sa.seal(p.proto, p.Payload)
		if st.has(espInUDP) {
			p.proto, p.Payload = protoUDP, udp(netip.AddrPortFrom(from, 4500), netip.AddrPortFrom(to, 4500), p.Payload)
		}
		emit(p)
	}
}

// association is a security association.
type association struct {
	espSuite
	spi, seq     uint32
	key, authKey []byte
}

func newAssociation(suite espSuite, from, to netip.Addr) *association {
	secret := madeUp(fmt.Sprint("esp", from, to), 24+suite.keySize)
	return &association{espSuite: suite, spi: be.Uint32(secret) | 0x100, authKey: secret[4:24], key: secret[24:]}
}

// row returns the association's line of an esp_sa table.
func (sa *association) row(from, to netip.Addr) string {
	if sa.name == "" {
		return ""
	}
	family, auth := "IPv4", fmt.Sprintf(`"HMAC-SHA-1-96 [RFC2404]","0x%x"`, sa.authKey)
	if from.Is6() {
		family = "IPv6"
	}
	if sa.gcm {
		auth = `"NULL",""`
	}
	return fmt.Sprintf(`"%s","%s","%s","0x%08x","%s","0x%x",%s`+"\n", family, from, to, sa.spi, sa.name, sa.key, auth)
}

func (sa *association) seal(proto byte, payload []byte) []byte {
	sa.seq++
	header := be.AppendUint32(be.AppendUint32(nil, sa.spi), sa.seq)
	if sa.gcm {
		iv := madeUp(string(header), 8)
		sealed := must(newGCM(sa.key[:16])).Seal(nil, slices.Concat(sa.key[16:], iv), withTrailer(payload, proto, 4), header)
		return slices.Concat(header, iv, sealed)
	}
	body := withTrailer(payload, proto, 4)
	if sa.cbc != nil {
		block := must(sa.cbc(sa.key))
		iv, text := madeUp(string(header), block.BlockSize()), withTrailer(payload, proto, block.BlockSize())
		cipher.NewCBCEncrypter(block, iv).CryptBlocks(text, text)
		body = slices.Concat(iv, text)
	}
	esp := slices.Concat(header, body)
	icv := hmac.New(sha1.New, sa.authKey)
	icv.Write(esp)
	return append(esp, icv.Sum(nil)[:12]...)
}

// withTrailer adds the padding, its length and the next header (RFC 4303 2.4).
func withTrailer(payload []byte, proto byte, align int) []byte {
	b := slices.Clone(payload)
	var padding byte
	for (len(b)+2)%align != 0 {
		padding++
		b = append(b, padding)
	}
	return append(b, padding, proto)
}
