package tls

import (
	"bytes"
	gotls "crypto/tls"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	whole    = "abc ABC"
	noKey    = "[tls-no-key] [tls-no-key]"
	wrongKey = "[tls-wrong-key] [tls-wrong-key]"
)

// eachSuite covers TLS 1.3 with the suite that the standard library picks; the scenario builder has the others.
func eachSuite(t *testing.T, test func(t *testing.T, l *lab, is13 bool)) {
	for _, suite := range []uint16{
		gotls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, gotls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384,
		gotls.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256, gotls.TLS_AES_128_GCM_SHA256,
	} {
		version := uint16(version12)
		if suite == gotls.TLS_AES_128_GCM_SHA256 {
			version = version13
		}
		t.Run(gotls.CipherSuiteName(suite), func(t *testing.T) { test(t, newLab(t, version, suite), version == version13) })
	}
}

func expect(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func TestKeys(t *testing.T) {
	eachSuite(t, func(t *testing.T, l *lab, _ bool) {
		flights, _ := l.talk(t)
		keyLog := l.keyLog.String()
		replace := func(pattern, with string) *Keys {
			return logged(regexp.MustCompile(pattern).ReplaceAllString(keyLog, with))
		}
		expect(t, "the right key", play(logged(keyLog), flights), whole)
		expect(t, "no handshake secrets", play(replace(".*HANDSHAKE.*", ""), flights), whole)
		expect(t, "no key", play(&Keys{}, flights), noKey)
		expect(t, "another connection's", play(replace(" .{8}(.{56}) ", " 00000000$1 "), flights), noKey)
		expect(t, "a wrong key", play(replace(".{8}\n", "00000000\n"), flights), wrongKey)
		late := &Keys{}
		expect(t, "secrets at the end of the file", play(late, flights, func() { late.AddEmbedded([]byte(keyLog)) }), whole)
		if late.held != 0 {
			t.Errorf("%d bytes are still counted", late.held)
		}
	})
}

func TestAnySegmentSize(t *testing.T) {
	eachSuite(t, func(t *testing.T, l *lab, _ bool) {
		flights, _ := l.talk(t)
		for size := 1; size < 40; size++ {
			var segments []flight
			for _, f := range flights {
				for data := range slices.Chunk(f.data, size) {
					segments = append(segments, flight{side: f.side, data: data})
				}
			}
			expect(t, fmt.Sprint("segments of ", size), play(logged(l.keyLog.String()), segments), whole)
		}
		slices.SortStableFunc(flights, func(a, b flight) int { return b.side - a.side })
		expect(t, "one direction after the other", play(logged(l.keyLog.String()), flights), whole)
	})
}

func TestLosses(t *testing.T) {
	eachSuite(t, func(t *testing.T, l *lab, is13 bool) {
		flights, _ := l.talk(t)
		lose := func(i, from, to int) string {
			f := flights[i]
			to = min(to, len(f.data))
			rest := []flight{{side: f.side, data: f.data[:from]}, {side: f.side, hole: to - from}, {side: f.side, data: f.data[to:]}}
			return play(logged(l.keyLog.String()), slices.Concat(flights[:i], rest, flights[i+1:]))
		}
		const all = 1 << 20
		a, b := len(flights)-6, len(flights)-4
		expect(t, "a record", lose(b, 0, all), "a[tcp-hole]c ABC")
		expect(t, "the first record", lose(a, 0, all), "[tcp-hole]bc ABC")
		expect(t, "a record's header", lose(b, 0, 7), "a[tcp-hole]c ABC")
		expect(t, "a record's middle", lose(b, 7, 9), "a[tcp-hole]c ABC")
		expect(t, "the end of the ClientHello", lose(0, 60, all), whole)
		expect(t, "the server's certificate", lose(1, 250, 260), whole)

		// A segment after a hole ends with a byte that could begin a record.
		chance := slices.Concat(flights[:b], []flight{{hole: 9}, {data: []byte{1, applicationData}}}, flights[b+1:])
		expect(t, "a false start", play(logged(l.keyLog.String()), chance), "a[tcp-hole]c ABC")

		want := noKey // TLS 1.2 derives its keys from the hellos
		if is13 {
			want = "bc BC"
		}
		expect(t, "a late start", play(logged(l.keyLog.String()), flights[b:]), want)
	})
}

func TestResumption(t *testing.T) {
	eachSuite(t, func(t *testing.T, l *lab, is13 bool) {
		first, _ := l.talk(t)
		keyLog := l.keyLog.String()
		second, resumed := l.talk(t)
		if is13 {
			keyLog = l.keyLog.String() // it has new secrets, where TLS 1.2 keeps the master secret
		}
		keys := logged(keyLog)
		expect(t, "both", fmt.Sprint(play(keys, first), play(keys, second), resumed), fmt.Sprint(whole, whole, true))
	})
}

func TestHelloRetryRequest(t *testing.T) {
	l := newLab(t, version13, 0)
	l.client.CurvePreferences = []gotls.CurveID{gotls.X25519, gotls.CurveP256}
	flights, _ := l.talk(t)
	if !bytes.Contains(flights[1].data, []byte(retryPrefix)) {
		t.Fatal("the server did not ask for another hello")
	}
	expect(t, "after a retry", play(logged(l.keyLog.String()), flights), whole)
}

func TestOtherSuitesAreNamed(t *testing.T) {
	l := newLab(t, version12, gotls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA)
	flights, _ := l.talk(t)
	expect(t, "CBC", play(logged(l.keyLog.String()), flights), "[tls-unsupported] [tls-unsupported]")
}

func TestHTTPIsToldByALPN(t *testing.T) {
	for protocols, want := range map[string]bool{"h2 http/1.1": true, "http/1.1 sip/2": false, "": false} {
		l := newLab(t, version13, 0)
		l.client.NextProtos = strings.Fields(protocols)
		flights, _ := l.talk(t)
		s := NewSession(&Keys{}, &recorder{}, &recorder{}, false)
		if s.Stream(client).Data(flights[0].data, s.directions[0].at); s.IsWeb() != want {
			t.Errorf("%q: want %t", protocols, want)
		}
	}
}

// seal13 returns a client's TLS 1.3 record, with padding.
func seal13(e *epoch, seq uint64, kind byte, text string) flight {
	plain := append([]byte(text), kind, 0, 0, 0)
	header := binary.BigEndian.AppendUint16([]byte{applicationData, 3, 3}, uint16(len(plain)+16))
	nonce := slices.Clone(e.iv)
	binary.BigEndian.PutUint64(nonce[4:], binary.BigEndian.Uint64(nonce[4:])^seq)
	return flight{data: append(header, e.aead.Seal(nil, nonce, plain, header)...)}
}

func TestKeyUpdate(t *testing.T) {
	l := newLab(t, version13, 0)
	flights, _ := l.talk(t)
	keys := logged(l.keyLog.String())
	first := newEpoch13(aes128GCM, keys.trafficSecrets[0])
	if _, _, ok := first.open(nil, flights[len(flights)-6].data, 0); !ok {
		first = newEpoch13(chaCha20, first.secret) // a processor with no AES instructions
	}
	const keyUpdate = "\x18\x00\x00\x01\x00"
	second, third := first.updated(), first.updated().updated()
	flights = append(flights, seal13(first, 3, handshake, keyUpdate), seal13(second, 0, applicationData, "d"))
	expect(t, "one update", play(keys, flights), "abcd ABC")
	flights = append(flights, flight{hole: 100}, seal13(third, 1, applicationData, "e"))
	expect(t, "a second in a hole", play(keys, flights), "abcd[tcp-hole]e ABC")
}

func TestTrafficKeyOfRFC8448(t *testing.T) {
	// The server's handshake traffic secret of the simple 1-RTT handshake.
	secret, _ := hex.DecodeString("b67b7d690cc16c4e75e54213cb2d37b4e9c912bcded9105d42befd59d391ad38")
	got := fmt.Sprintf("%x %x", aes128GCM.expand(secret, "key", 16), newEpoch13(aes128GCM, secret).iv)
	expect(t, "key and IV", got, "3fce516009c21727d0f2e4e86ee403bc 5d313eb2671276ee13000b30")
}

func TestLimits(t *testing.T) {
	l := newLab(t, version13, 0)
	flights, _ := l.talk(t)
	b := len(flights) - 4

	keys := logged(l.keyLog.String())
	keys.searched = MaxSearch
	expect(t, "a search past the budget", play(keys, slices.Concat(flights[:b], []flight{{hole: 99}}, flights[b+1:])), "a[tcp-hole][over-limit] ABC")

	keys = &Keys{}
	large := flight{data: append([]byte{applicationData, 3, 3, 0x40, 0}, make([]byte, 1<<14)...)}
	got := play(keys, append(flights, slices.Repeat([]flight{large}, 2*MaxHeld>>14)...), func() {
		if keys.held > MaxHeld+maxRecord {
			t.Errorf("%d bytes wait for a key", keys.held)
		}
	})
	expect(t, "more than can wait", got, noKey)
}

func TestKeyLogErrorsNameTheCauseAndNoKey(t *testing.T) {
	id, secret := strings.Repeat("ab", 32), strings.Repeat("5ec2e7", 16)
	good := "CLIENT_RANDOM " + id + " " + secret
	for text, want := range map[string]string{
		"# comment\r\nEXPORTER_SECRET x y\r\n" + strings.ToUpper(good) + "\r\n": "",
		"RSA Session-ID:" + id + " Master-Key:" + secret:                        "",
		good + "\n" + good[:99]:                  "", // the writer was stopped
		"":                                       "keylog: not a TLS key log",
		secret:                                   "keylog: not a TLS key log",
		good + "\n" + good[:99] + "\n":           "keylog:2: the secret",
		"CLIENT_RANDOM " + secret:                "keylog:1: a line",
		"CLIENT_RANDOM " + secret + " " + id:     "keylog:1: the client random",
		"RSA Session-ID:zz Master-Key:" + secret: "keylog:1: the session ID",
	} {
		err := new(Keys).AddFile("keylog", []byte(text))
		if message := fmt.Sprint(err); (err == nil) != (want == "") || !strings.HasPrefix(message, want) || strings.Contains(message, secret[:6]) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzKeyLog(f *testing.F) {
	f.Add("CLIENT_TRAFFIC_SECRET_0 " + strings.Repeat("ab", 32) + " " + strings.Repeat("cd", 32) + "\n")
	f.Add("RSA Session-ID:ab Master-Key:" + strings.Repeat("cd", 48))
	f.Fuzz(func(t *testing.T, text string) {
		var keys Keys
		if keys.AddFile("keylog", []byte(text)) != nil {
			return
		}
		for _, secret := range keys.trafficSecrets {
			if e := newEpoch13(suitesFor(secret)[0], secret); len(e.updated().iv) != nonceSize {
				t.Errorf("no key follows from %x", secret)
			}
		}
	})
}

// FuzzSession reads its input as flights: a byte for the side and for a hole, two for the length, and the data.
func FuzzSession(f *testing.F) {
	for version, suite := range map[uint16]uint16{version12: gotls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, version13: 0} {
		l := newLab(f, version, suite)
		flights, _ := l.talk(f)
		var script []byte
		for _, next := range flights {
			script = append(binary.BigEndian.AppendUint16(append(script, byte(next.side)), uint16(len(next.data))), next.data...)
		}
		f.Add(script, l.keyLog.String())
	}
	f.Fuzz(func(t *testing.T, script []byte, keyLog string) {
		var flights []flight
		for len(script) > 3 {
			size := min(int(binary.BigEndian.Uint16(script[1:])), len(script)-3)
			next := flight{side: int(script[0] & 1), data: script[3 : 3+size], hole: size}
			if script[0]&2 != 0 {
				next.data = nil
			}
			flights, script = append(flights, next), script[3+size:]
		}
		keys := logged(keyLog)
		keys.searched = MaxSearch - 1<<16 // keeps each run short
		plain := regexp.MustCompile(`\[[a-z-]+\]`).ReplaceAllString(play(keys, flights), "")
		if strings.Trim(plain, whole) != "" || keys.held != 0 {
			t.Errorf("%q came out, and %d bytes are still counted", plain, keys.held)
		}
	})
}
