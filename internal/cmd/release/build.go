package main

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const program = "./cmd/mccheck"

// build returns the program for one system, and the licences of what is linked into it.
func build(version, system, arch string) ([]member, error) {
	dir, err := os.MkdirTemp("", "mccheck-release-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	name := "mccheck"
	if system == "windows" {
		name += ".exe"
	}
	// Everything is pinned by which the builder's own settings could change the bytes.
	env := []string{"GOOS=" + system, "GOARCH=" + arch, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0", "GOFLAGS=-mod=readonly", "GOEXPERIMENT=", "GOWORK=off"}
	file := filepath.Join(dir, name)
	if _, err := command(env, "go", "build", "-trimpath", "-buildvcs=false", "-ldflags", "-s -w -buildid= -X main.version="+version, "-o", file, program); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	notices, err := licences(env)
	return append(notices, member{name: name, data: data, executable: true}), err
}

func licences(env []string) ([]member, error) {
	const format = `{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}go {{.Root}}{{end}}`
	list, err := command(env, "go", "list", "-deps", "-f", format, program)
	if err != nil {
		return nil, err
	}
	isLicence := regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)
	var members []member
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(list, "\n"))) {
		module, dir, _ := strings.Cut(line, " ")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if entry.IsDir() || !isLicence.MatchString(entry.Name()) {
				continue
			}
			data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			members = append(members, member{name: path.Join("licenses", module, entry.Name()), data: data})
		}
	}
	return members, nil
}

// command runs a program and returns what it prints.
func command(env []string, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}
