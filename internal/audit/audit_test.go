package audit

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/internal/testenv"
	"mccheck/rules"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sample(t *testing.T, name string) string {
	return string(must(os.ReadFile(filepath.Join(testenv.Root(t), "testdata", "pcaps", name+".pcapng"))))
}

// enter moves to a new folder that holds the files.
func enter(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func equal(t *testing.T, got []string, want ...string) {
	t.Helper()
	for i := range got {
		got[i] = filepath.ToSlash(got[i])
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func gzipped(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	must(w.Write([]byte(content)))
	w.Close()
	return b.String()
}

func TestFind(t *testing.T) {
	capture := sample(t, "field-clean")
	enter(t, map[string]string{
		"d/6.1.1.14.pcapng": capture, "d/6.1.1.5.pcapng": capture, "d/sub/modem.log": capture, "d/sub/ring.1": gzipped(capture),
		"d/empty.PCAP": "", "d/notes.txt": "text", "d/syslog.gz": gzipped("text"), "d/._6.1.1.5.pcapng": "attributes",
	})
	if err := os.Symlink("..", "d/sub/up"); err != nil {
		t.Log("no loop is tried:", err)
	}
	in := Find([]string{"d/sub/ring.1", "d", "./d/6.1.1.5.pcapng", "absent"})
	equal(t, in.Names(), "d/sub/ring.1", "d/6.1.1.5.pcapng", "d/6.1.1.14.pcapng", "d/empty.PCAP", "d/sub/modem.log", "absent")
	equal(t, in.PassedOver, "d/._6.1.1.5.pcapng", "d/notes.txt", "d/syslog.gz")
	if got, want := in.Size(), int64(3*len(capture)+len(gzipped(capture))); got != want {
		t.Errorf("size %d, want %d", got, want)
	}
}

func TestLocate(t *testing.T) {
	enter(t, map[string]string{"d/run1/a.pcap": "", "d/run2/a.pcap": "", "d/run2/b.pcap": "", "d/c.pcap": "", "csv/c.pcap": "", "csv/e.pcap": "", "d/x/e.pcap": ""})
	for _, tc := range []struct{ dir, args, claimed, want string }{
		{"csv", "d", "../d/run1/a.pcap", "d/run1/a.pcap"},
		{"csv", "d", `run2\a.pcap`, "d/run2/a.pcap"},
		{"csv", "d", "c.pcap", "d/c.pcap"},
		{"csv", "d", `D:\Logs\RUN2\A.PCAP`, "d/run2/a.pcap"},
		{"csv", "d", "b", "d/run2/b.pcap"},
		{"csv", "d", "a.pcap", "2 files have this name"},
		{"csv", "d", "e.pcap", "the file is not among"},
		{"d", "d/run1", "run2/a.pcap", "the file is not among"},
		{"d", "d", "run1/b.pcap", "d/run1/b.pcap"},
		{"csv", "d", "gone.pcap", "csv/gone.pcap"},
		{"csv", "d", `D:\Logs\gone.pcap`, "D:/Logs/gone.pcap"},
		{"d", "d", "run1", "it is a folder"},
		{"csv", "", "d/c.pcap", "d/c.pcap"},
		{"csv", "", "d/run1/a.pcap", "d/run1/a.pcap"},
		{"d", "", "run1/a.pcap", "d/run1/a.pcap"},
		{"d", "", `\\lab\share\b.pcap`, "d/run2/b.pcap"},
	} {
		name, obstacle := newLocator(tc.dir, Find(strings.Fields(tc.args))).locate(tc.claimed)
		if got := filepath.ToSlash(name) + obstacle; !strings.HasPrefix(got, tc.want) {
			t.Errorf("%q in %s with %q: got %q, want %q", tc.claimed, tc.dir, tc.args, got, tc.want)
		}
	}
}

func TestClaims(t *testing.T) {
	enter(t, map[string]string{
		"good.pcapng": sample(t, "mcptt-6.1.1.14-pass"), "bad.pcapng": sample(t, "mcvideo-6.1.1.10-fail"),
		"spare.pcapng": sample(t, "field-clean"), "junk.pcap": "junk",
		"lab.csv": `file,test case,verdict
			good.pcapng,6.1.1.14,pass
			good.pcapng,36.579-2/6.1.1.14,fail
			good.pcapng,mcvideo/6.4.2,pass
			good.pcapng,9.9.9,pass
			bad.pcapng,6.1.1.10,pass
			bad.pcapng,6.1.1.10,fail
			bad.pcapng,6.1.1.10,inconc
			junk.pcap,6.4.2,pass
			gone.pcap,6.4.2,pass
			,6.4.2,pass
			,6.4.2,not run`,
	})
	in := Find([]string{"."})
	catalog := must(rules.LoadCatalog())
	claims := must(LoadClaims("lab.csv", in, catalog))
	r := must(Checker{Rules: rules.Options{Settings: settings.Default(), Catalog: catalog}}.Each(t.Context(), in.Files, claims))
	var got []string
	for _, c := range r.Claims {
		got = append(got, fmt.Sprintf("%s %s %s>%s %s", c.File, c.TestCase, c.Claimed, c.Found, c.Standing))
		if c.Standing != result.Supported && c.Reason == "" {
			t.Errorf("no reason: %+v", c)
		}
	}
	for _, judged := range r.Traces {
		got = append(got, fmt.Sprint(judged.Trace.Inputs[0].Name, " runs: ", len(judged.Runs)))
	}
	for _, refusal := range r.Refused {
		got = append(got, "refused "+refusal.File)
	}
	equal(t, got,
		"good.pcapng mcptt/6.1.1.14 pass>pass supported",
		"good.pcapng mcptt/6.1.1.14 fail>pass contradicted",
		"good.pcapng mcvideo/6.4.2 pass>inconclusive unsupported",
		"good.pcapng 9.9.9 pass> unsupported",
		"bad.pcapng mcvideo/6.1.1.10 pass>fail contradicted",
		"bad.pcapng mcvideo/6.1.1.10 fail>fail supported",
		"bad.pcapng mcvideo/6.1.1.10 inconclusive>fail contradicted",
		"junk.pcap mcvideo/6.4.2 pass> unsupported",
		"gone.pcap mcvideo/6.4.2 pass> unsupported",
		" mcvideo/6.4.2 pass> unsupported",
		" mcvideo/6.4.2 skipped> unsupported",
		"bad.pcapng runs: 1", "good.pcapng runs: 2", "spare.pcapng runs: 0",
		"refused junk.pcap", "refused gone.pcap",
	)
}

func TestWorstRunCounts(t *testing.T) {
	verdict, reason := overall([]result.Run{{Verdict: result.Inconclusive, Reason: "cut"}, {Verdict: result.Fail, Reason: "no Ack"}, {Verdict: result.Pass}})
	if verdict != result.Fail || reason != "no Ack (1 of 3 runs passed)" {
		t.Errorf("got %s: %s", verdict, reason)
	}
}

func TestCancelledAuditGivesNoReport(t *testing.T) {
	enter(t, map[string]string{"a.pcapng": sample(t, "field-clean")})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := (Checker{}).Each(ctx, Find([]string{"."}).Files, nil); r != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", r, err)
	}
}
