package annotate

import (
	"fmt"
	"slices"
	"strings"

	"mccheck/decode/trace"
	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

const (
	// prefix begins every comment, for display filters and for the next annotation to find.
	prefix = "mccheck: "
	// maxComment keeps a comment well within the 65,535 bytes of an option.
	maxComment = 32 << 10
	// maxPacketComment and maxPerPacket bound the comments of a packet that completes very many messages.
	maxPacketComment = 1 << 10
	maxPerPacket     = 64
	// maxListed is how many runs, and findings without a frame, the section's comment names.
	maxListed = 30
)

// sectionComment returns one comment, unless the lines need more.
func sectionComment(r *result.Report, t *result.Trace, keepSecrets bool) []string {
	var runs, findings []string
	for _, verdict := range []result.Verdict{result.Fail, result.Inconclusive, result.Pass} {
		for i := range t.Runs {
			if run := &t.Runs[i]; run.Verdict == verdict {
				runs = append(runs, prose.RunName(run)+": "+prose.Verdict(run.Verdict, run.Reason))
			}
		}
	}
	for _, f := range t.Findings {
		if len(f.Frames) == 0 {
			findings = append(findings, prose.Finding(f))
		}
	}
	lines := slices.Concat(
		prose.List("Test cases", firstOf(runs, maxListed)),
		prose.List("Findings without a frame", firstOf(findings, maxListed)),
		prose.Footer(r, t),
	)
	if !keepSecrets {
		lines = append(lines, "Any Decryption Secrets Blocks were left out of this copy.")
	}
	comments := []string{prefix + shorten(prose.Verdict(t.Verdict, t.Reason), maxComment)}
	for _, line := range lines {
		line = shorten(line, maxComment)
		if last := &comments[len(comments)-1]; len(*last)+len(line) < maxComment {
			*last += "\n" + line
		} else {
			comments = append(comments, prefix+line)
		}
	}
	return comments
}

// comments holds the comments of each frame number.
type comments map[int][]string

func (c comments) add(frame trace.Frame, text string) {
	if frame.Number > 0 {
		c[frame.Number] = append(c[frame.Number], prefix+shorten(text, maxPacketComment))
	}
}

// packetComments puts findings first, where a narrow column still shows them.
func packetComments(t *result.Trace) comments {
	c := comments{}
	c.addFindings(t)
	for i := range t.Runs {
		c.addSteps(&t.Runs[i])
	}
	for _, call := range t.Calls {
		name := fmt.Sprintf("call %d of UE %s: ", call.Call.ID, view.Clean(call.Call.UE.Name))
		c.addControl(name, call.Call.Messages)
		for _, transition := range call.Transitions {
			c.add(transition.Frame, name+prose.Transition(transition))
		}
	}
	c.addControl("", t.Trace.Stray)
	for frame, list := range c {
		if len(list) > maxPerPacket {
			c[frame] = append(list[:maxPerPacket], fmt.Sprintf("%sand %d more", prefix, len(list)-maxPerPacket))
		}
	}
	return c
}

func (c comments) addFindings(t *result.Trace) {
	for _, f := range t.Findings {
		text := prose.Finding(f)
		if f.Absent != "" {
			text += "; " + view.Clean(f.Absent) + " was due after this frame"
		}
		own := view.Distinct(f.Frames)
		for _, frame := range own {
			c.add(frame, text)
		}
		related := "bears on frame " + view.Frames(t.Trace, own) + ": " + view.Clean(f.Message)
		if len(own) == 0 {
			related = text
		}
		for _, frame := range view.Distinct(own, f.Related)[len(own):] {
			c.add(frame, related)
		}
	}
}

func (c comments) addSteps(run *result.Run) {
	for ref := range prose.Steps(run) {
		if len(ref.Step.Steps) > 0 {
			continue
		}
		text := view.Clean(run.TestCase) + " " + prose.Step(ref)
		if ref.Step.Absent {
			c.add(ref.Step.After, text+"; was due after this frame")
		}
		for _, seen := range ref.Step.Seen {
			c.add(seen.Frame, text)
		}
	}
}

// addControl names the control messages, many of which Wireshark shows only as hex.
func (c comments) addControl(call string, messages []*trace.Message) {
	for _, m := range messages {
		if m.Control == nil {
			continue
		}
		text := call + view.Clean(m.Name())
		if summary := view.Summary(m); summary != "" {
			text += " (" + summary + ")"
		}
		c.add(m.Frame, text)
	}
}

func firstOf(items []string, n int) []string {
	if len(items) <= n {
		return items
	}
	return append(items[:n], fmt.Sprintf("and %d more", len(items)-n))
}

func shorten(text string, size int) string {
	if len(text) <= size {
		return text
	}
	return strings.ToValidUTF8(text[:size], "") + "…"
}
