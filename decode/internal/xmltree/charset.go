package xmltree

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// ToUTF8 converts a document. As in RFC 7303 3.2, a byte-order mark decides its encoding,
// then the charset parameter of its media type, which may be empty, and then its declaration.
func ToUTF8(text, charset string) (string, error) {
	var from encoding.Encoding
	switch {
	case strings.HasPrefix(text, "\xef\xbb\xbf"):
		return text[3:], nil
	case strings.HasPrefix(text, "\xff\xfe"), strings.HasPrefix(text, "<\x00"):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(text, "\xfe\xff"), strings.HasPrefix(text, "\x00<"):
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case isASCII(text):
		return text, nil
	default:
		if charset == "" {
			charset = declaredEncoding(text)
		}
		switch strings.ToLower(charset) {
		case "", "utf-8", "utf8", "us-ascii", "utf-16": // without a mark or a zero byte it is no UTF-16
			return text, nil
		case "iso-8859-1", "iso_8859-1", "latin1", "latin-1":
			from = charmap.ISO8859_1
		case "iso-8859-15":
			from = charmap.ISO8859_15
		case "windows-1252":
			from = charmap.Windows1252
		default:
			return "", fmt.Errorf("%w: the character set %.30q is not supported", ErrRefused, charset)
		}
	}
	return from.NewDecoder().String(text)
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func declaredEncoding(text string) string {
	declaration, _, _ := strings.Cut(trimLeft(text), "?>")
	_, rest, found := strings.Cut(declaration, "encoding")
	if !found || !strings.HasPrefix(declaration, "<?xml") {
		return ""
	}
	name, _ := (&parser{rest: rest}).attributeValue()
	return name
}
