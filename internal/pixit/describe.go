package pixit

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/trace"
	"mccheck/internal/keys"
	"mccheck/rules/result"
)

// Describe lists the values that were given or have a default, under their names in the file, with keys masked.
func (b *Bench) Describe() []result.Setting {
	var list []result.Setting
	add := func(value, name string, args ...any) {
		if value != "" {
			list = append(list, result.Setting{Name: fmt.Sprintf(name, args...), Value: value})
		}
	}
	s := b.Settings
	add(s.Guard.String(), "guard")
	add(s.Grace.String(), "grace")
	add(strconv.FormatBool(s.Strict), "strict")
	for _, name := range slices.Sorted(maps.Keys(s.Parameters)) {
		add(shown(s.Parameters[name]), "%s", name)
	}
	for _, priority := range priorities() {
		add(s.ResourcePriority[priority], "resource-priority.%s", priority)
	}
	for _, name := range []trace.Service{trace.MCPTT, trace.MCVideo} {
		service := s.Services[name]
		add(service.ParticipatingPSI, "%s.participating-psi", name)
		add(service.PreEstablishedPSI, "%s.pre-established-psi", name)
		for _, t := range slices.Sorted(maps.Keys(service.Timers)) {
			add(service.Timers[t].String(), "%s.%s", name, t)
		}
		for _, t := range slices.Sorted(maps.Keys(service.Counters)) {
			add(strconv.Itoa(service.Counters[t]), "%s.%s", name, counter(t))
		}
	}
	return append(list, b.Keys.Describe()...)
}

// shown masks a parameter that may be a key. A client ID has as many hex digits as one, but is public.
func shown(value string) string {
	if keys.Resembles(value) && !strings.HasPrefix(value, uuidPrefix) {
		return "masked"
	}
	return value
}
