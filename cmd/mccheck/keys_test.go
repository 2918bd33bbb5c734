package main

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// bench is a folder with a protected capture of a passing test, and its keys.
type bench struct {
	t    *testing.T
	dir  string
	keys carry.Keys
}

func newBench(t *testing.T, carriers ...carry.Carrier) bench {
	var capture bytes.Buffer
	keys, err := scenario.Flow("mcvideo/6.1.1.10").Write(&capture, carriers...)
	must(t, err)
	b := bench{t, t.TempDir(), keys}
	b.write("trace.pcapng", capture.String())
	b.write("esp_sa", keys.ESPSA)
	b.write("tls.log", keys.TLSKeyLog)
	return b
}

func (b bench) write(name, content string) {
	must(b.t, os.WriteFile(filepath.Join(b.dir, name), []byte(content), 0o666))
}

// run returns all that mccheck writes, and expects a status.
func (b bench) run(want status, args ...string) string {
	b.t.Helper()
	cmd := exec.Command("mccheck", args...)
	cmd.Dir = b.dir
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil || status(cmd.ProcessState.ExitCode()) != want {
		b.t.Errorf("%v: %v, want status %d\n%.2000q", args, err, want, out)
	}
	return string(out)
}

func (b bench) judge(want status, args ...string) string {
	b.t.Helper()
	return b.run(want, append([]string{"trace.pcapng", "--tc", "6.1.1.10"}, args...)...)
}

// leaks reports whether text holds any key: in hex, in base64 or as it is.
func leaks(text string, k carry.Keys) bool {
	secrets := [][]byte{k.CSK, k.SRTCPKey, k.SRTCPSalt}
	// The secret ends a line of a key log; the client random before it is public.
	for _, m := range regexp.MustCompile(`(?m)(?:0x| )([0-9a-f]{32,})(?:"|$)`).FindAllStringSubmatch(k.ESPSA+k.TLSKeyLog, -1) {
		secret, _ := hex.DecodeString(m[1])
		secrets = append(secrets, secret)
	}
	return slices.ContainsFunc(secrets, func(secret []byte) bool {
		return len(secret) > 0 && (strings.Contains(strings.ToLower(text), hex.EncodeToString(secret[:8])) ||
			strings.Contains(text, string(secret)) || strings.Contains(text, base64.StdEncoding.EncodeToString(secret[:9])))
	})
}

func TestKeysOpenTheCaptureAndStayOutOfReports(t *testing.T) {
	for _, tc := range []struct {
		flag     string
		carriers []carry.Carrier
		value    func(carry.Keys) string
	}{
		{"esp-sa", []carry.Carrier{carry.ESPCBC}, func(carry.Keys) string { return "esp_sa" }},
		{"tls-keylog", []carry.Carrier{carry.TLS13}, func(carry.Keys) string { return "tls.log" }},
		{"csk", []carry.Carrier{carry.EncryptedXML, carry.SRTCPByCSK}, func(k carry.Keys) string { return hex.EncodeToString(k.CSK) }},
		{"srtcp-key", []carry.Carrier{carry.SRTCP}, func(k carry.Keys) string { return fmt.Sprintf("%x:%x", k.SRTCPKey, k.SRTCPSalt) }},
	} {
		t.Run(tc.flag, func(t *testing.T) {
			t.Parallel()
			b := newBench(t, tc.carriers...)
			flag, value := "--"+tc.flag, tc.value(b.keys)
			if !leaks(value+b.keys.ESPSA+b.keys.TLSKeyLog, b.keys) {
				t.Fatal("this test would not see the key")
			}
			if !strings.Contains(b.judge(statusInconclusive), flag) {
				t.Errorf("without a key, the report does not name %s", flag)
			}
			b.write("bench.yaml", fmt.Sprintf("keys:\n  %s: %s\n", tc.flag, value))
			outputs := map[string]string{
				"pixit":        b.judge(statusPass, "--pixit", "bench.yaml", "--format", "json"),
				"flow":         b.run(statusPass, "flow", "trace.pcapng", flag, value),
				"a typo":       b.judge(statusUsage, flag[1:]+"="+value),
				"a lost flag":  b.judge(statusUsage, flag, value, value),
				"a wrong flag": b.judge(statusUsage, "--strict="+value),
			}
			for _, format := range formatNames() {
				outputs[format] = b.judge(statusPass, flag, value, flag, value, "--format", format)
			}
			for name, text := range outputs {
				if leaks(text, b.keys) {
					t.Errorf("%s shows a key", name)
				}
			}
		})
	}
}

func TestEmbeddedSecretsAreKeptOnlyOnRequest(t *testing.T) {
	b := newBench(t, carry.TLS13, carry.EmbeddedSecrets)
	b.judge(statusPass, "-o", "sent.pcapng")
	b.run(statusInconclusive, "sent.pcapng", "--tc", "6.1.1.10")
	b.judge(statusPass, "-o", "kept.pcapng", "--keep-secrets")
	b.run(statusPass, "kept.pcapng", "--tc", "6.1.1.10")
}

func TestBadKeyFileStopsAnAuditAtOnce(t *testing.T) {
	b := newBench(t)
	b.write("esp_sa", "not a table\n")
	if out := b.judge(statusUsage, "absent.pcap", "--esp-sa", "esp_sa"); strings.Count(out, "\n") != 1 || !strings.Contains(out, "esp_sa") {
		t.Errorf("got %q", out)
	}
}
