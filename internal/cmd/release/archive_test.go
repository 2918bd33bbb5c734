package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
)

func checkout(t *testing.T) []member {
	t.Helper()
	members, err := collect(fstest.MapFS{
		"README.md":          {Data: []byte("read me"), Mode: 0o600},
		"docs/usage.md":      {Data: []byte("usage"), Mode: 0o777},
		"docs/.usage.md.swp": {},
		"main.go":            {},
	}, []string{"README.md", "docs"})
	if err != nil {
		t.Fatal(err)
	}
	return append(members, member{name: "mccheck", data: []byte("code"), executable: true})
}

func TestPack(t *testing.T) {
	want := []string{
		"v1/README.md -rw-r--r-- 2000 read me",
		"v1/docs/usage.md -rw-r--r-- 2000 usage",
		"v1/mccheck -rwxr-xr-x 2000 code",
	}
	for _, tc := range []struct {
		system, name string
		list         func(*testing.T, []byte) []string
	}{{"linux", "v1.tar.gz", listTar}, {"darwin", "v1.tar.gz", listTar}, {"windows", "v1.zip", listZip}} {
		t.Run(tc.system, func(t *testing.T) {
			members := checkout(t)
			name, data, err := pack("v1", tc.system, members)
			if err != nil || name != tc.name {
				t.Fatalf("pack = %s, %v; want %s", name, err, tc.name)
			}
			if diff := cmp.Diff(want, tc.list(t, data)); diff != "" {
				t.Error(diff)
			}
			slices.Reverse(members)
			if _, again, _ := pack("v1", tc.system, members); !bytes.Equal(data, again) {
				t.Error("the same files in another order gave other bytes")
			}
		})
	}
}

func TestCollectNeedsEveryRoot(t *testing.T) {
	if _, err := collect(fstest.MapFS{"README.md": {}}, []string{"docs", "README.md"}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v, want a missing file", err)
	}
}

func TestCheckRequest(t *testing.T) {
	if err := checkRequest("v1.2.3-4-gabc+dirty", targets); err != nil {
		t.Error(err)
	}
	if checkRequest("v1 final", targets) == nil || checkRequest("v1", []string{"linux"}) == nil {
		t.Error("a bad version or target was accepted")
	}
}

func describe(t *testing.T, name string, info fs.FileInfo, r io.Reader) string {
	t.Helper()
	data, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%s %v %d %s", name, info.Mode(), info.ModTime().UTC().Year(), data)
}

func listTar(t *testing.T, data []byte) (list []string) {
	plain, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	archive := tar.NewReader(plain)
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return list
		} else if err != nil {
			t.Fatal(err)
		}
		list = append(list, describe(t, header.Name, header.FileInfo(), archive))
	}
}

func listZip(t *testing.T, data []byte) (list []string) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range archive.File {
		r, err := f.Open()
		if err != nil {
			t.Fatal(err)
		}
		list = append(list, describe(t, f.Name, f.FileInfo(), r))
	}
	return list
}

func TestAbsentDocumentsAreLeftOut(t *testing.T) {
	if got := present([]string{"README.md", "main.go"}); len(got) != 1 || got[0] != "main.go" {
		t.Errorf("got %v", got)
	}
}
