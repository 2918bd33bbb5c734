package match

import (
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

func sideName(s trace.Side) string {
	if s == trace.FromUE {
		return "the UE"
	}
	return "the server"
}

func (w *walk) party() result.Party { return check.Blame(w.step().From()) }
func (w *walk) sender() string      { return sideName(w.step().From()) }
func (w *walk) owner() string       { return w.sender() + "'s" }

// subject names the step's message at the start of a sentence.
func (w *walk) subject() string { return capitalise(w.owner()) + " " + w.step().Text }

func capitalise(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// joinFaults makes one sentence of two that have the same subject. Of others, it keeps the first.
func joinFaults(first, second string) string {
	for _, subject := range [...]string{"The UE's ", "The server's "} {
		if !strings.HasPrefix(first, subject) || !strings.HasPrefix(second, subject) {
			continue
		}
		// A message's name has no word that begins in lower case, but for re-INVITE.
		words := strings.Fields(second[len(subject):])
		for len(words) > 0 && (words[0][0] < 'a' || words[0] == "re-INVITE") {
			words = words[1:]
		}
		if fault := strings.Join(words, " "); strings.HasPrefix(first, strings.TrimSuffix(second, fault)) && !strings.Contains(first, fault) {
			return first + ", and " + fault
		}
	}
	return first
}
