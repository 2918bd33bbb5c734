package claims

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"

	"mccheck/rules/result"
)

func load(t *testing.T, text string) ([]Claim, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lab.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

const plain = "file,test case,verdict\na.pcap,6.1.1.14,pass\nb.pcap,mcvideo/6.4.2,fail\n"

func TestAsPeopleSaveIt(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	if err != nil {
		t.Fatal(err)
	}
	want := []Claim{{File: "a.pcap", TestCase: "6.1.1.14", Verdict: result.Pass}, {File: "b.pcap", TestCase: "mcvideo/6.4.2", Verdict: result.Fail}}
	for name, text := range map[string]string{
		"plain":               plain,
		"BOM and CRLF":        "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"UTF-16 with tabs":    utf16,
		"semicolons":          strings.ReplaceAll(plain, ",", ";"),
		"sep line":            "sep=~\n" + strings.ReplaceAll(plain, ",", "~"),
		"title, empty rows":   "Results, week 12;;\n;;\n\n" + strings.ReplaceAll(plain, ",", ";") + ";;\n",
		"details above":       "Lab,Example,\nDate,2026-03-01,\n" + plain,
		"no header":           "Results of the lab\na.pcap,6.1.1.14,P\nb.pcap,mcvideo/6.4.2,F",
		"order and synonyms":  "Result;TC;Trace File\nPASSED;TC 6.1.1.14;a.pcap\nNOK;MCVideo 6.4.2;b.pcap\n",
		"extra columns":       "#,Test case ID,Test case,Status,Verdict (P/F),Log,Note\n#1,6.1.1.14,Peril,done,P,a.pcap,\"two\nlines\"\n2,mcvideo/6.4.2,Pull,done,F,b.pcap,a 5\" screen\n",
		"spaces and quotes":   "File , Test_Case , VERDICT\n \"a.pcap\", 6.1.1.14\u00a0, pass\u200b\n\"b.pcap\",\"mcvideo/6.4.2\",\"Fail\",,\n",
		"empty first column":  ",file,test case,verdict\n,a.pcap,6.1.1.14,pass\n,b.pcap,mcvideo/6.4.2,fail\n",
		"comments, headings":  "# by the lab, 2026\nfile,tc,verdict\nMCPTT tests,,\na.pcap,6.1.1.14,pass\n# old.pcap,6.1.1.5,pass\nb.pcap,mcvideo/6.4.2,fail\n",
		"two files in a row":  "file,tc,verdict\na.pcap,6.1.1.14,pass\nfile,tc,verdict\nb.pcap,mcvideo/6.4.2,fail\n",
		"remark on a new row": "file,tc,verdict,note\na.pcap,6.1.1.14,pass,one\n,,,two\nb.pcap,mcvideo/6.4.2,fail\n",
	} {
		t.Run(name, func(t *testing.T) {
			got, err := load(t, text)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(Claim{}, "Line")); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestRowsWithoutEvidenceAreKept(t *testing.T) {
	got, err := load(t, "Title\n\nfile,tc,verdict\n,6.1.1.5,N/A\n,6.4.2,pass\nc.pcap,5.3B.2,INCONC\n")
	want := []Claim{{4, "", "6.1.1.5", result.Skipped}, {5, "", "6.4.2", result.Pass}, {6, "c.pcap", "5.3B.2", result.Inconclusive}}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Error(diff, err)
	}
}

func TestRefusals(t *testing.T) {
	for _, tc := range []struct{ text, want string }{
		{"", "lab.csv: no claims found"},
		{"file,tc,verdict\n", "lab.csv: holds a header but no claims"},
		{"PK\x03\x04", "save it as text"},
		{plain + "caf\xe9.pcap,6.4.2,pass\n", "line 4 is neither UTF-8"},
		{"file,tc,opinion\na.pcap,6.4.2,pass\n", "lab.csv:1: no verdict column"},
		{"Datei,Fall,Urteil\na.pcap,6.4.2,pass\n", "no claims found"},
		{"file,tc,result,outcome\na.pcap,6.4.2,pass,fail\n", `lab.csv:1: both "result" and "outcome"`},
		{plain + "c.pcap,6.4.2,pass?\n", `lab.csv:4: unknown verdict "pass?"`},
		{"a.pcap,6.4.2,pas\nb.pcap,6.4.2,pass\n", `lab.csv:1: unknown verdict "pas"`},
		{plain + "c.pcap,6.4.2\n", "lab.csv:4: no verdict"},
		{plain + "c.pcap,,pass\n", "lab.csv:4: no test case"},
		{plain + "my call.pcap\n", "lab.csv:4: no test case"},
		{plain + "c.pcap;6.4.2;pass\n", "lab.csv:4: the row is all in one cell"},
		{"c.pcap,6.4.2,pass\n" + plain, "lab.csv:1: this looks like a claim"},
		{plain + ",,,c.pcap,6.4.2,pass\n", "lab.csv:4: this looks like a claim"},
		{"file,tc,verdict,note\na.pcap,6.4.2,pass,\"open\nb.pcap,6.4.2,fail,\n", "lab.csv:2: a cell runs on"},
	} {
		if got, err := load(t, tc.text); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%q: got %v, %v; want %q", tc.text, got, err, tc.want)
		}
	}
}

func TestTestID(t *testing.T) {
	for text, want := range map[string]string{
		"TC_6_1_1_14":                 "6.1.1.14",
		"TC_MCPTT_6_1_1_14":           "mcptt/6.1.1.14",
		"TS 36.579-2 clause 6.1.1.14": "36.579-2/6.1.1.14",
		"Test case 6.4.2.":            "6.4.2",
		"5.3B.10":                     "5.3B.10",
		"example/message":             "example/message",
		"6.1.1.5, 6.1.1.14":           "6.1.1.5, 6.1.1.14",
	} {
		if got := testID(text); got != want {
			t.Errorf("testID(%q) = %q, want %q", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(plain)
	f.Add("sep=;\nTitle\n\"a.pcap\";6.4.2;P\n")
	f.Fuzz(func(t *testing.T, text string) {
		list, err := parse([]byte(text))
		if (err == nil) == (len(list) == 0) {
			t.Errorf("%d claims and error %v", len(list), err)
		}
		for _, c := range list {
			if c.TestCase == "" || c.Verdict == "" || c.Line < 1 {
				t.Errorf("half a claim: %+v", c)
			}
		}
	})
}
