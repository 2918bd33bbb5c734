package console

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestSayKeepsTextText(t *testing.T) {
	var out strings.Builder
	(&Console{w: &out}).Say("é \"a\\b\"\x1b[2J\n\u202e\xff")
	if got, want := out.String(), `mccheck: é "a\b"\x1b[2J\n\u202e\xff`+"\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProgress(t *testing.T) {
	const erase = "\r\x1b[K"
	for _, tc := range []struct {
		name    string
		console *Console
		total   int64
		lasts   time.Duration
		want    string
	}{
		{"long run", &Console{live: true}, 4e6, quietTime + 1, "Reading: 25% of 4.0 MB" + erase},
		{"unknown size", &Console{live: true}, 0, quietTime + 1, "Reading: 1.0 MB" + erase},
		{"all read", &Console{live: true}, 1e6, quietTime + 1, "Read 1.0 MB, checking" + erase},
		{"narrow terminal", &Console{live: true, width: 13}, 4e6, quietTime + 1, "Reading: 25%" + erase},
		{"short run", &Console{live: true}, 4e6, quietTime - 1, ""},
		{"no terminal", &Console{}, 4e6, time.Minute, ""},
	} {
		synctest.Test(t, func(t *testing.T) {
			var out strings.Builder
			tc.console.w = &out
			p := tc.console.Progress(tc.total)
			if _, err := io.Copy(io.Discard, p.Watch(strings.NewReader(strings.Repeat("x", 1e6)))); err != nil {
				t.Error(err)
			}
			time.Sleep(tc.lasts)
			p.Stop()
			if out.String() != tc.want {
				t.Errorf("%s: got %q, want %q", tc.name, out.String(), tc.want)
			}
		})
	}
}

func TestNothingIsDrawnAfterClose(t *testing.T) {
	var out strings.Builder
	c := &Console{w: &out, live: true}
	c.status("one")
	c.Close()
	c.status("two")
	if got := out.String(); got != "one\r\x1b[K" {
		t.Errorf("got %q", got)
	}
}

func TestFileIsNoTerminal(t *testing.T) {
	t.Setenv("NO_COLOR", "")
	t.Setenv("TERM", "xterm")
	f, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if Color(f) || Width(f) != 0 || New(f).live {
		t.Error("a file was taken for a terminal")
	}
}
