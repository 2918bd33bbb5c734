// Package field reads the parts of a message that a test case file can name, and tests their values.
package field

import (
	"fmt"
	"slices"
	"strings"

	"mccheck/decode/control"
	"mccheck/internal/typed"
	"mccheck/rules/result"
)

// root is the first word of a path.
type root string

const (
	requestURI root = "request-uri"
	header     root = "header"
	optionTags root = "option-tags"
	bodyParts  root = "body"
	sdp        root = "sdp"
	info       root = "info"
	list       root = "list"
	entryURI   root = "uri"
	controlled root = "control"
	call       root = "call"
)

// Path names a part of a message, such as "header.Answer-Mode" or "entry.info.session-type".
type Path struct {
	text string
	// entry is set for a part of the first entry of the resource list.
	entry     bool
	root      root
	name      string
	parameter string
}

// names lists what may follow a root. A root with no entry takes nothing, and header takes any name.
var names = map[root][]string{
	bodyParts: {"text"},
	list:      {"entries"},
	call:      {"type"},
	sdp: {
		"media", "mc_queueing", "mc_priority", "mc_granted", "mc_implicit_request", "mc_ssrc", "mc_no_floor_ctrl",
		"mc_floor_ssrc", "mc_reception_priority", "mc_audio_ssrc", "mc_video_ssrc", "mc_transmission_ssrc",
	},
	info: {
		"access-token", "session-type", "request-uri", "calling-user-id", "called-party-id", "calling-group-id", "required",
		"emergency-ind", "alert-ind", "imminentperil-ind", "broadcast-ind", "mc-org", "floor-state", "associated-group-id",
		"originated-by", "MKFC-GKTPs", "client-id", "alert-ind-rcvd", "multiple-devices-ind", "video-pull-url", "anyExt",
	},
}

// Parse reads a path. Its error gives the likely fix.
func Parse(text string) (Path, error) {
	p := Path{text: text}
	roots := []string{"request-uri", "header", "option-tags", "body", "sdp", "info", "list", "entry", "control", "call"}
	rest, inEntry := strings.CutPrefix(text, "entry.")
	if p.entry = inEntry; inEntry || text == "entry" {
		roots = []string{"uri", "header", "body", "sdp", "info"}
	}
	first, rest, _ := strings.Cut(rest, ".")
	if !slices.Contains(roots, first) {
		return p, fmt.Errorf("%q names no part of a message; %s", text, typed.Hint(first, roots))
	}
	p.root = root(first)
	p.name, p.parameter, _ = strings.Cut(rest, ".")
	known := names[p.root]
	if p.root == controlled {
		known = []string{"ack", "subtype"}
		for _, k := range control.Kinds() {
			known = append(known, string(k))
		}
	}
	switch extension := p.root == info && p.name == "anyExt"; {
	case p.root == header && p.name == "":
		return p, fmt.Errorf("%q lacks the header's name, as in header.Answer-Mode", text)
	case p.root == header, extension && p.parameter != "":
	case extension:
		return p, fmt.Errorf("%q lacks the element's name, as in info.anyExt.functional-alias-URI", text)
	case p.name == "" && p.root != controlled && p.root != call:
	case len(known) == 0:
		return p, fmt.Errorf("%q has no parts; write %q", first, first)
	case !slices.Contains(known, rest):
		return p, fmt.Errorf("%q has no part %q; %s", first, rest, typed.Hint(rest, known))
	}
	return p, nil
}

// String returns the path as written.
func (p Path) String() string { return p.text }

// Field returns the path as a finding points to it.
func (p Path) Field() result.Field {
	switch {
	case p.root == controlled && p.name == "ack":
		return "control.subtype"
	case p.root == header:
		return result.Field(strings.TrimSuffix(p.text, "."+p.parameter))
	}
	return result.Field(p.text)
}

// OfSIP reports whether the path can be read in a SIP message.
func (p Path) OfSIP() bool { return p.root != controlled }

// OfControl reports whether the path can be read in a control message.
func (p Path) OfControl() bool { return p.root == controlled || p.root == call }

// OfInfo reports whether the path is in the info body.
func (p Path) OfInfo() bool { return p.root == info }

// OfCall reports whether the path is about the whole call, and not one message.
func (p Path) OfCall() bool { return p.root == call }
