package annotate_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"mccheck/decode"
	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/internal/testenv"
	"mccheck/rules"
	"mccheck/rules/settings"
)

// wireshark runs one of Wireshark's programs on a capture, whose path comes last.
func wireshark(t *testing.T, program string, capture []byte, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "capture")
	if err := os.WriteFile(path, capture, 0o600); err != nil {
		t.Fatal(err)
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, program), append(args, path)...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, &stderr)
	}
	return string(out)
}

// frames returns what identifies each frame, and its comments, indexed by frame number.
func frames(t *testing.T, capture []byte) (identities, comments []string) {
	t.Helper()
	out := wireshark(t, "tshark", capture, "-n", "-o", "frame.generate_md5_hash:TRUE", "-T", "fields", "-e", "frame.comment",
		"-e", "frame.number", "-e", "frame.time_epoch", "-e", "frame.len", "-e", "frame.md5_hash", "-e", "frame.protocols",
		"-e", "frame.packet_flags", "-e", "frame.drop_count", "-r")
	identities, comments = []string{""}, []string{""}
	for line := range strings.Lines(out) {
		comment, identity, _ := strings.Cut(line, "\t")
		identities, comments = append(identities, identity), append(comments, comment)
	}
	return identities, comments
}

func shared(t *testing.T, elem ...string) []byte {
	t.Helper()
	capture, err := os.ReadFile(testenv.Shared(t, elem...))
	if err != nil {
		t.Fatal(err)
	}
	return capture
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}

func TestWiresharkShowsTheJudgement(t *testing.T) {
	s := scenario.Flow("mcvideo/6.1.1.10")
	ack := s.Get("Transmission Control Ack").Set(scenario.Source(2))
	capture := s.Bytes(carry.Pcap)
	decoded, err := decode.Read(t.Context(), decode.Options{}, decode.Source{Name: "in.pcap", Reader: bytes.NewReader(capture)})
	if err != nil {
		t.Fatal(err)
	}
	tr, err := rules.Check(t.Context(), decoded, rules.Options{Settings: settings.Default(), TestCases: []string{"mcvideo/6.1.1.10"}})
	if err != nil {
		t.Fatal(err)
	}
	copied := annotated(t, capture, tr, false)
	if !bytes.Equal(copied, annotated(t, capture, tr, false)) {
		t.Error("the same input gave other bytes")
	}
	before, _ := frames(t, capture)
	after, comments := frames(t, copied)
	if strings.Join(before, "") != strings.Join(after, "") {
		t.Errorf("the frames were\n%v\nand are\n%v", before, after)
	}
	contains(t, comments[ack.Frame()], "mccheck: error (UE): ", "mcvideo/6.1.1.10 step 7 fail")
	contains(t, comments[s.Get("Transmission Granted").Frame()], "step 6 pass", "10.0.0.7: Transmission Granted", "Transmission state: ", "→ U: has permission")
	contains(t, wireshark(t, "capinfos", copied, "-k"), "mccheck: FAIL", decoded.Inputs[0].SHA256, "mccheck 1.2.3", "guard: 10s",
		"mcvideo/6.1.1.10 follows: "+tr.Runs[0].Source, "Left for a person to confirm", "Not checked")
}

func TestWiresharkReadsEveryKindOfBlock(t *testing.T) {
	capture := shared(t, "captures", "transport", "pcapng-mixed-endian-sections.pcapng")
	before, oldComments := frames(t, capture)
	var all []int
	for n := range before {
		all = append(all, n)
	}
	after, comments := frames(t, annotated(t, capture, judged(capture, "at fault", all...), false))
	if len(after) != len(before) {
		t.Fatalf("%d frames became %d", len(before)-1, len(after)-1)
	}
	list, _ := packets(t, capture)
	for _, p := range list {
		contains(t, comments[p.frame], "at fault", oldComments[p.frame])
	}
	for n := range before {
		// A simple packet block that takes a comment must take a time as well.
		withTime := strings.Replace(before[n], strconv.Itoa(n)+"\t\t", strconv.Itoa(n)+"\t0.000000000\t", 1)
		if after[n] != before[n] && after[n] != withTime {
			t.Errorf("frame %q became %q", before[n], after[n])
		}
	}
}

func TestSecretsAreLeftOutUnlessAskedFor(t *testing.T) {
	capture := shared(t, "acceptance", "keys-tls12-embedded.pcapng")
	for _, keep := range []bool{false, true} {
		copied := annotated(t, capture, judged(capture, "at fault", 1), keep)
		readable := wireshark(t, "tshark", copied, "-n", "-Y", "sip", "-r") != ""
		if present := bytes.Contains(copied, []byte("CLIENT_RANDOM")); readable != keep || present != keep {
			t.Errorf("with keepSecrets %v: the keys are present: %v; SIP is readable: %v", keep, present, readable)
		}
	}
}

func TestWiresharkReadsVeryLongComments(t *testing.T) {
	capture := scenario.Flow("mcptt/6.1.1.14").Bytes()
	tr := judged(capture, strings.Repeat("é", 50_000), 1)
	for range 500 {
		tr.Findings = append(tr.Findings, tr.Findings[0])
		tr.Limits = append(tr.Limits, strings.Repeat("x", 200))
	}
	tr.Limits = append(tr.Limits, "the last limit")
	copied := annotated(t, capture, tr, false)
	_, comments := frames(t, copied)
	contains(t, comments[1], "é…", "and 437 more")
	contains(t, wireshark(t, "capinfos", copied, "-k"), "mccheck: FAIL", "the last limit")
}
