// Package keys turns the keys that a user gives into decoding options. Nothing it returns for display holds a key.
package keys

import (
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"mccheck/decode"
	"mccheck/internal/typed"
	"mccheck/rules/result"
)

// Kind is a kind of key, named as its flag is.
type Kind string

// The kinds. The first two are given as files, the others in hex.
const (
	ESP   Kind = "esp-sa"
	TLS   Kind = "tls-keylog"
	CSK   Kind = "csk"
	SRTCP Kind = "srtcp-key"
)

// Kinds returns every kind, from the lowest layer up.
func Kinds() []Kind { return []Kind{ESP, TLS, CSK, SRTCP} }

// IsFile reports whether keys of this kind are given as the path of a file.
func (k Kind) IsFile() bool { return k == ESP || k == TLS }

const keySize, saltSize = 16, 12

// Ring collects keys. The zero value is empty.
type Ring struct{ opts decode.Options }

// Add adds a key, or the keys of a file.
func (r *Ring) Add(kind Kind, value string) (err error) {
	switch kind {
	case ESP:
		r.opts.ESPTables, err = appendParsed(r.opts.ESPTables, value, readFile)
	case TLS:
		r.opts.TLSKeyLogs, err = appendParsed(r.opts.TLSKeyLogs, value, readFile)
	case CSK:
		r.opts.CSKs, err = appendParsed(r.opts.CSKs, value, parseKey)
	case SRTCP:
		r.opts.SRTCPKeys, err = appendParsed(r.opts.SRTCPKeys, value, parseSRTCP)
	}
	return err
}

// Options returns decoding options that hold the keys.
func (r *Ring) Options() decode.Options { return r.opts }

// Files returns the paths of the key files.
func (r *Ring) Files() []string { return append(names(r.opts.ESPTables), names(r.opts.TLSKeyLogs)...) }

// Describe says which files and how many keys were given.
func (r *Ring) Describe() []result.Setting {
	var list []result.Setting
	add := func(kind Kind, count int, value string) {
		if count > 0 {
			list = append(list, result.Setting{Name: string(kind), Value: value})
		}
	}
	files := func(kind Kind, files []decode.KeyFile) { add(kind, len(files), strings.Join(names(files), ", ")) }
	masked := func(kind Kind, count int) { add(kind, count, fmt.Sprintf("%d given, masked", count)) }
	files(ESP, r.opts.ESPTables)
	files(TLS, r.opts.TLSKeyLogs)
	masked(CSK, len(r.opts.CSKs))
	masked(SRTCP, len(r.opts.SRTCPKeys))
	return list
}

// Resembles reports whether text that was typed in the wrong place may hold a key, and so must not be quoted.
func Resembles(text string) bool {
	found, _ := regexp.MatchString(`(?i)([0-9a-f]{2}[ :-]?){12}([^0-9a-z._/\\-]|$)`, text)
	return found
}

func appendParsed[T any](list []T, value string, parse func(string) (T, error)) ([]T, error) {
	item, err := parse(value)
	if err != nil {
		return list, err
	}
	return append(list, item), nil
}

func names(files []decode.KeyFile) []string {
	var list []string
	for _, f := range files {
		list = append(list, f.Name)
	}
	return list
}

func readFile(path string) (decode.KeyFile, error) {
	if _, err := os.Stat(path); path == "" || err != nil && Resembles(path) {
		return decode.KeyFile{}, errors.New("give the name of a file that holds the keys")
	}
	text, err := typed.ReadFile(path)
	return decode.KeyFile{Name: path, Text: text}, err
}

func parseKey(text string) ([]byte, error) { return parseHex("key", text, keySize) }

func parseSRTCP(text string) (decode.SRTCPKey, error) {
	if strings.Count(text, ":") != 1 {
		return decode.SRTCPKey{}, fmt.Errorf("write MASTERKEY:SALT, as %d hex digits, one colon and %d hex digits", 2*keySize, 2*saltSize)
	}
	keyText, saltText, _ := strings.Cut(text, ":")
	key, err := parseHex("master key", keyText, keySize)
	if err != nil {
		return decode.SRTCPKey{}, err
	}
	salt, err := parseHex("salt", saltText, saltSize)
	return decode.SRTCPKey{Key: key, Salt: salt}, err
}

// parseHex accepts what tools print: 0x in front, and spaces, colons or dashes between the octets.
func parseHex(what, text string, size int) ([]byte, error) {
	digits := strings.TrimPrefix(strings.ToLower(strings.Join(strings.Fields(text), "")), "0x")
	digits = strings.NewReplacer(":", "", "-", "").Replace(digits)
	if strings.Trim(digits, "0123456789abcdef") != "" {
		return nil, fmt.Errorf("the %s has a character that is not a hex digit", what)
	}
	if len(digits) != 2*size {
		return nil, fmt.Errorf("the %s has %d hex digits and needs %d", what, len(digits), 2*size)
	}
	return hex.DecodeString(digits)
}
