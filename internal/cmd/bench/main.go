// Command bench times mccheck beside tshark and tcpdump on generated captures, and prints a Markdown table.
// Run it in the checkout, on a quiet machine. The largest captures take over 2 GB of disk, one at a time unless -dir keeps them.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

type options struct {
	only, dir, mccheck string
	runs, shrink       int
	peers              bool
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var opts options
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.StringVar(&opts.only, "only", "", "run only these comma-separated `workloads`: "+strings.Join(names(), ", "))
	flags.StringVar(&opts.dir, "dir", "", "keep the captures in this `folder`, and use those that it has")
	flags.StringVar(&opts.mccheck, "mccheck", "", "time this `program`, and build none")
	flags.IntVar(&opts.runs, "runs", 3, "report the median of this many runs")
	flags.IntVar(&opts.shrink, "shrink", 1, "divide the number of calls or messages by this")
	flags.BoolVar(&opts.peers, "peers", true, "time tshark and tcpdump too")
	generate := flags.String("generate", "", "only write the capture of the one workload to this `file`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if opts.runs < 1 || opts.shrink < 1 {
		return errors.New("-runs and -shrink must be at least 1")
	}
	chosen, err := choose(opts.only, opts.shrink)
	switch {
	case err != nil:
		return err
	case *generate == "":
		return benchmark(ctx, opts, chosen, stdout, stderr)
	case len(chosen) != 1:
		return errors.New("-generate needs -only with one workload")
	}
	return chosen[0].capture.write(*generate)
}

func names() []string {
	var list []string
	for _, w := range workloads(1) {
		list = append(list, w.name)
	}
	return list
}

func choose(only string, shrink int) ([]workload, error) {
	all := workloads(shrink)
	if only == "" {
		return all, nil
	}
	var chosen []workload
	for name := range strings.SplitSeq(only, ",") {
		i := slices.Index(names(), name)
		if i < 0 {
			return nil, fmt.Errorf("no workload is named %q; there are %s", name, strings.Join(names(), ", "))
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func benchmark(ctx context.Context, opts options, chosen []workload, stdout, stderr io.Writer) error {
	scratch, err := os.MkdirTemp("", "mccheck-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if opts.mccheck == "" {
		opts.mccheck = filepath.Join(scratch, "mccheck.exe") // Windows needs the extension, and the others do not mind
		if out, err := exec.CommandContext(ctx, "go", "build", "-o", opts.mccheck, "mccheck/cmd/mccheck").CombinedOutput(); err != nil {
			return fmt.Errorf("building mccheck: %w\n%s", err, out)
		}
	}
	peers, notes := findPeers(ctx, opts.peers)
	printHead(stdout)
	for _, w := range chosen {
		fmt.Fprintln(stderr, "bench:", w.name)
		programs := []program{mccheck(opts.mccheck, w.args)}
		if w.peers {
			programs = append(programs, peers...)
		}
		if err := w.run(ctx, opts, scratch, programs, stdout); err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
	}
	printFoot(stdout, opts, chosen, notes)
	return nil
}

func (w workload) run(ctx context.Context, opts options, scratch string, programs []program, stdout io.Writer) error {
	path := filepath.Join(opts.dir, w.capture.fileName())
	if opts.dir == "" {
		path = filepath.Join(scratch, path)
		defer os.Remove(path)
	}
	size, err := w.ensureCapture(ctx, path, opts.shrink)
	if err != nil {
		return err
	}
	var own measurement
	for i, p := range programs {
		m, err := p.measure(ctx, path, opts.runs)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		if i == 0 {
			own = m
		}
		printRow(stdout, w.name, size, p.name, m, own)
	}
	return nil
}

// ensureCapture has another process write the capture if it is absent, and returns its size. On Linux, a
// child's peak memory starts at its parent's, so this one has to stay small.
func (w workload) ensureCapture(ctx context.Context, path string, shrink int) (int64, error) {
	if _, err := os.Stat(path); err != nil {
		self, err := os.Executable()
		if err != nil {
			return 0, err
		}
		cmd := exec.CommandContext(ctx, self, "-generate", path, "-only", w.name, "-shrink", fmt.Sprint(shrink))
		if out, err := cmd.CombinedOutput(); err != nil {
			return 0, fmt.Errorf("writing the capture: %w\n%s", err, out)
		}
	}
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func (c capture) fileName() string {
	if c.flow != "" {
		return strings.ReplaceAll(c.flow, "/", "-") + ".pcapng"
	}
	return fmt.Sprintf("calls%d-at-once%d-turns%d-rtp%d.pcapng", c.calls, c.atOnce, c.turns, c.rtp)
}

// write gives the file its name last, so that an interrupted run leaves no short capture to be used again.
func (c capture) write(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	f, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	_, err = c.scenario().Write(f)
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}
