package protect

import (
	"encoding/base64"
	"fmt"
	"testing"
)

// mikey returns a message in the usual order: header, time, RAND, SAKKE.
func mikey(info keyInfo) []byte {
	return unhex(fmt.Sprintf("01 1a 05 01 %08x 00 01  0b 00 ee5b000000000000  1a %02x %x  00 01 02 0002 abcd", info.id, len(info.rand), info.rand))
}

const rand = "00 10 101112131415161718191a1b1c1d1e1f"

var mikeyForms = map[string][]byte{
	"usual":       mikey(cskInfo),
	"base64":      []byte(base64.StdEncoding.EncodeToString(mikey(cskInfo))),
	"as in SDP":   []byte("mikey " + base64.StdEncoding.EncodeToString(mikey(cskInfo)) + "\r\n"),
	"SRTP map":    unhex("01 1a 0b 01 20000001 01 00" + "00 11223344 00000000" + rand),
	"generic map": unhex("01 1a 0b 01 20000001 01 02" + "06 00 81 00 0001 ff 04 20000001" + rand),
	"RAND last": unhex("01 1a 05 01 20000001 00 01" +
		"0e 03 ee5b0000" + // a 32-bit time
		"06 01 01 0001 61" + // an ID with a role
		"0a 01 0001 62" + // an ID
		"15 00 00 0003 000106" + // a policy
		"1a 07 0000" + // an extension
		"0b 01 02 0002 abcd" + // SAKKE
		rand),
}

func TestMIKEYForms(t *testing.T) {
	for name, data := range mikeyForms {
		if got, ok := parseMIKEY(data); !ok || got != cskInfo {
			t.Errorf("%s: %x, %t", name, got, ok)
		}
	}
}

func TestWhatIsNoMIKEY(t *testing.T) {
	whole := mikeyForms["RAND last"]
	cases := [][]byte{
		[]byte("<xml/>"),
		unhex("02 1a 0b 01 20000001 00 01" + rand),           // version 2
		unhex("01 1a 0b 01 20000001 00 09" + rand),           // an unknown map
		unhex("01 1a 63 01 20000001 00 01 0b 000000" + rand), // an unknown payload
		mikeyForms["generic map"][:14],
	}
	for n := range whole {
		cases = append(cases, whole[:n])
	}
	for _, data := range cases {
		if got, ok := parseMIKEY(data); ok {
			t.Errorf("%x gives %x", data, got)
		}
	}
}

func FuzzMIKEY(f *testing.F) {
	for _, data := range mikeyForms {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		info, ok := parseMIKEY(data)
		if again, _ := parseMIKEY(mikey(info)); again != info || !ok && info != (keyInfo{}) {
			t.Fatalf("%x, %t", info, ok)
		}
	})
}
