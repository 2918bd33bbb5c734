package check

import (
	"strconv"
	"time"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// ByeAfter returns the first BYE after a time with its responses, or nil.
func ByeAfter(transactions []*trace.Transaction, after time.Time) []*trace.Message {
	for _, t := range transactions {
		if t.Method == sip.Bye && t.Request != nil && t.Request.Time.After(after) {
			return append([]*trace.Message{t.Request}, t.Responses...)
		}
	}
	return nil
}

// Number reads the value of a header or parameter. It is 0 if that is absent or no valid number.
func Number(text string) uint32 {
	if text == "" {
		return 0 // the usual case, for which ParseUint would allocate an error
	}
	n, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return 0
	}
	return uint32(n)
}
