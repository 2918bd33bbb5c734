// Package report writes results as text, JSON, JUnit, HTML or an annotated capture.
//
// The same result gives the same bytes. Digest responses, access tokens and media
// keys are masked wherever a report quotes a message, and text from a capture stays text.
package report

import (
	"fmt"
	"io"

	"mccheck/report/internal/annotate"
	"mccheck/report/internal/jsonreport"
	"mccheck/report/internal/junit"
	"mccheck/report/internal/page"
	"mccheck/report/internal/text"
	"mccheck/rules/result"
)

// Format is a form of the whole report.
type Format string

// The formats.
const (
	Text  Format = "text"
	JSON  Format = "json"
	JUnit Format = "junit"
	HTML  Format = "html"
)

// Options apply to text only.
type Options struct {
	// Color adds ANSI colours. They never carry a meaning that the words lack.
	Color bool
	// Width is the number of columns to wrap to; 0 is 100. A word is never broken.
	Width int
}

// Write writes the whole report. As text, a report of several traces or with claims opens with the audit table.
func Write(w io.Writer, format Format, r *result.Report, opts Options) error {
	switch format {
	case Text:
		return text.Write(w, r, text.Options(opts))
	case JSON:
		return jsonreport.Write(w, r)
	case JUnit:
		return junit.Write(w, r)
	case HTML:
		return page.Write(w, r)
	}
	return fmt.Errorf("unknown format %q; use %s, %s, %s or %s", format, Text, JSON, JUnit, HTML)
}

// Summary writes the short text form: the verdict lines, or the audit table, and the claims.
func Summary(w io.Writer, r *result.Report, opts Options) error {
	return text.Summary(w, r, text.Options(opts))
}

// FlowOptions narrows a ladder. (A UE is selected when decoding.)
type FlowOptions struct {
	Options
	// Call is a call's number or its Call-ID.
	Call string
	// Frame shows the messages of that frame in full: "12", or "media.pcap:12" in a merged trace.
	Frame string
}

// Flow writes the ladder of messages and states. If the call or frame is not
// there, it writes nothing and its error names the choices.
func Flow(w io.Writer, t *result.Trace, opts FlowOptions) error {
	if opts.Frame != "" {
		return text.Frame(w, t, opts.Call, opts.Frame, text.Options(opts.Options))
	}
	return text.Flow(w, t, opts.Call, text.Options(opts.Options))
}

// List writes a line for each test case, procedure and rule.
func List(w io.Writer, entries []result.Entry, opts Options) error {
	return text.List(w, entries, text.Options(opts))
}

// Explain writes the steps and checks of each test case or procedure, and the requirement and basis of each rule.
func Explain(w io.Writer, entries []result.Entry, opts Options) error {
	return text.Explain(w, entries, text.Options(opts))
}

// Annotate copies the capture that t was read from (one input) as pcapng, with
// comments. Secrets embedded in the capture are left out unless keepSecrets is set.
func Annotate(w io.Writer, capture io.Reader, r *result.Report, t *result.Trace, keepSecrets bool) error {
	return annotate.Write(w, capture, r, t, keepSecrets)
}
