// Package jsonreport writes a report as JSON. docs/reports.md is the reference for its keys.
package jsonreport

import (
	"io"
	"time"

	"mccheck/decode/trace"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// schema changes only when a key is removed or changes its meaning.
const schema = 1

// Write streams a report.
func Write(w io.Writer, r *result.Report) error {
	e := &encoder{w: w}
	e.object("", spread, func() {
		e.count("schema", schema)
		e.name("verdict", string(r.Verdict()))
		e.name("version", r.Version)
		objects(e, "settings", oneLine, r.Settings, func(s result.Setting) {
			e.name("name", s.Name)
			e.name("value", s.Value)
		})
		objects(e, "refused", oneLine, r.Refused, func(f result.Refusal) {
			e.name("file", f.File)
			e.text("reason", f.Reason)
		})
		objects(e, "claims", spread, r.Claims, e.claim)
		objects(e, "traces", spread, r.Traces, func(t *result.Trace) { writer{e, t.Trace}.judged(t) })
	})
	e.buf = append(e.buf, '\n')
	e.flush()
	return e.err
}

func (e *encoder) claim(c result.Claim) {
	e.name("file", c.File)
	e.name("test_case", c.TestCase)
	e.name("claimed", string(c.Claimed))
	e.name("found", string(c.Found))
	e.name("standing", string(c.Standing))
	e.text("reason", c.Reason)
}

// writer writes the parts of one trace.
type writer struct {
	*encoder
	trace *trace.Trace
}

func (w writer) judged(t *result.Trace) {
	var file string
	if len(w.trace.Inputs) > 0 {
		file = w.trace.Inputs[0].Name
	}
	w.name("file", file)
	w.name("verdict", string(t.Verdict))
	w.text("reason", t.Reason)
	w.capture()
	objects(w.encoder, "runs", spread, t.Runs, w.run)
	objects(w.encoder, "findings", spread, t.Findings, w.finding)
	objects(w.encoder, "unread", spread, w.trace.Unread, w.unread)
	w.open("limits", '[', spread)
	for _, limit := range t.Limits {
		w.text("", limit)
	}
	w.close(']')
	objects(w.encoder, "ues", spread, w.trace.UEs, w.ue)
	values(w.encoder, "unselected_ues", w.trace.Unselected, func(name string) { w.name("", name) })
	w.calls(t.Calls)
	objects(w.encoder, "stray_messages", oneLine, w.trace.Stray, w.message)
}

func (w writer) capture() {
	objects(w.encoder, "inputs", oneLine, w.trace.Inputs, func(in trace.Input) {
		w.name("file", in.Name)
		w.name("sha256", in.SHA256)
		w.number("bytes", in.Size)
	})
	w.instant("start", w.trace.Start)
	w.instant("end", w.trace.End)
	w.object("counts", oneLine, func() {
		c := w.trace.Counts
		w.count("frames", c.Frames)
		w.count("sip_messages", c.SIPMessages)
		w.count("call_ids", c.CallIDs)
		w.count("control_messages", c.ControlMessages)
		w.count("rtp_packets", c.RTPPackets)
	})
}

func (w writer) instant(key string, t time.Time) {
	if t.IsZero() {
		w.null(key)
	} else {
		w.name(key, t.UTC().Format(time.RFC3339Nano))
	}
}

func (w writer) time(key string, t time.Time) { w.seconds(key, t.Sub(w.trace.Start)) }

func (w writer) merged() bool { return len(w.trace.Inputs) > 1 }

// frame writes a frame's number and, in a merged trace, its file.
func (w writer) frame(key string, f trace.Frame) {
	w.id(key, f.Number)
	switch {
	case !w.merged():
	case f.Number == 0:
		w.null(key + "_file")
	default:
		w.name(key+"_file", w.trace.Inputs[f.Input].Name)
	}
}

// frames writes frames' numbers and, in a merged trace, a parallel list of their files.
func (w writer) frames(frames []trace.Frame) {
	values(w.encoder, "frames", frames, func(f trace.Frame) { w.count("", f.Number) })
	if w.merged() {
		values(w.encoder, "frame_files", frames, func(f trace.Frame) { w.name("", w.trace.Inputs[f.Input].Name) })
	}
}

func (w writer) sighting(s trace.Sighting) {
	w.frame("frame", s.Frame)
	w.time("time", s.Time)
}

func (w writer) run(r result.Run) {
	w.name("test_case", r.TestCase)
	w.name("title", r.Title)
	w.name("source", r.Source)
	w.name("ue", r.UE)
	w.id("call", r.Call)
	w.name("verdict", string(r.Verdict))
	w.text("reason", r.Reason)
	objects(w.encoder, "purposes", oneLine, r.Purposes, func(p result.Purpose) {
		w.name("id", p.ID)
		w.name("verdict", string(p.Verdict))
		w.name("text", p.Text)
	})
	objects(w.encoder, "preamble", oneLine, r.Preamble, w.step)
	objects(w.encoder, "steps", oneLine, r.Steps, w.step)
}

func (w writer) step(s result.Step) {
	w.name("id", s.ID)
	w.name("verdict", string(s.Verdict))
	frames := make([]trace.Frame, len(s.Seen))
	for i, seen := range s.Seen {
		frames[i] = seen.Frame
	}
	w.frames(frames)
	values(w.encoder, "times", s.Seen, func(seen trace.Sighting) { w.time("", seen.Time) })
	w.name("actor", string(s.Actor))
	w.name("text", s.Text)
	w.name("purpose", s.Purpose)
	w.flag("absent", s.Absent)
	w.frame("after_frame", s.After)
	w.text("remark", s.Remark)
	objects(w.encoder, "steps", oneLine, s.Steps, w.step)
}

func (w writer) finding(f result.Finding) {
	f = view.Finding(f)
	w.name("rule", string(f.Rule))
	w.name("severity", string(f.Severity))
	w.name("party", string(f.Party))
	w.name("message", f.Message)
	w.name("expected", f.Expected)
	w.name("actual", f.Actual)
	w.name("clause", f.Clause)
	w.name("advice", f.Advice)
	w.count("count", f.Count)
	w.frames(view.Distinct(f.Frames, f.Related))
	w.name("filter", view.Filter(w.trace, f))
	w.name("field", string(f.Field))
	w.name("absent_message", f.Absent)
	w.name("ue", f.UE)
	values(w.encoder, "calls", f.Calls, func(id int) { w.count("", id) })
	w.name("test_case", f.TestCase)
	w.name("step", f.Step)
}

func (w writer) unread(u trace.Unread) {
	w.name("reason", string(u.Reason))
	w.text("detail", u.Detail)
	w.count("count", u.Count)
	w.frames(u.Frames)
}
