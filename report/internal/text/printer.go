// Package text writes reports, ladders and the catalogue for a terminal or a mail.
// It draws with ASCII alone, and colour only stresses what the words already say.
package text

import (
	"bufio"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"mccheck/report/internal/view"
)

// Options says how to lay text out.
type Options struct {
	Color bool
	Width int
}

const (
	defaultWidth = 100
	// minText is the least room that is worth wrapping text into.
	minText = 28
	gap     = 2
)

// style is an SGR parameter.
type style string

const (
	plain  style = ""
	bold   style = "1"
	dim    style = "2"
	red    style = "1;31"
	green  style = "32"
	yellow style = "33"
	cyan   style = "36"
)

// cell is a piece of text in one style. The printer escapes every cell, so no text can steer the terminal.
type cell struct {
	text  string
	style style
}

func word(text string) cell { return cell{text, plain} }

type printer struct {
	out   *bufio.Writer // keeps the first error for flush
	color bool
	width int
	// started is set once there is a line for a blank one to follow.
	started bool
}

func newPrinter(w io.Writer, opts Options) *printer {
	if opts.Width <= 0 {
		opts.Width = defaultWidth
	}
	return &printer{out: bufio.NewWriter(w), color: opts.Color, width: opts.Width}
}

func (p *printer) flush() error { return p.out.Flush() }

// line writes cells side by side, without wrapping or trailing spaces.
func (p *printer) line(cells ...cell) {
	owed := 0
	for _, c := range cells {
		escaped := view.Escape(c.text)
		text := strings.TrimRight(escaped, " ")
		if text != "" {
			if p.color && c.style != plain {
				p.out.WriteString(spaces(owed) + "\x1b[" + string(c.style) + "m" + text + "\x1b[0m")
			} else {
				p.out.WriteString(spaces(owed) + text)
			}
			owed = 0
		}
		owed += len(escaped) - len(text)
	}
	p.out.WriteByte('\n')
	p.started = true
}

func (p *printer) blank() {
	if p.started {
		p.line()
	}
}

func (p *printer) heading(text string) {
	p.blank()
	p.paragraph(0, cell{text, bold})
}

func (p *printer) paragraph(indent int, c cell) { p.hang([]cell{word(spaces(indent))}, c) }

func (p *printer) bullet(indent int, text string) {
	p.hang([]cell{word(spaces(indent) + "- ")}, word(text))
}

// hang writes paragraphs beside a lead, each wrapped to the room that the lead leaves.
func (p *printer) hang(lead []cell, paragraphs ...cell) {
	p.beside(lead, []cell{word(spaces(cellsWidth(lead)))}, paragraphs)
}

// beside is hang with another lead, of the same width, for the lines after the first.
func (p *printer) beside(first, rest, paragraphs []cell) {
	room := max(p.width-cellsWidth(first), minText)
	lead, written := first, false
	for _, c := range paragraphs {
		for _, text := range wrap(view.Escape(c.text), room) {
			p.line(append(lead[:len(lead):len(lead)], cell{text, c.style})...)
			lead, written = rest, true
		}
	}
	if !written {
		p.line(first...)
	}
}

// wrap breaks text at spaces, and keeps its indent on every line. A word that
// is too long stays whole, so that it can be copied and searched for.
func wrap(text string, room int) []string {
	body := strings.TrimLeft(text, " ")
	if body == "" {
		return nil
	}
	indent := text[:len(text)-len(body)]
	var lines []string
	start, end, used := 0, 0, len(indent)
	for w := range strings.SplitSeq(body, " ") {
		size := columns(w)
		if used+size > room && end > start && w != "" {
			lines = append(lines, indent+body[start:end-1])
			start, used = end, len(indent)
		}
		end += len(w) + 1
		used += size + 1
	}
	return append(lines, indent+body[start:])
}

// columns returns how wide escaped text is in a terminal.
func columns(text string) int {
	n := 0
	for _, r := range text {
		if r <= unicode.MaxASCII {
			n++
		} else if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n += 2
		} else if !unicode.Is(unicode.Mn, r) {
			n++
		}
	}
	return n
}

func cellsWidth(cells []cell) int {
	n := 0
	for _, c := range cells {
		n += c.width()
	}
	return n
}

func (c cell) width() int { return columns(view.Escape(c.text)) }

func (c cell) padded(size int) cell { return cell{c.text + spaces(size-c.width()), c.style} }

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }
