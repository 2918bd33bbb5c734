package protect

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pion/srtp/v3"

	"mccheck/decode/control"
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

// A worked example that matches libsrtp 2.5.0 from the master key down. The step from the CSK
// to the master key has no published vector.
var (
	csk          = unhex("000102030405060708090a0b0c0d0e0f")
	cskInfo      = keyInfo{id: 0x20000001, rand: string(unhex("101112131415161718191a1b1c1d1e1f"))}
	master       = MasterKey{unhex("cc8b19f831d29ca809e4571918e91efa"), unhex("043ac01787e3e6661a0a63b4")}
	floorAck     = unhex("8acc0004 11223344 4d435054 0a020000 0c020100")
	protectedAck = unhex("8acc0004 11223344" + // in clear
		"51ac5f97 ee447197 b7378820" + // name and fields
		"f0b2099c 6deb9989 2ea5f3f7 c61590e8" + // tag
		"80000001 20000001") // E flag and index, MKI

	cskMKI      = unhex("20000001")
	idle        = unhex("8fcc0002 11223344 4d435631")
	report      = unhex("80c90001 11223344")
	otherKey    = bytes.Repeat([]byte{7}, 16)
	otherMaster = MasterKey{otherKey, master.Salt}
)

func protectAs(profile srtp.ProtectionProfile, key MasterKey, mki, plain []byte, index uint32) []byte {
	c, err := srtp.CreateContext(key.Key, key.Salt, profile, srtp.MasterKeyIndicator(mki))
	if err != nil {
		panic(err)
	}
	c.SetIndex(binary.BigEndian.Uint32(plain[4:]), index-1)
	data, err := c.EncryptRTCP(nil, plain, nil)
	if err != nil {
		panic(err)
	}
	return data
}

func protect(key MasterKey, mki []byte, packets ...[]byte) []byte {
	return protectAs(srtp.ProtectionProfileAeadAes128Gcm, key, mki, slices.Concat(packets...), 1)
}

func withMasters(masters ...MasterKey) *Keyring { return NewKeyring(masters, nil) }

func withCSK(csk []byte, infos ...keyInfo) *Keyring {
	k := NewKeyring(nil, [][]byte{csk})
	for _, info := range infos {
		k.Learn(mikey(info))
	}
	return k
}

// describe gives the title of each message with its flags and defects.
func describe(messages []*control.Message) string {
	var list []string
	for _, m := range messages {
		s := m.Title()
		for i, set := range []bool{!m.Protected, m.WrongKey, m.HidesMore, m.Cut} {
			if set {
				s += [...]string{" clear", " wrong-key", " more", " cut"}[i]
			}
		}
		for _, d := range m.Defects {
			s += " " + string(d.Kind)
		}
		list = append(list, s)
	}
	return strings.Join(list, "; ")
}

const sealedAck = "Protected message, subtype 10"

func TestWorkedExample(t *testing.T) {
	if got := deriveMaster(csk, cskInfo, mcpttSession); !bytes.Equal(got.Key, master.Key) || !bytes.Equal(got.Salt, master.Salt) {
		t.Errorf("derived %x", got)
	}
	for name, k := range map[string]*Keyring{"master key": withMasters(master), "CSK": withCSK(csk, cskInfo)} {
		if m := k.Control(protectedAck, false); describe(m) != "Floor Ack" || !bytes.Equal(m[0].Raw, floorAck) {
			t.Errorf("%s: %s", name, describe(m))
		}
	}
	if m := withMasters().Control(protectedAck, false)[0]; !m.Sealed || m.SSRC != 0x11223344 || m.Name != "" || m.Fields != nil {
		t.Errorf("without a key: %+v", m)
	}
}

// The AEAD_AES_128_GCM vector of pion/srtp's own tests.
func TestPublishedSRTCPVector(t *testing.T) {
	p, _, ok := cutPacket(unhex("81c8000b cafebabe c98b8b5d f0392a55 852b6c21 ac8e7025 c52c6fbe a2b3b446 ea31123b a88ce61e 80000001"))
	if !ok {
		t.Fatal("no trailer")
	}
	plain, _ := withMasters(MasterKey{csk, unhex("a0a1a2a3a4a5a6a7a8a9aaab")}).open(p)
	if !bytes.Equal(plain, unhex("81c8000b cafebabe"+strings.Repeat("ab", 16))) {
		t.Errorf("%x", plain)
	}
}

func TestPacketForms(t *testing.T) {
	const sealedIdle = "Protected message, subtype 15"
	sha1Master := MasterKey{master.Key, make([]byte, 14)}
	sha1 := func(plain []byte) []byte {
		return protectAs(srtp.ProtectionProfileAes128CmHmacSha1_80, sha1Master, nil, plain, 1)
	}
	for _, tc := range []struct {
		name           string
		data           []byte
		opened, sealed string
	}{
		{"clear", floorAck, "Floor Ack clear", "Floor Ack clear"},
		{"another application", unhex("80cc0007 11223344 50494e47 00000000 00000000 00000000 00000000 80000001"), "", ""},
		{"no MKI", protect(master, nil, floorAck), "Floor Ack", sealedAck},
		{"long MKI", protect(master, unhex("20000001 00000002"), floorAck), "Floor Ack", sealedAck},
		{"no fields", protect(master, cskMKI, idle), "Transmission Idle", sealedIdle},
		{"large index", protectAs(srtp.ProtectionProfileAeadAes128Gcm, master, cskMKI, floorAck, 1<<30), "Floor Ack", sealedAck},
		{"two under one tag", protect(master, cskMKI, floorAck, idle), "Floor Ack; Transmission Idle", sealedAck + " more"},
		{"two, no MKI", protect(master, nil, floorAck, idle), "Floor Ack; Transmission Idle", sealedAck + " more"},
		{"two with a tag each", slices.Concat(protectedAck, protect(master, cskMKI, idle)), "Floor Ack; Transmission Idle", sealedAck + "; " + sealedIdle},
		{"behind a report", protect(master, cskMKI, report, floorAck), "Floor Ack in-compound", ""},
		{"malformed inside", protect(master, cskMKI, unhex("8acc0003 11223344 4d435054 0a090000")), "Floor Ack bad-framing", sealedAck},
		{"another suite", sha1(floorAck), sealedAck + " wrong-key", sealedAck},
		{"two under another suite", sha1(slices.Concat(floorAck, idle)), sealedAck + " wrong-key more", sealedAck + " more"},
	} {
		if got := describe(withMasters(otherMaster, master).Control(tc.data, false)); got != tc.opened {
			t.Errorf("%s with its key: %q, want %q", tc.name, got, tc.opened)
		}
		if got := describe(withMasters().Control(tc.data, false)); got != tc.sealed {
			t.Errorf("%s without a key: %q, want %q", tc.name, got, tc.sealed)
		}
	}
}

func TestWrongAndMissingKeys(t *testing.T) {
	otherRAND := keyInfo{cskInfo.id, "another RAND, 16"}
	for name, tc := range map[string]struct {
		keys *Keyring
		want string
	}{
		"wrong master key":     {withMasters(otherMaster), sealedAck + " wrong-key"},
		"key of a wrong size":  {withMasters(MasterKey{}), sealedAck + " wrong-key"},
		"wrong CSK":            {withCSK(otherKey, cskInfo), sealedAck + " wrong-key"},
		"wrong RAND":           {withCSK(csk, otherRAND), sealedAck + " wrong-key"},
		"two RANDs for one ID": {withCSK(csk, otherRAND, cskInfo), "Floor Ack"},
		"no MIKEY message":     {withCSK(csk), sealedAck},
		"that of another user": {withCSK(csk, keyInfo{0x20000002, cskInfo.rand}), sealedAck},
	} {
		for range 2 * maxSearches { // a capture repeats packets
			if got := describe(tc.keys.Control(protectedAck, false)); got != tc.want {
				t.Fatalf("%s: %q, want %q", name, got, tc.want)
			}
		}
	}
}

func TestOneCSKOpensBothServices(t *testing.T) {
	k := withCSK(csk, keyInfo{0x10000001, "a PCK's"}, keyInfo{0x20000009, "another's"}, cskInfo)
	video := deriveMaster(csk, cskInfo, mcvideoSession)
	for _, mki := range [][]byte{cskMKI, nil, cskMKI} {
		got := describe(slices.Concat(k.Control(protect(master, mki, floorAck), false), k.Control(protect(video, mki, idle), false)))
		if got != "Floor Ack; Transmission Idle" {
			t.Errorf("MKI %x: %s", mki, got)
		}
	}
}

// users returns a keyring with the CSKs of n users, and a function that sends a message of one of them.
func users(n int) (*Keyring, func(user int, ssrc uint32) []byte) {
	csks, infos := make([][]byte, n), make([]keyInfo, n)
	for i := range csks {
		csks[i], infos[i] = fmt.Appendf(nil, "%16d", i), keyInfo{cskInfo.id + uint32(i), cskInfo.rand}
	}
	k := NewKeyring(nil, csks)
	for _, info := range infos {
		k.Learn(mikey(info))
	}
	return k, func(user int, ssrc uint32) []byte {
		plain := bytes.Clone(floorAck)
		binary.BigEndian.PutUint32(plain[4:], ssrc)
		return protect(deriveMaster(csks[user], infos[user], mcpttSession), binary.BigEndian.AppendUint32(nil, infos[user].id), plain)
	}
}

func TestAUsersKeyIsSearchedForOnce(t *testing.T) {
	const n = 2 * maxRecent
	k, send := users(n)
	for call := range 3 * n {
		if call == n {
			k.credit = 0
		}
		if got := describe(k.Control(send(call%n, uint32(call)), false)); got != "Floor Ack" {
			t.Fatalf("call %d: %s", call, got)
		}
	}
}

func TestASearchThatRunsOutBlamesNoKey(t *testing.T) {
	k, send := users(20)
	k.credit = 0
	if got := describe(k.Control(send(19, 1), false)); got != sealedAck {
		t.Error(got)
	}
}

func TestCiphertextIsNeverMalformed(t *testing.T) {
	k := withMasters(otherMaster)
	for index := range uint32(5000) {
		data := protectAs(srtp.ProtectionProfileAeadAes128Gcm, master, cskMKI[:index%2*4], floorAck, index+1)
		if got := describe(k.Control(data, false)); got != sealedAck+" wrong-key" {
			t.Fatalf("%x: %q", data, got)
		}
	}
}

func TestACutBlamesNoKey(t *testing.T) {
	for n := appHeaderSize; n < len(protectedAck); n++ {
		want := sealedAck + " cut"
		if n == len(protectedAck)-len(cskMKI) {
			want = "Floor Ack"
		}
		if got := describe(withMasters(master).Control(protectedAck[:n], true)); got != want {
			t.Errorf("cut at %d: %q, want %q", n, got, want)
		}
	}
}

func FuzzControl(f *testing.F) {
	for _, seed := range [][]byte{floorAck, protectedAck, slices.Concat(protectedAck, protectedAck), protect(master, nil, report, floorAck, idle)} {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, data []byte, cut bool) {
		before := bytes.Clone(data)
		for _, m := range withCSK(csk, cskInfo).Control(data, cut) {
			if m.Sealed && (m.Defects != nil || m.Fields != nil || !m.Protected) || m.WrongKey && (cut || !m.Sealed) {
				t.Fatalf("%+v", m)
			}
		}
		if !bytes.Equal(data, before) {
			t.Fatal("the input was changed")
		}
	})
}

func BenchmarkControl(b *testing.B) {
	run := func(name string, k *Keyring, data []byte) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				k.Control(data, false)
			}
		})
	}
	run("opened", withCSK(csk, cskInfo), protectedAck)
	run("sealed", withMasters(), protectedAck)
	// Time is linear if these two have about the same MB/s.
	run("wrong key/100", withCSK(otherKey, cskInfo), bytes.Repeat(protectedAck, 100))
	run("wrong key/1600", withCSK(otherKey, cskInfo), bytes.Repeat(protectedAck, 1600))
}
