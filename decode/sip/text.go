package sip

import "strings"

type lineEnd uint8

const (
	noEnd lineEnd = iota
	bareLF
	crlf
)

func nextLine(text string) (line, rest string, end lineEnd) {
	i := strings.IndexByte(text, '\n')
	switch {
	case i < 0:
		return text, "", noEnd
	case i > 0 && text[i-1] == '\r':
		return text[:i-1], text[i+1:], crlf
	}
	return text[:i], text[i+1:], bareLF
}

// nextWord returns what stands before the first blanks, and what follows them.
func nextWord(text string) (word, rest string) {
	i := 0
	for i < len(text) && !isBlank(text[i]) {
		i++
	}
	j := i
	for j < len(text) && isBlank(text[j]) {
		j++
	}
	return text[:i], text[j:]
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func trim(text string) string {
	for text != "" && isBlank(text[0]) {
		text = text[1:]
	}
	for text != "" && isBlank(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// isToken follows the grammar of RFC 3261 25.1.
func isToken(text string) bool {
	for i := range len(text) {
		c := text[i]
		alphanumeric := 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9'
		if !alphanumeric && c != '-' && strings.IndexByte(".!%*_+`'~", c) < 0 {
			return false
		}
	}
	return text != ""
}

// equalFold is strings.EqualFold with a quick way out; equal lengths also keep it to ASCII names.
func equalFold(a, b string) bool {
	return len(a) == len(b) && (a == b || strings.EqualFold(a, b))
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && equalFold(text[:len(prefix)], prefix)
}

// unescape decodes each %XX once, and leaves a stray % as it is. A + is literal.
func unescape(text string) string {
	if !strings.Contains(text, "%") {
		return text
	}
	var out strings.Builder
	out.Grow(len(text) - min(2*strings.Count(text, "%"), len(text)))
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '%' && i+2 < len(text) {
			if hi, lo := hexDigit(text[i+1]), hexDigit(text[i+2]); hi >= 0 && lo >= 0 {
				c = byte(hi<<4 | lo)
				i += 2
			}
		}
		out.WriteByte(c)
	}
	return out.String()
}

func hexDigit(c byte) int {
	switch {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return int(c|0x20-'a') + 10
	}
	return -1
}
