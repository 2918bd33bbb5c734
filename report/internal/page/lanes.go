package page

import (
	"slices"
	"strings"

	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// maxLanes keeps a call with many senders narrow: the reception machines beyond it share the last lane.
const maxLanes = 5

// weight is how a lane is drawn in a state, and its CSS class.
type weight string

const (
	unborn weight = "unborn"
	idle   weight = "idle"
	wait   weight = "wait"
	active weight = "active"
)

// laneCell is a lane at one rung.
type laneCell struct {
	Weight weight
	// Changes names the states entered here.
	Changes []string
}

type laneKey struct {
	machine  result.Machine
	instance string
}

// lanes follows the state machines down a ladder.
type lanes struct {
	keys    []laneKey
	weights []weight
}

// sharedLane holds the instances that have no lane of their own.
var sharedLane = laneKey{result.ReceptionMachine, "other senders"}

func newLanes(rows []view.Row) *lanes {
	l := &lanes{}
	for _, row := range rows {
		for _, t := range row.Transitions {
			key := laneKey{t.Machine, t.Instance}
			if t.Instance != "" && len(l.keys) >= maxLanes && !slices.Contains(l.keys, key) {
				key = sharedLane
			}
			if !slices.Contains(l.keys, key) {
				l.keys, l.weights = append(l.keys, key), append(l.weights, unborn)
			}
		}
	}
	return l
}

func (l *lanes) titles() []string {
	titles := make([]string, len(l.keys))
	for i, key := range l.keys {
		titles[i] = prose.Machine(key.machine, key.instance)
	}
	return titles
}

// advance returns the cells of the next rung.
func (l *lanes) advance(transitions []result.Transition) []laneCell {
	cells := make([]laneCell, len(l.keys))
	for _, t := range transitions {
		label := prose.States(t.To)
		i := slices.Index(l.keys, laneKey{t.Machine, t.Instance})
		if i < 0 {
			i, label = slices.Index(l.keys, sharedLane), view.Clean(t.Instance)+": "+label
		}
		cells[i].Changes, l.weights[i] = append(cells[i].Changes, label), weightOf(t.To)
	}
	for i := range cells {
		cells[i].Weight = l.weights[i]
	}
	return cells
}

// weightOf goes by the specifications' names of the states. A state that is in doubt is drawn as waiting.
func weightOf(possible []result.State) weight {
	name := strings.ToLower(prose.States(possible))
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
	}
	switch {
	case len(possible) > 1 || has("pending", "queued", "requested"):
		return wait
	case has("has permission", "session in use"):
		return active
	}
	return idle
}
