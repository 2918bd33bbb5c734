package testcase

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/internal/typed"
	"mccheck/rules/result"
)

// Pattern names the message of a step. Either Control or Method is set.
type Pattern struct {
	Control control.Type
	// Method is that of the request, also in a response.
	Method sip.Method
	// InDialog is set for a re-INVITE.
	InDialog bool
	// Low and High bound the status code of a response; they are 0 for a request.
	Low, High int
}

// IsResponse reports whether the message is a SIP response.
func (p Pattern) IsResponse() bool { return p.Low != 0 }

// Accepts reports whether a status code is in the pattern's range.
func (p Pattern) Accepts(status int) bool { return p.Low <= status && status <= p.High }

var methods = []sip.Method{
	sip.Invite, sip.Ack, sip.Bye, sip.Cancel, sip.Prack, sip.Update, sip.Refer, sip.Register,
	sip.Publish, sip.Subscribe, sip.Notify, sip.Info, sip.Options, sip.InstantMessage,
}

var responseForm = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^([1-6](?:\d\d|\dx|xx)) ?\((.*)\)$`) })

const reInvite = "re-INVITE"

// parsePattern reads "INVITE", "200 (INVITE)", "18x (INVITE)" or "Floor Granted". It returns the name in its usual spelling too.
func parsePattern(text string, actor result.Actor) (Pattern, string, error) {
	text = strings.TrimPrefix(text, "SIP ")
	if parts := responseForm().FindStringSubmatch(text); parts != nil {
		method := sip.Method(strings.TrimPrefix(strings.ToUpper(parts[2]), "RE-"))
		if !slices.Contains(methods, method) || method == sip.Ack {
			return Pattern{}, "", fmt.Errorf("a response names the request that it answers, as in \"%s (INVITE)\", not %q", parts[1], parts[2])
		}
		low, _ := strconv.Atoi(strings.ReplaceAll(parts[1], "x", "0"))
		high, _ := strconv.Atoi(strings.ReplaceAll(parts[1], "x", "9"))
		return Pattern{Method: method, Low: low, High: high}, parts[1] + " (" + string(method) + ")", nil
	}
	if strings.EqualFold(text, reInvite) {
		return Pattern{Method: sip.Invite, InDialog: true}, reInvite, nil
	}
	choices := []string{reInvite}
	for _, m := range methods {
		if strings.EqualFold(text, string(m)) {
			return Pattern{Method: m}, string(m), nil
		}
		choices = append(choices, string(m))
	}
	for _, d := range control.Definitions() {
		if !strings.EqualFold(text, string(d.Type)) {
			choices = append(choices, string(d.Type))
			continue
		}
		if d.Sender == control.Server && actor == result.ByUE || d.Sender == control.Participant && actor == result.BySS {
			return Pattern{}, "", fmt.Errorf("%s is sent by the %s; exchange \"ue\" and \"ss\"", d.Type, d.Sender)
		}
		return Pattern{Control: d.Type}, string(d.Type), nil
	}
	if len(text) >= 3 && text[0] >= '1' && text[0] <= '6' {
		return Pattern{}, "", fmt.Errorf("write the response %q with the request that it answers, as in \"%s (INVITE)\"", text, text[:3])
	}
	return Pattern{}, "", fmt.Errorf("%q is no message; %s", text, typed.Hint(text, choices))
}
