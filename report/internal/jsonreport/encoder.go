package jsonreport

import (
	"io"
	"net/netip"
	"strconv"
	"time"

	"mccheck/report/internal/view"
)

// encoder streams JSON. encoding/json would hold a whole report in memory, and
// could not put each message on a line of its own while it indents the rest.
type encoder struct {
	w   io.Writer
	buf []byte
	err error // the first one
	// depth counts the open objects and lists. Those from lineDepth on stay on one line; 0 means none does.
	depth, lineDepth int
	// filled is set once the innermost object or list has a member.
	filled bool
}

const flushAt = 64 << 10

func (e *encoder) flush() {
	e.write(e.buf)
	e.buf = e.buf[:0]
}

func (e *encoder) write(data []byte) {
	if e.err == nil && len(data) > 0 {
		_, e.err = e.w.Write(data)
	}
}

func (e *encoder) newline() {
	if len(e.buf) >= flushAt {
		e.flush()
	}
	e.buf = append(e.buf, '\n')
	for range e.depth {
		e.buf = append(e.buf, ' ', ' ')
	}
}

// member starts a member of an object or, with no key, an element of a list. A key needs no escaping.
func (e *encoder) member(key string) {
	if e.filled {
		e.buf = append(e.buf, ',')
	}
	e.filled = true
	spread := e.lineDepth == 0 && e.depth > 0
	if spread {
		e.newline()
	}
	if key != "" {
		e.buf = append(append(append(e.buf, '"'), key...), '"', ':')
		if spread {
			e.buf = append(e.buf, ' ')
		}
	}
}

// layout says whether the members of an object or list get a line each.
type layout bool

const (
	spread  layout = false
	oneLine layout = true
)

func (e *encoder) open(key string, bracket byte, l layout) {
	e.member(key)
	e.buf = append(e.buf, bracket)
	e.depth++
	e.filled = false
	if l == oneLine && e.lineDepth == 0 {
		e.lineDepth = e.depth
	}
}

func (e *encoder) close(bracket byte) {
	e.depth--
	if e.lineDepth == 0 && e.filled {
		e.newline()
	}
	if e.lineDepth > e.depth {
		e.lineDepth = 0
	}
	e.buf = append(e.buf, bracket)
	e.filled = true
}

func (e *encoder) object(key string, l layout, members func()) {
	e.open(key, '{', l)
	members()
	e.close('}')
}

// objects writes a list with an object for each item.
func objects[T any](e *encoder, key string, l layout, items []T, members func(T)) {
	e.open(key, '[', spread)
	for _, item := range items {
		e.open("", '{', l)
		members(item)
		e.close('}')
	}
	e.close(']')
}

// values writes a list on one line.
func values[T any](e *encoder, key string, items []T, value func(T)) {
	e.open(key, '[', oneLine)
	for _, item := range items {
		value(item)
	}
	e.close(']')
}

// text writes a string that may come from a capture.
func (e *encoder) text(key, value string) { e.name(key, view.Mask(value)) }

// special marks the bytes that cannot be copied into a string as they are.
var special = func() (table [256]bool) {
	for c := range table {
		table[c] = c < ' ' || c > '~' || c == '"' || c == '\\'
	}
	return table
}()

// name writes a string that needs no masking. Control characters become visible
// escapes even so, since jq -r would hand JSON's own escapes to a terminal.
func (e *encoder) name(key, value string) {
	e.member(key)
	e.buf = append(e.buf, '"')
	plain := 0
	for plain < len(value) && !special[value[plain]] {
		plain++
	}
	e.buf = append(e.buf, value[:plain]...)
	if plain < len(value) {
		for _, c := range []byte(view.Escape(value[plain:])) {
			if c == '"' || c == '\\' {
				e.buf = append(e.buf, '\\')
			}
			e.buf = append(e.buf, c)
		}
	}
	e.buf = append(e.buf, '"')
}

func (e *encoder) number(key string, n int64) {
	e.member(key)
	e.buf = strconv.AppendInt(e.buf, n, 10)
}

func (e *encoder) count(key string, n int) { e.number(key, int64(n)) }

// id writes a number that counts from 1, or null for none.
func (e *encoder) id(key string, n int) {
	if n == 0 {
		e.null(key)
	} else {
		e.count(key, n)
	}
}

func (e *encoder) flag(key string, b bool) {
	e.member(key)
	e.buf = strconv.AppendBool(e.buf, b)
}

func (e *encoder) null(key string) {
	e.member(key)
	e.buf = append(e.buf, "null"...)
}

// seconds writes a duration to the microsecond.
func (e *encoder) seconds(key string, d time.Duration) {
	e.member(key)
	micros := d.Round(time.Microsecond).Microseconds()
	if micros < 0 {
		e.buf, micros = append(e.buf, '-'), -micros
	}
	e.buf = strconv.AppendInt(e.buf, micros/1e6, 10)
	point := len(e.buf)
	e.buf = strconv.AppendInt(e.buf, 1e6+micros%1e6, 10) // its leading 1 keeps the zeros, and makes way for the point
	e.buf[point] = '.'
}

func (e *encoder) endpoint(key string, a netip.AddrPort) {
	e.member(key)
	e.buf = append(e.buf, '"')
	if a.IsValid() {
		e.buf = netip.AddrPortFrom(a.Addr().WithZone(""), a.Port()).AppendTo(e.buf)
	}
	e.buf = append(e.buf, '"')
}

func (e *encoder) address(key string, a netip.Addr) {
	e.member(key)
	e.buf = append(a.WithZone("").AppendTo(append(e.buf, '"')), '"')
}
