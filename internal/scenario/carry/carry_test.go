package carry_test

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/pion/srtp/v3"

	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
)

// frames reads a scenario back with gopacket, up to a frame that is cut. The packet of frame n is at n-1.
func frames(s *scenario.Scenario, carriers ...carry.Carrier) (packets []gopacket.Packet, rest []byte) {
	rest = s.Bytes(append(carriers, carry.Pcap)...)[24:]
	for len(rest) > 0 {
		kept, size := int(binary.LittleEndian.Uint32(rest[8:])), int(binary.LittleEndian.Uint32(rest[12:]))
		if len(rest) < 16+kept {
			break
		}
		p := gopacket.NewPacket(rest[16:16+kept], layers.LinkTypeEthernet, gopacket.Default)
		p.Metadata().CaptureInfo = gopacket.CaptureInfo{CaptureLength: kept, Length: size}
		packets, rest = append(packets, p), rest[16+kept:]
	}
	return packets, rest
}

func payload(s *scenario.Scenario, label string, carriers ...carry.Carrier) []byte {
	packets, _ := frames(s, carriers...)
	return packets[s.Get(label).Frame()-1].TransportLayer().LayerPayload()
}

func call() *scenario.Scenario {
	s := scenario.New()
	s.UE.Call().Turn(0)
	return s
}

const framesInCall = 10

func TestFrameCounts(t *testing.T) {
	for carrier, want := range map[*carry.Carrier]int{
		&carry.Ethernet: framesInCall, &carry.Twice: 2 * framesInCall, &carry.OnlySIP: 4, &carry.OnlyMedia: 6,
		&carry.ICMPQuotes: framesInCall + 9, &carry.SRTCPByCSK: framesInCall + 2,
	} {
		if packets, _ := frames(call(), *carrier); len(packets) != want {
			t.Errorf("%v: %d frames, want %d", carrier, len(packets), want)
		}
	}
}

func TestTwoHopsDifferInTheirTTL(t *testing.T) {
	packets, _ := frames(call(), carry.TwoHops)
	before, after := packets[0].NetworkLayer().(*layers.IPv4), packets[1].NetworkLayer().(*layers.IPv4)
	if err, sum := after.VerifyChecksum(); err != nil || !sum.Valid || after.TTL != before.TTL-1 || after.Id != before.Id {
		t.Errorf("%+v became %+v", before, after)
	}
}

func TestSnapping(t *testing.T) {
	s := call()
	s.Get("Floor Request").Snap(4)
	packets, _ := frames(s, carry.SnapLength(200))
	for label, want := range map[string]int{"INVITE": 200, "Floor Request": 62, "Floor Ack": 62} {
		info := packets[s.Get(label).Frame()-1].Metadata()
		if info.CaptureLength != want || (info.Length == want) != (label == "Floor Ack") {
			t.Errorf("%s: %d of %d octets, want %d", label, info.CaptureLength, info.Length, want)
		}
	}
}

func TestCutInFrame(t *testing.T) {
	if packets, rest := frames(call(), carry.CutInFrame(3)); len(packets) != 2 || len(rest) == 0 {
		t.Errorf("%d frames, then %d octets", len(packets), len(rest))
	}
}

func TestMissedFragmentLeavesAGap(t *testing.T) {
	s := call()
	s.Get("INVITE").MissFragment()
	packets, _ := frames(s)
	first, next := packets[0].NetworkLayer().(*layers.IPv4), packets[1].NetworkLayer().(*layers.IPv4)
	if next.Id != first.Id || int(next.FragOffset)*8 != 2*len(first.Payload) {
		t.Errorf("a fragment of %d octets is followed by one at %d", len(first.Payload), next.FragOffset*8)
	}
}

func TestMissedSegmentIsAcknowledged(t *testing.T) {
	s := call()
	missed := s.Get("ACK").Miss()
	packets, _ := frames(s, carry.TCP)
	last := s.Get("200 INVITE").Frame() - 1
	before, after := packets[last].TransportLayer().(*layers.TCP), packets[last+2].TransportLayer().(*layers.TCP)
	if len(missed.Frames()) != 0 || int(after.Ack-before.Ack) != len(missed.Bytes()) {
		t.Errorf("frames %v; %d octets acknowledged, want %d", missed.Frames(), after.Ack-before.Ack, len(missed.Bytes()))
	}
}

func TestIPv6LeavesNoIPv4Behind(t *testing.T) {
	message := string(payload(scenario.Flow("mcptt/6.1.1.5"), "REFER", carry.IPv6))
	head, body, _ := strings.Cut(message, "\r\n\r\n")
	if strings.Contains(message, "10.0.0.7") || !strings.Contains(head, "[2001:db8::a00:7]:5062") ||
		!strings.Contains(body, "IN%20IP6%202001%3Adb8%3A%3Aa00%3A7") || !strings.HasSuffix(head, fmt.Sprint("Length: ", len(body))) {
		t.Error(message)
	}
}

// From the master key down, the expected octets are those of libsrtp 2.5.0.
func TestSRTCPByCSK(t *testing.T) {
	s := scenario.New()
	s.UE.Call().UE.Ack().SetSSRC(0x11223344)
	const want = "8acc00041122334451ac5f97ee447197b7378820f0b2099c6deb99892ea5f3f7c61590e88000000120000001"
	if got := hex.EncodeToString(payload(s, "Floor Ack", carry.SRTCPByCSK)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSRTCPOpensWithItsKeys(t *testing.T) {
	s := call()
	_, keys := s.Protected(carry.SRTCP)
	sealed := payload(s, "Floor Request", carry.SRTCP)
	c, err := srtp.CreateContext(keys.SRTCPKey, keys.SRTCPSalt, srtp.ProtectionProfileAeadAes128Gcm, srtp.MasterKeyIndicator(sealed[len(sealed)-4:]))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := c.DecryptRTCP(nil, sealed, nil); err != nil || !bytes.Equal(got, s.Get("Floor Request").Bytes()) {
		t.Errorf("got % x, %v", got, err)
	}
}

func TestEncryptedXMLOpensAndIsSigned(t *testing.T) {
	s := call()
	_, keys := s.Protected(carry.EncryptedXML)
	invite := payload(s, "INVITE", carry.EncryptedXML)
	find := func(pattern string) []byte { return regexp.MustCompile(pattern).FindSubmatch(invite)[1] }

	sealed, _ := base64.StdEncoding.AppendDecode(nil, find(`<CipherValue>(.*?)<`))
	block, _ := aes.NewCipher(keys.CSK)
	gcm, _ := cipher.NewGCM(block)
	got, err := gcm.Open(nil, sealed[:12], sealed[12:], nil)
	if want := "<mcpttURI>" + scenario.GroupID + "</mcpttURI>"; string(got) != want || bytes.Contains(invite, []byte(scenario.GroupID)) {
		t.Errorf("got %q, %v from %s", got, err, invite)
	}

	digest := sha256.Sum256(find(`(?s)(<\?xml.*</mcpttinfo>)`))
	if got, want := string(find(`<DigestValue>(.*?)<`)), base64.StdEncoding.EncodeToString(digest[:]); got != want {
		t.Errorf("digest %s, want %s", got, want)
	}
}
