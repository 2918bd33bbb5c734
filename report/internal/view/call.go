package view

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// CallLine describes a call: service, type, priority, group or peer, outcome, set-up and grant times.
func CallLine(c result.Call) string {
	return Join(": ", Join(" ", CallType(c.Call), CallPeer(c.Call)), Join(", ", Outcome(c), CallTimes(c)))
}

// CallType returns the service, type and priority of a call: "MCPTT prearranged emergency call".
func CallType(c *trace.Call) string {
	if c.Kind == trace.PreEstablished {
		return Join(" ", service(c.Service), "pre-established session")
	}
	if c.ServiceUnknown {
		return "encrypted call"
	}
	priority := strings.ReplaceAll(string(c.Priority), "-", " ")
	var broadcast, unknown string
	if c.Broadcast {
		broadcast = "broadcast"
	}
	if c.Priority == trace.UnknownPriority {
		unknown = "(priority unknown)"
	}
	return Join(" ", service(c.Service), Clean(string(c.Kind)), broadcast, priority, "call", unknown)
}

// CallPeer returns the direction of a call with its group or peer, as the UE sees it.
func CallPeer(c *trace.Call) string {
	peer := Clean(c.Peer)
	switch {
	case c.Originator == trace.FromUE && peer == "":
		return "from the UE"
	case c.Originator == trace.FromUE:
		return "to " + peer
	case c.Originator == trace.FromNetwork && peer == "":
		return "to the UE"
	case c.Originator == trace.FromNetwork:
		return "from " + peer
	case peer != "":
		return "with " + peer
	}
	return ""
}

// service returns the name of a service as the specifications write it.
func service(s trace.Service) string {
	switch s {
	case trace.MCPTT:
		return "MCPTT"
	case trace.MCVideo:
		return "MCVideo"
	}
	return string(s)
}

// Outcome says how a call ended.
func Outcome(c result.Call) string {
	if c.Detail == "" {
		return string(c.Outcome)
	}
	return fmt.Sprintf("%s (%s)", c.Outcome, Clean(c.Detail))
}

// CallTimes returns the set-up time and the request-to-grant times that are known.
func CallTimes(c result.Call) string {
	var setup, grant string
	if c.SetupTime > 0 {
		setup = "set-up " + Duration(c.SetupTime)
	}
	if len(c.GrantTimes) > 0 {
		grant = "grant " + Durations(c.GrantTimes)
	}
	return Join(", ", setup, grant)
}

// Durations lists a few times, and gives the range and median of many.
func Durations(times []time.Duration) string {
	if len(times) <= 3 {
		texts := make([]string, len(times))
		for i, d := range times {
			texts[i] = Duration(d)
		}
		return strings.Join(texts, " / ")
	}
	sorted := slices.Sorted(slices.Values(times))
	n := len(sorted)
	median := (sorted[(n-1)/2] + sorted[n/2]) / 2
	return fmt.Sprintf("%s to %s (median %s of %d)", Duration(sorted[0]), Duration(sorted[n-1]), Duration(median), n)
}

// Duration returns a time with the precision that matters at its size.
func Duration(d time.Duration) string {
	switch ms := float64(d) / float64(time.Millisecond); {
	case d.Abs() < 10*time.Millisecond:
		return fmt.Sprintf("%.1f ms", ms)
	case d.Abs() < time.Second:
		return fmt.Sprintf("%.0f ms", ms)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

// Join joins the parts that are not empty.
func Join(sep string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), sep)
}
