package annotate_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"mccheck/decode/trace"
	"mccheck/internal/capfile"
	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/report/internal/annotate"
	"mccheck/rules/result"
)

// judged returns a result that blames the given frames of a capture.
func judged(capture []byte, message string, frames ...int) *result.Trace {
	sum := sha256.Sum256(capture)
	f := result.Finding{Severity: result.Error, Party: result.UE, Message: message}
	for _, n := range frames {
		f.Frames = append(f.Frames, trace.Frame{Number: n})
	}
	return &result.Trace{
		Trace:   &trace.Trace{Inputs: []trace.Input{{Name: "in.pcap", SHA256: hex.EncodeToString(sum[:])}}},
		Verdict: result.Fail, Reason: message, Findings: []result.Finding{f},
	}
}

func annotated(t *testing.T, capture []byte, tr *result.Trace, keepSecrets bool) []byte {
	t.Helper()
	var out bytes.Buffer
	r := &result.Report{Version: "1.2.3", Settings: []result.Setting{{Name: "guard", Value: "10s"}}, Traces: []*result.Trace{tr}}
	if err := annotate.Write(&out, bytes.NewReader(capture), r, tr, keepSecrets); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

type packet struct {
	frame, length int
	link          uint16
	time          int64
	data          string
}

// packets returns a file's packets, and the error that ended them.
func packets(t *testing.T, capture []byte) ([]packet, error) {
	t.Helper()
	in, err := capfile.NewReader(bytes.NewReader(capture))
	if err != nil {
		t.Fatal(err)
	}
	var list []packet
	for {
		b, err := in.Next()
		if err != nil {
			return list, err
		}
		if b.Kind == capfile.Packet {
			list = append(list, packet{b.Frame, b.Length, b.Interface.LinkType, b.Time, string(b.Data)})
		}
	}
}

func TestPacketsAreUnchanged(t *testing.T) {
	stacks := [][]carry.Carrier{
		{carry.Pcap}, {carry.SnapLength(101)}, {carry.CutInFrame(5)}, {carry.Pcap, carry.CutInFrame(5)}, {carry.Pcap, carry.CutInFrame(1)},
	}
	for seed := range uint64(40) {
		stacks = append(stacks, carry.RandomStack(seed))
	}
	for _, stack := range stacks {
		capture := scenario.Flow("mcptt/6.1.1.14").Bytes(stack...)
		want, _ := packets(t, capture)
		copied := annotated(t, capture, judged(capture, "at fault", 1, 2, 3), false)
		got, end := packets(t, copied)
		if !errors.Is(end, io.EOF) || !slices.Equal(got, want) {
			t.Errorf("%v: the copy has %d of %d packets or other ones, and ends with %v", stack, len(got), len(want), end)
		}
		if n := bytes.Count(copied, []byte("mccheck: error (UE): at fault")); n != min(3, len(want)) {
			t.Errorf("%v: %d packets have the comment", stack, n)
		}
	}
}

func TestAnnotatingAgainReplacesTheComments(t *testing.T) {
	capture := scenario.Flow("mcptt/6.1.1.14").Bytes()
	first := annotated(t, capture, judged(capture, "the old fault", 1), false)
	second := annotated(t, first, judged(first, "the new fault", 2), false)
	if bytes.Contains(second, []byte("the old fault")) || !bytes.Contains(second, []byte("the new fault")) {
		t.Error("the second copy does not have only the new comments")
	}
}

func TestRefusals(t *testing.T) {
	capture := scenario.Flow("mcptt/6.1.1.14").Bytes()
	merged := judged(capture, "")
	merged.Trace.Inputs = append(merged.Trace.Inputs, trace.Input{Name: "media.pcap"})
	torn := slices.Clone(capture[:28])
	torn[5]++ // The section header claims more than the file has.
	for _, test := range []struct {
		cause   string
		capture []byte
		trace   *result.Trace
	}{
		{"changed after it was judged", capture[:len(capture)-1], judged(capture, "")},
		{"one file", capture, merged},
		{"in.pcap: ", []byte("some text that is no capture"), judged(capture, "")},
		{"no whole block", torn, judged(torn, "")},
	} {
		err := annotate.Write(io.Discard, bytes.NewReader(test.capture), &result.Report{}, test.trace, false)
		if err == nil || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("got %v, want an error with %q", err, test.cause)
		}
	}
}
