// Package claims reads a lab's own results from a CSV file, as people save it.
package claims

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"mccheck/internal/typed"
	"mccheck/rules/result"
)

// Claim is one row.
type Claim struct {
	Line int
	// File is as it was typed. It may be empty.
	File     string
	TestCase string
	// Verdict is result.Skipped for a test that the lab says it did not run.
	Verdict result.Verdict
}

// Load reads a claims file. Its errors read "file:line: cause; fix".
func Load(path string) ([]Claim, error) {
	text, err := typed.ReadFile(path)
	if err != nil {
		return nil, err
	}
	list, err := parse(text)
	if atLine, ok := errors.AsType[*lineError](err); ok {
		return nil, fmt.Errorf("%s:%d: %s", path, atLine.line, atLine.cause)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return list, nil
}

type lineError struct {
	line  int
	cause string
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %s", e.line, e.cause) }

func errorAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Sprintf(format, args...)}
}

// row is a record that is not empty, with its cells trimmed.
type row struct {
	line  int
	cells []string
}

func (r row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// table is the file as one separator divides it.
type table struct {
	rows []row
	// err is the mistake at which reading stopped.
	err error
}

func parse(text []byte) ([]Claim, error) {
	text, separators := separatorsOf(text)
	var tables []table
	for _, separator := range separators {
		tables = append(tables, split(text, separator))
	}
	// The right separator is the one that yields the header or, if there is none, a claim.
	for _, find := range []func([]row) (layout, bool){findHeader, findFirstClaim} {
		for _, t := range tables {
			if l, ok := find(t.rows); ok {
				return t.claims(l)
			}
		}
	}
	return nil, noLayout(tables)
}

// separatorsOf honours and blanks the "sep=" line that Excel reads.
func separatorsOf(text []byte) ([]byte, []rune) {
	first, _, _ := bytes.Cut(text, []byte("\n"))
	line := []rune(strings.Trim(string(first), `" `))
	if len(line) == len("sep=;") && strings.EqualFold(string(line[:4]), "sep=") {
		return text[len(first):], line[4:]
	}
	return text, []rune(",;\t|")
}

func split(text []byte, separator rune) table {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord = separator, -1
	// A quote within a cell is common in typed remarks. One that swallows rows is caught in claims.
	r.LazyQuotes = true
	r.TrimLeadingSpace = !unicode.IsSpace(separator)
	var t table
	for {
		cells, err := r.Read()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				t.err = err
			}
			return t
		}
		for i, cell := range cells {
			cells[i] = strings.TrimFunc(cell, isBlank)
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			line, _ := r.FieldPos(0)
			t.rows = append(t.rows, row{line, cells})
		}
	}
}

// isBlank includes the zero-width characters that come with pasted text.
func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

func (t table) claims(l layout) ([]Claim, error) {
	if err := errors.Join(t.err, l.err); err != nil {
		return nil, err
	}
	var list []Claim
	for i, r := range t.rows {
		if swallowsClaim(r) {
			return nil, errorAt(r.line, "a cell runs on into the claims below it; close its quote")
		}
		if i < l.first || l.passesOver(r) {
			if looksLikeClaim(strings.Join(r.cells, " ")) && !isComment(r) {
				return nil, errorAt(r.line, "this looks like a claim but does not fit the table; put it below the header, in the same columns")
			}
			continue
		}
		claim, err := l.claim(r)
		if err != nil {
			return nil, err
		}
		list = append(list, claim)
	}
	if len(list) == 0 {
		return nil, errors.New("holds a header but no claims")
	}
	return list, nil
}

// swallowsClaim reports whether a quote that was never closed took further rows into a cell.
func swallowsClaim(r row) bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool {
		return slices.ContainsFunc(strings.Split(cell, "\n")[1:], func(line string) bool {
			return looksLikeClaim(line) && separated(line)
		})
	})
}

func separated(line string) bool {
	return slices.ContainsFunc([]string{",", ";", "\t", "|"}, func(s string) bool { return strings.Count(line, s) >= 2 })
}
