package text

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// seeAll ends every line that stands for more than it shows.
const seeAll = "--format json or html has them all"

// verdicts is in the order in which results are shown.
var verdicts = []result.Verdict{result.Fail, result.Inconclusive, result.Pass}

func worstFirst(a, b result.Verdict) int {
	return slices.Index(verdicts, a) - slices.Index(verdicts, b)
}

// verdict returns the verdict of a report, a trace or a run.
func verdict(v result.Verdict) cell {
	c := stepVerdict(v)
	return cell{strings.ToUpper(c.text), c.style}
}

// stepVerdict returns the verdict of a step or a test purpose. Capitals make a fault stand out without colour.
func stepVerdict(v result.Verdict) cell {
	switch v {
	case result.Pass:
		return cell{"pass", green}
	case result.Fail:
		return cell{"FAIL", red}
	case result.Inconclusive:
		return cell{"INCONCLUSIVE", yellow}
	case result.NotObservable:
		return cell{"to confirm", cyan}
	}
	return cell{strings.ReplaceAll(string(v), "_", " "), dim}
}

func severity(s result.Severity) cell {
	switch s {
	case result.Error:
		return cell{"ERROR", red}
	case result.Warning:
		return cell{"warning", yellow}
	}
	return cell{string(s), dim}
}

func party(p result.Party) string {
	if p == result.UE {
		return "UE"
	}
	return string(p)
}

// seconds returns a time as Wireshark shows it by default: since the start of the capture.
func seconds(t *trace.Trace, at time.Time) string {
	return strconv.FormatFloat(at.Sub(t.Start).Seconds(), 'f', 3, 64)
}

// count returns "1 frame" or "2,000 frames".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return number(n) + " " + noun
}

func number(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", number(n/1000), n%1000)
}

// labelled returns "call 1" or "calls 1, 2", and nothing for an empty list.
func labelled(noun, list string) string {
	switch {
	case list == "":
		return ""
	case strings.Contains(list, ", "):
		return noun + "s " + list
	}
	return noun + " " + list
}

// some lists the first items, and counts the rest.
func some(items []string, limit int) string {
	if len(items) <= limit {
		return strings.Join(items, ", ")
	}
	return strings.Join(items[:limit], ", ") + " and " + number(len(items)-limit) + " more"
}

// prefixed puts a prefix before a text that is not empty.
func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

// maxQuote is how many bytes of a value from a capture are quoted.
const maxQuote = 600

func shortened(text string) string {
	if len(text) <= maxQuote {
		return text
	}
	end := maxQuote
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return fmt.Sprintf("%s... (%s more)", text[:end], count(len(text)-end, "byte"))
}

// groupBy sorts items into groups, in the order of each group's first item.
func groupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	index := map[K]int{}
	for _, item := range items {
		k := key(item)
		i, ok := index[k]
		if !ok {
			i, index[k] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], item)
	}
	return groups
}

// tally returns "2 fail, 10 pass" for labels, in the order of their first occurrence.
func tally(labels []string) string {
	var parts []string
	for _, same := range groupBy(labels, func(s string) string { return s }) {
		parts = append(parts, number(len(same))+" "+same[0])
	}
	return strings.Join(parts, ", ")
}

func tallyVerdicts(all []result.Verdict) string {
	labels := make([]string, len(all))
	for i, v := range slices.SortedFunc(slices.Values(all), worstFirst) {
		labels[i] = string(v)
	}
	return tally(labels)
}

func pointers[T any](items []T) []*T {
	all := make([]*T, len(items))
	for i := range items {
		all[i] = &items[i]
	}
	return all
}
