package pixit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"mccheck/internal/keys"
	"mccheck/internal/typed"
)

// document walks a YAML file and places each mistake on its line.
type document struct{ path string }

// reader takes in one value.
type reader func(*yaml.Node) error

// fields holds the reader for each key of a mapping.
type fields map[string]reader

func (d document) errorf(n *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", d.path, n.Line, fmt.Errorf(format, args...))
}

func (d document) root(text []byte) (*yaml.Node, error) {
	// Text pasted from a document has no-break spaces, which look like spaces but are none to YAML.
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var root *yaml.Node
	for {
		var doc yaml.Node
		switch err := decoder.Decode(&doc); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, fmt.Errorf("%s: holds no settings", d.path)
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, d.syntaxError(text, err)
		case isEmpty(doc.Content[0]):
		case root != nil:
			return nil, d.errorf(&doc, "a second YAML document; remove the --- line")
		default:
			root = doc.Content[0]
		}
	}
}

func (d document) syntaxError(text []byte, err error) error {
	// The library leaves out the line when it is the first, or unknown.
	place, cause := d.path, strings.TrimPrefix(err.Error(), "yaml: ")
	if m := regexp.MustCompile(`^line (\d+): (.*)`).FindStringSubmatch(cause); m != nil {
		place, cause = d.path+":"+m[1], m[2]
	}
	if at := regexp.MustCompile(`(?m)^ *\t\s*[^\s#]`).FindIndex(text); at != nil {
		return fmt.Errorf("%s:%d: indented with a tab; YAML needs spaces", d.path, 1+bytes.Count(text[:at[0]], []byte("\n")))
	}
	if keys.Resembles(cause) {
		cause = "a value begins with a special character"
	}
	return fmt.Errorf("%s: not valid YAML: %s; check the indentation and the quotes", place, cause)
}

// pairs visits the keys of a mapping, each of which may occur once. A section with nothing in it is an empty mapping.
func (d document) pairs(n *yaml.Node, section string, visit func(key, value *yaml.Node) error) error {
	if isEmpty(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		return d.errorf(n, "%s must hold lines of the form \"name: value\", with a space after the colon", section)
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		key := pair[0]
		if first, ok := lines[fold(key.Value)]; ok {
			return d.errorf(key, "%s is already given on line %d; remove one", quote(key.Value), first)
		}
		lines[fold(key.Value)] = key.Line
		if err := visit(key, resolved(pair[1])); err != nil {
			return err
		}
	}
	return nil
}

// fields reads a mapping whose keys are all known.
func (d document) fields(n *yaml.Node, section string, known fields) error {
	names := slices.Sorted(maps.Keys(known))
	return d.pairs(n, section, func(key, value *yaml.Node) error {
		if i := slices.IndexFunc(names, func(name string) bool { return fold(name) == fold(key.Value) }); i >= 0 {
			return known[names[i]](value)
		}
		fix := typed.Hint(key.Value, names)
		if home := homeOf(key.Value); home != "" && !strings.HasSuffix(section, home) {
			fix = fmt.Sprintf("indent it under \"%s:\"", home)
		}
		return d.errorf(key, "unknown key %s in %s; %s", quote(key.Value), section, fix)
	})
}

// scalar reads one value as it is typed: YAML would take hex digits or "1.10" for a number.
func (d document) scalar(name string, set func(text string) error) reader {
	return func(n *yaml.Node) error {
		text := strings.TrimSpace(n.Value)
		switch {
		case n.Kind != yaml.ScalarNode:
			return d.errorf(n, "%s takes a single value; put it in quotes if it has \": \" or brackets", name)
		case isEmpty(n) || text == "":
			return d.errorf(n, "%s has no value; give one or remove the line", name)
		case strings.ContainsAny(text, "“”‘’"):
			return d.errorf(n, "%s has typographic quotes; use plain ones, or none", name)
		}
		if err := set(text); err != nil {
			return d.errorf(n, "%s: %w", name, err)
		}
		return nil
	}
}

func oneOrMore(read reader) reader {
	return func(n *yaml.Node) error {
		if n.Kind != yaml.SequenceNode {
			return read(n)
		}
		for _, item := range n.Content {
			if err := read(resolved(item)); err != nil {
				return err
			}
		}
		return nil
	}
}

// homeOf returns the section in which a misplaced key belongs, if its form shows that.
func homeOf(key string) string {
	key = strings.ToLower(key)
	switch {
	case strings.HasPrefix(key, parameterPrefix):
		return "parameters"
	case slices.Contains(keys.Kinds(), keys.Kind(key)):
		return "keys"
	case len(key) == len("t100") && strings.HasPrefix(key, "t1"):
		return "timers"
	case len(key) == len("c100") && strings.HasPrefix(key, "c1"):
		return "counters"
	}
	return ""
}

func resolved(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func isEmpty(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

func fold(key string) string { return strings.ReplaceAll(strings.ToLower(key), "_", "-") }

func quote(text string) string {
	if keys.Resembles(text) {
		return "(not shown)"
	}
	return strconv.Quote(text)
}
