package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"mccheck/internal/audit"
	"mccheck/internal/console"
	"mccheck/internal/keys"
	"mccheck/internal/pixit"
	"mccheck/rules"
	"mccheck/rules/result"
	"mccheck/rules/settings"
)

// judgeFlags are the flags that say how to read and judge a capture.
type judgeFlags struct {
	catalogFlags
	testCases               []string
	ue, guard, grace, pixit string
	strict, merge           bool
	keys                    map[keys.Kind]*[]string
}

func (f *judgeFlags) register(cmd *cobra.Command) {
	defaults := settings.Default()
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.testCases, "tc", nil, "judge against test case or procedure `ID`, or auto (repeatable)")
	flags.Var(once{&f.ue}, "ue", "judge only the UE with this `ADDRESS`, ADDRESS:PORT or SIP URI")
	flags.BoolVar(&f.strict, "strict", false, "follow a test's tables where its text allows two readings")
	flags.BoolVar(&f.merge, "merge", false, "read all files as one trace, in time order")
	flags.Var(once{&f.guard}, "guard", fmt.Sprintf("`TIME` after which an answer is missing (default %v)", defaults.Guard))
	flags.Var(once{&f.grace}, "grace", fmt.Sprintf("`TIME` allowed for media in flight (default %v)", defaults.Grace))
	flags.Var(once{&f.pixit}, "pixit", "YAML `FILE` of the bench's identities, timers and keys")
	f.catalogFlags.register(cmd)
	// Keys are parsed later, because the flag package quotes a value that it refuses.
	f.keys = map[keys.Kind]*[]string{
		keys.ESP:   flags.StringArray(string(keys.ESP), nil, "open ESP with Wireshark's esp_sa `FILE` (repeatable)"),
		keys.TLS:   flags.StringArray(string(keys.TLS), nil, "open TLS with an NSS key log `FILE` (repeatable)"),
		keys.CSK:   flags.StringArray(string(keys.CSK), nil, "open XML and SRTCP with a client-server key in `HEX` (repeatable)"),
		keys.SRTCP: flags.StringArray(string(keys.SRTCP), nil, "open SRTCP with a master `KEY:SALT` in hex (repeatable)"),
	}
	complete(cmd, "tc", f.completeTestCases)
	for _, name := range []string{"ue", "guard", "grace", string(keys.CSK), string(keys.SRTCP)} {
		complete(cmd, name, cobra.NoFileCompletions)
	}
}

// once is a flag that may not repeat, as the user would believe that both values count.
type once struct{ value *string }

func (o once) String() string { return *o.value }
func (o once) Type() string   { return "string" }

func (o once) Set(value string) error {
	switch {
	case *o.value != "":
		return errors.New("it may be given only once")
	case value == "":
		return errors.New("it is empty")
	}
	*o.value = value
	return nil
}

// job is the flags, read and checked.
type job struct {
	checker  audit.Checker
	settings []result.Setting
	// files lists every file that was read for it.
	files []string
}

// job finds every mistake in the flags before any capture is read.
func (f *judgeFlags) job(ctx context.Context) (*job, error) {
	catalog, err := f.catalog()
	if err != nil {
		return nil, err
	}
	ids, err := testCaseIDs(catalog, f.testCases)
	if err != nil {
		return nil, err
	}
	bench, err := f.bench()
	if err != nil {
		return nil, err
	}
	j := &job{files: slices.Concat(bench.Keys.Files(), catalog.Files())}
	j.checker.Decode = bench.Keys.Options()
	j.checker.Decode.UE = f.ue
	j.checker.Rules = rules.Options{Settings: bench.Settings, TestCases: ids, Catalog: catalog}
	if err := j.checker.Validate(ctx); err != nil {
		return nil, err
	}
	j.note("tc", strings.Join(ids, ", "))
	j.note("ue", f.ue)
	j.note("cases", strings.Join(f.dirs, ", "))
	if f.pixit != "" {
		j.note("pixit", f.pixit)
		j.files = append(j.files, f.pixit)
	}
	j.settings = append(j.settings, bench.Describe()...)
	return j, nil
}

// note lists a setting in the report, if it has a value.
func (j *job) note(name, value string) {
	if value != "" {
		j.settings = append(j.settings, result.Setting{Name: name, Value: value})
	}
}

// bench returns the PIXIT file's values with the flags laid over them.
func (f *judgeFlags) bench() (b *pixit.Bench, err error) {
	b = &pixit.Bench{Settings: settings.Default()}
	if f.pixit != "" {
		if b, err = pixit.Load(f.pixit); err != nil {
			return nil, err
		}
	}
	b.Settings.Strict = f.strict
	if f.guard != "" {
		if b.Settings.Guard, err = pixit.ParseDuration(f.guard); err != nil {
			return nil, fmt.Errorf("--guard: %w", err)
		}
	}
	if f.grace != "" {
		if b.Settings.Grace, err = pixit.ParseGrace(f.grace); err != nil {
			return nil, fmt.Errorf("--grace: %w", err)
		}
	}
	for _, kind := range keys.Kinds() {
		for _, value := range *f.keys[kind] {
			if err := b.Keys.Add(kind, value); err != nil {
				return nil, fmt.Errorf("--%s: %w", kind, err)
			}
		}
	}
	return b, nil
}

// testCaseIDs splits the values of --tc, and checks each ID.
func testCaseIDs(catalog *rules.Catalog, values []string) (ids []string, err error) {
	for _, value := range values {
		for id := range strings.SplitSeq(value, ",") {
			if id = strings.TrimSpace(id); strings.EqualFold(id, rules.Auto) {
				id = rules.Auto
			} else if err := checkRunnable(catalog, id); err != nil {
				return nil, err
			}
			if !slices.Contains(ids, id) {
				ids = append(ids, id)
			}
		}
	}
	return ids, nil
}

func checkRunnable(catalog *rules.Catalog, id string) error {
	if id == "" {
		return errors.New(`--tc: an ID is empty; "mccheck list" shows them all`)
	}
	entries, err := catalog.Find(id)
	if err == nil && !slices.ContainsFunc(entries, isRunnable) {
		return fmt.Errorf("--tc: %s is a rule, and rules always run; give a test case or procedure", id)
	}
	return err
}

func isRunnable(e result.Entry) bool { return e.Kind != result.RuleEntry }

// findInputs expands the arguments, and refuses those that could only disappoint.
func findInputs(cmd *cobra.Command, args []string) (*audit.Inputs, error) {
	if err := checkArguments(cmd, args); err != nil {
		return nil, err
	}
	if slices.Contains(args, audit.Stdin) && console.IsTerminal(os.Stdin) {
		return nil, errors.New("standard input is a terminal; pipe a capture in, or name a file")
	}
	in := audit.Find(args)
	if len(args) > 0 && len(in.Files) == 0 {
		err := fmt.Errorf("%s: no pcap or pcapng capture in this folder or below it", strings.Join(args, ", "))
		if archives := in.Archives(); len(archives) > 0 {
			err = fmt.Errorf("%w; unpack %s first", err, archives[0])
		}
		return nil, err
	}
	return in, nil
}
