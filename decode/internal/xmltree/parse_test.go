package xmltree

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

// outline writes a tree as {space}name"text"(children).
func outline(e *Element) string {
	var children []string
	for child := range e.Children() {
		children = append(children, outline(child))
	}
	s := e.Name
	if e.Space != "" {
		s = "{" + e.Space + "}" + s
	}
	if e.Text != "" {
		s += fmt.Sprintf("%q", e.Text)
	}
	if children != nil {
		s += "(" + strings.Join(children, " ") + ")"
	}
	return s
}

var wellFormed = map[string]string{
	"<a/>": "a",
	"<?xml version='1.0'?>\n<!-- c --><?pi x?><a\n></a >\n<!---->\n":  "a",
	"<é.1-_>\r\n x y\t</é.1-_>":                                       `é.1-_"x y"`,
	"<a>&lt;&gt;&amp;&quot;&apos;&#65;&#x1F600;\ufffd</a>":            "a\"<>&\\\"'A😀\ufffd\"",
	"<a> x<b/> y<![CDATA[<&]]]><!-- c -->z </a>":                      `a"x y<&]z"(b)`,
	`<a xmlns="u"><b xmlns=""><c/></b><d xml:lang="en"/></a>`:         "{u}a(b(c) {u}d)",
	`<p:a p:x="1" xmlns:p="u"><p:b xmlns:p="v"/><p:c/><d/></p:a>`:     "{u}a({v}b {u}c d)",
	"<a>" + strings.Repeat("<b x='1' y='2' z='3'/>", 100) + "t</a>\n": `a"t"(` + strings.Repeat("b ", 99) + "b)",
}

func TestWellFormed(t *testing.T) {
	for text, want := range wellFormed {
		root, err := Parse(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := outline(root); got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
}

var malformed = map[string]string{
	"":                              "no root",
	"<a/><b/>":                      "more than one root",
	"<a/>\nsecret":                  "line 2: there is text outside",
	"<a/></a>":                      "no start tag",
	"<a>\n\n<b>secret</a>":          "line 3: <b> is not closed",
	"<a>":                           "<a> is not closed",
	"<1/>":                          "no name",
	"<a x='secret'y='2'/>":          "start tag of <a>",
	"<a x=secret/>":                 "no quoted value",
	"<a x='secret/><b/>":            "not closed before",
	"<a x='1' x='secret'/>":         "x twice",
	"<p:a/>":                        "not declared",
	"<a p:x='secret'/>":             "not declared",
	"<a><b xmlns:p='u'/><p:c/></a>": "not declared",
	"<a:b:c/>":                      "name a:b:c",
	"<a>&secret;</a>":               "an &",
	"<a>&amp</a>":                   "an &",
	"<a>&#0;</a>":                   "an &",
	"<a>&#xD800;</a>":               "an &",
	"<a>]]></a>":                    "]]> stands",
	"<a><![CDATA[secret</a>":        "]]> is missing",
	"<![CDATA[x]]><a/>":             "a <!",
	"<a><!-- a -- b --></a>":        "comment",
	"<a/><?xml version='1.0'?>":     "not at the start",
	"<?xml version='1.0'><a/>":      "?> is missing",
	"<a>\x1b</a>":                   "0x1b",
	"<a>\xc3</a>":                   "0xc3",
	"<a>\uffff</a>":                 "0xef",
}

func TestMalformed(t *testing.T) {
	for text, want := range malformed {
		_, err := Parse(text)
		if err == nil || errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func TestLookUps(t *testing.T) {
	root, err := Parse("<a x = '1\r\n2&#10;' p:y=\"3\" xmlns:p='u'><b x='>'/><c><d>text</d></c></a>")
	if err != nil {
		t.Fatal(err)
	}
	if root.Attribute("x") != "1 2\n" || root.Attribute("y") != "" || root.First().Attribute("x") != ">" {
		t.Errorf("attributes %q and %q", root.attributes, root.First().attributes)
	}
	if root.Find("c", "d").Text != "text" || root.Find("d") != nil || root.Find("x", "d") != nil {
		t.Error("Find is wrong")
	}
}

func TestParseContent(t *testing.T) {
	content, err := ParseContent(`x<a/><p:b/><c xmlns="v"/>`, "u")
	if err != nil || outline(content) != `"x"({u}a {u}b {v}c)` {
		t.Errorf("%+v, %v", content, err)
	}
}

func TestLimits(t *testing.T) {
	attributes := func(format string, n int) (text string) {
		for i := range n {
			text += fmt.Sprintf(format, i)
		}
		return text
	}
	for name, tc := range map[string]struct {
		limit int
		text  func(int) string
	}{
		"depth":      {maxDepth, func(n int) string { return strings.Repeat("<a>", n) + strings.Repeat("</a>", n) }},
		"elements":   {maxElements, func(n int) string { return "<a>" + strings.Repeat("<b/>", n-1) + "</a>" }},
		"attributes": {maxAttributes, func(n int) string { return "<a" + attributes(" x%d=''", n) + "/>" }},
		"namespaces": {maxAttributes, func(n int) string { return "<a xmlns='u'><b" + attributes(" xmlns:p%d='u'", n-1) + "/></a>" }},
	} {
		if _, err := Parse(tc.text(tc.limit)); err != nil {
			t.Errorf("%s at the limit: %v", name, err)
		}
		if _, err := Parse(tc.text(tc.limit + 1)); !errors.Is(err, ErrRefused) {
			t.Errorf("%s past the limit: %v", name, err)
		}
	}
	if _, err := Parse(`<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>`); !errors.Is(err, ErrRefused) {
		t.Errorf("a document type: %v", err)
	}
}

func TestToUTF8(t *testing.T) {
	const latin = "<?xml version='1.0' encoding = 'Latin1'?>"
	for _, tc := range []struct{ text, charset, want string }{
		{"<a>é", "", "<a>é"},
		{"<a>", "koi8-r", "<a>"},
		{"<a>é", "UTF-16", "<a>é"},
		{"\ufeff<é", "iso-8859-1", "<é"},
		{"\xff\xfe<\x00\xe9\x00", "utf-8", "<é"},
		{"\xfe\xff\x00<\x00\xe9", "", "<é"},
		{"<\x00\xe9\x00", "", "<é"},
		{"\x00<\x00\xe9", "", "<é"},
		{latin + "\xa4", "", latin + "¤"},
		{latin + "\xa4", "ISO-8859-15", latin + "€"},
		{"\x80", "windows-1252", "€"},
	} {
		if got, err := ToUTF8(tc.text, tc.charset); err != nil || got != tc.want {
			t.Errorf("%q in %q: %q, %v", tc.text, tc.charset, got, err)
		}
	}
	if _, err := ToUTF8("\xc1", "koi8-r"); !errors.Is(err, ErrRefused) {
		t.Errorf("an unknown character set: %v", err)
	}
}
