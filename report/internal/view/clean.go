// Package view holds what the report formats share: masked, decoded messages and the rows of a ladder.
package view

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"mccheck/rules/result"
)

// Clean masks secrets in text from a capture and replaces control and bidi
// characters and invalid UTF-8 with visible escapes. Cleaning twice changes nothing.
func Clean(text string) string { return Escape(Mask(text)) }

// Escape replaces whatever could steer a terminal or hide text with a visible escape.
func Escape(text string) string {
	plain := 0
	for plain < len(text) && text[plain] >= ' ' && text[plain] <= '~' {
		plain++
	}
	if plain == len(text) {
		return text
	}
	var b strings.Builder
	b.WriteString(text[:plain])
	for rest := text[plain:]; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == '\n':
			b.WriteString(`\n`)
		case r == '\r':
			b.WriteString(`\r`)
		case r == '\t':
			b.WriteString(`\t`)
		case size == 1 && (r < ' ' || r > '~'):
			fmt.Fprintf(&b, `\x%02x`, rest[0])
		case unicode.IsGraphic(r):
			b.WriteRune(r)
		case r > 0xffff:
			fmt.Fprintf(&b, `\U%08x`, r)
		default:
			fmt.Fprintf(&b, `\u%04x`, r)
		}
		rest = rest[size:]
	}
	return b.String()
}

// Finding returns a finding with its text cleaned. Unlike Clean, it knows the
// field that a bare value came from, and so also masks a secret quoted without its name.
func Finding(f result.Finding) result.Finding {
	if secretField(string(f.Field)) && !isProse(f.Actual) {
		f.Actual = Masked
	}
	for _, text := range []*string{&f.Message, &f.Clause, &f.Expected, &f.Actual, &f.Advice, &f.Absent, &f.UE, &f.TestCase, &f.Step} {
		*text = Clean(*text)
	}
	return f
}

func secretField(name string) bool {
	name = strings.ToLower(name)
	for _, suffix := range []string{"access-token", "authorization", "sdp.crypto", "sdp.k", "sdp.key-mgmt", "sdp.ice-pwd"} {
		if strings.HasSuffix(name, suffix) {
			return true
		}
	}
	return false
}

// isProse tells a rule's own words for a missing value from a quoted one.
func isProse(actual string) bool {
	switch strings.Trim(actual, `()"`) {
	case "", "absent", "none", "empty", "present", "encrypted":
		return true
	}
	return false
}
