// Mccheck checks captures of 3GPP Mission Critical calls (MCPTT and MCVideo) for conformance.
//
// Usage:
//
//	mccheck TRACE... [--tc ID]... [flags]
//	mccheck flow TRACE
//	mccheck list
//	mccheck explain ID
//
// Run "mccheck --help" for the flags. The exit status is 0 for pass, 1 for fail,
// 2 for wrong usage or a file that is no capture, and 3 for inconclusive.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"mccheck/internal/console"
	"mccheck/internal/outfile"
	"mccheck/rules/result"
)

// status is an exit status.
type status int

const (
	statusPass         status = 0
	statusFail         status = 1
	statusUsage        status = 2
	statusInconclusive status = 3
	// statusSignal is added to the number of the signal that stopped the run, as shells do.
	statusSignal status = 128
)

// app is what the commands share.
type app struct {
	console *console.Console
	scratch outfile.Scratch
	// status is the exit status, unless the command returns an error.
	status status
}

func main() {
	paceHeap(0)
	os.Exit(int(run(os.Args[1:])))
}

func run(args []string) status {
	a := &app{console: console.New(os.Stderr)}
	defer a.scratch.Close()
	defer a.console.Close()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()

	// A closed pipe must not kill the program, as the exit status still has to give the verdict.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}

	// The command may be blocked on a pipe, so a signal does not wait for it.
	done := make(chan error, 1)
	go func() { done <- a.execute(ctx, args) }()
	select {
	case s := <-signals:
		return statusSignal + status(s.(syscall.Signal))
	case err := <-done:
		if err != nil && !console.IsClosedPipe(err) {
			a.console.Say(err.Error())
			return statusUsage
		}
		return a.status
	}
}

// statusOf ranks a refused file below a fail, so that one bad file in a delivery cannot hide a proven fault.
func statusOf(r *result.Report) status {
	switch verdict := r.Verdict(); {
	case verdict == result.Fail:
		return statusFail
	case len(r.Refused) > 0:
		return statusUsage
	case verdict == result.Pass:
		return statusPass
	}
	return statusInconclusive
}
