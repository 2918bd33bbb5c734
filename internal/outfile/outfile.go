// Package outfile writes an output file whole or not at all, and never over an input.
package outfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"mccheck/internal/console"
)

const (
	bufferSize = 256 << 10
	maxLinks   = 40
)

// Target is a place for output that has been checked.
type Target struct {
	name    string
	scratch *Scratch
	// stream is set if the output cannot be replaced, only written to: a device, a pipe or standard output.
	stream *os.File
	// path is the file to replace, after symbolic links; old describes it if it exists.
	path string
	old  fs.FileInfo
}

// Open checks that a file can be written and is none of the inputs. It leaves the file as it is.
// For the name and the inputs alike, "-" is the standard stream.
func Open(name string, inputs []string, scratch *Scratch) (*Target, error) {
	t := &Target{name: name, scratch: scratch}
	if name == "-" {
		t.name = "standard output"
	}
	return t, t.explain(t.open(name, inputs))
}

func (t *Target) open(name string, inputs []string) error {
	info, err := stat(name, os.Stdout)
	if errors.Is(err, fs.ErrNotExist) {
		return t.probe(name)
	}
	if err != nil {
		return err
	}
	if info.IsDir() {
		return errors.New("it is a folder")
	}
	for _, input := range inputs {
		if other, err := stat(input, os.Stdin); err == nil && other.Mode().IsRegular() && os.SameFile(info, other) {
			return fmt.Errorf("it is the input %s; choose another name", input)
		}
	}
	for _, std := range []*os.File{os.Stdout, os.Stderr} {
		if other, err := std.Stat(); name == "-" || err == nil && os.SameFile(info, other) {
			t.stream = std
			return nil
		}
	}
	// A rename would replace even a write-protected file, so ask the system first.
	f, err := os.OpenFile(name, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		t.stream = f
		return nil
	}
	f.Close()
	t.old = info
	return t.probe(name)
}

// probe finds the file to replace, and tries its folder.
func (t *Target) probe(name string) (err error) {
	if t.path, err = resolve(name); err == nil {
		var f *os.File
		if f, err = t.scratch.Create(filepath.Dir(t.path), 0o600); err == nil {
			discard(f)
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New("its folder does not exist")
	}
	return err
}

// Is reports whether a path names the file that the output will replace.
func (t *Target) Is(path string) bool {
	info, err := os.Stat(path)
	return err == nil && t.old != nil && os.SameFile(info, t.old)
}

// IsStream reports whether the output goes to a device, a pipe or standard output.
func (t *Target) IsStream() bool { return t.stream != nil }

// IsStdout reports whether the output goes to standard output, under whatever name.
func (t *Target) IsStdout() bool { return t.stream == os.Stdout }

// IsTerminal reports whether the output goes to a terminal.
func (t *Target) IsTerminal() bool { return t.stream != nil && console.IsTerminal(t.stream) }

// Write stores what fill writes. If that fails, a file is left as it was. A reader that has gone is no error.
func (t *Target) Write(fill func(io.Writer) error) error {
	if t.stream == nil {
		return t.replace(fill)
	}
	if err := t.buffered(t.stream, fill); !console.IsClosedPipe(err) {
		return err
	}
	return nil
}

func (t *Target) replace(fill func(io.Writer) error) error {
	f, err := t.scratch.Create(filepath.Dir(t.path), 0o666)
	if err != nil {
		return t.explain(err)
	}
	defer discard(f)
	if t.old != nil {
		// Some file systems have no permissions, and the report matters more.
		_ = f.Chmod(t.old.Mode().Perm())
	}
	if err := t.buffered(f, fill); err != nil {
		return err
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return t.explain(err)
	}
	return t.explain(os.Rename(f.Name(), t.path))
}

func (t *Target) buffered(f *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, bufferSize)
	err := fill(w)
	// The buffer remembers a failed write, which tells it from a failure of fill's own.
	if flushErr := w.Flush(); flushErr != nil {
		return t.explain(flushErr)
	}
	return err
}

// explain names the target instead of a temporary file.
func (t *Target) explain(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", t.name, err)
}

func stat(name string, std *os.File) (fs.FileInfo, error) {
	if name == "-" {
		return std.Stat()
	}
	return os.Stat(name)
}

// resolve follows symbolic links, also to a file that does not exist yet, so that a link stays a link.
func resolve(path string) (string, error) {
	for range maxLinks {
		dir, base := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, base)
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil //nolint:nilerr // It is no link.
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link
		}
	}
	return "", errors.New("too many symbolic links")
}
