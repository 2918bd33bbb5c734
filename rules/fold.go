package rules

import (
	"cmp"
	"slices"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// maxRelated bounds the supporting frames of a fault that repeats. Its own frames are all kept.
const maxRelated = 20

var gravestFirst = []result.Severity{result.Error, result.Warning, result.Note}

// fold reports each fault once for each UE: errors first, then in the order of the capture.
func fold(findings []result.Finding) []result.Finding {
	type fault struct {
		rule                                                  result.RuleID
		severity                                              result.Severity
		party                                                 result.Party
		ue, message, expected, actual, clause, testCase, step string
	}
	var folded []result.Finding
	index := map[fault]int{}
	for _, f := range findings {
		key := fault{f.Rule, f.Severity, f.Party, f.UE, f.Message, f.Expected, f.Actual, f.Clause, f.TestCase, f.Step}
		i, seen := index[key]
		if !seen {
			f.Frames, f.Related, f.Calls = slices.Clip(f.Frames), slices.Clip(f.Related), slices.Clip(f.Calls)
			index[key], folded = len(folded), append(folded, f)
			continue
		}
		first := &folded[i]
		first.Count += f.Count
		first.Frames, first.Calls = appendNew(first.Frames, f.Frames), appendNew(first.Calls, f.Calls)
		for _, frame := range f.Related {
			if len(first.Related) < maxRelated && !slices.Contains(first.Related, frame) {
				first.Related = append(first.Related, frame)
			}
		}
	}
	slices.SortStableFunc(folded, func(a, b result.Finding) int {
		x, y := firstFrame(&a), firstFrame(&b)
		return cmp.Or(slices.Index(gravestFirst, a.Severity)-slices.Index(gravestFirst, b.Severity), x.Input-y.Input, x.Number-y.Number)
	})
	return folded
}

// appendNew appends each value that does not repeat the last.
func appendNew[T comparable](list, values []T) []T {
	for _, v := range values {
		if len(list) == 0 || list[len(list)-1] != v {
			list = append(list, v)
		}
	}
	return list
}

func firstFrame(f *result.Finding) trace.Frame {
	if len(f.Frames) == 0 {
		return trace.Frame{}
	}
	return f.Frames[0]
}
