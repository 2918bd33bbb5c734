// Package console knows the terminal: its colour and width, messages on standard error, and progress.
package console

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// IsTerminal reports whether a file is a terminal.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Color reports whether text written to a file may be coloured.
func Color(f *os.File) bool { return os.Getenv("NO_COLOR") == "" && takesEscapes(f) }

// Width returns the columns of a terminal. It is 0 for any other file, so that redirected output is the same everywhere.
func Width(f *os.File) int {
	width, _, err := term.GetSize(int(f.Fd()))
	if err != nil {
		return 0
	}
	return width
}

func takesEscapes(f *os.File) bool {
	return os.Getenv("TERM") != "dumb" && IsTerminal(f) && enableEscapes(f)
}

// Console writes to standard error. It is safe for concurrent use.
type Console struct {
	mu sync.Mutex
	w  io.Writer
	// live is set while a status line may be drawn, and drawn while one is on the screen.
	live, drawn bool
	width       int
}

// New returns the console on a file, which is standard error.
func New(f *os.File) *Console { return &Console{w: f, live: takesEscapes(f), width: Width(f)} }

// Say writes a message on one line.
func (c *Console) Say(message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	fmt.Fprintln(c.w, "mccheck:", escape(message))
}

// Close erases the status line for good.
func (c *Console) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	c.live = false
}

// status replaces the status line; an empty one erases it.
func (c *Console) status(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	if !c.live || line == "" {
		return
	}
	// A line that wraps could not be erased.
	if c.width > 0 && len(line) >= c.width {
		line = line[:c.width-1]
	}
	fmt.Fprint(c.w, line)
	c.drawn = true
}

func (c *Console) erase() {
	if c.drawn {
		fmt.Fprint(c.w, "\r\x1b[K")
		c.drawn = false
	}
}

// escape makes control characters, direction marks and invalid UTF-8 visible, as they may come from a file or its name.
func escape(text string) string {
	var b strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if unicode.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return b.String()
}
