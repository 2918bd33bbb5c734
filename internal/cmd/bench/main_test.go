package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
)

// TestMain lets the test binary be the generator that bench starts, and stand in for mccheck.
func TestMain(m *testing.M) {
	switch {
	case slices.Contains(os.Args, "-generate"):
		main()
	case slices.Contains(os.Args, "auto"):
		os.Exit(2)
	case slices.Contains(os.Args, "--format"):
		os.Exit(3)
	default:
		m.Run()
	}
}

func TestWorkloadsHoldWhatTheySay(t *testing.T) {
	type counts struct{ sip, floor, rtp, atOnce int }
	for name, want := range map[string]counts{
		"reference":   {40 * 6, 40 * 17, 40 * 750, 20},
		"signalling":  {40 * 6, 40 * 17, 0, 20},
		"floor-100k":  {6, 2002, 0, 1},
		"at-once-10k": {200 * 6, 200 * 17, 200 * 30, 200},
	} {
		chosen, _ := choose(name, 50)
		s := chosen[0].capture.scenario()
		if _, err := s.Write(io.Discard); err != nil {
			t.Fatal(err)
		}
		frames := map[carry.Kind]int{}
		for _, m := range s.Messages() {
			frames[m.Kind()] += len(m.Frames())
		}
		if got := (counts{frames[carry.SIP], frames[carry.Control], frames[carry.RTP], mostAtOnce(s)}); got != want {
			t.Errorf("%s: %+v, want %+v", name, got, want)
		}
	}
}

func mostAtOnce(s *scenario.Scenario) int {
	var now, most int
	for _, label := range s.Labels() {
		if strings.HasPrefix(label, "INVITE") {
			now++
		} else if strings.HasPrefix(label, "200 BYE") {
			now--
		}
		most = max(most, now)
	}
	return most
}

func bench(t *testing.T, args ...string) (string, error) {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	err = run(t.Context(), append([]string{"-mccheck", self, "-shrink", "1000", "-runs", "1"}, args...), &out, io.Discard)
	return out.String(), err
}

func TestTableWithPeersAbsent(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	out, err := bench(t, "-only", "reference,small", "-dir", dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`\| reference \| 0\.2\d MB \| mccheck \| [\d.]+ s \| 1\.00 \| (\d+ MiB|unknown) \| inconclusive \|`,
		`\| small \|`, `- tshark was skipped`, `- tcpdump was skipped`,
	} {
		if !regexp.MustCompile(want).MatchString(out) {
			t.Errorf("no %s in:\n%s", want, out)
		}
	}
	if kept, _ := filepath.Glob(filepath.Join(dir, "*")); len(kept) != 2 {
		t.Errorf("kept %q", kept)
	}
}

func TestErrors(t *testing.T) {
	for want, args := range map[string][]string{
		`no workload is named "big"`:   {"-only", "big"},
		"at least 1":                   {"-runs", "0"},
		"needs -only":                  {"-generate", filepath.Join(t.TempDir(), "capture")},
		"auto: mccheck: exit status 2": {"-only", "auto", "-peers=false"},
	} {
		if _, err := bench(t, args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", args, err, want)
		}
	}
}
