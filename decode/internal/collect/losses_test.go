package collect

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
	"mccheck/internal/scenario/carry"
)

const (
	options      = "OPTIONS sip:a@b SIP/2.0\r\nVia: SIP/2.0/UDP h\r\nCall-ID: 1\r\nc: x/y\r\nContent-Length: 30\r\n\r\n012345678901234567890123456789"
	floorRequest = "\x80\xcc\x00\x07SSRCMCPT" + "\x06\x12sip:someone@a.test"
	dnsQuery     = "\x80\x60\x01\x00\x00\x01\x00\x00\x00\x00\x00\x00\x07example\x03org\x00\x00\x01\x00\x01"
	httpRequest  = "GET / HTTP/1.1\r\nHost: example.org\r\n\r\n"
)

func rtp(seq int) string {
	return string(binary.BigEndian.AppendUint16([]byte{0x80, 96}, uint16(seq))) + "timeSSRC" + strings.Repeat("v", 33)
}

// sent returns a datagram from 10.0.0.7 to a port of 10.0.0.1. The carriers put the kind carry.SIP into TCP, TLS and ESP.
func sent(kind carry.Kind, port uint16, payload string) carry.Datagram {
	return carry.Datagram{
		From: netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, 0, 0, 7}), 40000), To: netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, 0, 0, 1}), port),
		Uplink: true, Kind: kind, Payload: []byte(payload),
	}
}

func protected(datagrams []carry.Datagram, carriers ...carry.Carrier) ([]byte, carry.Keys) {
	var file bytes.Buffer
	keys, err := carry.Write(&file, func(emit func(carry.Datagram)) {
		for i, d := range datagrams {
			d.At += time.Duration(i) * 20 * time.Millisecond
			emit(d)
		}
	}, carriers...)
	if err != nil {
		panic(err)
	}
	return file.Bytes(), keys
}

func capture(datagrams []carry.Datagram, carriers ...carry.Carrier) []byte {
	file, _ := protected(datagrams, carriers...)
	return file
}

func TestWhatIsLostAndWhose(t *testing.T) {
	type (
		flow = []carry.Datagram
		over = []carry.Carrier
	)
	with := func(d carry.Datagram, damage carry.Damage) carry.Datagram { d.Damage = damage; return d }
	snapped := func(d carry.Datagram, by int) carry.Datagram { return with(d, carry.Damage{Snapped: by}) }
	missed := func(d carry.Datagram) carry.Datagram { return with(d, carry.Damage{Missed: true}) }
	sip, web := sent(carry.SIP, 7060, options), sent(carry.SIP, 8080, httpRequest)
	for _, test := range []struct {
		name     string
		flow     flow
		carriers over
		messages int
		want     string
	}{
		{"a snapped message", flow{snapped(sip, 9)}, nil, 1, "snap-length tail"},
		{"a snapped method", flow{snapped(sip, len(options)-3)}, nil, 0, "snap-length 10.0.0.7"},
		{"a snapped control message", flow{snapped(sent(carry.Control, 5000, floorRequest), 4)}, nil, 1, "snap-length tail"},
		{"snapped RTP", flow{snapped(sent(carry.RTP, 5002, rtp(1)), 30)}, nil, 0, "snap-length harmless"},
		{"snapped DNS", flow{snapped(sent(carry.Other, 53, dnsQuery), len(dnsQuery))}, nil, 0, "snap-length harmless"},
		{"a snapped GTP-U header", flow{sip}, over{carry.GTPU, carry.SnapLength(46)}, 0, "snap-length anyone"},
		{"a snapped header of ESP in UDP", flow{sip}, over{carry.ESPNull, carry.ESPInUDP, carry.SnapLength(46)}, 0, "snap-length 10.0.0.7"},
		{"a snapped body over TCP", flow{snapped(sip, 9), sip}, over{carry.TCP}, 2, "snap-length tail"},
		{"a missing fragment", flow{with(sip, carry.Damage{FragmentMissed: true})}, nil, 1, "fragment-missing tail"},
		{"a missing fragment of DNS", flow{with(sent(carry.Other, 53, dnsQuery), carry.Damage{FragmentMissed: true})}, nil, 0, "fragment-missing harmless"},
		{"a cut file", flow{sip, sip}, over{carry.CutInFrame(2)}, 1, "file-cut anyone"},
		{"a quote in ICMP", flow{sip}, over{carry.ICMPQuotes}, 1, ""},

		{"a hole in SIP", flow{sip, missed(sip), sip}, over{carry.TCP}, 2, "tcp-hole 10.0.0.7"},
		{"only a hole, at a port that UDP shows to be SIP", flow{missed(sip), sent(carry.Other, 7060, options)}, over{carry.TCP}, 1, "tcp-hole 10.0.0.7"},
		{"a hole in HTTP", flow{web, missed(web), web}, over{carry.TCP}, 0, "tcp-hole harmless"},
		{"the middle of SIP", flow{sent(carry.SIP, 7060, options[50:]), sip}, over{carry.TCPNoHandshake}, 1, "tcp-mid-stream 10.0.0.7"},
		{"the middle of something else", flow{sent(carry.SIP, 3868, "\x01\x02\n\x03")}, over{carry.TCPNoHandshake}, 0, ""},
		{"HTTP at SIP's port", flow{sent(carry.SIP, 5060, httpRequest)}, over{carry.TCP}, 0, ""},
		{"SIP through a proxy", flow{sent(carry.SIP, 7060, "CONNECT a:5060 HTTP/1.1\r\n\r\n"), sip}, over{carry.TCP}, 1, ""},
		{"WebSocket", flow{sent(carry.SIP, 80, "GET / HTTP/1.1\r\nSec-WebSocket-Protocol: sip\r\n\r\n")}, over{carry.TCP}, 0, "not-sip 10.0.0.7"},

		{"TLS", flow{sip}, over{carry.TLS12}, 0, "tls-no-key 10.0.0.7"},
		{"a hole in TLS that may be anything", flow{web, missed(web), web}, over{carry.TLS12}, 0, "tcp-hole harmless, tls-no-key 10.0.0.7"},
		{"a hole in SIP over TLS", flow{missed(sip), sip}, over{carry.TLS12, carry.EmbeddedSecrets}, 1, "tcp-hole 10.0.0.7"},
		{"HTTPS", flow{sent(carry.SIP, 443, httpRequest)}, over{carry.TLS13}, 0, "tls-no-key harmless"},
		{"HTTPS with its key", flow{web}, over{carry.TLS13, carry.EmbeddedSecrets}, 0, ""},
		{"SIP at HTTPS's port", flow{sent(carry.SIP, 443, options)}, over{carry.TLS13, carry.EmbeddedSecrets}, 1, ""},
		{"ESP", flow{sip}, over{carry.ESPGCM, carry.ESPInUDP}, 0, "esp-no-key 10.0.0.7"},

		{"keep-alives", flow{sip, sent(carry.Other, 7060, "\r\n\r\n")}, nil, 1, ""},
		{"other bytes between SIP ports", flow{sip, sent(carry.Other, 7060, httpRequest)}, nil, 1, "not-sip 10.0.0.7"},
		{"SIP in HEP", flow{sent(carry.Other, 9060, "HEP3\x00\x99"+options)}, nil, 0, "not-sip 10.0.0.7"},
		{"SIP in syslog", flow{sent(carry.Other, 514, "<14>sent "+options)}, nil, 0, "not-sip harmless"},
		{"a control message in TURN", flow{sent(carry.Other, 3478, "\x40\x01\x00\x20"+floorRequest)}, nil, 0, "unknown-link-type 10.0.0.7"},
		{"too many tunnels", flow{sip}, slices.Repeat(over{carry.IPInIP}, packet.MaxDepth), 0, "over-limit anyone"},
	} {
		c := read(t, carry.Keys{}, capture(test.flow, test.carriers...))
		if got := lossesOf(c); got != test.want || len(c.SIP)+len(c.RTCP) != test.messages {
			t.Errorf("%s: %d messages and %q, want %d and %q", test.name, len(c.SIP)+len(c.RTCP), got, test.messages, test.want)
		}
	}
}

func TestWrongKeys(t *testing.T) {
	for _, carrier := range []carry.Carrier{carry.ESPGCM, carry.ESPCBC, carry.ESP3DES, carry.TLS12, carry.TLS13ChaCha} {
		file, keys := protected([]carry.Datagram{sent(carry.SIP, 5061, options)}, carrier)
		want := trace.TLSWrongKey
		if keys.ESPSA != "" {
			at := strings.Index(keys.ESPSA, `]","0x`) + 6
			keys.ESPSA, want = keys.ESPSA[:at]+"00000000"+keys.ESPSA[at+8:], trace.ESPWrongKey
		}
		for line := range strings.Lines(keys.TLSKeyLog) {
			keys.TLSKeyLog = strings.Replace(keys.TLSKeyLog, line[len(line)-9:], "00000000\n", 1)
		}
		c := read(t, keys, file)
		if len(c.SIP) > 0 || len(c.Losses) == 0 || slices.ContainsFunc(c.Losses, func(l Loss) bool { return l.Reason != want }) {
			t.Errorf("%v: %s", carrier, lossesOf(c))
		}
	}
}

func TestATableOfOtherAssociationsIsNamed(t *testing.T) {
	file := capture([]carry.Datagram{sent(carry.SIP, 5060, options)}, carry.ESPCBC)
	c := read(t, carry.Keys{ESPSA: `"IPv4","*","*","1","AES-CBC","0123456789abcdef","NULL",""`}, file)
	if lossesOf(c) != "esp-no-key 10.0.0.7" || !strings.HasPrefix(c.Losses[0].Detail, "the table has no key for SPI 0x") {
		t.Errorf("%+v", c.Losses)
	}
}

func TestUnknownLinkTypes(t *testing.T) {
	const can, user0 = 227, 147
	for linkType, want := range map[byte]string{can: "unknown-link-type harmless", user0: "unknown-link-type anyone"} {
		file := capture([]carry.Datagram{sent(carry.SIP, 5060, options)}, carry.Pcap)
		file[20] = linkType
		if c := read(t, carry.Keys{}, file); lossesOf(c) != want || c.Losses[0].Detail != fmt.Sprint("link type ", linkType) {
			t.Errorf("%d: %+v", linkType, c.Losses)
		}
	}
}

func TestDropsThatTheFileAdmits(t *testing.T) {
	file := capture([]carry.Datagram{sent(carry.SIP, 5060, options), sent(carry.SIP, 5060, options)})
	// An interface statistics block: type, length, interface, time, isb_ifdrop of 3, length.
	for _, word := range []uint32{5, 36, 0, 0, 0, 8<<16 | 5, 3, 0, 36} {
		file = binary.LittleEndian.AppendUint32(file, word)
	}
	c := read(t, carry.Keys{}, file)
	if lossesOf(c) != "capture-drops anyone" || c.Losses[0].Count != 3 || !c.Losses[0].Start.Equal(c.Start) || !c.Losses[0].End.Equal(c.End) {
		t.Errorf("%+v", c.Losses)
	}
}

func TestRTPAtThePortOfESP(t *testing.T) {
	var media []carry.Datagram
	for seq := range 10 {
		media = append(media, sent(carry.RTP, 4500, rtp(seq)))
	}
	if c := read(t, carry.Keys{}, capture(media)); len(c.RTP) != 1 || c.RTP[0].Packets != 9 || len(c.Losses) != 1 || c.Losses[0].Count != 1 {
		t.Errorf("only the first packet may pass for ESP: %+v, %+v", c.RTP, c.Losses)
	}
}

func TestLikeLossesAreFoldedAndAllAreCounted(t *testing.T) {
	var ls losses
	const sources = maxLosses + 100
	for i := range 2 * sources {
		src := netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, byte(i >> 17), byte(i >> 9), byte(i >> 1)}), 1)
		ls.add(loss{kind: kind{reason: trace.ESPNoKey, src: src}, at: packet.Stamp{Frame: trace.Frame{Number: i + 1}}})
	}
	out, count := ls.close(0, 0, func(_, _ netip.Addr) bool { return false }), 0
	for _, l := range out {
		count += l.Count
	}
	if last := out[len(out)-1]; count != 2*sources || len(out) != maxLosses+1 || out[0].Count != 2 || last.Src.IsValid() || len(last.Frames) != keptFrames {
		t.Errorf("%d frames in %d losses, the last %+v", count, len(out), last)
	}
}

func TestUnfinishedMessagesTakeBoundedMemory(t *testing.T) {
	c, _ := newCollector(Keys{}, newRelay(ignore))
	defer c.relay.close()
	start := []byte("MESSAGE sip:a@b SIP/2.0\r\nl: 4000000\r\n\r\n" + strings.Repeat("x", 3<<20))
	for range 2 * maxBuffered / len(start) {
		if c.newConnection(netip.AddrPort{}, netip.AddrPort{}, true).streams[0].Data(start, packet.Stamp{}); c.buffered > maxBuffered {
			t.Fatalf("%d bytes are held", c.buffered)
		}
	}
	if got := lossesOf(c.finish()); got != "over-limit tail" {
		t.Error(got)
	}
}
