package content

import (
	"iter"
	"slices"
	"sort"
	"time"

	"mccheck/decode/trace"
)

// reach bounds a search outside the call, which keeps the time linear in the number of calls.
const reach = 32

// messagesBefore yields the last few messages up to a time, the latest first.
func messagesBefore(ms []*trace.Message, t time.Time) iter.Seq2[int, *trace.Message] {
	end := sort.Search(len(ms), func(i int) bool { return ms[i].Time.After(t) })
	return slices.Backward(ms[max(0, end-reach):end])
}

// earlierCalls yields the last few calls of the same UE, the latest first.
func (c *call) earlierCalls() iter.Seq2[int, *trace.Call] {
	calls := c.UE.Calls
	end := sort.Search(len(calls), func(i int) bool { return calls[i].ID >= c.ID })
	return slices.Backward(calls[max(0, end-reach):end])
}

// nextCall returns the call of the same UE that began after this one, or nil.
func (c *call) nextCall() *trace.Call {
	calls := c.UE.Calls
	if i := sort.Search(len(calls), func(i int) bool { return calls[i].ID > c.ID }); i < len(calls) {
		return calls[i]
	}
	return nil
}

// hole reports whether the capture may have lost a SIP message of one side between two times.
func (c *call) hole(from trace.Side, after, before time.Time) bool {
	_, found := c.UE.Hole(from, trace.SIPPlane, after, before)
	return found
}
