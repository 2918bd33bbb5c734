package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"mccheck/internal/audit"
	"mccheck/internal/console"
	"mccheck/internal/outfile"
	"mccheck/report"
	"mccheck/rules/result"
)

// annotated is the format that report.Annotate writes.
const annotated report.Format = "pcapng"

// stdout is the name of standard output.
const stdout = "-"

func formatNames() []string {
	return []string{string(report.Text), string(report.JSON), string(report.JUnit), string(report.HTML), string(annotated)}
}

type outputFlags struct {
	format, file string
	keepSecrets  bool
}

func (f *outputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(once{&f.format}, "format", "write the report in this `FORMAT`: "+strings.Join(formatNames(), ", "))
	flags.VarP(once{&f.file}, "output", "o", "write the report to `FILE`, in the format of its extension")
	flags.BoolVar(&f.keepSecrets, "keep-secrets", false, "keep a capture's embedded keys in pcapng output")
	complete(cmd, "format", cobra.FixedCompletions(formatNames(), cobra.ShellCompDirectiveNoFileComp))
}

func (f *outputFlags) chooseFormat(target *outfile.Target) (report.Format, error) {
	if f.format != "" {
		if name := strings.ToLower(f.format); slices.Contains(formatNames(), name) {
			return report.Format(name), nil
		}
		return "", fmt.Errorf("unknown format %q; use one of: %s", f.format, strings.Join(formatNames(), ", "))
	}
	switch ext := strings.ToLower(filepath.Ext(f.file)); {
	case ext == ".txt", ext == "" && target.IsStream():
		return report.Text, nil
	case ext == ".json":
		return report.JSON, nil
	case ext == ".xml":
		return report.JUnit, nil
	case ext == ".html", ext == ".htm":
		return report.HTML, nil
	case ext == ".pcapng":
		return annotated, nil
	}
	return "", fmt.Errorf("%s: the name does not give a format; end it in .txt, .json, .xml (JUnit), .html or .pcapng, or add --format", f.file)
}

// output is where and how a report will be written.
type output struct {
	target      *outfile.Target
	format      report.Format
	keepSecrets bool
	// capture is the path from which an annotated copy is made. If the input can be
	// read only once, that is the path of spool, which must get all that is read.
	capture string
	spool   io.Writer
}

// openOutput finds every mistake in the output flags before the long work. No input or other file is written over.
func (a *app) openOutput(f *outputFlags, in *audit.Inputs, others []string) (*output, error) {
	target, err := outfile.Open(cmp.Or(f.file, stdout), slices.Concat(in.Names(), others), &a.scratch)
	if err != nil {
		return nil, err
	}
	out := &output{target: target, keepSecrets: f.keepSecrets}
	switch out.format, err = f.chooseFormat(target); {
	case err != nil:
		return nil, err
	case out.format != annotated && f.keepSecrets:
		return nil, errors.New("--keep-secrets applies only to pcapng output; no other format holds keys")
	case out.format != annotated:
		return out, nil
	case len(in.Files) != 1:
		return nil, fmt.Errorf("pcapng output is a copy of one capture, and there are %d; annotate each by itself", len(in.Files))
	case target.IsTerminal():
		return nil, errors.New("pcapng is not written to a terminal; add -o FILE.pcapng")
	}
	if out.capture = in.Files[0].Name; out.capture == audit.Stdin || in.Files[0].Size < 0 {
		spool, err := a.scratch.Create(os.TempDir(), 0o600)
		if err != nil {
			return nil, fmt.Errorf("cannot keep a copy of the capture: %w", err)
		}
		out.capture, out.spool = spool.Name(), spool
	}
	return out, nil
}

// write writes the report and, if that went elsewhere, its summary to standard output.
func (a *app) write(out *output, r *result.Report) error {
	var opts report.Options
	if out.target.IsStdout() {
		opts = terminalOptions()
	}
	err := out.target.Write(func(w io.Writer) error {
		if out.format == annotated {
			return out.annotate(w, r)
		}
		return report.Write(w, out.format, r, opts)
	})
	if err != nil || out.target.IsStdout() {
		return err
	}
	return a.print(func(w io.Writer) error { return report.Summary(w, r, terminalOptions()) })
}

func (out *output) annotate(w io.Writer, r *result.Report) error {
	if len(r.Refused) > 0 {
		return fmt.Errorf("%s: %s", r.Refused[0].File, r.Refused[0].Reason)
	}
	capture, err := os.Open(out.capture)
	if err != nil {
		return err
	}
	defer capture.Close()
	return report.Annotate(w, capture, r, r.Traces[0], out.keepSecrets)
}

// print writes to standard output.
func (a *app) print(fill func(io.Writer) error) error {
	target, err := outfile.Open(stdout, nil, &a.scratch)
	if err != nil {
		return err
	}
	return target.Write(fill)
}

func (a *app) printBytes(data []byte) error {
	return a.print(func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func terminalOptions() report.Options {
	return report.Options{Color: console.Color(os.Stdout), Width: console.Width(os.Stdout)}
}
