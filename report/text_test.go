package report_test

import (
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/trace"
	"mccheck/report"
	"mccheck/rules/result"
)

var update = flag.Bool("update", false, "rewrite the golden files")

type writer func(io.Writer, report.Options) error

func written(t testing.TB, write writer, opts report.Options) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b, opts); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func whole(format report.Format, r *result.Report) writer {
	return func(w io.Writer, opts report.Options) error { return report.Write(w, format, r, opts) }
}

func summary(r *result.Report) writer {
	return func(w io.Writer, opts report.Options) error { return report.Summary(w, r, opts) }
}

func flow(t *result.Trace, call, frame string) writer {
	return func(w io.Writer, opts report.Options) error {
		return report.Flow(w, t, report.FlowOptions{Options: opts, Call: call, Frame: frame})
	}
}

// outputs returns every output by the name of its golden file.
func outputs(r, audit *result.Report) map[string]writer {
	return map[string]writer{
		"report.txt":  whole(report.Text, r),
		"report.json": whole(report.JSON, r),
		"audit.txt":   summary(audit),
		"flow.txt":    flow(r.Traces[0], "", ""),
		"frame.txt":   flow(r.Traces[0], "", "2"),
		"catalog.txt": func(w io.Writer, opts report.Options) error {
			return errors.Join(report.List(w, sampleEntries(), opts), report.Explain(w, sampleEntries(), opts))
		},
	}
}

func TestGolden(t *testing.T) {
	for name, write := range outputs(sample(t), sampleAudit(t)) {
		got, path := written(t, write, report.Options{}), filepath.Join("testdata", name)
		if *update {
			if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(string(want), got); diff != "" {
			t.Errorf("%s differs; go test ./report -update rewrites it (-want +got):\n%s", name, diff)
		}
	}
}

func TestColourAddsNothingButColour(t *testing.T) {
	sgr := regexp.MustCompile("\x1b\\[[0-9;]*m")
	for name, write := range outputs(sample(t), sampleAudit(t)) {
		plain, coloured := written(t, write, report.Options{}), written(t, write, report.Options{Color: true})
		if sgr.ReplaceAllString(coloured, "") != plain || (coloured == plain) != (name == "report.json") {
			t.Errorf("%s:\n%s", name, coloured)
		}
	}
}

func TestTextFitsItsWidthAndLosesNoWord(t *testing.T) {
	all := outputs(sample(t), sampleAudit(t))
	for _, name := range []string{"report.txt", "audit.txt", "flow.txt", "catalog.txt"} {
		wide := written(t, all[name], report.Options{Width: 300})
		for _, width := range []int{1, 40, 72, 80, 100} {
			text := written(t, all[name], report.Options{Width: width})
			for line := range strings.Lines(text) {
				if width >= 80 && len(line) > width+1 || strings.HasSuffix(line, " \n") {
					t.Errorf("%s at %d columns: %q", name, width, line)
				}
			}
			for word := range strings.FieldsSeq(wide) {
				if !strings.Contains(text, word) && !strings.HasPrefix(word, "====") {
					t.Errorf("%s at %d columns lacks %q", name, width, word)
				}
			}
		}
	}
}

func TestNothingFromACaptureSteersTheTerminalOrLeaks(t *testing.T) {
	const (
		escapes = "\x1b[2J\u202e\r\n\x9b"
		hostile = escapes + ` response="s3cr3t"`
	)
	r := sampleAudit(t)
	judged := r.Traces[0]
	call, run, f := &judged.Calls[0], &judged.Runs[0], &judged.Findings[0]
	for _, text := range []*string{
		&judged.Reason, &judged.Limits[0], &judged.Trace.Unread[0].Detail, &call.Detail, &call.Call.Peer, &call.Call.CallID,
		(*string)(&call.Call.Kind), &call.Call.UE.Identity, &call.Transitions[0].Instance, &call.Call.Bursts[0].Media,
		&run.Reason, &run.Steps[1].Remark, &f.Message, &f.Expected, &f.Actual, &f.Advice, &judged.Findings[3].Actual,
		&r.Refused[0].Reason, &r.Claims[0].Reason,
	} {
		*text += hostile
	}
	for _, name := range []*string{&judged.Trace.Inputs[0].Name, &r.Refused[0].File, &r.Claims[0].File, &r.Claims[0].TestCase, &r.Settings[0].Value, &run.Title} {
		*name += escapes
	}
	call.Call.Messages[0] = sipAt(t, 2, trace.FromUE, "INVITE", "INVITE sip:a@b SIP/2.0\nWarning: \x1b]0;x\a response=s3cr3t", hostile)
	for name, write := range outputs(r, r) {
		text := written(t, write, report.Options{})
		if strings.Contains(text, "s3cr3t") || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && (r == unicode.ReplacementChar || !unicode.IsGraphic(r)) }) {
			t.Errorf("%s:\n%q", name, text)
		}
	}
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	flat := strings.Join(strings.Fields(text), " ")
	for _, part := range parts {
		if !strings.Contains(flat, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func TestACrowdStaysShortAndShowsItsOneFailure(t *testing.T) {
	text := written(t, whole(report.Text, crowd(t, 2000)), report.Options{})
	wantAll(t, text, "2,000 calls: 2,000 completed", "2000 UE 10.1.8.0 MCPTT", "and 1,980 more (calls", "Runs: 1 fail, 1,999 pass",
		"(and 1,998 more runs like it)", "FAIL example/1, UE 10.1.8.0, call 2000", "The steps of 1,998 more runs are not shown",
		"ERROR Floor Ack names the wrong Source Party UE 10.1.8.0", "and 1,987 more notes of rule example.ack.source")
	if n := strings.Count(text, "\n"); n > 200 {
		t.Errorf("%d lines", n)
	}
}

func TestErrorsAreFoldedOrCountedButNeverDropped(t *testing.T) {
	r := crowd(t, 30)
	findings := r.Traces[0].Findings
	for i := range findings {
		findings[i].Severity = result.Error
		if i < 10 {
			findings[i].Message = "The same"
		}
	}
	wantAll(t, written(t, whole(report.Text, r), report.Options{}),
		"The same Party UEs 10.1.0.1, 10.1.0.2, 10.1.0.3, 10.1.0.4, 10.1.0.5, 10.1.0.6 and 4 more", "10 times",
		"Remark 21", "ERROR ... and 8 more errors of rule example.ack.source")
}

func TestAnAuditGoesOnWithEachTrace(t *testing.T) {
	r := sampleAudit(t)
	text := written(t, whole(report.Text, r), report.Options{})
	if !strings.HasPrefix(text, written(t, summary(r), report.Options{})) {
		t.Errorf("no audit table opens:\n%s", text)
	}
	wantAll(t, text, "FAIL lab/call.pcapng example/1 fails", "INCONCLUSIVE lab/empty.pcap no mission critical call", "Program mccheck 1.2.3")
}

// merge moves the sample's Floor Ack to a second file.
func merge(r *result.Report) *result.Trace {
	judged := r.Traces[0]
	judged.Trace.Inputs = append(judged.Trace.Inputs, trace.Input{Name: "lab/media.pcap"})
	judged.Calls[0].Call.Messages[4].Frame.Input = 1
	judged.Findings[0].Frames[0].Input = 1
	return judged
}

func TestAMergedTraceCitesFileAndFrame(t *testing.T) {
	r := sample(t)
	merged := merge(r)
	wantAll(t, written(t, whole(report.Text, r), report.Options{}),
		"frame media.pcap:7 (see also frame call.pcapng:6)", "frame.number == 7 (in media.pcap)")
	for _, name := range []string{"media.pcap:7", "lab/media.pcap:7"} {
		wantAll(t, written(t, flow(merged, "", name), report.Options{}), "Frame media.pcap:7: Floor Ack", "! Source: 2")
	}
}

func TestFlowNarrows(t *testing.T) {
	judged := sample(t).Traces[0]
	for _, call := range []string{"1", "call-1"} {
		if text := written(t, flow(judged, call, ""), report.Options{}); !strings.Contains(text, "Floor Ack") || strings.Contains(text, "REGISTER") {
			t.Errorf("call %s:\n%s", call, text)
		}
	}
	for frame, want := range map[string]string{"3": "Frame 2: INVITE", "8": "50 packets", "59": "Frame 59: Floor Idle", "1": "REGISTER sip:mc.example"} {
		wantAll(t, written(t, flow(judged, "", frame), report.Options{}), want)
	}
}

func TestFlowNamesTheChoices(t *testing.T) {
	judged := sample(t).Traces[0]
	for want, write := range map[string]writer{
		`no call "2"; the capture has 1 (UE 10.0.0.7, Call-ID call-1)`: flow(judged, "2", ""),
		"the capture has no mission critical call":                     flow(sampleAudit(t).Traces[1], "1", ""),
		`"x" is not a frame number`:                                    flow(judged, "", "x"),
		`"0" is not a frame number`:                                    flow(judged, "", "0"),
		"try frames 7, 58":                                             flow(judged, "", "20"),
		"of call 1; try frame 2":                                       flow(judged, "1", "1"),
		"could not be read: cut by the snap length":                    flow(judged, "", "60"),
		"use one of: call.pcapng:7, media.pcap:7":                      flow(merge(sample(t)), "", "7"),
	} {
		var out strings.Builder
		if err := write(&out, report.Options{}); err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got %v and %d bytes, want %q", err, out.Len(), want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAWriteErrorIsReturned(t *testing.T) {
	for name, write := range outputs(sample(t), sampleAudit(t)) {
		if err := write(fullDisk{}, report.Options{}); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAnUnknownFormatIsRefused(t *testing.T) {
	if err := report.Write(io.Discard, "pdf", sample(t), report.Options{}); err == nil || !strings.Contains(err.Error(), `"pdf"`) {
		t.Error(err)
	}
}
