package main

import (
	"crypto/sha256"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"mccheck/internal/scenario"
	"mccheck/internal/testenv"
)

// failingBench holds a capture whose Ack names the wrong Source, and returns the frame of that Ack.
func failingBench(t *testing.T) (bench, int) {
	t.Parallel()
	s := scenario.Flow("mcvideo/6.1.1.10")
	ack := s.Get("Transmission Control Ack#2").Set(scenario.Source(2))
	b := bench{t: t, dir: t.TempDir()}
	b.write("trace.pcapng", string(s.Bytes()))
	return b, ack.Frame()
}

func TestEveryReportNamesItsInputVersionSettingsAndText(t *testing.T) {
	b, _ := failingBench(t)
	capture, err := os.ReadFile(filepath.Join(b.dir, "trace.pcapng"))
	must(t, err)
	version := strings.Fields(b.run(statusPass, "--version"))[1]
	for _, format := range formatNames() {
		report := b.judge(statusFail, "--guard", "17s", "--format", format)
		for _, want := range []string{fmt.Sprintf("%x", sha256.Sum256(capture)), version, "17s", "TS 36.579-6 6.1.1.10"} {
			if !strings.Contains(report, want) {
				t.Errorf("%s lacks %q", format, want)
			}
		}
	}
}

func TestJUnitCountsTheFailure(t *testing.T) {
	b, _ := failingBench(t)
	var report struct {
		Failures int `xml:"failures,attr"`
		Failed   []struct {
			Message string `xml:"message,attr"`
		} `xml:"testsuite>testcase>failure"`
	}
	must(t, xml.Unmarshal([]byte(b.judge(statusFail, "--format", "junit")), &report))
	if report.Failures == 0 || report.Failures != len(report.Failed) || !strings.Contains(report.Failed[0].Message, "Source") {
		t.Errorf("got %+v", report)
	}
}

func TestWiresharkShowsTheFindingAtItsFrame(t *testing.T) {
	tshark := testenv.Tool(t, "tshark")
	b, frame := failingBench(t)
	b.judge(statusFail, "-o", "notes.pcapng")
	out, err := exec.Command(tshark, "-n", "-r", filepath.Join(b.dir, "notes.pcapng"),
		"-Y", fmt.Sprint("frame.number == ", frame), "-T", "fields", "-e", "frame.comment").Output()
	if err != nil || !strings.Contains(string(out), "wrong Source") {
		t.Errorf("frame %d has the comments %q, %v", frame, out, err)
	}
}
