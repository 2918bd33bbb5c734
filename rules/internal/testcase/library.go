package testcase

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"mccheck/internal/typed"
	"mccheck/rules/result"
)

// Auto is the one ID that no case may have.
const Auto = "auto"

//go:embed builtin/*.yaml
var builtin embed.FS

const defaultsFile = "defaults.yaml"

// Schema is the JSON Schema of the files.
//
//go:embed schema.json
var Schema string

// Library is a set of cases: test cases first, each kind in the order of its numbers.
type Library struct {
	Cases []*Case
	// Defaults is the text of the built-in conditions.
	Defaults []byte
	// Files lists the users' files.
	Files []string
}

// Load returns the built-in cases and those in the users' folders, which replace built-in ones of
// the same ID, also where those are called. rules lists what a case may make binding.
func Load(rules []result.Rule, dirs ...string) (*Library, error) {
	docs, err := parseBuiltin(rules)
	if err != nil {
		return nil, err
	}
	written, linked := &Library{}, &Library{Defaults: builtinText(defaultsFile)}
	if linked.Files, err = userFiles(dirs); err != nil {
		return nil, err
	}
	for _, path := range linked.Files {
		doc, err := parseUserFile(path, rules)
		if err != nil {
			return nil, err
		}
		docs = append(docs, doc)
	}
	var defaults []defaultRows
	for _, doc := range docs {
		defaults = append(defaults, doc.defaults...)
		if doc.testCase == nil {
			continue
		}
		if err := written.add(doc.testCase); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(written.Cases, func(a, b *Case) int { return cmp.Or(cmp.Compare(b.Kind, a.Kind), compareIDs(a.ID, b.ID)) })
	for _, w := range written.Cases {
		c, err := (&linker{written: written, defaults: defaults}).link(w)
		if err != nil {
			return nil, err
		}
		linked.Cases = append(linked.Cases, c)
	}
	return linked, nil
}

func builtinText(name string) []byte {
	text, _ := builtin.ReadFile("builtin/" + name)
	return text
}

// parseBuiltin uses every core, since this is most of the time of a small check.
func parseBuiltin(rules []result.Rule) ([]document, error) {
	entries, _ := builtin.ReadDir("builtin")
	docs := make([]document, len(entries))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, e := range entries {
		group.Go(func() (err error) {
			docs[i], err = parseFile("built-in "+e.Name(), builtinText(e.Name()), rules)
			return err
		})
	}
	return docs, group.Wait()
}

func parseUserFile(path string, rules []result.Rule) (document, error) {
	text, err := typed.ReadFile(path)
	if err != nil {
		return document{}, err
	}
	doc, err := parseFile(path, text, rules)
	if doc.testCase != nil {
		doc.testCase.File = path
	}
	return doc, err
}

func (l *Library) add(c *Case) error {
	old := l.exact(c.ID)
	switch {
	case old == nil:
		l.Cases = append(l.Cases, c)
	case old.File != "":
		return c.at.errorf("%s is also defined in %s; give one of them another id", c.ID, old.File)
	default:
		*old = *c
	}
	return nil
}

// userFiles lists the YAML files in the folders and below. A path may also name one file.
func userFiles(dirs []string) ([]string, error) {
	var paths []string
	for _, dir := range dirs {
		info, err := os.Stat(dir)
		if err != nil {
			return nil, fmt.Errorf("%s: no such folder of test cases", dir)
		}
		found := []string{filepath.Clean(dir)}
		if info.IsDir() {
			if found, err = yamlFiles(dir); err != nil {
				return nil, err
			}
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("%s: the folder holds no .yaml or .yml file", dir)
		}
		for _, path := range found {
			if !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths, nil
}

func yamlFiles(dir string) ([]string, error) {
	var paths []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, d fs.DirEntry, err error) error {
		switch extension := strings.ToLower(filepath.Ext(path)); {
		case err != nil:
			return fmt.Errorf("%s: %w", dir, err)
		case path != "." && strings.HasPrefix(d.Name(), "."):
			if d.IsDir() {
				return fs.SkipDir
			}
		case !d.IsDir() && (extension == ".yaml" || extension == ".yml"):
			paths = append(paths, filepath.Join(dir, filepath.FromSlash(path)))
		}
		return nil
	})
	return paths, err
}

// parts maps the parts of the test specification to their services.
var parts = map[string]string{
	"36.579-1": "", "37.579-1": "", "36.579-2": "mcptt/", "37.579-2": "mcptt/", "36.579-6": "mcvideo/", "37.579-6": "mcvideo/",
	"mcptt": "mcptt/", "mcvideo": "mcvideo/",
}

func normalise(id string) string {
	id = strings.TrimSpace(id)
	if part, number, ok := strings.Cut(id, "/"); ok {
		if service, known := parts[strings.TrimSpace(strings.TrimPrefix(strings.ToLower(part), "ts"))]; known {
			return service + number
		}
	}
	return id
}

func (l *Library) exact(id string) *Case {
	id = normalise(id)
	for _, c := range l.Cases {
		if strings.EqualFold(c.ID, id) {
			return c
		}
	}
	return nil
}

// Find returns the case with an ID or, for a bare number, that of each service.
func (l *Library) Find(id string) []*Case {
	if c := l.exact(id); c != nil {
		return []*Case{c}
	}
	id = normalise(id)
	var found []*Case
	for _, c := range l.Cases {
		if _, number, _ := strings.Cut(c.ID, "/"); number != "" && strings.EqualFold(number, id) || strings.EqualFold(string(c.Service)+"/"+c.ID, id) {
			found = append(found, c)
		}
	}
	return found
}

func (l *Library) ids() []string {
	ids := make([]string, len(l.Cases))
	for i, c := range l.Cases {
		ids[i] = c.ID
	}
	return ids
}

// Near returns the IDs that an unknown one most resembles, whatever service it names.
func (l *Library) Near(id string) []string {
	number := func(id string) string { return id[strings.LastIndexByte(id, '/')+1:] }
	var numbers, near []string
	for _, c := range l.Cases {
		numbers = append(numbers, number(c.ID))
	}
	nearest := typed.Nearest(number(id), numbers)
	for _, c := range l.Cases {
		if slices.Contains(nearest, number(c.ID)) {
			near = append(near, c.ID)
		}
	}
	return near
}

// compareIDs puts 5.3B.2 before 5.3B.10.
func compareIDs(a, b string) int {
	return slices.CompareFunc(strings.Split(a, "."), strings.Split(b, "."), func(x, y string) int {
		m, errX := strconv.Atoi(x)
		n, errY := strconv.Atoi(y)
		if errX == nil && errY == nil {
			return cmp.Compare(m, n)
		}
		return cmp.Compare(x, y)
	})
}
