package xmltree

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

func trimLeft(text string) string {
	for text != "" && isSpace(text[0]) {
		text = text[1:]
	}
	return text
}

// isChar follows production 2 of XML 1.0.
func isChar(r rune) bool {
	return r >= ' ' && r != 0xfffe && r != 0xffff && utf8.ValidRune(r) || r == '\n' || r == '\r' || r == '\t'
}

func (p *parser) checkCharacters() error {
	for i, r := range p.text {
		if r >= ' ' && r < utf8.RuneSelf {
			continue
		}
		if !isChar(r) || r == utf8.RuneError && !strings.HasPrefix(p.text[i:], "\ufffd") {
			p.rest = p.text[i:]
			return fmt.Errorf("the byte 0x%02x is no character that XML allows", p.text[i])
		}
	}
	return nil
}

func (p *parser) take(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *parser) skipSpace() bool {
	before := len(p.rest)
	p.rest = trimLeft(p.rest)
	return len(p.rest) < before
}

// until returns the text before end, and passes both.
func (p *parser) until(end string) (string, error) {
	text, rest, found := strings.Cut(p.rest, end)
	if !found {
		return "", fmt.Errorf("the closing %s is missing", end)
	}
	p.rest = rest
	return text, nil
}

// name passes a name and returns it, or "". Every character outside ASCII counts as a letter.
func (p *parser) name() string {
	i := 0
	for ; i < len(p.rest); i++ {
		c := p.rest[i]
		starts := 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == ':' || c >= utf8.RuneSelf
		follows := i > 0 && ('0' <= c && c <= '9' || c == '-' || c == '.')
		if !starts && !follows {
			break
		}
	}
	name := p.rest[:i]
	p.rest = p.rest[i:]
	return name
}

// skipMarkup passes a comment, a processing instruction or, in the prolog, a document type.
func (p *parser) skipMarkup(prolog bool) error {
	atStart := len(p.rest) == len(p.text)
	switch {
	case p.take("<!--"):
		if _, err := p.until("--"); err != nil || !p.take(">") {
			return errors.New("a comment does not end at its first --")
		}
		return nil
	case p.take("<?"):
		if target := p.name(); target == "" || !atStart && strings.EqualFold(target, "xml") {
			return errors.New("a processing instruction has no name, or an XML declaration is not at the start")
		}
		_, err := p.until("?>")
		return err
	case prolog && p.take("<!DOCTYPE"):
		return fmt.Errorf("%w: it has a document type declaration, and entities are never expanded", ErrRefused)
	}
	return errors.New("a <! starts nothing that may stand here")
}

func (p *parser) characters(outsideRoot bool) (string, error) {
	end := strings.IndexByte(p.rest, '<')
	if end < 0 {
		end = len(p.rest)
	}
	text := p.rest[:end]
	switch {
	case outsideRoot && trimLeft(text) != "":
		p.skipSpace()
		return "", errors.New("there is text outside the root element")
	case strings.Contains(text, "]]>"):
		return "", errors.New("a ]]> stands in text")
	}
	p.rest = p.rest[end:]
	return unescape(text)
}

func (p *parser) attributeValue() (string, error) {
	p.skipSpace()
	assigned := p.take("=")
	p.skipSpace()
	if !assigned || p.rest == "" || p.rest[0] != '"' && p.rest[0] != '\'' {
		return "", errors.New("no quoted value follows")
	}
	quote := p.rest[:1]
	p.rest = p.rest[1:]
	value, err := p.until(quote)
	if err != nil || strings.Contains(value, "<") {
		return "", errors.New("the value is not closed before a <")
	}
	if strings.ContainsAny(value, "\r\n\t") { // XML 1.0 3.3.3
		for _, space := range [...]string{"\r\n", "\r", "\n", "\t"} {
			value = strings.ReplaceAll(value, space, " ")
		}
	}
	return unescape(value)
}

// unescape replaces character references and the five predefined entities.
func unescape(text string) (string, error) {
	if !strings.Contains(text, "&") {
		return text, nil
	}
	var out strings.Builder
	out.Grow(len(text))
	for {
		plain, rest, found := strings.Cut(text, "&")
		out.WriteString(plain)
		if !found {
			return out.String(), nil
		}
		name, rest, closed := strings.Cut(rest, ";")
		r := reference(name)
		if !closed || !isChar(r) {
			return "", errors.New("an & starts no predefined entity or character reference")
		}
		out.WriteRune(r)
		text = rest
	}
}

// reference returns the character that &name; stands for, or 0.
func reference(name string) rune {
	switch name {
	case "amp":
		return '&'
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	digits, numeric := strings.CutPrefix(name, "#")
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	n, err := strconv.ParseUint(digits, base, 21)
	if !numeric || err != nil {
		return 0
	}
	return rune(n)
}

// joiner joins the pieces of an element's text, and copies nothing if there is only one.
type joiner struct {
	first string
	all   []byte
}

func (j *joiner) add(piece string) {
	switch {
	case j.first == "":
		j.first = trimLeft(piece)
	case j.all != nil:
		j.all = append(j.all, piece...)
	case piece != "":
		j.all = append([]byte(j.first), piece...)
	}
}

func (j *joiner) String() string {
	if j.all != nil {
		j.first = string(j.all)
	}
	return strings.TrimRight(j.first, " \n\r\t")
}
