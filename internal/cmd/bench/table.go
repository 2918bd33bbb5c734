package main

import (
	"fmt"
	"io"
	"runtime"
)

func printHead(w io.Writer) {
	fmt.Fprintln(w, "| Workload | Size | Program | Wall | Times mccheck's | Peak memory | Verdict |")
	fmt.Fprintln(w, "|---|--:|---|--:|--:|--:|---|")
}

func printRow(w io.Writer, workload string, size int64, program string, m, own measurement) {
	memory := "unknown"
	if m.peak > 0 {
		memory = fmt.Sprintf("%.0f MiB", float64(m.peak)/(1<<20))
	}
	fmt.Fprintf(w, "| %s | %.2f MB | %s | %.3f s | %.2f | %s | %s |\n",
		workload, float64(size)/1e6, program, m.wall.Seconds(), m.wall.Seconds()/own.wall.Seconds(), memory, m.verdict)
}

func printFoot(w io.Writer, opts options, chosen []workload, notes []string) {
	fmt.Fprintf(w, "\nThe median wall time and the highest peak of %d runs, on %s/%s with %d cores and %s.\n",
		opts.runs, runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	if opts.shrink > 1 {
		fmt.Fprintf(w, "The numbers of calls, or of floor messages in one call, are those below divided by %d.\n", opts.shrink)
	}
	fmt.Fprintln(w)
	for _, workload := range chosen {
		fmt.Fprintf(w, "- %s: %s\n", workload.name, workload.about)
	}
	for _, note := range notes {
		fmt.Fprintln(w, "-", note)
	}
}
