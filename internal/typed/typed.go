// Package typed reads the text files that people type and save with any editor.
package typed

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/encoding/unicode"
)

// maxSize is the largest typed file, in bytes. A busy server's key log is the largest real one.
const maxSize = 64 << 20

// ReadFile returns a file as UTF-8 with LF line ends. Its errors name the file.
func ReadFile(path string) ([]byte, error) {
	text, err := read(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

func read(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxSize {
		return nil, fmt.Errorf("larger than %d MiB, the limit for a text file", maxSize>>20)
	}
	return decode(data)
}

// decode converts UTF-8 or UTF-16, with or without a byte-order mark, to UTF-8 with LF line ends.
// It refuses a legacy code page, because nothing in the file says which one it is.
func decode(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, errors.New("a spreadsheet or other office document; save it as text (CSV UTF-8)")
	}
	if order, ok := utf16Order(data); ok {
		// The decoder puts U+FFFD for half a character, where it could fail.
		var err error
		data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
		if err != nil || bytes.ContainsRune(data, utf8.RuneError) {
			return nil, errors.New("broken UTF-16 text; save the file as UTF-8")
		}
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	data = bytes.TrimSuffix(data, []byte("\x1a")) // the DOS end-of-file mark
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, fmt.Errorf("line %d is neither UTF-8 nor UTF-16 text; save the file as UTF-8", number)
		}
	}
	return data, nil
}

func utf16Order(data []byte) (unicode.Endianness, bool) {
	switch {
	case len(data) < 2:
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return unicode.BigEndian, true
	}
	return unicode.BigEndian, false
}

// Nearest returns the choices that a mistyped word most resembles; none if all are far off.
func Nearest(word string, choices []string) []string {
	word = strings.ToLower(word)
	best := max(2, len(word)/3)
	letters := utf8.RuneCountInString(word)
	var near []string
	for _, choice := range choices {
		if letters > len(choice)+best {
			continue // too long to be near, and slow to measure
		}
		switch d := levenshtein.ComputeDistance(word, strings.ToLower(choice)); {
		case d < best:
			best, near = d, []string{choice}
		case d == best:
			near = append(near, choice)
		}
	}
	return near
}

// Hint returns the likely fix for a word that is not one of the choices.
func Hint(word string, choices []string) string {
	if near := Nearest(word, choices); len(near) > 0 {
		return fmt.Sprintf("did you mean %q?", near[0])
	}
	return "use one of: " + strings.Join(choices, ", ")
}
