package testcase

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"mccheck/decode/trace"
	"mccheck/internal/typed"
	"mccheck/rules/result"
)

var (
	fileKeys = []string{
		"format", "kind", "id", "title", "source", "service", "readings", "purposes", "fits", "binding", "preamble", "steps", "defaults",
	}
	purposeKeys = []string{"id", "text"}
	defaultKeys = []string{"ue", "ss", "clause", "expect"}
)

// document is what one file defines: a case, conditions, or both.
type document struct {
	testCase *Case
	defaults []defaultRows
}

// defaultRows is what a condition requires of one message.
type defaultRows struct {
	condition string
	actor     result.Actor
	message   Pattern
	name      string
	rows      []Row
}

func parseFile(name string, text []byte, rules []result.Rule) (document, error) {
	root, err := parseYAML(name, text)
	if err != nil {
		return document{}, err
	}
	r := &reader{file: name}
	r.checkFormat(root)
	top := r.keys(root, "a test case file", fileKeys)
	r.require(root, top, "the file", "format")
	doc := document{defaults: r.defaults(top["defaults"])}
	if top["defaults"] == nil || len(top) > 2 {
		r.require(root, top, "the file", "id", "title", "source", "steps")
		doc.testCase = r.testCase(root, top, rules)
		doc.testCase.Text = text
	}
	return doc, r.err
}

func parseYAML(name string, text []byte) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var root, second yaml.Node
	err := decoder.Decode(&root)
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s:1: the file is empty; `mccheck explain ID --yaml` prints one to start from", name)
	}
	if err == nil {
		if err = decoder.Decode(&second); errors.Is(err, io.EOF) || err == nil && second.Content[0].Tag == "!!null" {
			return root.Content[0], nil
		}
	}
	if err == nil {
		return nil, fmt.Errorf("%s:%d: a second YAML document begins here; give each test case its own file", name, second.Line)
	}
	line, cause := "1", strings.TrimPrefix(err.Error(), "yaml: ")
	if parts := regexp.MustCompile(`^line (\d+): (.*)`).FindStringSubmatch(cause); parts != nil {
		line, cause = parts[1], parts[2]
	}
	return nil, fmt.Errorf("%s:%s: not YAML (%s); indent with spaces, and quote a text that holds \": \" or begins with a sign", name, line, cause)
}

// checkFormat comes before the other keys, so that a newer file is not blamed for its new keys.
func (r *reader) checkFormat(root *yaml.Node) {
	for _, p := range r.pairs(root, "a test case file (key: value)") {
		if p.key.Value != "format" {
			continue
		}
		switch version, err := strconv.Atoi(r.text(p.value)); {
		case err != nil || version < 1:
			r.fail(p.value, "%q is no format version; write \"format: %d\"", p.value.Value, Format)
		case version > Format:
			r.fail(p.value, "format %d is newer than this program, which reads up to %d; upgrade mccheck", version, Format)
		}
	}
}

func (r *reader) testCase(root *yaml.Node, top map[string]*yaml.Node, rules []result.Rule) *Case {
	c := &Case{
		Kind: result.EntryKind(cmp.Or(r.oneOf(top["kind"], "test case", "procedure"), "test case")),
		ID:   r.text(top["id"]), Title: r.text(top["title"]), Source: r.text(top["source"]),
		Service:  trace.Service(r.oneOf(top["service"], string(trace.MCPTT), string(trace.MCVideo))),
		Readings: r.texts(top["readings"]), Fits: r.rows(top["fits"], ""),
		Preamble: r.steps(top["preamble"], nil), Steps: r.steps(top["steps"], nil),
		at: r.at(cmp.Or(top["id"], root)),
	}
	if r.err != nil {
		return c
	}
	r.identify(c, top["id"])
	for _, n := range r.list(top["purposes"]) {
		p := r.keys(n, "a purpose", purposeKeys)
		r.require(n, p, "the purpose", purposeKeys...)
		purpose := result.Purpose{ID: r.text(p["id"]), Text: r.text(p["text"])}
		if slices.ContainsFunc(c.Purposes, func(o result.Purpose) bool { return o.ID == purpose.ID }) {
			r.fail(n, "there is already a purpose %s; give this one another id", purpose.ID)
		}
		if !slices.ContainsFunc(c.Steps, func(s *Step) bool { return s.Purpose == purpose.ID }) {
			r.fail(n, "no step serves purpose %s; add \"purpose: %s\" to the steps that check it", purpose.ID, purpose.ID)
		}
		c.Purposes = append(c.Purposes, purpose)
	}
	for _, s := range c.Steps {
		if s.Purpose != "" && r.err == nil && !slices.ContainsFunc(c.Purposes, func(p result.Purpose) bool { return p.ID == s.Purpose }) {
			r.err = s.at.errorf("step %s names purpose %s; add that under \"purposes\"", s.ID, s.Purpose)
		}
	}
	for _, w := range r.words(top["binding"]) {
		c.Binding = append(c.Binding, r.bindingRule(w, rules))
	}
	return c
}

// identify takes the service from an ID such as mcptt/6.1.1.14.
func (r *reader) identify(c *Case, id *yaml.Node) {
	if strings.ContainsAny(c.ID, " ,") || strings.EqualFold(c.ID, Auto) {
		r.fail(id, "the id %q cannot be given to --tc; use letters, digits, dots and dashes", c.ID)
	}
	c.ID = normalise(c.ID)
	prefix, _, _ := strings.Cut(c.ID, "/")
	if service := trace.Service(prefix); service == trace.MCPTT || service == trace.MCVideo {
		if c.Service != "" && c.Service != service {
			r.fail(id, "the id says %s and the service says %s; remove \"service\"", service, c.Service)
		}
		c.Service = service
	}
}

func (r *reader) bindingRule(w located, rules []result.Rule) result.RuleID {
	var ids []string
	for _, rule := range rules {
		if string(rule.ID) == w.text {
			return rule.ID
		}
		ids = append(ids, string(rule.ID))
	}
	if r.err == nil {
		fix := "`mccheck list` names them"
		if near := typed.Nearest(w.text, ids); len(near) > 0 {
			fix = fmt.Sprintf("did you mean %q?", near[0])
		}
		r.err = w.at.errorf("there is no rule %q; %s", w.text, fix)
	}
	return ""
}

func (r *reader) defaults(n *yaml.Node) []defaultRows {
	var list []defaultRows
	for _, condition := range r.pairs(n, "conditions, each with a list of messages") {
		for _, item := range r.list(condition.value) {
			keys := r.keys(item, "a default message", defaultKeys)
			r.require(item, keys, "the default message", "expect")
			if (keys["ue"] == nil) == (keys["ss"] == nil) {
				r.fail(item, "a default message has either \"ue\" or \"ss\"; keep one")
				continue
			}
			actor := result.ByUE
			if keys["ue"] == nil {
				actor = result.BySS
			}
			rows := r.rows(keys["expect"], r.text(keys["clause"]))
			for _, name := range r.words(keys[string(actor)]) {
				message, text, err := parsePattern(name.text, actor)
				if err != nil {
					r.fail(item, "%v", err)
				}
				list = append(list, defaultRows{conditionName(condition.key.Value), actor, message, text, rows})
			}
		}
	}
	return list
}

// conditionName evens out the specification's own mix of GROUP-CALL and SDP_OFFER.
func conditionName(text string) string {
	return strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToUpper(text))
}
