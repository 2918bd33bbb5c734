package main

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"mccheck/rules"
	"mccheck/rules/result"
)

// addCompletionCommand adds cobra's command, which by itself would answer an unknown shell with help and success.
func addCompletionCommand(root *cobra.Command, args []string) {
	root.InitDefaultCompletionCmd(args...)
	if cmd, _, err := root.Find([]string{"completion"}); err == nil && cmd != root {
		cmd.Short, cmd.Args = "Print the completion script for a shell", cobra.ArbitraryArgs
		cmd.RunE = func(*cobra.Command, []string) error {
			return errors.New("completion needs a shell: bash, zsh, fish or powershell")
		}
	}
}

func complete(cmd *cobra.Command, flag string, f cobra.CompletionFunc) {
	// This fails only for a flag that was never defined.
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, f))
}

// completeTestCases completes the last ID of a list for --tc.
func (f *catalogFlags) completeTestCases(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	entries := slices.DeleteFunc(f.entries(), func(e result.Entry) bool { return !isRunnable(e) })
	entries = append(entries, result.Entry{ID: rules.Auto, Title: "All that the capture holds"})
	start := strings.LastIndexByte(typed, ',') + 1
	return completions(entries, typed[:start], typed[start:]), cobra.ShellCompDirectiveNoFileComp
}

// completeEntries completes the argument of explain.
func (f *catalogFlags) completeEntries(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return completions(f.entries(), "", typed), cobra.ShellCompDirectiveNoFileComp
}

// entries is empty if the user's files have a mistake, which a completion has no way to report.
func (f *catalogFlags) entries() []result.Entry {
	catalog, err := f.catalog()
	if err != nil {
		return nil
	}
	return slices.Clone(catalog.Entries())
}

// completions offers the full IDs or, once a number has been begun, the bare numbers.
func completions(entries []result.Entry, before, typed string) (list []cobra.Completion) {
	for _, e := range entries {
		for _, id := range []string{e.ID, path.Base(e.ID)} {
			if strings.HasPrefix(id, typed) {
				list = append(list, cobra.CompletionWithDesc(before+id, e.Title))
				break
			}
		}
	}
	return list
}
