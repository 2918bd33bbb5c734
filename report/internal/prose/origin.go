package prose

import (
	"fmt"
	"slices"
	"strings"

	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// Fact is a named value.
type Fact struct{ Name, Value string }

func (f Fact) String() string { return f.Name + ": " + f.Value }

// Program returns the version and the settings.
func Program(r *result.Report) []Fact {
	facts := []Fact{{"Program", "mccheck " + view.Clean(r.Version)}}
	for _, s := range r.Settings {
		facts = append(facts, Fact{view.Clean(s.Name), view.Clean(s.Value)})
	}
	return facts
}

// Sources says which specification text each test case of a trace follows.
func Sources(t *result.Trace) []Fact {
	var facts []Fact
	for _, r := range t.Runs {
		if f := (Fact{view.Clean(r.TestCase) + " follows", view.Clean(r.Source)}); !slices.Contains(facts, f) {
			facts = append(facts, f)
		}
	}
	return facts
}

// Origin returns all that a trace's verdict depends on: the files, the program, the settings and the texts.
func Origin(r *result.Report, t *result.Trace) []Fact {
	var facts []Fact
	for _, input := range t.Trace.Inputs {
		facts = append(facts, Fact{"SHA-256 of " + view.Escape(input.Name), input.SHA256})
	}
	return slices.Concat(facts, Program(r), Sources(t))
}

// Unchecked lists the frames that could not be read, and whatever else was not checked.
func Unchecked(t *result.Trace) []string {
	var lines []string
	for _, u := range t.Trace.Unread {
		line := fmt.Sprintf("%s not read: %s", Count(u.Count, "frame"), view.Unreadable(u.Reason))
		if u.Detail != "" {
			line += "; " + view.Clean(u.Detail)
		}
		if frames := view.Frames(t.Trace, u.Frames); frames != "" {
			line += " (first: " + frames + ")"
		}
		lines = append(lines, line+".")
	}
	for _, limit := range t.Limits {
		lines = append(lines, view.Clean(limit))
	}
	return lines
}

// Footer returns the origin, the steps left to a person and what was not checked, as lines of text.
func Footer(r *result.Report, t *result.Trace) []string {
	var lines []string
	for _, f := range Origin(r, t) {
		lines = append(lines, f.String())
	}
	return slices.Concat(lines, List("Left for a person to confirm", Confirmations(t)), List("Not checked", Unchecked(t)))
}

// List returns a heading and its items, or nothing if there is no item.
func List(heading string, items []string) []string {
	if len(items) == 0 {
		return nil
	}
	lines := []string{heading + ":"}
	for _, item := range items {
		lines = append(lines, "- "+item)
	}
	return lines
}

// Verdict returns a verdict in capitals, with its reason if there is one.
func Verdict(v result.Verdict, reason string) string {
	if reason == "" {
		return strings.ToUpper(string(v))
	}
	return strings.ToUpper(string(v)) + ": " + view.Clean(reason)
}

// Count returns "1 frame" or "2 frames".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
