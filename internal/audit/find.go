package audit

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"mccheck/internal/capfile"
)

// Stdin is the name of standard input.
const Stdin = "-"

// Inputs is what a list of files and folders comes to.
type Inputs struct {
	// Files is in the order of the arguments, and within a folder in the order of the names.
	Files []File
	// PassedOver names the files in the folders that are no captures and are not named like one.
	PassedOver []string
	// Folders lists the arguments that are folders.
	Folders []string

	// files holds each file's name by its absolute path, and walked the real path of each folder.
	files  map[string]string
	walked map[string]bool
}

// File is a file to check.
type File struct {
	Name string
	// Size is -1 if it is not known, as for a pipe.
	Size int64
	// Err is set if the file is already known to be unreadable.
	Err error
}

// Find expands patterns, and folders to the captures in them and below them. A file that is named twice is listed once.
func Find(args []string) *Inputs {
	in := &Inputs{files: map[string]string{}, walked: map[string]bool{}}
	for _, name := range expand(args) {
		if info, err := os.Stat(name); name != Stdin && err == nil && info.IsDir() {
			in.Folders = append(in.Folders, name)
			in.walk(name)
		} else {
			in.add(name)
		}
	}
	return in
}

// expand matches each pattern that is not itself a file, as the shells of Windows leave that to the program.
func expand(args []string) (names []string) {
	for _, arg := range args {
		var matches []string
		if _, err := os.Lstat(arg); err != nil && strings.ContainsAny(arg, "*?") {
			// A malformed pattern matches nothing, and is then refused as a missing file.
			matches, _ = filepath.Glob(arg)
			slices.SortStableFunc(matches, compareNames)
		}
		if len(matches) == 0 {
			matches = []string{arg}
		}
		names = append(names, matches...)
	}
	return names
}

// Names returns the names of the files.
func (in *Inputs) Names() []string {
	names := make([]string, len(in.Files))
	for i, f := range in.Files {
		names[i] = f.Name
	}
	return names
}

// Archives returns the files passed over that are named like archives, and so may hold captures.
func (in *Inputs) Archives() []string {
	archive := regexp.MustCompile(`(?i)\.(zip|7z|rar|tgz|tar(\.\w+)?)$`)
	return slices.DeleteFunc(slices.Clone(in.PassedOver), func(name string) bool { return !archive.MatchString(name) })
}

// Size returns the size of all files, or 0 if that of any is not known.
func (in *Inputs) Size() (total int64) {
	for _, f := range in.Files {
		if f.Size < 0 {
			return 0
		}
		total += f.Size
	}
	return total
}

func (in *Inputs) add(name string) {
	abs := absolute(name)
	if _, ok := in.files[abs]; ok {
		return
	}
	in.files[abs] = name
	info, err := os.Stat(name)
	if name == Stdin {
		info, err = os.Stdin.Stat()
	}
	f := File{Name: name, Err: cause(err)}
	if err == nil {
		if f.Size = info.Size(); !info.Mode().IsRegular() {
			f.Size = -1
		}
	}
	in.Files = append(in.Files, f)
}

func (in *Inputs) walk(dir string) {
	// Links are followed, so a folder may be reached again from within itself.
	if target, err := filepath.EvalSymlinks(absolute(dir)); err == nil {
		if in.walked[target] {
			return
		}
		in.walked[target] = true
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		in.Files = append(in.Files, File{Name: dir, Err: cause(err)})
	}
	slices.SortStableFunc(entries, func(a, b fs.DirEntry) int { return compareNames(a.Name(), b.Name()) })
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if path == Stdin {
			path = "." + string(filepath.Separator) + path
		}
		switch info, err := os.Stat(path); {
		case err == nil && info.IsDir():
			in.walk(path)
		case err == nil && !info.Mode().IsRegular():
			// Opening a pipe or a device could block for ever.
			in.PassedOver = append(in.PassedOver, path)
		case namedLikeCapture(entry.Name()) || err == nil && mayBeCapture(path):
			in.add(path)
		default:
			in.PassedOver = append(in.PassedOver, path)
		}
	}
}

var captureName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\.(pcapng|pcap|cap|ntar)\d*(\.(gz|zst|zstd|lz4|xz|bz2|zip|7z))?$`)
})

// namedLikeCapture leaves out the "._" files in which macOS keeps another file's attributes.
func namedLikeCapture(name string) bool {
	return captureName().MatchString(name) && !strings.HasPrefix(name, "._")
}

// mayBeCapture is also true of a file that cannot be opened, so that it is refused with the cause.
func mayBeCapture(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return true
	}
	defer f.Close()
	_, err = capfile.NewReader(f)
	return err == nil
}

// compareNames orders numbers by value, so that 6.1.1.5 comes before 6.1.1.14.
func compareNames(a, b string) int {
	for a != "" && b != "" {
		x, y := leadingToken(a), leadingToken(b)
		a, b = a[len(x):], b[len(y):]
		if isDigit(x[0]) && isDigit(y[0]) {
			if x, y = strings.TrimLeft(x, "0"), strings.TrimLeft(y, "0"); len(x) != len(y) {
				return len(x) - len(y)
			}
		}
		if order := strings.Compare(x, y); order != 0 {
			return order
		}
	}
	return len(a) - len(b)
}

// leadingToken returns the number, or else the byte, with which a name begins.
func leadingToken(name string) string {
	end := 1
	for isDigit(name[0]) && end < len(name) && isDigit(name[end]) {
		end++
	}
	return name[:end]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func absolute(name string) string {
	if abs, err := filepath.Abs(name); err == nil && name != Stdin {
		return abs
	}
	return name
}

// cause strips the operation and the path from a file error.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
