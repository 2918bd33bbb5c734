package rules

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"mccheck/internal/typed"
	"mccheck/rules/internal/content"
	"mccheck/rules/internal/match"
	"mccheck/rules/internal/replay"
	"mccheck/rules/internal/testcase"
	"mccheck/rules/internal/unread"
	"mccheck/rules/result"
)

// Catalog is the test cases, procedures and rules. The zero value holds the built-in ones. It is safe for concurrent use.
type Catalog struct {
	// loaded is nil for the built-in library, which is parsed only if it is needed.
	loaded *testcase.Library
}

var allRules = sync.OnceValue(func() []result.Rule {
	return slices.Concat(content.Rules(), replay.Rules(), match.Rules(), unread.Rules())
})

var builtin = sync.OnceValue(func() *testcase.Library {
	library, err := testcase.Load(allRules())
	if err != nil {
		panic(err) // The files are embedded, and every test of this package loads them.
	}
	return library
})

// LoadCatalog returns the built-in test cases and those in the users' folders. Errors read "file:line: cause; fix".
func LoadCatalog(dirs ...string) (*Catalog, error) {
	if len(dirs) == 0 {
		return &Catalog{}, nil
	}
	library, err := testcase.Load(allRules(), dirs...)
	if err != nil {
		return nil, err
	}
	return &Catalog{loaded: library}, nil
}

func (c *Catalog) library() *testcase.Library {
	if c == nil || c.loaded == nil {
		return builtin()
	}
	return c.loaded
}

// Files lists the users' files that the catalogue was read from.
func (c *Catalog) Files() []string {
	if c.loaded == nil {
		return nil
	}
	return slices.Clone(c.loaded.Files)
}

// Entries lists the test cases, then the procedures, then the rules.
func (c *Catalog) Entries() []result.Entry {
	var entries []result.Entry
	for _, tc := range c.library().Cases {
		entries = append(entries, describe(tc))
	}
	for _, r := range allRules() {
		entries = append(entries, describeRule(r))
	}
	return entries
}

// Find returns what an ID means: a bare number may mean one test case of each service. Its error names near matches.
func (c *Catalog) Find(id string) ([]result.Entry, error) {
	var entries []result.Entry
	for _, tc := range c.library().Find(id) {
		entries = append(entries, describe(tc))
	}
	if len(entries) > 0 {
		return entries, nil
	}
	if i := slices.IndexFunc(allRules(), func(r result.Rule) bool { return strings.EqualFold(string(r.ID), id) }); i >= 0 {
		return []result.Entry{describeRule(allRules()[i])}, nil
	}
	return nil, c.unknown(id)
}

func (c *Catalog) unknown(id string) error {
	near := c.library().Near(id)
	if len(near) == 0 {
		var ids []string
		for _, r := range allRules() {
			ids = append(ids, string(r.ID))
		}
		near = typed.Nearest(id, ids)
	}
	if len(near) == 0 {
		return fmt.Errorf("unknown test case %q; \"mccheck list\" shows them all, and --cases adds your own", id)
	}
	return fmt.Errorf("unknown test case %q; near matches: %s (\"mccheck list\" shows them all)", id, strings.Join(near, ", "))
}

// Source returns the YAML file of a test case or procedure or, for "defaults", that of the built-in conditions.
func (c *Catalog) Source(id string) ([]byte, error) {
	switch found := c.library().Find(id); {
	case len(found) == 1:
		return slices.Clone(found[0].Text), nil
	case len(found) > 1:
		return nil, fmt.Errorf("%s means both %s and %s; name one", id, found[0].ID, found[1].ID)
	case strings.EqualFold(id, "defaults"):
		return slices.Clone(c.library().Defaults), nil
	}
	if _, err := c.Find(id); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("%s is a rule, and only test cases and procedures have a YAML file", id)
}

// Schema returns the JSON Schema of test case files.
func Schema() []byte { return []byte(testcase.Schema) }
