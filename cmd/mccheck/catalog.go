package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"mccheck/report"
	"mccheck/rules"
)

// catalogFlags name the user's own test cases.
type catalogFlags struct{ dirs []string }

func (f *catalogFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.dirs, "cases", nil, "load your own test cases from the folder `DIR` (repeatable)")
	complete(cmd, "cases", cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs))
}

func (f *catalogFlags) catalog() (*rules.Catalog, error) { return rules.LoadCatalog(f.dirs...) }

func (a *app) listCommand() *cobra.Command {
	var f catalogFlags
	cmd := &cobra.Command{
		Use:               "list",
		Short:             "List the test cases, procedures and rules",
		Example:           "  mccheck list\n  mccheck list --cases my-cases/",
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			catalog, err := f.catalog()
			if err != nil {
				return err
			}
			return a.print(func(w io.Writer) error { return report.List(w, catalog.Entries(), terminalOptions()) })
		},
	}
	f.register(cmd)
	return cmd
}

func (a *app) explainCommand() *cobra.Command {
	var f catalogFlags
	var asYAML bool
	cmd := &cobra.Command{
		Use:   "explain ID",
		Short: "Show the steps, checks and clauses of a test case, procedure or rule",
		Example: `  mccheck explain mcptt/6.1.1.14
  mccheck explain 5.3B.2
  mccheck explain mcptt/6.1.1.14 --yaml > my-cases/mine.yaml`,
		ValidArgsFunction: f.completeEntries,
		RunE:              func(_ *cobra.Command, args []string) error { return a.explain(&f, args, asYAML) },
	}
	cmd.Flags().BoolVar(&asYAML, "yaml", false, "print its YAML file, as a starting point for your own")
	f.register(cmd)
	return cmd
}

func (a *app) explain(f *catalogFlags, args []string, asYAML bool) error {
	if len(args) != 1 {
		return errors.New(`explain takes one ID; "mccheck list" shows them all`)
	}
	catalog, err := f.catalog()
	if err != nil {
		return err
	}
	if asYAML {
		source, err := catalog.Source(args[0])
		if err != nil {
			return err
		}
		return a.printBytes(source)
	}
	entries, err := catalog.Find(args[0])
	if err != nil {
		return err
	}
	return a.print(func(w io.Writer) error { return report.Explain(w, entries, terminalOptions()) })
}

func (a *app) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "schema",
		Short:             "Print the JSON Schema of test case files, for an editor",
		Example:           "  mccheck schema > case.schema.json",
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(*cobra.Command, []string) error { return a.printBytes(rules.Schema()) },
	}
}

func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("%s takes no arguments; see %s --help", cmd.Name(), cmd.CommandPath())
	}
	return nil
}
