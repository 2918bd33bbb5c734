// Package rules judges a trace.
package rules

// SKELETON: the agreed API.

import (
	"context"

	"mccheck/decode/trace"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

// Auto stands in Options.TestCases for every test case and procedure that the capture holds.
const Auto = "auto"

type Options struct {
	Settings settings.Settings
	// TestCases holds IDs; with none, the verdict is that of the findings.
	TestCases []string
	// Catalog is nil for the built-in one.
	Catalog *Catalog
}

// Check is safe for concurrent use. It fails on an unknown ID or when ctx ends.
func Check(ctx context.Context, t *trace.Trace, opts Options) (*result.Trace, error) { return nil, nil }

type Catalog struct{}

// LoadCatalog returns the built-in test cases and those in the users' folders. Errors read "file:line: cause; fix".
func LoadCatalog(dirs ...string) (*Catalog, error) { return nil, nil }

// Entries lists test cases, procedures and rules, complete.
func (c *Catalog) Entries() []result.Entry { return nil }

// Find returns what an ID means (a bare number may mean one test of each service; rules too). Its error is one line with near matches.
func (c *Catalog) Find(id string) ([]result.Entry, error) { return nil, nil }

// Source returns the YAML file of a test case or procedure.
func (c *Catalog) Source(id string) ([]byte, error) { return nil, nil }

// Schema returns the JSON Schema of test case files.
func Schema() []byte { return nil }
