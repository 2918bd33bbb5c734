package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"mccheck/internal/scenario"
)

func failingTrace(t *testing.T) string { return captures["two-ues"]().File(t) }

// finish runs a command to its end, and returns its exit status and what it wrote to standard error.
func finish(t *testing.T, cmd *exec.Cmd) (status, string) {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return status(cmd.ProcessState.ExitCode()), stderr.String()
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	dir := t.TempDir()
	cmd := exec.Command("mccheck", "-", "-o", filepath.Join(dir, "out.pcapng"))
	cmd.Env = append(os.Environ(), "TMPDIR="+dir)
	var output strings.Builder
	cmd.Stdout, cmd.Stderr = &output, &output
	stdin, err := cmd.StdinPipe()
	must(t, err)
	must(t, cmd.Start())
	// This is more than a pipe holds, so the program is reading by the time that it is written.
	capture := scenario.Flow("mcptt/6.1.1.14").Bytes()
	_, err = stdin.Write(bytes.Repeat(capture, 1+2<<20/len(capture)))
	must(t, err)
	if spooled, _ := os.ReadDir(dir); len(spooled) != 1 {
		t.Errorf("want a copy of the input, got %v", spooled)
	}
	must(t, cmd.Process.Signal(os.Interrupt))
	err = cmd.Wait()
	if left, _ := os.ReadDir(dir); cmd.ProcessState.ExitCode() != 130 || len(left) > 0 || output.Len() > 0 {
		t.Errorf("%v; left %v; wrote %q", err, left, output.String())
	}
}

func TestClosedPipeKeepsTheVerdict(t *testing.T) {
	r, w, err := os.Pipe()
	must(t, err)
	must(t, r.Close())
	defer w.Close()
	cmd := exec.Command("mccheck", failingTrace(t))
	cmd.Stdout = w
	if got, message := finish(t, cmd); got != statusFail || message != "" {
		t.Errorf("status %d, %q", got, message)
	}
}

func TestFullDiskIsAnError(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	must(t, err)
	defer full.Close()
	for _, arg := range []string{failingTrace(t), "list", "schema"} {
		cmd := exec.Command("mccheck", arg)
		cmd.Stdout = full
		if got, message := finish(t, cmd); got != statusUsage || !strings.Contains(message, "no space left") {
			t.Errorf("%s: status %d, %q", arg, got, message)
		}
	}
}

func TestWriteThatFailsHalfwayLeavesTheLastReport(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "report.html")
	must(t, os.WriteFile(name, []byte("last time"), 0o666))
	got, message := finish(t, exec.Command("sh", "-c", `ulimit -f 2 && exec mccheck "$0" -o "$1"`, failingTrace(t), name))
	text, _ := os.ReadFile(name)
	if left, _ := os.ReadDir(dir); got != statusUsage || !strings.Contains(message, "file too large") || string(text) != "last time" || len(left) != 1 {
		t.Errorf("status %d, %q; left %v with %.20q", got, message, left, text)
	}
}

func TestRedirectedInputIsNotWrittenOver(t *testing.T) {
	name := failingTrace(t)
	f, err := os.Open(name)
	must(t, err)
	defer f.Close()
	cmd := exec.Command("mccheck", "-", "--format", "json", "-o", name)
	cmd.Stdin = f
	if got, message := finish(t, cmd); got != statusUsage || !strings.Contains(message, "it is the input") {
		t.Errorf("status %d, %q", got, message)
	}
}

func TestErrorsKeepTextText(t *testing.T) {
	if _, message := finish(t, exec.Command("mccheck", "a\x1b[2J\n.pcap")); !strings.Contains(message, `a\x1b[2J\n.pcap`) {
		t.Errorf("got %q", message)
	}
}

// openTerminal returns the two ends of a new pseudo-terminal.
func openTerminal(t *testing.T) (screen, tty *os.File) {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip("no pseudo-terminals:", err)
	}
	t.Cleanup(func() { screen.Close() })
	must(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	must(t, err)
	tty, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	must(t, err)
	return screen, tty
}

// onTerminal runs mccheck on a new pseudo-terminal, and returns what it shows.
func onTerminal(t *testing.T, env []string, args ...string) string {
	t.Helper()
	screen, tty := openTerminal(t)
	cmd := exec.Command("mccheck", args...)
	cmd.Env = append(append(os.Environ(), "TERM=xterm", "NO_COLOR="), env...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = tty, tty, tty
	must(t, errors.Join(cmd.Start(), tty.Close()))
	// Reading ends in an error when the program closes its side, and the caller judges by the text alone.
	shown, _ := io.ReadAll(screen)
	_ = cmd.Wait()
	return string(shown)
}

func TestTerminal(t *testing.T) {
	name := failingTrace(t)
	for env, want := range map[string]bool{"TERM=xterm": true, "NO_COLOR=1": false, "TERM=dumb": false} {
		shown := onTerminal(t, []string{env}, name)
		if coloured := strings.Contains(shown, "\x1b[0m") || strings.Contains(shown, "\x1b[m"); coloured != want || shown == "" {
			t.Errorf("%s: colour is %v in %q", env, coloured, shown)
		}
	}
	file := filepath.Join(t.TempDir(), "report.txt")
	onTerminal(t, nil, name, "-o", file)
	if text, err := os.ReadFile(file); err != nil || bytes.Contains(text, []byte("\x1b")) {
		t.Errorf("a file got colour, or %v", err)
	}
	if shown := onTerminal(t, nil, name, "--format", "pcapng"); !strings.Contains(shown, "not written to a terminal") {
		t.Errorf("pcapng gave %q", shown)
	}
	if shown := onTerminal(t, nil, "-"); !strings.Contains(shown, "standard input is a terminal") {
		t.Errorf("- gave %q", shown)
	}
}

// Two runs wait for their input until the one on a terminal has shown progress for a while.
func TestProgressIsShownOnlyOnATerminal(t *testing.T) {
	t.Parallel()
	screen, tty := openTerminal(t)
	var redirected strings.Builder
	var finishers []func()
	for _, stderr := range []io.Writer{&redirected, tty} {
		cmd := exec.Command("mccheck", "-")
		cmd.Env, cmd.Stderr = append(os.Environ(), "TERM=xterm"), stderr
		stdin, err := cmd.StdinPipe()
		must(t, err)
		must(t, cmd.Start())
		finishers = append(finishers, func() {
			_, err := stdin.Write(scenario.Flow("mcptt/6.1.1.14").Bytes())
			must(t, errors.Join(err, stdin.Close(), cmd.Wait()))
		})
	}
	must(t, tty.Close())
	lines := bufio.NewReader(screen)
	for range 2 {
		if line, err := lines.ReadString('\r'); err != nil || !strings.Contains(line, "Reading") {
			t.Errorf("the terminal shows %q, %v", line, err)
		}
	}
	for _, finish := range finishers {
		finish()
	}
	if rest, _ := io.ReadAll(lines); !bytes.HasSuffix(rest, []byte("\x1b[K")) || redirected.Len() > 0 {
		t.Errorf("the terminal is left with %q, and a file got %q", rest, redirected.String())
	}
}
