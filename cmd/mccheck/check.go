package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"mccheck/internal/audit"
	"mccheck/rules/result"
)

type checkFlags struct {
	judgeFlags
	outputFlags
	claims string
}

func (a *app) checkCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:  "mccheck TRACE...",
		Args: cobra.ArbitraryArgs,
		// Files, besides the commands that cobra offers.
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
		RunE:              func(cmd *cobra.Command, args []string) error { return a.check(cmd, &f, args) },
	}
	f.judgeFlags.register(cmd)
	cmd.Flags().Var(once{&f.claims}, "claims", "audit a lab's results: a CSV `FILE` of file, test case, verdict")
	f.outputFlags.register(cmd)
	return cmd
}

func (a *app) check(cmd *cobra.Command, f *checkFlags, args []string) error {
	switch {
	case len(args) == 0 && cmd.Flags().NFlag() == 0:
		a.status = statusUsage
		cmd.SetOut(cmd.ErrOrStderr())
		return cmd.Help()
	case len(args) == 0 && f.claims == "":
		return errors.New("no capture given; name a file, a folder, or - for standard input")
	case f.merge && f.claims != "":
		return errors.New("--claims judges each file by itself and cannot go with --merge")
	}
	in, err := findInputs(cmd, args)
	if err != nil {
		return err
	}
	j, err := f.job(cmd.Context())
	if err != nil {
		return err
	}
	var claims *audit.Claims
	if f.claims != "" {
		if claims, err = audit.LoadClaims(f.claims, in, j.checker.Rules.Catalog); err != nil {
			return err
		}
		j.note("claims", f.claims)
		j.files = append(j.files, f.claims)
	}
	out, err := a.openOutput(&f.outputFlags, in, j.files)
	if err != nil {
		return err
	}
	for _, name := range in.Archives() {
		a.console.Say(name + ": an archive is not opened; unpack it if it holds captures")
	}
	r, err := a.judge(cmd.Context(), j.checker, in, claims, f.merge, out.spool)
	if err != nil {
		return err
	}
	// Last time's report may lie in the folder, and must not change this one.
	j.note("passed over", passedOver(slices.DeleteFunc(in.PassedOver, out.target.Is)))
	r.Version, r.Settings = programVersion(), j.settings
	a.status = statusOf(r)
	return a.write(out, r)
}

// judge reads and judges the inputs, showing progress. If spool is not nil, it gets a copy of what is read.
func (a *app) judge(ctx context.Context, c audit.Checker, in *audit.Inputs, claims *audit.Claims, merge bool, spool io.Writer) (*result.Report, error) {
	progress := a.console.Progress(in.Size())
	defer progress.Stop()
	c.Watch = progress.Watch
	if spool != nil {
		c.Watch = func(r io.Reader) io.Reader { return progress.Watch(io.TeeReader(r, spool)) }
	}
	// With one trace, a file that cannot be read leaves nothing to report.
	if merge || claims == nil && len(in.Files) == 1 {
		t, err := c.Merged(ctx, in.Files...)
		return &result.Report{Traces: []*result.Trace{t}}, err
	}
	return c.Each(ctx, in.Files, claims)
}

func passedOver(names []string) string {
	const shown = 5
	switch {
	case len(names) == 0:
		return ""
	case len(names) == 1:
		return "1 file that is no capture: " + names[0]
	case len(names) > shown:
		return fmt.Sprintf("%d files that are no captures: %s, ...", len(names), strings.Join(names[:shown], ", "))
	}
	return fmt.Sprintf("%d files that are no captures: %s", len(names), strings.Join(names, ", "))
}
