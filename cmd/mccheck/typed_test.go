package main

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"mccheck/internal/scenario/carry"
)

// Each file that a user types decides the verdict here, so none can be skipped unnoticed.
func TestTypedFilesAreReadAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	b := newBench(t, carry.TLS13, carry.ESPCBC)
	files := map[string]string{
		"esp_sa":     b.keys.ESPSA,
		"tls.log":    b.keys.TLSKeyLog,
		"bench.yaml": "keys:\n  esp-sa: esp_sa\n  tls-keylog: tls.log\n",
		"claims.csv": "Résultats;;\n;;\nVERDICT;Test Case;File\nPassed;mine/1;trace.pcapng\n",
		"mine.yaml":  strings.Replace(b.run(statusPass, "explain", "6.1.1.10", "--yaml"), "id: mcvideo/6.1.1.10", "id: mine/1", 1),
	}
	audit := func(want status, save func(string) string) string {
		for name, text := range files {
			b.write(name, save(text))
		}
		return b.run(want, "--claims", "claims.csv", "--pixit", "bench.yaml", "--cases", "mine.yaml")
	}
	plain := audit(statusPass, strings.Clone)
	if !strings.Contains(plain, "1 supported") {
		t.Fatal(plain)
	}
	windows := func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") }
	utf16 := func(text string) string {
		text, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(windows(text))
		must(t, err)
		return text
	}
	for name, save := range map[string]func(string) string{"byte-order mark and CRLF": windows, "UTF-16": utf16} {
		if got := audit(statusPass, save); got != plain {
			t.Errorf("%s gives another report:\n%s", name, got)
		}
	}
	if got := audit(statusUsage, strings.NewReplacer("é", "\xe9").Replace); !strings.Contains(got, "claims.csv: line 1 is neither UTF-8") {
		t.Errorf("a legacy code page gives %q", got)
	}
}
