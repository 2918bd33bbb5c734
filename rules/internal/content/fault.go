package content

import (
	"strings"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// fault is one way in which a message breaks a rule.
type fault struct {
	field                     result.Field
	message, expected, actual string
	related                   []trace.Frame
	// clause replaces that of the rule's source.
	clause string
	// doubtful says that the capture leaves room for a conforming reading, so this is no error.
	doubtful bool
	// absent names the answer that the other side owed; that side is blamed.
	absent string
	// advice says how to capture again; the capture is blamed.
	advice string
}

type faults []fault

const (
	absent = "absent"
	empty  = "empty"
)

func wrong(field result.Field, message, expected, actual string) faults {
	return faults{{field: field, message: message, expected: expected, actual: actual}}
}

// against adds the messages that prove the faults. Nil ones are left out.
func (fs faults) against(proof ...*trace.Message) faults {
	for i := range fs {
		for _, m := range proof {
			if m != nil {
				fs[i].related = append(fs[i].related, m.Frame)
			}
		}
	}
	return fs
}

func (fs faults) doubtfulIf(doubt bool) faults {
	for i := range fs {
		fs[i].doubtful = fs[i].doubtful || doubt
	}
	return fs
}

func orAbsent(text string) string {
	if text == "" {
		return absent
	}
	return text
}

// maxQuoted is the number of bytes of captured text that a finding repeats.
const maxQuoted = 300

func brief(text string) string {
	if len(text) <= maxQuoted {
		return text
	}
	return strings.ToValidUTF8(text[:maxQuoted], "") + "..."
}
