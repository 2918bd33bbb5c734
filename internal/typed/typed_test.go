package typed

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func save(t *testing.T, data string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "typed.txt")
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryWayToSaveReadsAlike(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":             "a\né\n",
		"byte-order mark":   "\ufeffa\né\n",
		"CRLF":              "a\r\né\r\n",
		"CR":                "a\ré\r",
		"end-of-file mark":  "a\r\né\r\n\x1a",
		"UTF-16LE":          "\xff\xfea\x00\r\x00\n\x00\xe9\x00\n\x00",
		"UTF-16BE":          "\xfe\xff\x00a\x00\n\x00\xe9\x00\n",
		"UTF-16LE, no mark": "a\x00\n\x00\xe9\x00\n\x00",
		"UTF-16BE, no mark": "\x00a\x00\n\x00\xe9\x00\n",
	} {
		if got, err := ReadFile(save(t, data)); err != nil || string(got) != "a\né\n" {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestRefusalsNameFileAndCause(t *testing.T) {
	large := save(t, "")
	if err := os.Truncate(large, maxSize+1); err != nil {
		t.Fatal(err)
	}
	for path, cause := range map[string]string{
		save(t, "a\nb\xe9\n"):                    "line 2 is neither",
		save(t, "ab\x00"):                        "line 1 is neither",
		save(t, "\xff\xfe\x00\x00a\x00\x00\x00"): "line 1 is neither", // UTF-32
		save(t, "\xff\xfea\x00b"):                "broken UTF-16",
		save(t, "\xff\xfe\x00\xd8a\x00"):         "broken UTF-16",
		save(t, "PK\x03\x04"):                    "spreadsheet",
		save(t, "\xd0\xcf\x11\xe0"):              "spreadsheet",
		large:                                    "larger than 64 MiB",
		large + ".absent":                        "",
		t.TempDir():                              "",
	} {
		_, err := ReadFile(path)
		if err == nil || !strings.Contains(err.Error(), cause) || strings.Count(err.Error(), path) != 1 {
			t.Errorf("%v, want the path once and %q", err, cause)
		}
	}
}

func TestNearest(t *testing.T) {
	choices := []string{"guard", "grace", "Floor Granted", "6.1.1.14", "6.1.1.10"}
	for word, want := range map[string][]string{
		"gurad":                     {"guard"},
		"FLOOR-GRANT":               {"Floor Granted"},
		"6.1.1.1":                   {"6.1.1.14", "6.1.1.10"},
		"timeout":                   nil,
		strings.Repeat("guard", 99): nil,
	} {
		if got := Nearest(word, choices); !slices.Equal(got, want) {
			t.Errorf("%.20s: %q, want %q", word, got, want)
		}
	}
}

func TestHint(t *testing.T) {
	for word, want := range map[string]string{"jsno": `did you mean "json"?`, "markdown": "use one of: text, json"} {
		if got := Hint(word, []string{"text", "json"}); got != want {
			t.Errorf("%s: %s", word, got)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\ufeffa\r\nb\x1a"))
	f.Add([]byte("\xff\xfea\x00\x3d\xd8\x00\xde"))
	f.Fuzz(func(t *testing.T, data []byte) {
		before := bytes.Clone(data)
		text, err := decode(data)
		if !bytes.Equal(data, before) || err == nil && (!utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00")) {
			t.Fatalf("%q became %q", before, text)
		}
	})
}
