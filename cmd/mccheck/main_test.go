package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"mccheck/internal/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"mccheck": main}) }

// TestScripts runs the program as a user does. Each script has copies of testdata/pcaps and examples.
func TestScripts(t *testing.T) {
	root := testenv.Root(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			return errors.Join(
				os.CopyFS(filepath.Join(env.WorkDir, "testdata", "pcaps"), os.DirFS(filepath.Join(root, "testdata", "pcaps"))),
				os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(filepath.Join(root, "examples"))),
			)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"mc": mc, "refuses": refuses, "json": jsonIs, "capture": capture, "edit": edit,
		},
	})
}

// mc STATUS ARG... runs mccheck and expects an exit status.
func mc(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec("mccheck", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// refuses TEXT ARG... runs mccheck and expects status 2, no output, and one line of error that holds the text.
func refuses(ts *testscript.TestScript, _ bool, args []string) {
	mc(ts, false, append([]string{"2"}, args[1:]...))
	message := ts.ReadFile("stderr")
	if ts.ReadFile("stdout") != "" || strings.Count(message, "\n") != 1 || !strings.Contains(message, args[0]) {
		ts.Fatalf("want no output and one line of error with %q", args[0])
	}
}

// edit FROM TO OLD NEW copies a file with one change.
func edit(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	if !strings.Contains(text, args[2]) {
		ts.Fatalf("%s has no %q", args[0], args[2])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(strings.ReplaceAll(text, args[2], args[3])), 0o666))
}

// json FILE PATH=VALUE... checks values in a JSON file. A path is keys and indexes, joined by dots; "len" is a list's length.
func jsonIs(ts *testscript.TestScript, _ bool, args []string) {
	var document any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &document))
	for _, arg := range args[1:] {
		path, want, _ := strings.Cut(arg, "=")
		if got := fmt.Sprint(lookUp(document, path)); got != want {
			ts.Fatalf("%s is %s, want %s", path, got, want)
		}
	}
}

func lookUp(value any, path string) any {
	for key := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		list, isList := value.([]any)
		switch i, err := strconv.Atoi(key); {
		case isList && key == "len":
			value = len(list)
		case err == nil && i < len(list):
			value = list[i]
		default:
			value = object[key]
		}
	}
	return value
}
