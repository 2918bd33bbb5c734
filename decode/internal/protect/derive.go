package protect

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
)

// The crypto session IDs that TS 33.180 gives to control messages under a CSK.
const (
	mcpttSession   = 6
	mcvideoSession = 8
)

// deriveMaster follows RFC 3830 4.1.3, with the HMAC-SHA-256 function of RFC 6043.
func deriveMaster(csk []byte, info keyInfo, session byte) MasterKey {
	const keyConstant, saltConstant = 0x2AD01C64, 0x39A2C14B
	mac := hmac.New(sha256.New, csk)
	prf := func(constant uint32) []byte {
		label := append(binary.BigEndian.AppendUint32(nil, constant), session)
		label = append(binary.BigEndian.AppendUint32(label, info.id), info.rand...)
		mac.Reset()
		mac.Write(label)
		first := mac.Sum(nil)
		mac.Reset()
		mac.Write(first)
		mac.Write(label)
		return mac.Sum(nil)
	}
	return MasterKey{Key: prf(keyConstant)[:16], Salt: prf(saltConstant)[:12]}
}
