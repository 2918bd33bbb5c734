package claims

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"mccheck/rules/result"
)

// headerRank says how surely a heading names a column, from 0 (not at all) up. A lab's sheet may have both
// "Verdict" and "Status", or "Test case ID" and "Test case", which is then the title.
func headerRank(c column, heading string) int {
	var ranks []string
	switch c {
	case fileColumn:
		ranks = []string{
			"evidence path",
			"log logs logfile logfilename logname",
			"file files filename filepath",
			"trace traces tracefile tracefilename tracename capture captures capturefile capturefilename capturename pcap pcapng pcapfile",
		}
	case testColumn:
		ranks = []string{
			"clause procedure testname testcasename tcname",
			"test case tests",
			"testcase testcases tc",
			"testid testno testnumber caseid",
			"testcaseid testcaseno testcasenr testcasenumber tcid tcno tcnr tcnumber",
		}
	default:
		ranks = []string{
			"status teststatus",
			"result results testresult outcome passfail pf",
			"verdict testverdict finalverdict",
			"claim claimed claimedverdict claimedresult labverdict labresult reportedverdict reportedresult",
		}
	}
	// A remark in brackets is no part of the name: "Verdict (P/F)".
	heading, _, _ = strings.Cut(heading, "(")
	word := letters(heading)
	return 1 + slices.IndexFunc(ranks, func(names string) bool { return word != "" && strings.Contains(" "+names+" ", " "+word+" ") })
}

func parseVerdict(text string) (result.Verdict, bool) {
	// "Pass?" and "pass*" are not "pass".
	switch strings.NewReplacer(" ", "", "\u00a0", "", ".", "", "_", "", "-", "", "/", "").Replace(strings.ToLower(text)) {
	case "p", "pass", "passed", "ok", "success", "successful":
		return result.Pass, true
	case "f", "fail", "failed", "failure", "nok", "notok", "ko":
		return result.Fail, true
	case "i", "inc", "incon", "inconc", "inconcl", "inconclusive":
		return result.Inconclusive, true
	case "na", "nt", "none", "notrun", "nottested", "untested", "notexecuted", "notapplicable", "skip", "skipped", "blocked":
		return result.Skipped, true
	}
	return "", false
}

// letters returns the letters and digits of a text, in lower case.
func letters(text string) string { return strings.Join(words(strings.ToLower(text)), "") }

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

var (
	testNumber = lazyPattern(`(?i)\d[._]\d+[a-z]?[._]\d|^[a-z][\w.-]*/[\w.-]+$`)
	// spelledID matches "TC 6.1.1.14", "TC_6_1_1_14", "MCPTT 6.1.1.14" and "TS 36.579-2 clause 6.1.1.14".
	spelledID = lazyPattern(`(?i)^(?:3GPP\s*)?(?:TS\s*)?(?:TC[\s_-]*)?(?:(mcptt|mcvideo|3[67]\.579-\d+)[\s/:_,-]*)?` +
		`(?:(?:TC|test\s*case|clause|§)[\s_-]*)?(\d+(?:[._]\d+[a-z]?){2,})\.?$`)
)

func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

func hasTestNumber(text string) bool { return testNumber().MatchString(text) }

// testID turns the ways in which labs write a test's number into ours. It leaves any other ID as it is.
func testID(text string) string {
	m := spelledID().FindStringSubmatch(strings.ReplaceAll(text, "\u00a0", " "))
	if m == nil {
		return text
	}
	number := strings.ReplaceAll(m[2], "_", ".")
	if m[1] == "" {
		return number
	}
	return strings.ToLower(m[1]) + "/" + number
}

func namesCapture(text string) bool { return strings.Contains(strings.ToLower(text), ".pcap") }

// looksLikeClaim reports whether a line holds a verdict and what it might be claimed for.
func looksLikeClaim(line string) bool {
	hasVerdict := slices.ContainsFunc(words(line), func(word string) bool {
		_, ok := parseVerdict(word)
		return ok
	})
	return hasVerdict && (namesCapture(line) || hasTestNumber(line))
}
