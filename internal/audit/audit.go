// Package audit checks captures, from one file to a lab's whole delivery, and sets the lab's claims against them.
package audit

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"mccheck/decode"
	"mccheck/rules"
	"mccheck/rules/result"
)

// maxWorkers bounds the captures being read at once, and so the memory for reassembly and decompression.
const maxWorkers = 8

// Checker judges captures.
type Checker struct {
	Decode decode.Options
	Rules  rules.Options
	// Watch, if set, wraps each capture as it is read. It is called concurrently.
	Watch func(io.Reader) io.Reader
}

// emptyCapture is the header of a pcap file, with no frames.
const emptyCapture = "\xd4\xc3\xb2\xa1\x02\x00\x04\x00" + "\x00\x00\x00\x00\x00\x00\x00\x00" + "\xff\xff\x00\x00\x01\x00\x00\x00"

// Validate finds a mistake in the key files or the choice of UE, for which every capture would be refused.
func (c Checker) Validate(ctx context.Context) error {
	_, err := decode.Read(ctx, c.Decode, decode.Source{Reader: strings.NewReader(emptyCapture)})
	return err
}

// Each judges every file by itself, several at once, on the checker's test cases and on those claimed for it.
// A file that cannot be judged is listed as refused. The report's order is that of the files.
func (c Checker) Each(ctx context.Context, files []File, claims *Claims) (*result.Report, error) {
	outcomes := make([]outcome, len(files))
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), maxWorkers))
	for i, f := range files {
		group.Go(func() error {
			checker := c
			checker.Rules.TestCases = union(c.Rules.TestCases, claims.testCases(f.Name))
			outcomes[i].trace, outcomes[i].err = checker.Merged(ctx, f)
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	report := &result.Report{}
	byName := map[string]outcome{}
	for i, o := range outcomes {
		name := files[i].Name
		if o.err != nil {
			o.err = errors.New(strings.TrimPrefix(o.err.Error(), name+": "))
			report.Refused = append(report.Refused, result.Refusal{File: name, Reason: o.err.Error()})
		} else {
			report.Traces = append(report.Traces, o.trace)
		}
		byName[name] = o
	}
	report.Claims = claims.weigh(byName)
	return report, nil
}

// outcome is a file's judgement, or why it has none.
type outcome struct {
	trace *result.Trace
	err   error
}

// Merged judges the files as one trace.
func (c Checker) Merged(ctx context.Context, files ...File) (*result.Trace, error) {
	sources := make([]decode.Source, len(files))
	for i, f := range files {
		r, err := f.open()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		defer r.Close()
		sources[i] = decode.Source{Name: f.Name, Reader: r}
		if c.Watch != nil {
			sources[i].Reader = c.Watch(r)
		}
	}
	t, err := decode.Read(ctx, c.Decode, sources...)
	if err != nil {
		return nil, err
	}
	return rules.Check(ctx, t, c.Rules)
}

func (f File) open() (io.ReadCloser, error) {
	switch {
	case f.Err != nil:
		return nil, f.Err
	case f.Name == Stdin:
		return io.NopCloser(os.Stdin), nil
	}
	r, err := os.Open(f.Name)
	return r, cause(err)
}

func union(a, b []string) []string {
	all := slices.Clone(a)
	for _, id := range b {
		if !slices.Contains(all, id) {
			all = append(all, id)
		}
	}
	return all
}
