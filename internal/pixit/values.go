package pixit

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"

	"mccheck/decode/trace"
	"mccheck/rules/settings"
)

// ParseGrace reads a time such as "500ms" or "0.5 s", which may be 0.
// It needs the unit, as benches count in both seconds and milliseconds.
func ParseGrace(text string) (time.Duration, error) {
	number, unit, _ := strings.Cut(strings.TrimSpace(text), " ")
	if unit != "" && strings.ContainsAny(unit[:1], "0123456789") {
		unit = " " + unit // "1 5s" is not 15s.
	}
	d, err := time.ParseDuration(strings.ToLower(number + unit))
	switch {
	case err != nil:
		return 0, errors.New("write a time with its unit, such as 10s, 0.5s or 500ms")
	case d < 0:
		return 0, errors.New("a time cannot be negative")
	}
	return d, nil
}

// ParseDuration is like ParseGrace, for a time that must be more than 0.
func ParseDuration(text string) (time.Duration, error) {
	d, err := ParseGrace(text)
	if err == nil && d == 0 {
		return 0, errors.New("the time must be more than 0")
	}
	return d, err
}

func parseCount(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return 0, errors.New("write a whole number from 1 up")
	}
	return n, nil
}

// parseURI also takes the angle brackets that come with a URI copied from a header.
func parseURI(text string) (string, error) {
	m := regexp.MustCompile(`(?i)^<?((?:sips?|tel):[^\s<>]+)>?$`).FindStringSubmatch(text)
	if m == nil {
		return "", errors.New("write a SIP URI, such as sip:mcptt@example.org")
	}
	return m[1], nil
}

const uuidPrefix = "urn:uuid:"

// parseClientID also takes a bare UUID.
func parseClientID(text string) (string, error) {
	m := regexp.MustCompile(`(?i)^(?:urn:uuid:)?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})$`).FindStringSubmatch(text)
	if m == nil {
		return "", errors.New("write a UUID URN, such as urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6")
	}
	return uuidPrefix + m[1], nil
}

// parameter returns the spelling of a test parameter and the reader of its value. Those that mccheck's own rules use are
// held to their form, as a slip in one would be blamed on the UE. Any other is for a user's test case, and is taken as it is.
func parameter(name string) (string, func(string) (string, error)) {
	bare := strings.NewReplacer("_", "", "-", "", " ", "").Replace
	for _, service := range []string{"MCPTT", "MCVideo"} {
		for suffix, parse := range map[string]func(string) (string, error){
			"Group_A_ID": parseURI, "ID_User_A": parseURI, "Client_A_ID": parseClientID,
		} {
			if known := parameterPrefix + service + "_" + suffix; strings.EqualFold(bare(name), bare(known)) {
				return known, parse
			}
		}
	}
	return name, func(text string) (string, error) { return text, nil }
}

// checkResourcePriority holds a value to the r-value of RFC 4412.
func checkResourcePriority(text string) error {
	if !regexp.MustCompile(`^[\w!%*+'~-]+\.[\w!%*+'~-]+$`).MatchString(text) {
		return errors.New("write one namespace and priority, such as mcpttp.7")
	}
	return nil
}

func priorities() []trace.Priority {
	return []trace.Priority{trace.Normal, trace.Emergency, trace.ImminentPeril}
}

// retryTimers returns the timers of a service that have a counter.
func retryTimers(service trace.Service) []settings.Timer {
	if service == trace.MCPTT {
		return []settings.Timer{settings.T100, settings.T101, settings.T104}
	}
	return []settings.Timer{settings.T100, settings.T101, settings.T102, settings.T103, settings.T104}
}

func timers(service trace.Service) []settings.Timer {
	if service == trace.MCPTT {
		return []settings.Timer{settings.T100, settings.T101, settings.T103, settings.T104, settings.T132}
	}
	return retryTimers(service)
}

// counter names the counter that goes with a retry timer.
func counter(t settings.Timer) string { return "C" + strings.TrimPrefix(string(t), "T") }
