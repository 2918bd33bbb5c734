package content

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mccheck/internal/testenv"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

func judgeFile(t *testing.T, path string) []result.Finding {
	t.Helper()
	capture, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return judgeTrace(read(t, capture), settings.Default())
}

func TestLabelledCaptures(t *testing.T) {
	dir := testenv.Shared(t, "acceptance")
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		file, verdict := cells[1], cells[3]
		found := keep(judgeFile(t, filepath.Join(dir, file)), errs, warns)
		if verdict != string(result.Fail) && len(found) > 0 {
			t.Errorf("%s (%s):%s", file, verdict, show(found))
		}
	}
}

func TestFaultsInOutsideCaptures(t *testing.T) {
	for _, tc := range []struct {
		file     string
		rule     result.RuleID
		severity result.Severity
		frames   []int
	}{
		{"acceptance/6.1.1.14-no-answer-sdp.pcapng", "sdp.answer", errs, []int{7}},
		{"acceptance/6.1.1.10-no-sip-ack.pcap", "transaction.unacknowledged", errs, []int{5}},
		{"acceptance/6.1.1.5-no-method-bye.pcap", "leave.refer-to", errs, []int{37}},
		{"acceptance/6.1.1.5-wrong-dialog.pcapng", "refer.target-dialog", errs, []int{41}},
		{"acceptance/6.4.2-bye-wrong-uri.pcap", "dialog.target", errs, []int{39}},
		{"captures/mcx/mcop-group-imminent-peril.pcap", "invite.client-id", errs, []int{21}},
		{"captures/mcx/mcop-group-imminent-peril.pcap", "info.repeated", errs, []int{21}},
		{"captures/mcx/mcop-group-call.pcap", "response.to-tag", errs, []int{23}},
		{"captures/mcx/mcop-group-call.pcap", "sdp.codec", warns, []int{21}},
		{"captures/mcx/mcop-private-calls-nsec.pcap", "sdp.answer-lines", errs, []int{336}},
		{"captures/mcx/mcop-group-members-488.pcap", "call.rejected", warns, []int{27, 30}},
		{"captures/mcx/mcop-group-deny-ue-vanishes.pcap", "transaction.unanswered", warns, []int{854}},
	} {
		found := ofRule(judgeFile(t, testenv.Shared(t, tc.file)), tc.rule)
		var frames []int
		for _, f := range keep(found, tc.severity) {
			frames = append(frames, f.Frames[0].Number)
		}
		if !slices.Equal(frames, tc.frames) {
			t.Errorf("%s: want %s as a %s at %v, got:%s", tc.file, tc.rule, tc.severity, tc.frames, show(found))
		}
	}
}

func TestBrokenEncodingIsReportedBriefly(t *testing.T) {
	found := judgeFile(t, testenv.Shared(t, "captures", "mcx", "ns3-floor-queueing.pcap"))
	kinds := map[string]bool{}
	for _, f := range found {
		kinds[f.Message+f.Expected+f.Actual] = true
	}
	if len(ofRule(found, "control.malformed")) == 0 || len(kinds) > 2 {
		t.Error(show(found))
	}
}
