package view

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

const (
	// maxFrames is how many frames of a list are named.
	maxFrames = 8
	// maxFilterFrames is how many of a finding's own frames, and of its related ones, a filter selects.
	maxFilterFrames = 8
)

// InputName names a file of a merged trace by its base name, or by its path if another file has the same.
func InputName(t *trace.Trace, input int) string {
	name := t.Inputs[input].Name
	base := filepath.Base(name)
	for i, other := range t.Inputs {
		if i != input && strings.HasSuffix(other.Name, base) && filepath.Base(other.Name) == base {
			return Escape(name)
		}
	}
	return Escape(base)
}

// Name names a trace by its files.
func Name(t *trace.Trace) string {
	names := make([]string, len(t.Inputs))
	for i, input := range t.Inputs {
		names[i] = Escape(input.Name)
	}
	return strings.Join(names, " + ")
}

// Frame names a frame: "8", or "sip.pcap:8" in a merged trace. It is empty for no frame.
func Frame(t *trace.Trace, f trace.Frame) string {
	switch {
	case f.Number == 0:
		return ""
	case len(t.Inputs) > 1:
		return InputName(t, f.Input) + ":" + strconv.Itoa(f.Number)
	}
	return strconv.Itoa(f.Number)
}

// Frames names frames: "8, 7", or "sip.pcap:8, media.pcap:7" in a merged trace; long lists are shortened.
func Frames(t *trace.Trace, frames []trace.Frame) string {
	frames = Distinct(frames)
	var names []string
	for _, f := range frames[:min(len(frames), maxFrames)] {
		names = append(names, Frame(t, f))
	}
	list := strings.Join(names, ", ")
	if more := len(frames) - maxFrames; more > 0 {
		list += fmt.Sprintf(" and %d more", more)
	}
	return list
}

// Distinct joins lists of frames in order, each frame once.
func Distinct(lists ...[]trace.Frame) []trace.Frame {
	var frames []trace.Frame
	seen := map[trace.Frame]bool{{}: true}
	for _, list := range lists {
		for _, f := range list {
			if !seen[f] {
				seen[f] = true
				frames = append(frames, f)
			}
		}
	}
	return frames
}

// FileFilter is a Wireshark display filter for one file of a trace.
type FileFilter struct {
	Input  int
	Filter string
}

// Filters returns a display filter for each file that holds one of a finding's first frames.
func Filters(f result.Finding) []FileFilter {
	frames := Distinct(f.Frames[:min(len(f.Frames), maxFilterFrames)], f.Related[:min(len(f.Related), maxFilterFrames)])
	slices.SortFunc(frames, compareFrames)
	var filters []FileFilter
	for len(frames) > 0 {
		input := frames[0].Input
		var numbers []string
		for len(frames) > 0 && frames[0].Input == input {
			numbers, frames = append(numbers, strconv.Itoa(frames[0].Number)), frames[1:]
		}
		filter := "frame.number == " + numbers[0]
		if len(numbers) > 1 {
			filter = "frame.number in {" + strings.Join(numbers, ", ") + "}"
		}
		filters = append(filters, FileFilter{input, filter})
	}
	return filters
}

// Filter returns a Wireshark display filter for a finding's frames. In a merged
// trace there is one for each file: "sip.pcap: frame.number == 8; media.pcap: frame.number == 7".
func Filter(t *trace.Trace, f result.Finding) string {
	var parts []string
	for _, ff := range Filters(f) {
		if len(t.Inputs) > 1 {
			ff.Filter = InputName(t, ff.Input) + ": " + ff.Filter
		}
		parts = append(parts, ff.Filter)
	}
	return strings.Join(parts, "; ")
}

func compareFrames(a, b trace.Frame) int {
	if a.Input != b.Input {
		return a.Input - b.Input
	}
	return a.Number - b.Number
}
