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
	// folders holds the names of the candidates' folders, in lower case.
	folders map[string]bool
}

func newLocator(claimsDir string, in *Inputs) *locator {
	l := &locator{in: in, bases: slices.Concat([]string{claimsDir}, in.Folders), open: len(in.Files)+len(in.Folders) == 0}
	if !l.open {
		l.index(in.Names())
	}
	return l
}

func (l *locator) index(names []string) {
	l.byPath, l.byName, l.folders = map[string]string{}, map[string][]string{}, map[string]bool{}
	for _, name := range names {
		abs := absolute(name)
		l.byPath[abs] = name
		l.folders[strings.ToLower(filepath.Base(filepath.Dir(abs)))] = true
		base := strings.ToLower(filepath.Base(name))
		for _, key := range slices.Compact([]string{base, captureName().ReplaceAllString(base, "")}) {
			l.byName[key] = append(l.byName[key], name)
		}
	}
}

// locate returns the name of the claimed file among the inputs, or why it has none.
func (l *locator) locate(claimed string) (name, obstacle string) {
	claimed = path.Clean(strings.ReplaceAll(claimed, `\`, "/"))
	paths := l.paths(claimed)
	// The working folder comes last for a bare name, as a file of that name may be there by chance.
	here := []string{filepath.FromSlash(claimed)}
	if path.Dir(claimed) != "." {
		paths = append(paths, here...)
	}
	// A file that is exactly where the claim says is the one meant, whatever else has its name.
	if name, obstacle = l.exact(paths); name != "" || obstacle != "" {
		return name, obstacle
	}
	matches := l.matches(claimed)
	if len(matches) == 1 {
		return l.add(matches[0]), ""
	}
	if len(matches) > 1 {
		return "", fmt.Sprintf("%d files have this name, such as %s and %s; give its folder", len(matches), matches[0], matches[1])
	}
	if name, obstacle = l.exact(here); name != "" || obstacle != "" {
		return name, obstacle
	}
	if info, err := os.Stat(paths[0]); err == nil && info.IsDir() {
		return "", "it is a folder; name the capture in it"
	}
	return l.add(paths[0]), ""
}

func (l *locator) paths(claimed string) []string {
	hasDrive := strings.Index(claimed, ":/") == 1
	if path.IsAbs(claimed) || hasDrive {
		return []string{filepath.FromSlash(claimed)}
	}
	var paths []string
	for _, base := range l.bases {
		paths = append(paths, filepath.Join(base, claimed))
	}
	return paths
}

// exact returns the input that is at one of the paths. Both results are empty if no file is at any.
func (l *locator) exact(paths []string) (name, obstacle string) {
	for _, p := range paths {
		if name, ok := l.byPath[absolute(p)]; ok {
			return l.add(name), ""
		}
		info, err := os.Stat(p)
		switch {
		case err != nil || info.IsDir():
			continue
		case !info.Mode().IsRegular():
			return "", "it is not a regular file"
		case l.open:
			return l.add(p), ""
		}
		// An input may have been reached by another path, through a link or in another letter case.
		for _, name := range l.byName[strings.ToLower(filepath.Base(p))] {
			if other, err := os.Stat(name); err == nil && os.SameFile(info, other) {
				return name, ""
			}
		}
		obstacle = "the file is not among the captures that were checked"
	}
	return "", obstacle
}

// matches returns the candidates of the claimed name that share the most folder names with its path.
func (l *locator) matches(claimed string) (best []string) {
	if l.byName == nil {
		l.index(Find(l.bases).Names())
	}
	most := 0
	// If the claimed folder is here, a file of the same name in another one is another run.
	if folder := path.Dir(claimed); folder != "." && l.folders[strings.ToLower(path.Base(folder))] {
		most = 1
	}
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
	if name == Stdin && l.byPath[Stdin] == "" {
		name = "." + string(filepath.Separator) + name
	}
	l.in.add(name)
	return l.in.files[absolute(name)]
}
