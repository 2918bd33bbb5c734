package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"mccheck/report"
)

type flowFlags struct {
	judgeFlags
	call, frame string
}

func (a *app) flowCommand() *cobra.Command {
	var f flowFlags
	cmd := &cobra.Command{
		Use:   "flow TRACE",
		Short: "Show the ladder of messages and states",
		Long: `Show each call as a ladder: frame, time, message, key fields and the state after
it, with RTP folded into bursts and findings in place.

The exit status is 0 whatever the verdict, and 2 for wrong usage or no capture.`,
		Example: `  mccheck flow trace.pcapng
  mccheck flow trace.pcapng --ue 10.0.0.7 --call 2
  mccheck flow trace.pcapng --frame 12      one message, fully decoded
  mccheck flow trace.pcapng --tc 6.1.1.14   with the test's steps`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.flow(cmd, &f, args) },
	}
	cmd.Flags().Var(once{&f.call}, "call", "show only the `CALL` with this number or Call-ID")
	cmd.Flags().Var(once{&f.frame}, "frame", "decode the messages of frame `N` in full; FILE:N with --merge")
	complete(cmd, "call", cobra.NoFileCompletions)
	complete(cmd, "frame", cobra.NoFileCompletions)
	f.register(cmd)
	return cmd
}

func (a *app) flow(cmd *cobra.Command, f *flowFlags, args []string) error {
	in, err := findInputs(cmd, args)
	switch {
	case err != nil:
		return err
	case len(in.Files) == 0:
		return errors.New("no capture given; name a file, or - for standard input")
	case len(in.Files) > 1 && !f.merge:
		return fmt.Errorf("flow shows one trace, and there are %d files; name one, or add --merge", len(in.Files))
	}
	j, err := f.job(cmd.Context())
	if err != nil {
		return err
	}
	r, err := a.judge(cmd.Context(), j.checker, in, nil, f.merge, nil)
	if err != nil {
		return err
	}
	opts := report.FlowOptions{Options: terminalOptions(), Call: f.call, Frame: f.frame}
	return a.print(func(w io.Writer) error { return report.Flow(w, r.Traces[0], opts) })
}
