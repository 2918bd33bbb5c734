package replay

import (
	"strconv"
	"strings"
	"time"

	"mccheck/decode/control"
	"mccheck/decode/trace"
	"mccheck/rules/internal/replay/machine"
	"mccheck/rules/result"
)

// defaultCounter is the default limit of every retry counter: the transmissions in all.
const defaultCounter = 3

// round is the transmissions that one count of a retry counter covers.
type round struct {
	count       int
	first, last trace.Sighting
	// gap is the time between the last two.
	gap time.Duration
}

func (r *replayer) timer(q *machine.Request) time.Duration {
	return r.env.Services[r.call.Service].Timers[q.Timer]
}

func (r *replayer) counter(q *machine.Request) (limit int, configured bool) {
	if n := r.env.Services[r.call.Service].Counters[q.Timer]; n > 0 {
		return n, true
	}
	return defaultCounter, false
}

// checkRetry judges a transmission of the lane's open request against the counter and the timer.
func (r *replayer) checkRetry(l *lane, it *item) {
	q, before := l.open.request, l.open.round
	now := round{before.count + 1, before.first, it.Sighting, it.Time.Sub(before.last.Time)}
	if before.count == 0 || r.anew(q, before, now) {
		l.open.round = round{count: 1, first: it.Sighting, last: it.Sighting}
		return
	}
	l.open.round = now
	limit, configured := r.counter(q)
	timer := r.timer(q)
	early := timer > 0 && now.gap < timer-machine.Jitter
	counter := "C" + strings.TrimPrefix(string(q.Timer), "T")
	switch {
	case now.count > limit:
		f := r.report(retryCount, result.UE, it.Frame, "The UE sends "+string(it.typ)+" more often than "+counter+" allows")
		f.Clause, f.Related = l.table.Cite(q.Limit), []trace.Frame{now.first.Frame}
		f.Expected, f.Actual = "at most "+strconv.Itoa(limit)+" transmissions", "more"
		if !configured {
			f.Expected += " (the default; the UE may be configured otherwise)"
		}
		// Once the UE has given up, a user who asks again looks like one more retry.
		soften(f, !configured || q.Again == machine.AfterGivingUp && !early)
	case early, timer > 0 && now.gap > timer+machine.Jitter:
		f := r.report(retryTimer, result.UE, it.Frame, "The UE does not repeat "+string(it.typ)+" when "+string(q.Timer)+" expires")
		f.Clause, f.Related = l.table.Cite(q.Retry), []trace.Frame{before.last.Frame}
		f.Expected, f.Actual = "after "+timer.String(), "sooner"
		if !early {
			// A retry between the two may have been lost.
			f.Actual = "later"
			soften(f, true)
		}
	}
	if q.Again == machine.Never && timer == 0 && span(now) >= machine.RetrySpan && span(before) < machine.RetrySpan {
		f := r.report(retryTimer, result.UE, it.Frame, "The UE goes on repeating "+string(it.typ)+" for too long")
		f.Related, f.Expected, f.Actual = []trace.Frame{now.first.Frame}, "all retries within 6 s", "a later one"
		// It is a "shall" for Floor Release only.
		soften(f, it.typ != control.FloorRelease)
	}
}

func span(of round) time.Duration { return of.last.Time.Sub(of.first.Time) }

// anew reports whether a transmission may be something other than a retry.
func (r *replayer) anew(q *machine.Request, before, now round) bool {
	switch {
	case q.Again == machine.AtAnyTime, r.server.lastUnread.After(before.last.Time), r.controlHoles.overlaps(before.last.Time, now.last.Time):
		return true
	case q.Again == machine.Never:
		return false
	}
	// A user who asks again does not keep the timer's beat.
	beat := before.gap
	if timer := r.timer(q); timer > 0 {
		beat = timer
	}
	limit, _ := r.counter(q)
	return now.gap > max(machine.RetrySpan, beat+machine.Jitter) || before.count >= limit && now.gap > beat+machine.Jitter
}
