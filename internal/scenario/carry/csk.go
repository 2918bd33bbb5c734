package carry

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"regexp"
	"slices"

	"github.com/pion/srtp/v3"
)

// Protection between client and server (TS 33.180). With the last two, a scenario begins with a PUBLISH of [MIKEY].
var (
	// SRTCP protects control messages with the master key and salt of [Keys].
	SRTCP = flagged("SRTCP", srtcpByKey)
	// SRTCPByCSK protects them with keys derived from the client-server key.
	SRTCPByCSK = flagged("SRTCPByCSK", srtcpByCSK)
	// EncryptedXML encrypts the wrapped elements of info bodies and the URIs of list entries with that key.
	EncryptedXML = flagged("EncryptedXML", encryptedXML)
)

// cskID is the key ID; its first four bits say that it is a CSK's.
var cskID = []byte{0x20, 0, 0, 1}

func csk() []byte { return counting(0x00) }

func mikeyRAND() []byte { return counting(0x10) }

func counting(from byte) []byte {
	b := make([]byte, 16)
	for i := range b {
		b[i] = from + byte(i)
	}
	return b
}

func keyName() string { return base64.StdEncoding.EncodeToString(cskID) }

// MIKEY returns the MIKEY-SAKKE message that a UE must have sent for these carriers, or nil.
// Its key ID and RAND are real; the wrapped key and the signature are filler.
func MIKEY(carriers ...Carrier) []byte {
	if !newStack(carriers).has(srtcpByCSK | encryptedXML) {
		return nil
	}
	const payloadSign, payloadTime, payloadRAND, payloadSAKKE = 4, 5, 11, 26
	const ntpEpoch = 2208988800
	return slices.Concat(
		[]byte{1, 26, payloadTime, 1}, cskID, []byte{0, 1}, // version, SAKKE, HMAC-SHA-256; no crypto sessions
		be.AppendUint64([]byte{payloadRAND, 0}, uint64(Start.Unix()+ntpEpoch)<<32),
		[]byte{payloadSAKKE}, vector(1, mikeyRAND()),
		[]byte{payloadSign, 1, 2}, vector(2, madeUp("sakke", 273)),
		be.AppendUint16(nil, 2<<12|129), madeUp("eccsi", 129),
	)
}

// masterKey derives the SRTCP master key and salt of a crypto session from the CSK (RFC 3830 4.1).
func masterKey(csID byte) (key, salt []byte) {
	derive := func(constant uint32) []byte {
		label := slices.Concat(be.AppendUint32(nil, constant), []byte{csID}, cskID, mikeyRAND())
		return mac(csk(), mac(csk(), label), label)
	}
	return derive(0x2AD01C64)[:16], derive(0x39A2C14B)[:12]
}

func (st *stack) protectControl(keys *Keys) layer {
	const csMCPTT, csMCVideo = 6, 8
	contexts := map[byte]*srtp.Context{}
	return func(p packet, emit func(packet)) {
		if p.Kind != Control || !st.has(srtcpByKey|srtcpByCSK) || len(p.Payload) < 12 {
			emit(p)
			return
		}
		csID := byte(csMCPTT)
		if st.has(srtcpByCSK) && bytes.HasPrefix(p.Payload[8:], []byte("MCV")) {
			csID = csMCVideo
		}
		if contexts[csID] == nil {
			key, salt := masterKey(csID)
			if st.has(srtcpByCSK) {
				keys.CSK = csk()
			} else {
				key, salt = madeUp("srtcp key", 16), madeUp("srtcp salt", 12)
				keys.SRTCPKey, keys.SRTCPSalt = key, salt
			}
			contexts[csID] = must(srtp.CreateContext(key, salt, srtp.ProtectionProfileAeadAes128Gcm, srtp.MasterKeyIndicator(cskID)))
		}
		p.Payload = must(contexts[csID].EncryptRTCP(nil, p.Payload, nil))
		emit(p)
	}
}

var (
	wrappedValue = regexp.MustCompile(`type="Normal">(<\w+>[^<]*</\w+>)`)
	entryURI     = regexp.MustCompile(`<entry uri="([^"]*)"`)
)

const encryptedData = `type="Encrypted">` +
	`<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#" Type="http://www.w3.org/2001/04/xmlenc#Content">` +
	`<EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes128-gcm"/>` +
	`<KeyInfo xmlns="` + xmldsig + `"><KeyName>%s</KeyName></KeyInfo>` +
	`<CipherData><CipherValue>%s</CipherValue></CipherData></EncryptedData>`

// encryptXML encrypts what a body may hide.
func encryptXML(body string) string {
	encode := base64.StdEncoding.EncodeToString
	seal := func(text string) (iv, sealed []byte) {
		iv = madeUp(body+text, 12) // a retransmission must be the same bytes
		return iv, must(newGCM(csk())).Seal(nil, iv, []byte(text), nil)
	}
	elements := replace(wrappedValue, body, func(groups []string) string {
		iv, sealed := seal(groups[1])
		return fmt.Sprintf(encryptedData, keyName(), encode(append(iv, sealed...)))
	})
	return replace(entryURI, elements, func(groups []string) string {
		iv, sealed := seal(html.UnescapeString(groups[1]))
		return fmt.Sprintf(`<entry uri="sip:%s;iv=%s;key-id=%s;alg=128-aes-gcm@mc1-encryption.3gppnetwork.org"`,
			encode(sealed), encode(iv), keyName())
	})
}
