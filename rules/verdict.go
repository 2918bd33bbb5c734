package rules

import (
	"fmt"
	"slices"
	"strings"

	"mccheck/rules/internal/check"
	"mccheck/rules/internal/unread"
	"mccheck/rules/result"
)

func isFault(f result.Finding) bool { return f.Severity == result.Error && f.Party != result.Capture }

// verdictOfFindings is the verdict without a test case.
func verdictOfFindings(env check.Env, r *result.Trace) (result.Verdict, string) {
	if i := slices.IndexFunc(r.Findings, isFault); i >= 0 {
		return result.Fail, blame(r.Findings[i])
	}
	if f, unmatched := unread.NoSuchUE(r.Trace); unmatched {
		return result.Inconclusive, f.Message
	}
	if len(r.Calls) == 0 {
		return result.Inconclusive, unread.NoCall(r.Trace).Message
	}
	for _, c := range r.Calls {
		if reason := unread.InCall(env, c); reason != "" {
			return result.Inconclusive, fmt.Sprintf("A part of call %d could not be read: %s", c.Call.ID, unread.Cause(reason))
		}
	}
	if i := slices.IndexFunc(r.Findings, func(f result.Finding) bool { return check.IsLoss(f.Rule) }); i >= 0 {
		return result.Inconclusive, r.Findings[i].Message
	}
	if len(r.Calls) == 1 {
		return result.Pass, "No error in the one call"
	}
	return result.Pass, fmt.Sprintf("No error in %d calls", len(r.Calls))
}

func blame(f result.Finding) string {
	party := "Network fault"
	if f.Party == result.UE {
		party = strings.TrimSpace("Fault of UE " + f.UE)
	}
	return party + ": " + f.Message
}

// verdictOfRuns is the verdict with test cases: that of the worst run.
func verdictOfRuns(r *result.Trace) (result.Verdict, string) {
	verdict, reason := result.Inconclusive, "The capture holds none of the test cases and procedures"
	var worst *result.Run
	var ids []string
	for i := range r.Runs {
		run := &r.Runs[i]
		if worst == nil || result.Worse(worst.Verdict, run.Verdict) != worst.Verdict {
			worst = run
			verdict, reason = run.Verdict, run.TestCase+": "+run.Reason
		}
		if !slices.Contains(ids, run.TestCase) {
			ids = append(ids, run.TestCase)
		}
	}
	if verdict == result.Pass {
		reason = strings.Join(ids, ", ") + ": every step that a capture can show is right"
		if slices.ContainsFunc(r.Findings, isFault) {
			reason += ", but there are errors outside these steps"
		}
	}
	if worst == nil || worst.UE == "" {
		if f, unmatched := unread.NoSuchUE(r.Trace); unmatched {
			reason = f.Message
		} else if cause, hidden := unread.Obstacle(r.Trace); hidden {
			reason += " that could be read: " + unread.Cause(cause)
		}
	}
	return verdict, reason
}

// limits says what the verdict does not cover.
func limits(env check.Env, r *result.Trace, guessed []string) []string {
	var list []string
	if len(r.Calls) == 0 && !slices.ContainsFunc(r.Runs, func(run result.Run) bool { return run.UE != "" }) {
		return nil
	}
	if len(r.Runs) > 0 {
		list = append(list, "Most default message tables of TS 36.579-1 clause 5.5 are known only through the core specifications, "+
			"so some of their rows are not checked. A pass is evidence, not a certificate.")
	}
	if len(guessed) > 0 {
		list = append(list, "No value was given for "+strings.Join(guessed, ", ")+", so only form and consistency were checked; --pixit gives values.")
	}
	if len(env.Services) == 0 && len(env.ResourcePriority) == 0 {
		list = append(list, "Without --pixit, service identities and Resource-Priority values are checked only for form and "+
			"for consistency within the capture, and timer values not at all.")
	}
	if len(r.Runs) == 0 {
		list = append(list, "The user interface, the radio and the content of the media.")
	}
	return list
}
