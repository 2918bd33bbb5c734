package testcase

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"mccheck/internal/typed"
)

// position is a line of a file.
type position struct {
	file string
	line int
}

func (p position) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", p.file, p.line, fmt.Sprintf(format, args...))
}

// located is a word with the place where it was written.
type located struct {
	text string
	at   position
}

// reader walks YAML nodes and keeps the first mistake, so that its callers read straight through.
type reader struct {
	file string
	err  error
}

func (r *reader) at(n *yaml.Node) position { return position{r.file, n.Line} }

func (r *reader) fail(n *yaml.Node, format string, args ...any) {
	if r.err == nil {
		r.err = r.at(n).errorf(format, args...)
	}
}

func (r *reader) is(n *yaml.Node, kind yaml.Kind, want string) bool {
	switch {
	case n == nil:
		return false
	case n.Kind == yaml.AliasNode:
		r.fail(n, "YAML aliases are not read; share steps as a procedure and rows as a condition")
	case n.Kind != kind || n.Tag == "!!null":
		r.fail(n, "expected %s here", want)
	default:
		return true
	}
	return false
}

// pair is a key of a mapping with its value.
type pair struct{ key, value *yaml.Node }

// pairs returns the entries of a mapping in the order written.
func (r *reader) pairs(n *yaml.Node, want string) []pair {
	if !r.is(n, yaml.MappingNode, want) {
		return nil
	}
	var list []pair
	seen := map[string]bool{}
	for i := 0; i+1 < len(n.Content); i += 2 {
		key := n.Content[i]
		if seen[r.text(key)] {
			r.fail(key, "the key %q is given twice; keep one", key.Value)
		}
		seen[key.Value] = true
		list = append(list, pair{key, n.Content[i+1]})
	}
	return list
}

// keys returns the values of a mapping that may have only the known keys.
func (r *reader) keys(n *yaml.Node, what string, known []string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	for _, p := range r.pairs(n, what+" (key: value)") {
		switch {
		case slices.Contains(known, p.key.Value):
		case n.Style == yaml.FlowStyle && p.value.Tag == "!!null":
			r.fail(p.key, "unknown key %q in %s; inside { }, quote a text that has a comma", p.key.Value, what)
		default:
			r.fail(p.key, "unknown key %q in %s; %s", p.key.Value, what, typed.Hint(p.key.Value, known))
		}
		values[p.key.Value] = p.value
	}
	return values
}

func (r *reader) require(n *yaml.Node, values map[string]*yaml.Node, what string, keys ...string) {
	for _, key := range keys {
		if values[key] == nil {
			r.fail(n, "%s lacks the key %q; add it", what, key)
		}
	}
}

// text returns a scalar as written, so that 6.10 stays 6.10. An absent one is empty.
func (r *reader) text(n *yaml.Node) string {
	if !r.is(n, yaml.ScalarNode, "a word or a text") {
		return ""
	}
	text := strings.Join(strings.Fields(n.Value), " ")
	if text == "" {
		r.fail(n, "this text is empty; fill it in")
	}
	return text
}

func (r *reader) word(n *yaml.Node) located {
	if n == nil {
		return located{}
	}
	return located{r.text(n), r.at(n)}
}

// oneOf returns a scalar that must be one of the choices, in any letter case.
func (r *reader) oneOf(n *yaml.Node, choices ...string) string {
	text := strings.ToLower(r.text(n))
	if text != "" && !slices.Contains(choices, text) {
		r.fail(n, "%q is not allowed here; %s", n.Value, typed.Hint(text, choices))
	}
	return text
}

func (r *reader) flag(n *yaml.Node) bool { return r.oneOf(n, "true", "false") == "true" }

func (r *reader) list(n *yaml.Node) []*yaml.Node {
	if !r.is(n, yaml.SequenceNode, "a list (lines that begin with \"- \")") {
		return nil
	}
	if len(n.Content) == 0 {
		r.fail(n, "this list is empty; fill it in or remove it")
	}
	return n.Content
}

// words reads a list of scalars, or one alone.
func (r *reader) words(n *yaml.Node) []located {
	if n != nil && n.Kind == yaml.ScalarNode {
		return []located{r.word(n)}
	}
	var list []located
	for _, item := range r.list(n) {
		list = append(list, r.word(item))
	}
	return list
}

func (r *reader) texts(n *yaml.Node) []string {
	var list []string
	for _, w := range r.words(n) {
		list = append(list, w.text)
	}
	return list
}
