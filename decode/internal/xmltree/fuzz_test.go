package xmltree

import (
	"encoding/xml"
	"strings"
	"testing"
)

// standardTree is a tree as encoding/xml reads it.
type standardTree struct {
	XMLName  xml.Name
	Text     string         `xml:",chardata"`
	Children []standardTree `xml:",any"`
}

func (s standardTree) equal(e *Element) bool {
	// encoding/xml normalises line ends.
	if s.XMLName.Local != e.Name || strings.Join(strings.Fields(s.Text), " ") != strings.Join(strings.Fields(e.Text), " ") {
		return false
	}
	// It also keeps the white space in a namespace's name, and binds "xmlns" to nothing.
	if s.XMLName.Space != e.Space && !strings.Contains(e.Space, " ") && !strings.ContainsRune(e.Space, '\r') && e.Space != xmlSpace {
		return false
	}
	rest := s.Children
	for child := range e.Children() {
		if len(rest) == 0 || !rest[0].equal(child) {
			return false
		}
		rest = rest[1:]
	}
	return len(rest) == 0
}

// FuzzParse checks that a document which both parsers accept is the same tree in both.
func FuzzParse(f *testing.F) {
	for _, cases := range []map[string]string{wellFormed, malformed} {
		for text := range cases {
			f.Add(text)
		}
	}
	f.Add("\xff\xfe<\x00a\x00/\x00>\x00")
	f.Add("<?xml encoding='latin1'?><a>\xe9</a>")
	f.Fuzz(func(t *testing.T, text string) {
		text, err := ToUTF8(text, "")
		if err != nil {
			return
		}
		root, err := Parse(text)
		if err != nil {
			return
		}
		if content, err := ParseContent(text, ""); err != nil || outline(content.First()) != outline(root) {
			t.Fatalf("as content: %v", err)
		}
		var want standardTree
		// encoding/xml gives an element named xmlns no namespace.
		if xml.Unmarshal([]byte(text), &want) == nil && !strings.Contains(text, "<xmlns") && !want.equal(root) {
			t.Fatalf("got %s, want %+v", outline(root), want)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	const text = `<?xml version="1.0" encoding="UTF-8"?>
<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<session-type>prearranged</session-type>
<mcptt-request-uri type="Normal"><mcpttURI>sip:fire@mc.example</mcpttURI></mcptt-request-uri>
<mcptt-client-id type="Normal"><mcpttString>urn:uuid:6ba7b810-9dad-11d1-80b4-00c04fd430c8</mcpttString></mcptt-client-id>
</mcptt-Params></mcpttinfo>`
	for name, parse := range map[string]func() error{
		"xmltree":      func() error { _, err := Parse(text); return err },
		"encoding-xml": func() error { return xml.Unmarshal([]byte(text), new(standardTree)) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := parse(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
