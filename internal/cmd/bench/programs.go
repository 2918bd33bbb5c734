package main

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// program is a command that reads a capture. Its output is discarded.
type program struct {
	name, path string
	args       func(capture string) []string
	// verdicts names the exit statuses that are no error.
	verdicts map[int]string
}

func mccheck(path string, args []string) program {
	return program{
		name: "mccheck", path: path,
		args:     func(capture string) []string { return append([]string{capture, "--format", "json"}, args...) },
		verdicts: map[int]string{0: "pass", 1: "fail", 3: "inconclusive"},
	}
}

// signalling keeps SIP and RTCP APP packets.
const signalling = "port 5060 or (udp and udp[9] = 204)"

// findPeers returns the programs to compare with, and a note on each: its version, or that it is absent.
func findPeers(ctx context.Context, wanted bool) (found []program, notes []string) {
	if !wanted {
		return nil, nil
	}
	for _, p := range []program{
		{name: "tshark", args: func(capture string) []string {
			return []string{
				"-n", "-r", capture, "-o", "rtcp.heuristic_rtcp:TRUE", "-Y", "sip||rtcp",
				"-T", "fields", "-e", "frame.number", "-e", "sip.Call-ID", "-e", "rtcp.app.subtype",
			}
		}},
		{name: "tcpdump", args: func(capture string) []string { return []string{"-n", "-r", capture, "-w", "-", signalling} }},
	} {
		version, err := exec.CommandContext(ctx, p.name, "--version").Output()
		if err != nil {
			notes = append(notes, fmt.Sprintf("%s was skipped: %v", p.name, err))
			continue
		}
		p.path, p.verdicts = p.name, map[int]string{0: ""}
		first, _, _ := strings.Cut(string(version), "\n")
		found = append(found, p)
		notes = append(notes, fmt.Sprintf("%s: `%s`", strings.TrimSpace(first), p.commandLine()))
	}
	return found, notes
}

func (p program) commandLine() string {
	words := []string{p.name}
	for _, arg := range p.args("FILE") {
		if strings.ContainsAny(arg, " |") {
			arg = "'" + arg + "'"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}

type measurement struct {
	wall time.Duration
	// peak is the resident memory in bytes, or 0 if the system does not tell.
	peak    int64
	verdict string
}

// measure returns the median wall time and the highest peak of some runs.
func (p program) measure(ctx context.Context, capture string, runs int) (measurement, error) {
	var m measurement
	var walls []time.Duration
	for range runs {
		var stderr bytes.Buffer
		cmd := exec.CommandContext(ctx, p.path, p.args(capture)...)
		cmd.Stderr = &stderr
		start := time.Now()
		err := cmd.Run()
		walls = append(walls, time.Since(start))
		verdict, ok := p.verdicts[cmd.ProcessState.ExitCode()]
		if !ok {
			return m, fmt.Errorf("%w\n%s", err, &stderr)
		}
		m.peak, m.verdict = max(m.peak, peakMemory(cmd.ProcessState)), verdict
	}
	slices.Sort(walls)
	m.wall = walls[runs/2]
	return m, nil
}
