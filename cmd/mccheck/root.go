package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"mccheck/internal/keys"
	"mccheck/internal/typed"
)

const rootHelp = `Check captures of 3GPP Mission Critical calls (MCPTT and MCVideo).

With --tc, mccheck judges each UE against a test case or procedure of TS 36.579.
Without it, mccheck triages every call: what went wrong, in which frame, and
whether the UE or the network did it.

A TRACE is a pcap or pcapng file (plain, gzip, zstd or lz4), a folder of them,
or - for standard input.

Exit status: 0 pass, 1 fail, 2 wrong usage or no capture, 3 inconclusive.`

const rootExamples = `  mccheck trace.pcapng                        triage every call
  mccheck trace.pcapng --tc 6.1.1.14          judge one test case
  mccheck trace.pcapng --tc auto -o out.html  judge all it holds, for a vendor
  mccheck sip.pcap media.pcap --merge         read two files as one trace
  mccheck delivery/ --claims results.csv      audit a lab's results
  mccheck flow trace.pcapng                   show the messages and states`

func (a *app) execute(ctx context.Context, args []string) error {
	// A capture dropped on the program in Windows Explorer is a fair way to start it.
	cobra.MousetrapHelpText = ""
	root := a.checkCommand()
	root.Long, root.Example, root.Version = rootHelp, rootExamples, programVersion()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetVersionTemplate("mccheck {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(a.flowCommand(), a.listCommand(), a.explainCommand(), a.schemaCommand())
	addCompletionCommand(root, args)
	addHelpCommand(root)
	root.SetArgs(args)
	return root.ExecuteContext(ctx)
}

// addHelpCommand adds cobra's command, which by itself would take any unknown word for the root command.
func addHelpCommand(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil && help != root {
		help.Args = func(_ *cobra.Command, args []string) error {
			if cmd, _, _ := root.Find(args); len(args) > 0 && cmd == root {
				return fmt.Errorf("no command %q; see mccheck --help", args[0])
			}
			return nil
		}
	}
}

// explainFlagError adds the likely fix. It does not repeat a value, which may be a key.
func explainFlagError(cmd *cobra.Command, err error) error {
	// The flag may be right for the command that was meant.
	if err := checkArguments(cmd, cmd.Flags().Args()); err != nil {
		return err
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		name := unknown.GetSpecifiedName()
		dashes := "--"
		if short := unknown.GetSpecifiedShortnames(); short != "" {
			dashes = "-"
			name, _, _ = strings.Cut(short, "=")
		}
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if err = fmt.Errorf("unknown flag %s%s", dashes, name); len(name) > 1 {
			if near := typed.Nearest(name, names); len(near) > 0 {
				return fmt.Errorf("%w; did you mean --%s?", err, near[0])
			}
		}
	}
	if keys.Resembles(err.Error()) {
		err = errors.New("a flag is mistyped (not shown, as it may hold a key)")
	}
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

var testID = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^((mcptt|mcvideo|3[67]\.579-\d+)/)?\d+(\.\d+[a-z]?){2,}$`)
})

// checkArguments explains an argument that is no file and was not meant as one.
func checkArguments(cmd *cobra.Command, args []string) error {
	for i, arg := range args {
		if _, err := os.Lstat(arg); err == nil || arg == "-" {
			continue
		}
		if keys.Resembles(arg) {
			return fmt.Errorf("trace %d is no file and looks like a key; give each key its own --csk or --srtcp-key", i+1)
		}
		if arg == "" {
			return fmt.Errorf("the name of trace %d is empty", i+1)
		}
		if testID().MatchString(arg) {
			return fmt.Errorf("%s: no such file; for a test case, write --tc %[1]s", arg)
		}
		if i == 0 && !strings.ContainsAny(arg, `./\*?`) && cmd.HasSubCommands() {
			return unknownCommand(cmd, arg)
		}
		if slices.ContainsFunc(cmd.Commands(), func(c *cobra.Command) bool { return c.Name() == arg }) {
			return fmt.Errorf("%s: no such file; a command comes first, as in \"mccheck %[1]s\"", arg)
		}
	}
	return nil
}

func unknownCommand(root *cobra.Command, word string) error {
	names := []string{"--version"}
	for _, c := range root.Commands() {
		names = append(names, c.Name())
	}
	if near := typed.Nearest(word, names); len(near) > 0 {
		return fmt.Errorf("%s: no such file or command; did you mean \"mccheck %s\"?", word, near[0])
	}
	return fmt.Errorf("%s: no such file or command; see mccheck --help", word)
}
