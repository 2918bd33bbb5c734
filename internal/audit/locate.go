package audit

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// locator finds the file that a claim means. Its path is often that of the lab's own machine.
type locator struct {
	in *Inputs
	// bases holds the folders to which a path may be relative, that of the claims file first.
	bases []string
	// open is set if no captures were named, so that the claims choose them.
	open bool
	// byPath holds the candidates by absolute path; byName by base name in lower case, also without its extension.
	byPath map[string]string
	byName map[string][]string
}

func newLocator(claimsDir string, in *Inputs) *locator {
	l := &locator{in: in, bases: slices.Concat([]string{claimsDir}, in.Folders), open: len(in.Files)+len(in.Folders) == 0}
	if !l.open {
		l.index(in.Names())
	}
	return l
}

func (l *locator) index(names []string) {
	l.byPath, l.byName = map[string]string{}, map[string][]string{}
	for _, name := range names {
		l.byPath[absolute(name)] = name
		base := strings.ToLower(filepath.Base(name))
		for _, key := range slices.Compact([]string{base, captureName().ReplaceAllString(base, "")}) {
			l.byName[key] = append(l.byName[key], name)
		}
	}
}

// locate returns the name of the claimed file among the inputs, or why it has none.
func (l *locator) locate(claimed string) (name, obstacle string) {
	claimed = path.Clean(strings.ReplaceAll(claimed, `\`, "/"))
	// A file that is exactly where the claim says is the one meant, whatever else has its name.
	outside := false
	for _, p := range l.paths(claimed) {
		if name, ok := l.byPath[absolute(p)]; ok {
			return name, ""
		}
		if info, err := os.Stat(p); err == nil && !info.IsDir() {
			if l.open {
				return l.add(p), ""
			}
			if name, ok := l.sameFile(info, claimed); ok {
				return name, ""
			}
			outside = true
		}
	}
	if outside {
		return "", "the file is not among the captures that were checked"
	}
	switch matches := l.matches(claimed); len(matches) {
	case 0:
		return l.add(l.paths(claimed)[0]), ""
	case 1:
		return l.add(matches[0]), ""
	default:
		return "", fmt.Sprintf("%d files have this name, such as %s and %s; give its folder", len(matches), matches[0], matches[1])
	}
}

func (l *locator) paths(claimed string) []string {
	if filepath.IsAbs(claimed) {
		return []string{filepath.FromSlash(claimed)}
	}
	var paths []string
	for _, base := range l.bases {
		paths = append(paths, filepath.Join(base, claimed))
	}
	return paths
}

// sameFile finds an input that was reached by another path, through a link or in another letter case.
func (l *locator) sameFile(info os.FileInfo, claimed string) (string, bool) {
	for _, name := range l.byName[strings.ToLower(path.Base(claimed))] {
		if other, err := os.Stat(name); err == nil && os.SameFile(info, other) {
			return name, true
		}
	}
	return "", false
}

// matches returns the candidates of the claimed name that share the most folder names with its path.
func (l *locator) matches(claimed string) (best []string) {
	if l.byName == nil {
		l.index(Find(l.bases).Names())
	}
	most := 0
	for _, name := range l.byName[strings.ToLower(path.Base(claimed))] {
		switch shared := sharedFolders(claimed, filepath.ToSlash(absolute(name))); {
		case shared > most:
			most, best = shared, []string{name}
		case shared == most:
			best = append(best, name)
		}
	}
	return best
}

func sharedFolders(a, b string) (n int) {
	x, y := strings.Split(path.Dir(a), "/"), strings.Split(path.Dir(b), "/")
	for n < min(len(x), len(y)) && strings.EqualFold(x[len(x)-1-n], y[len(y)-1-n]) {
		n++
	}
	return n
}

// add makes a file one of the inputs, and returns its name there.
func (l *locator) add(name string) string {
	if name == Stdin {
		name = "." + string(filepath.Separator) + name
	}
	l.in.add(name)
	return l.in.seen[absolute(name)]
}
