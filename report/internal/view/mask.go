package view

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Masked stands in for a secret.
const Masked = "[masked]"

// A secret is a pattern whose groups are masked. It is tried only on text that holds one of its cues.
type secret struct {
	cues    []string // in lower case
	pattern func() *regexp.Regexp
}

func newSecret(pattern string, cues ...string) secret {
	return secret{cues, sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })}
}

const (
	// A quoted value may have lost its closing quote to a snap length, or have gained backslashes in a finding.
	value = `(?:\s|\\[rnt])*(?:\\?"([^"]*?)(?:\\?"|$)|([^\s,;&"<>]+))`
	// A word stops at a backslash so that the rest of an escaped line survives.
	word    = `([^\s"<>\\]+)`
	newline = `(?:\r?\n|(?:\\r)?\\n)`
)

var secrets = []secret{
	// Digest and AKA: RFC 3261 22.4, RFC 3310, TS 24.229 7.2A.1.
	newSecret(`(?i)(?:^|[^\w.-])(?:response|rspauth|auts|ck|ik)\s*=`+value, "response", "rspauth", "auts", "ck=", "ck ", "ik=", "ik "),
	newSecret(`(?i)(?:(?:access|refresh|id)[-_]token|password)\\?"?\s*(?:=|":)`+value, "token", "password"),
	newSecret(`(?i)authorization\s*[:=]\s*(?:bearer|basic)\s+`+word, "authorization"),
	// Away from its header, a token must not be taken for the word after an MBMS bearer.
	newSecret(`(?i)(?:^|")(?:bearer)\s+`+word+`|bearer\s+([\w.~+/-]{16,}=*)`, "bearer"),
	newSecret(`(?:^|")Basic\s+([A-Za-z0-9+/]{8,}=*)(?:$|\\?")`, "basic"),
	newSecret(`(?is)<[\w:.-]*access-token(?:\s[^>]*[^/>]|\s)?>\s*(?:<[\w:.-]*String>)?(.*?)(?:(?:</[\w:.-]*String>)?\s*</[\w:.-]*access-token|$)`, "token"),
	// A JSON Web Token, wherever it stands.
	newSecret(`(eyJ[\w-]{8,}(?:\.[\w-]*)+)`, "eyj"),
	newSecret(`(?i)sips?:[^\s:@<>;?,"\[]+:([^\s:@<>;?,"]+)@`, "@"),
	// SDP: RFC 4568, RFC 4566 5.12, RFC 4567, RFC 8839.
	newSecret(`(?i)inline:\s*([^\s|;"<>\\]+)`, "inline:"),
	newSecret(`(?:^|"|`+newline+`)[ \t]*k=(?:clear:|base64:|uri:)?([^\r\n"\\]+)`, "k="),
	newSecret(`(?i)key-mgmt:\s*\w+[ \t]+`+word, "key-mgmt"),
	newSecret(`(?i)prot\s*=\s*mikey[^\r\n]*?data\s*=`+value, "mikey"),
	newSecret(`(?i)ice-pwd:\s*`+word, "ice-pwd"),
	// A MIKEY part runs from the end of its headers to the next delimiter.
	newSecret(`(?is)content-type\s*[:=]\s*application/mikey.*?`+newline+newline+`(.+?)(?:`+newline+`--|$)`, "mikey"),
}

type cue struct {
	text   string
	secret int
}

// cuesByLetter lets one pass over a text find the few patterns worth trying.
var cuesByLetter = func() (table [256][]cue) {
	for i, s := range secrets {
		for _, text := range s.cues {
			table[text[0]] = append(table[text[0]], cue{text, i})
			if upper := strings.ToUpper(text[:1])[0]; upper != text[0] {
				table[upper] = table[text[0]]
			}
		}
	}
	return table
}()

// maxEncodings is how many layers of percent and XML escapes are looked through.
const maxEncodings = 4

type span struct{ start, end int }

// Mask replaces the secrets in a text, also those under percent or XML escapes, and leaves the rest as it is.
func Mask(text string) string {
	spans := findSecrets(text, maxEncodings)
	if len(spans) == 0 {
		return text
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	var b strings.Builder
	done := 0
	for i, s := range spans {
		if i == 0 || s.start > done {
			b.WriteString(text[done:s.start])
			b.WriteString(Masked)
		}
		done = max(done, s.end)
	}
	b.WriteString(text[done:])
	return b.String()
}

func findSecrets(text string, encodings int) []span {
	var spans []span
	if encodings > 0 && (strings.IndexByte(text, '%') >= 0 || strings.IndexByte(text, '&') >= 0) {
		if plain, origin := unescape(text); len(plain) < len(text) {
			for _, s := range findSecrets(plain, encodings-1) {
				spans = append(spans, span{origin[s.start], origin[s.end]})
			}
		}
	}
	for i, cued := 0, cuedSecrets(text); cued != 0; i, cued = i+1, cued>>1 {
		if cued&1 == 0 {
			continue
		}
		for _, match := range secrets[i].pattern().FindAllStringSubmatchIndex(text, -1) {
			for group := 2; group < len(match); group += 2 {
				if match[group] < match[group+1] {
					spans = append(spans, span{match[group], match[group+1]})
				}
			}
		}
	}
	return spans
}

// cuedSecrets returns a bit for each secret whose cue is in the text.
func cuedSecrets(text string) (cued uint32) {
	colons := 0
	for i := range len(text) {
		switch text[i] {
		case ':':
			colons++
		case '@':
			// Nearly every text has a URI, and only one with a second colon can have a password.
			if colons < 2 {
				continue
			}
		}
		for _, c := range cuesByLetter[text[i]] {
			end := i + len(c.text)
			if end <= len(text) && text[end-1]|0x20 == c.text[len(c.text)-1]|0x20 && strings.EqualFold(text[i:end], c.text) {
				cued |= 1 << c.secret
			}
		}
	}
	return cued
}

// unescape undoes one layer of escapes. origin maps each offset of the result, and its end, back to the text.
func unescape(text string) (plain string, origin []int) {
	out := make([]byte, 0, len(text))
	origin = make([]int, 0, len(text)+1)
	for i := 0; i < len(text); {
		c, size := firstByte(text[i:])
		out, origin = append(out, c), append(origin, i)
		i += size
	}
	return string(out), append(origin, len(text))
}

var entities = map[string]byte{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

// firstByte returns the byte that a text starts with, escaped or not, and how long it is written.
func firstByte(text string) (c byte, size int) {
	switch {
	case text[0] == '%' && len(text) >= 3:
		if n, err := strconv.ParseUint(text[1:3], 16, 8); err == nil {
			return byte(n), 3
		}
	case text[0] == '&':
		name, _, ok := strings.Cut(text[1:min(len(text), 8)], ";")
		if c, known := entities[name]; ok && known {
			return c, len(name) + 2
		}
		if number, numeric := strings.CutPrefix(name, "#"); ok && numeric {
			base := 10
			if hex, isHex := strings.CutPrefix(number, "x"); isHex {
				number, base = hex, 16
			}
			if n, err := strconv.ParseUint(number, base, 7); err == nil {
				return byte(n), len(name) + 2
			}
		}
	}
	return text[0], 1
}
