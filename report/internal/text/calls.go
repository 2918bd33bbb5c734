package text

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// maxCalls is how many calls are listed.
const maxCalls = 20

func (p *printer) calls(t *result.Trace) {
	if len(t.Calls) == 0 {
		return
	}
	p.heading("Calls")
	errors := errorsByCall(t)
	shown := pointers(t.Calls)
	if len(shown) > maxCalls {
		p.paragraph(2, word(callTotals(t.Calls)))
		p.blank()
		shown = mostTroubled(shown, errors)
	}
	rows := table{indent: 2, right: []int{0}}
	for _, c := range shown {
		lead := []cell{word(strconv.Itoa(c.Call.ID)), word("UE " + c.Call.UE.Name)}
		what := shortened(view.Join(" ", view.CallType(c.Call), view.CallPeer(c.Call)))
		if session := c.Call.Session; session != nil {
			what += fmt.Sprintf(" over session %d", session.ID)
		}
		how := cell{view.Join(", ", shortened(view.Outcome(*c)), view.CallTimes(*c)), plain}
		if n := errors[c.Call.ID]; n > 0 {
			how.text += "; " + count(n, "error")
		}
		if errors[c.Call.ID] > 0 || failed(c) {
			how.style = yellow
		}
		rows.add(lead, word(what), how)
	}
	p.table(rows)
	if more := len(t.Calls) - len(shown); more > 0 {
		p.paragraph(2, cell{fmt.Sprintf("... and %s more (calls with errors or a failed set-up are listed first); %s.", number(more), seeAll), dim})
	}
}

func failed(c *result.Call) bool {
	return c.Outcome == result.Rejected || c.Outcome == result.Unanswered
}

func errorsByCall(t *result.Trace) map[int]int {
	errors := map[int]int{}
	for i := range t.Findings {
		if f := &t.Findings[i]; f.Severity == result.Error {
			for _, id := range f.Calls {
				errors[id]++
			}
		}
	}
	return errors
}

func mostTroubled(calls []*result.Call, errors map[int]int) []*result.Call {
	rank := func(c *result.Call) int {
		switch {
		case errors[c.Call.ID] > 0:
			return 0
		case failed(c):
			return 1
		}
		return 2
	}
	slices.SortStableFunc(calls, func(a, b *result.Call) int { return rank(a) - rank(b) })
	return calls[:maxCalls]
}

func callTotals(calls []result.Call) string {
	var outcomes []string
	var setups, grants []time.Duration
	for _, c := range calls {
		outcomes = append(outcomes, string(c.Outcome))
		if c.SetupTime > 0 {
			setups = append(setups, c.SetupTime)
		}
		grants = append(grants, c.GrantTimes...)
	}
	return view.Join("; ", count(len(calls), "call")+": "+tally(outcomes), prefixed("set-up ", view.Durations(setups)), prefixed("grant ", view.Durations(grants)))
}
