package prose

import (
	"fmt"
	"strings"

	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

var parties = map[result.Party]string{result.UE: "UE", result.Network: "Network", result.Capture: "Capture"}

// Party says who is to blame.
func Party(p result.Party) string { return parties[p] }

// Finding returns a finding in one line, without its frames.
func Finding(f result.Finding) string {
	f = view.Finding(f)
	line := fmt.Sprintf("%s (%s): %s", f.Severity, Party(f.Party), f.Message)
	for _, part := range []Fact{
		{"expected", f.Expected}, {"actual", f.Actual}, {"advice", f.Advice}, {"clause", f.Clause}, {"rule", view.Clean(string(f.Rule))},
	} {
		if part.Value != "" {
			line += "; " + part.String()
		}
	}
	return line
}

var machines = map[result.Machine]string{
	result.FloorMachine: "Floor", result.SessionMachine: "Session", result.TransmissionMachine: "Transmission",
	result.ReceptionMachine: "Reception", result.PriorityMachine: "Priority",
}

// Machine names a state machine, or one instance of it.
func Machine(m result.Machine, instance string) string {
	if instance == "" {
		return machines[m]
	}
	return machines[m] + " from " + view.Clean(instance)
}

// States names the states that the capture allows.
func States(possible []result.State) string {
	names := make([]string, len(possible))
	for i, s := range possible {
		names[i] = string(s)
	}
	return view.Clean(strings.Join(names, " or "))
}

// Transition describes a change of state, with its cause and clause.
func Transition(t result.Transition) string {
	line := fmt.Sprintf("%s state: %s → %s, on %s", Machine(t.Machine, t.Instance), States(t.From), States(t.To), view.Clean(t.Event))
	if t.Clause != "" {
		line += " (" + view.Clean(t.Clause) + ")"
	}
	return line
}
