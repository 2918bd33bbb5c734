package keys

import (
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	key  = "00112233445566778899aabbccddeeff"
	salt = "0102030405060708090a0b0c"
)

func TestHexAsToolsPrintIt(t *testing.T) {
	for _, text := range []string{
		key, "0x" + key, " 0X" + strings.ToUpper(key) + "\n",
		"00:11:22:33:44:55:66:77:88:99:aa:bb:cc:dd:ee:ff", "00112233 44556677 8899AABB CCDDEEFF",
	} {
		var r Ring
		if err := r.Add(CSK, text); err != nil || hex.EncodeToString(r.Options().CSKs[0]) != key {
			t.Errorf("%q: got %x, %v", text, r.Options().CSKs, err)
		}
		if !Resembles(text) {
			t.Errorf("%q does not resemble a key", text)
		}
	}
}

func TestErrorsQuoteNoKey(t *testing.T) {
	for _, tc := range []struct {
		kind        Kind
		value, want string
	}{
		{CSK, key[:31], "has 31 hex digits and needs 32"},
		{CSK, key[:20] + "g" + key[21:], "not a hex digit"},
		{CSK, "", "has 0 hex digits"},
		{SRTCP, key + salt, "write MASTERKEY:SALT"},
		{SRTCP, salt + ":" + key, "master key has 24 hex digits"},
		{SRTCP, key + ":" + salt + "0d0e", "salt has 28 hex digits and needs 24"},
		{ESP, "0x" + key, "name of a file"},
		{TLS, "absent.log", "absent.log: "},
	} {
		var r Ring
		err := r.Add(tc.kind, tc.value)
		if err == nil || !strings.Contains(err.Error(), tc.want) || strings.Contains(err.Error(), key[:8]) {
			t.Errorf("%s %q: got %v, want %q", tc.kind, tc.value, err, tc.want)
		}
		if len(r.Describe()) > 0 {
			t.Errorf("%s %q was kept", tc.kind, tc.value)
		}
	}
}

func TestRing(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("tls.log", []byte("\ufeffCLIENT_RANDOM\r\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	var r Ring
	for kind, value := range map[Kind]string{TLS: "tls.log", CSK: key, SRTCP: key + ":" + salt} {
		if err := r.Add(kind, value); err != nil {
			t.Fatal(err)
		}
	}
	opts := r.Options()
	if got := fmt.Sprintf("%q %x", opts.TLSKeyLogs[0].Text, opts.SRTCPKeys[0].Salt); got != `"CLIENT_RANDOM\n" `+salt {
		t.Errorf("options hold %s", got)
	}
	want := "[tls.log] [{tls-keylog tls.log} {csk 1 given, masked} {srtcp-key 1 given, masked}]"
	if got := fmt.Sprint(r.Files(), r.Describe()); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFileNamesResembleNoKey(t *testing.T) {
	for _, name := range []string{"trace.pcap", key + ".pcapng", filepath.Join(key, "a.pcap"), "sip:+15551234567@example.org"} {
		if Resembles(name) {
			t.Errorf("%q resembles a key", name)
		}
	}
}
