// Release builds mccheck's archives for Linux, macOS and Windows. Run it in the root of the checkout:
//
//	go run ./internal/cmd/release [-version v1.2.3] [-out dist] [OS/ARCH...]
//
// The same sources, version and Go toolchain give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var targets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

// shipped goes into every archive. The captures are those that the README's commands read.
var shipped = []string{"README.md", "docs", "examples", "testdata/pcaps"}

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	version := flag.String("version", "", "the `version` to build in (default: from git describe)")
	out := flag.String("out", "dist", "the `folder` for the archives")
	flag.Parse()
	chosen := flag.Args()
	if len(chosen) == 0 {
		chosen = targets
	}
	if err := release(*version, *out, chosen); err != nil {
		log.Fatal(err)
	}
}

func release(version, out string, chosen []string) (err error) {
	if version == "" {
		if version, err = command(nil, "git", "describe", "--tags", "--always", "--dirty"); err != nil {
			return fmt.Errorf("give -version: %w", err)
		}
	}
	if err := checkRequest(version, chosen); err != nil {
		return err
	}
	if _, err := os.Stat(program); err != nil {
		return fmt.Errorf("%w; run this in the root of the checkout", err)
	}
	documents, err := collect(os.DirFS("."), present(shipped))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range chosen {
		system, arch, _ := strings.Cut(target, "/")
		built, err := build(version, system, arch)
		if err != nil {
			return err
		}
		name, data, err := pack(fmt.Sprintf("mccheck-%s-%s-%s", version, system, arch), system, slices.Concat(built, documents))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name), data, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// present returns the paths that exist, and warns of the others.
func present(paths []string) []string {
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		_, err := os.Stat(path)
		absent := errors.Is(err, fs.ErrNotExist)
		if absent {
			log.Printf("warning: there is no %s to put in the archives", path)
		}
		return absent
	})
}

func checkRequest(version string, chosen []string) error {
	if !regexp.MustCompile(`^[\w.+-]+$`).MatchString(version) {
		return errors.New("a version goes into file names, so it may hold only letters, digits and . + - _")
	}
	for _, target := range chosen {
		if !slices.Contains(targets, target) {
			return fmt.Errorf("unknown target %q; use %s", target, strings.Join(targets, ", "))
		}
	}
	return nil
}
