//go:build unix

package outfile

import (
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// folder moves to a new folder that holds the file "old".
func folder(t *testing.T) *Scratch {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old", []byte("before"), 0o600))
	return &Scratch{}
}

// contents lists the working folder.
func contents(t *testing.T) string {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	var list []string
	for _, entry := range entries {
		data, _ := os.ReadFile(entry.Name())
		list = append(list, entry.Type().String()[:1]+entry.Name()+"="+string(data))
	}
	return strings.Join(list, " ")
}

func writing(text string, outcome error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, outcome)
	}
}

func TestWholeOrNothing(t *testing.T) {
	scratch := folder(t)
	broken := errors.New("broken")
	for _, name := range []string{"old", "new"} {
		target, err := Open(name, nil, scratch)
		must(t, err)
		if err := target.Write(writing(strings.Repeat("x", 2*bufferSize), broken)); !errors.Is(err, broken) {
			t.Errorf("got %v", err)
		}
	}
	if got := contents(t); got != "-old=before" {
		t.Errorf("a failed write left %s", got)
	}
	target, err := Open("old", nil, scratch)
	must(t, err)
	must(t, target.Write(writing("after", nil)))
	scratch.Close()
	info, err := os.Stat("old")
	must(t, err)
	if got := contents(t); got != "-old=after" || info.Mode() != 0o600 {
		t.Errorf("got %s with mode %v", got, info.Mode())
	}
}

func TestInterruptLeavesNothing(t *testing.T) {
	scratch := folder(t)
	target, err := Open("old", nil, scratch)
	must(t, err)
	err = target.Write(func(io.Writer) error {
		scratch.Close()
		if got := contents(t); got != "-old=before" {
			t.Errorf("the interrupt left %s", got)
		}
		return nil
	})
	if err == nil || target.Write(writing("late", nil)) == nil || contents(t) != "-old=before" {
		t.Errorf("a write went through: %s", contents(t))
	}
}

func TestLinksStayLinks(t *testing.T) {
	scratch := folder(t)
	must(t, errors.Join(os.Symlink("old", "a"), os.Symlink("new", "b")))
	for _, name := range []string{"a", "b"} {
		target, err := Open(name, nil, scratch)
		must(t, err)
		must(t, target.Write(writing("via-"+name, nil)))
	}
	if got, want := contents(t), "La=via-a Lb=via-b -new=via-b -old=via-a"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRefusals(t *testing.T) {
	scratch := folder(t)
	must(t, errors.Join(os.Symlink("old", "soft"), os.Link("old", "hard"), os.Symlink("loop", "loop")))
	for name, want := range map[string]string{
		"./old":      "it is the input old",
		"soft":       "it is the input old",
		"hard":       "it is the input old",
		".":          "it is a folder",
		"absent/new": "its folder does not exist",
		"loop":       "symbolic links",
	} {
		if _, err := Open(name, []string{"absent", "old"}, scratch); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestPipeIsWrittenNotReplaced(t *testing.T) {
	scratch := folder(t)
	must(t, syscall.Mkfifo("pipe", 0o600))
	reader, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	target, err := Open("pipe", nil, scratch)
	must(t, err)
	must(t, target.Write(writing("through", nil)))
	got := make([]byte, len("through"))
	if _, err := io.ReadFull(reader, got); err != nil || string(got) != "through" {
		t.Errorf("read %q, %v", got, err)
	}
	must(t, reader.Close())
	if err := target.Write(writing("unheard", nil)); err != nil {
		t.Errorf("a closed pipe gave %v", err)
	}
}
