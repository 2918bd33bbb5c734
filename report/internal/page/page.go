// Package page writes a report as one self-contained HTML file.
//
// All but the decoded messages is plain HTML, so a viewer that runs no scripts still shows the
// verdicts, ladders and findings. The script adds the message panel, the filters and the keys.
package page

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"regexp"
	"strings"
	"sync"

	"mccheck/rules/result"
)

//go:embed assets
var assets embed.FS

// shell is what every page has in common.
type shell struct {
	template *template.Template
	Style    template.CSS
	Script   template.JS
	// Policy lets only this style and this script run, and lets nothing be fetched.
	Policy string
}

// loadShell is lazy so that the other formats do not pay for it at start-up.
var loadShell = sync.OnceValues(func() (shell, error) {
	style, script := join("assets/*.css"), join("assets/*.js")
	// A template's line breaks and indentation would be repeated in every row of every ladder.
	markup := regexp.MustCompile(`\n *`).ReplaceAllString(join("assets/*.html"), "")
	t, err := template.New("page").Parse(markup)
	return shell{
		template: t,
		Style:    template.CSS(style),
		Script:   template.JS(script),
		Policy: fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; base-uri 'none'; form-action 'none'; "+
			"require-trusted-types-for 'script'", digest(style), digest(script)),
	}, err
})

// Write writes the whole report.
func Write(w io.Writer, r *result.Report) error {
	s, err := loadShell()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	if err := s.template.ExecuteTemplate(out, "document", newDocument(s, r)); err != nil {
		return err
	}
	return out.Flush()
}

// join returns the matching assets in the order of their names. A browser hashes them with
// LF line ends, whatever the checkout has.
func join(pattern string) string {
	names, _ := fs.Glob(assets, pattern) // The patterns are constants.
	var all strings.Builder
	for _, name := range names {
		text, _ := assets.ReadFile(name) // An embedded file that was just listed can be read.
		all.Write(text)
	}
	return strings.ReplaceAll(all.String(), "\r\n", "\n")
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
