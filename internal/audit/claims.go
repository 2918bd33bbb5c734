package audit

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"mccheck/internal/claims"
	"mccheck/rules"
	"mccheck/rules/result"
)

// Claims is a lab's results, each tied to its file and test case. A nil *Claims has none.
type Claims struct {
	list []claim
	// ids holds the test cases to run on each file.
	ids map[string][]string
}

type claim struct {
	claims.Claim
	// file is the name among the inputs, and meanings the full IDs that the test case may stand for.
	file     string
	meanings []string
	// obstacle says why the claim cannot be weighed at all.
	obstacle string
}

// LoadClaims reads a claims file and ties its rows to the inputs, which it extends: if there are none, by the claimed
// files, and in any case by each claimed file that is nowhere, so that the report lists it as refused.
func LoadClaims(path string, in *Inputs, catalog *rules.Catalog) (*Claims, error) {
	rows, err := claims.Load(path)
	if err != nil {
		return nil, err
	}
	files := newLocator(filepath.Dir(path), in)
	c := &Claims{ids: map[string][]string{}}
	for _, row := range rows {
		tied := claim{Claim: row, meanings: testCaseIDs(catalog, row.TestCase)}
		switch {
		case row.Verdict == result.Skipped:
			tied.obstacle = "the lab gives no verdict"
		case row.File == "":
			tied.obstacle = fmt.Sprintf("line %d of the claims names no file", row.Line)
		default:
			tied.file, tied.obstacle = files.locate(row.File)
		}
		if tied.obstacle == "" && tied.meanings != nil {
			c.ids[tied.file] = append(c.ids[tied.file], row.TestCase)
		}
		c.list = append(c.list, tied)
	}
	return c, nil
}

func testCaseIDs(catalog *rules.Catalog, id string) (ids []string) {
	// An unknown ID is a finding of the audit, not a mistake of the user.
	entries, _ := catalog.Find(id)
	for _, e := range entries {
		if e.Kind != result.RuleEntry {
			ids = append(ids, e.ID)
		}
	}
	return ids
}

func (c *Claims) testCases(file string) []string {
	if c == nil {
		return nil
	}
	return c.ids[file]
}

func (c *Claims) weigh(outcomes map[string]outcome) []result.Claim {
	if c == nil {
		return nil
	}
	weighed := make([]result.Claim, len(c.list))
	for i, claim := range c.list {
		weighed[i] = claim.weigh(outcomes[claim.file])
	}
	return weighed
}

func (c claim) weigh(o outcome) result.Claim {
	w := result.Claim{File: cmp.Or(c.file, c.File), TestCase: c.TestCase, Claimed: c.Verdict, Standing: result.Unsupported}
	if len(c.meanings) == 1 {
		w.TestCase = c.meanings[0]
	}
	switch {
	case c.obstacle != "":
		w.Reason = c.obstacle
	case o.err != nil:
		w.Reason = "the file could not be read: " + o.err.Error()
	case c.meanings == nil:
		w.Reason = "mccheck has no text for this test case; add it with --cases"
	default:
		var runs []result.Run
		for _, run := range o.trace.Runs {
			if slices.Contains(c.meanings, run.TestCase) {
				runs = append(runs, run)
			}
		}
		w.Found, w.Reason = overall(runs)
		w.Standing, w.Reason = standing(c.Verdict, w.Found, w.Reason)
	}
	return w
}

// overall returns the worst verdict of a test case's runs, and its reason.
func overall(runs []result.Run) (result.Verdict, string) {
	if len(runs) == 0 {
		return result.Inconclusive, "the capture holds no run of this test case"
	}
	worst, passed := runs[0], 0
	for _, run := range runs {
		if result.Worse(worst.Verdict, run.Verdict) != worst.Verdict {
			worst = run
		}
		if run.Verdict == result.Pass {
			passed++
		}
	}
	if passed > 0 && passed < len(runs) {
		return worst.Verdict, fmt.Sprintf("%s (%d of %d runs passed)", worst.Reason, passed, len(runs))
	}
	return worst.Verdict, worst.Reason
}

func standing(claimed, found result.Verdict, reason string) (result.Standing, string) {
	switch found {
	case claimed:
		return result.Supported, reason
	case result.Pass:
		return result.Contradicted, "every step that a capture can show passed; ask whether the lab's verdict rests on another"
	case result.Fail:
		return result.Contradicted, reason
	}
	return result.Unsupported, reason
}
