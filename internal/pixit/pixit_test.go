package pixit

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/trace"
	"mccheck/rules/settings"
)

const key = "00112233445566778899001122334455"

const full = `format: 1
guard: 4 s
grace: 0
parameters:
  px_MCPTT_Group_A_ID: &group sip:group-a@example.org
  PX_MCVIDEO_GROUPA_ID: *group
  px_MCPTT_ID_User_A: <sip:a@example.org>
  px_MCPTT_Client_A_ID: 7d444840-9dc0-41d1-b245-000000000001
  px_Secret: ` + key + `
Resource_Priority: {emergency: mcpttp.15}
MCPTT:
  participating-psi: <sip:mcptt@example.org>
  timers: {t101: 1.5s, T132: 2000ms}
  counters: {C101: 5}
mcvideo:
  pre-established-psi: sip:pre@example.org
  timers:
keys:
  tls-keylog: keys\tls.log
  csk: [` + key + `, 0x` + key + `]
`

func TestLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("bench/keys", 0o777); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{"bench/p.yaml": "\ufeff" + strings.ReplaceAll(full, "\n", "\r\n"), "bench/keys/tls.log": ""} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	b, err := Load("bench/p.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if got := b.Settings.Services[trace.MCPTT]; got.Timers[settings.T101] != 1500*time.Millisecond || got.Counters[settings.T101] != 5 {
		t.Errorf("MCPTT has %+v", got)
	}
	if got := fmt.Sprintf("%x", b.Keys.Options().CSKs); got != "["+key+" "+key+"]" {
		t.Errorf("keys of digits alone were read as %s", got)
	}
	var got []string
	for _, s := range b.Describe() {
		got = append(got, s.Name+"="+s.Value)
	}
	want := []string{
		"guard=4s", "grace=0s", "strict=false",
		"px_MCPTT_Client_A_ID=urn:uuid:7d444840-9dc0-41d1-b245-000000000001", "px_MCPTT_Group_A_ID=sip:group-a@example.org",
		"px_MCPTT_ID_User_A=sip:a@example.org", "px_MCVideo_Group_A_ID=sip:group-a@example.org", "px_Secret=masked",
		"resource-priority.emergency=mcpttp.15",
		"mcptt.participating-psi=sip:mcptt@example.org", "mcptt.T101=1.5s", "mcptt.T132=2s", "mcptt.C101=5",
		"mcvideo.pre-established-psi=sip:pre@example.org",
		"tls-keylog=" + filepath.FromSlash("bench/keys/tls.log"), "csk=2 given, masked",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAbsentValuesKeepTheirDefaults(t *testing.T) {
	b, err := parse("p.yaml", []byte("---\nguard: 3s\n---\n"))
	if err != nil {
		t.Fatal(err)
	}
	want := settings.Default()
	want.Guard = 3 * time.Second
	if diff := cmp.Diff(want, b.Settings); diff != "" {
		t.Error(diff)
	}
}

func TestNoBreakSpacesAreSpaces(t *testing.T) {
	b, err := parse("p.yaml", []byte("parameters:\n\u00a0\u00a0px_A:\u00a0b\n"))
	if err != nil || b.Settings.Parameters["px_A"] != "b" {
		t.Errorf("got %+v, %v", b, err)
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing\n":                            "p.yaml: holds no settings",
		"new-thing: 1\nformat: 2":                "p.yaml:2: format 2 is newer",
		"format: one":                            "p.yaml:1: format is not a version number",
		"\nguad: 1s":                             `p.yaml:2: unknown key "guad" in the file; did you mean "guard"?`,
		"px_MCPTT_Group_A_ID: sip:a@b":           `indent it under "parameters:"`,
		"mcptt:\n  T100: 1s":                     `p.yaml:2: unknown key "T100" in mcptt; indent it under "timers:"`,
		"mcvideo:\n  timers:\n    T132: 1s":      `p.yaml:3: unknown key "T132" in mcvideo timers; did you mean`,
		"mcptt: {counters: {C100: 0}}":           "C100: write a whole number from 1 up",
		"mcptt: {participating-psi: mcptt}":      "participating-psi: write a SIP URI",
		"guard: 10":                              "p.yaml:1: guard: write a time with its unit",
		"guard: 0,5s":                            "write a time with its unit",
		"guard: 1 5s":                            "write a time with its unit",
		"guard: 0s":                              "must be more than 0",
		"grace: -1s":                             "cannot be negative",
		"guard:":                                 "guard has no value",
		"guard: [1s]":                            "guard takes a single value",
		"guard:1s":                               "with a space after the colon",
		"guard: 1s\nGuard: 2s":                   `p.yaml:2: "Guard" is already given on line 1`,
		"guard: 1s\n---\ngrace: 1s":              "p.yaml:2: a second YAML document",
		"parameters:\n\tpx_A: b":                 "p.yaml:2: indented with a tab",
		"guard: 1s\n  grace: 1s":                 "p.yaml:2: not valid YAML",
		"parameters: {Group_A: x}":               "their names begin with px_",
		"parameters: {px_A: “sip:a@b”}":          "typographic quotes",
		"parameters: {px_MCPTT_Group_A_ID: a@b}": "px_MCPTT_Group_A_ID: write a SIP URI",
		"parameters: {px_MCPTT_Client_A_ID: 17}": "write a UUID URN",
		"parameters:\n  px_MCPTT_ID_User_A: sip:a@b\n  px_MCPTT_ID_UserA: sip:c@d": "p.yaml:3: px_MCPTT_ID_User_A is already given",
		"resource-priority: {normal: 7}":                                           "such as mcpttp.7",
		"keys: {esp-sa: absent}":                                                   "p.yaml:1: esp-sa: absent: ",
		"keys:\n  csk: " + key + "0":                                               "p.yaml:2: csk: the key has 33 hex digits",
		"keys:\n  csk: *" + key:                                                    "not valid YAML",
		"keys:\n  " + key + ": csk":                                                "unknown key (not shown)",
		"keys:\n  srtcp-key:\n  - " + key + ": 1":                                  "p.yaml:3: srtcp-key takes a single value",
	} {
		_, err := parse("p.yaml", []byte(text))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), key[:8]) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(strings.Split(full, "keys:")[0])
	f.Add("keys: &a {csk: [*a]}")
	f.Fuzz(func(t *testing.T, text string) {
		if lower := strings.ToLower(text); strings.Contains(lower, "esp") || strings.Contains(lower, "tls") {
			t.Skip("it would open a file of any name")
		}
		b, err := parse("p.yaml", []byte(text))
		if err != nil && !strings.HasPrefix(err.Error(), "p.yaml:") {
			t.Errorf("the error names no file: %v", err)
		}
		if err == nil && (b.Settings.Guard <= 0 || b.Settings.Grace < 0) {
			t.Errorf("accepted %+v", b.Settings)
		}
	})
}
