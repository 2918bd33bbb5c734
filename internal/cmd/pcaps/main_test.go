package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/internal/testenv"
)

func committed(t *testing.T, file string) string {
	return filepath.Join(testenv.Root(t), "testdata", "pcaps", file)
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	b, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestCommittedFilesAreWhatTheBuilderWrites(t *testing.T) {
	dir := t.TempDir()
	if err := write(dir); err != nil {
		t.Fatal(err)
	}
	readme := read(t, committed(t, "README.md"))
	for file := range flows {
		if !bytes.Equal(read(t, filepath.Join(dir, file)), read(t, committed(t, file))) {
			t.Errorf("%s is stale: go run ./internal/cmd/pcaps", file)
		}
		if !bytes.Contains(readme, []byte(file)) {
			t.Errorf("README.md does not describe %s", file)
		}
	}
	if files, _ := filepath.Glob(committed(t, "*.pcap*")); len(files) != len(flows) {
		t.Errorf("the folder has %d captures, and the builder writes %d", len(files), len(flows))
	}
}

// The flows as tshark names them: methods, status codes, and the name and subtype of control messages.
const (
	preEstablished = "INVITE 100 200 ACK REFER 200 MCPC/16 MCPC/2 MCPT/1 RTP REFER 200"
	manualAnswer   = "INVITE 183 PRACK 200 180 200 ACK BYE 200"
	imminentPeril  = "INVITE 100 200 ACK MCV1/16 MCV2/4 RTP MCV2/0 MCV2/17 MCV2/4 BYE 200"
	videoPull      = "INVITE 200 ACK MCV1/16 MCV2/4 RTP MCV2/0 MCV2/17 MCV2/4 MCV1/15 BYE 200"
	untilDeny      = "REGISTER 401 REGISTER 200 INVITE 100 200 ACK MCPT/0 MCPT/17 MCPT/10 RTP MCPT/4 MCPT/5 MCPT/2 RTP MCPT/0 MCPT/3"
	afterDeny      = " MCPT/0 MCPT/9 MCPT/8 MCPT/9 RTP MCPT/17 MCPT/10 RTP MCPT/6 MCPT/4 MCPT/2 RTP MCPT/5 BYE 200"
)

func TestTsharkReadsTheFlows(t *testing.T) {
	want := map[string]string{
		"mcptt-6.1.1.5-pass.pcapng":     preEstablished,
		"mcptt-6.1.1.5-fail.pcapng":     preEstablished,
		"mcptt-6.1.1.14-pass.pcapng":    manualAnswer,
		"mcptt-6.1.1.14-fail.pcapng":    strings.Replace(manualAnswer, "180 ", "", 1),
		"mcvideo-6.1.1.10-pass.pcapng":  imminentPeril,
		"mcvideo-6.1.1.10-fail.pcapng":  imminentPeril,
		"mcvideo-6.4.2-pass.pcapng":     videoPull,
		"mcvideo-6.4.2-fail.pcapng":     strings.Replace(videoPull, "MCV2/4 ", "", 1),
		"field-clean.pcapng":            untilDeny + afterDeny,
		"field-talks-after-deny.pcapng": untilDeny + " RTP" + afterDeny,
	}
	for file := range flows {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			if diff := cmp.Diff(strings.Fields(want[file]), tsharkFlow(t, committed(t, file))); diff != "" {
				t.Errorf("-want +tshark:\n%s", diff)
			}
		})
	}
}

// tsharkFlow names each message, with a run of RTP as one, and "malformed" for what tshark cannot dissect.
// tshark finds the RTP only through the SDP.
func tsharkFlow(t *testing.T, path string) []string {
	args := []string{"-n", "-r", path, "-o", "rtcp.heuristic_rtcp:TRUE", "-Y", "not ntp", "-T", "fields"}
	for _, field := range []string{"sip.Method", "sip.Status-Code", "rtcp.app.name", "rtcp.app.subtype", "rtp.ssrc", "_ws.malformed"} {
		args = append(args, "-e", field)
	}
	out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "tshark"), args...).Output()
	if err != nil {
		t.Fatal(err)
	}
	var flow []string
	for line := range strings.Lines(string(out)) {
		switch f := strings.Split(strings.TrimRight(line, "\r\n"), "\t"); {
		case f[5] != "":
			flow = append(flow, "malformed")
		case f[0]+f[1] != "":
			flow = append(flow, f[0]+f[1])
		case f[2] != "":
			flow = append(flow, f[2]+"/"+f[3])
		case f[4] == "":
			flow = append(flow, "unknown")
		case len(flow) == 0 || flow[len(flow)-1] != "RTP":
			flow = append(flow, "RTP")
		}
	}
	return flow
}
