package content

import (
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/sip"
)

const (
	timerTag       = "timer"
	sessionExpires = "Session-Expires"
	// minInterval is the shortest session interval, in seconds.
	minInterval = 90
)

var timerSetup = slices.Concat(groupSetup(singleSource), sessionSetup(singleSource))

// timerRules are about the session timer of RFC 4028.
var timerRules = []rule{
	{
		id: "invite.timer", summary: "An INVITE lists timer in Supported.", level: should,
		sources: timerSetup, on: setupInvite, from: ue,
		check: func(m *message) faults {
			if m.SIP.Headers.Lists("Supported", timerTag) {
				return nil
			}
			return m.wrongHeader("Supported", "INVITE does not list timer in Supported", timerTag)
		},
	},
	{
		id: "invite.session-expires", summary: "An INVITE has Session-Expires.", level: should,
		sources: timerSetup, on: setupInvite, from: ue,
		check: func(m *message) faults {
			if m.SIP.Headers.Has(sessionExpires) {
				return nil
			}
			return m.wrongHeader(sessionExpires, "INVITE has no Session-Expires", "a session interval in seconds")
		},
	},
	{
		id: "invite.refresher", summary: "The refresher in an INVITE's Session-Expires, if it is given, is uac.",
		sources: timerSetup, on: setupInvite, from: ue,
		applies: func(m *message) bool { return m.SIP.Headers.First(sessionExpires).Params.Has("refresher") },
		check: func(m *message) faults {
			if refresher(m.SIP) == "uac" {
				return nil
			}
			return m.wrongHeader(sessionExpires, "The refresher in the Session-Expires of INVITE is not the UE", "no refresher, or refresher=uac")
		},
	},
	{
		id: "timer.interval", summary: "Session-Expires is at least 90 seconds, and a response does not lengthen it.",
		sources: cite(quoted, "RFC 4028 4, 9"), on: invite | update | accept, from: ue,
		applies: func(m *message) bool { return m.SIP.Headers.Has(sessionExpires) }, check: checkInterval,
	},
	{
		// No error: the session lasts until its interval ends, and the request should have offered the timer.
		id: "timer.unsupported", summary: "A 2xx leaves the session refresh to the caller only if the caller supports the timer.", level: should,
		sources: cite(quoted, "RFC 4028 9"), on: accept,
		applies: func(m *message) bool { return hasRequest(m) && !offeredTimer(m) },
		check: func(m *message) faults {
			if refresher(m.SIP) != "uac" {
				return nil
			}
			return m.wrongHeader(sessionExpires, m.Name()+" leaves the session refresh to a caller that does not list timer in Supported",
				"refresher=uas").against(m.request())
		},
	},
	{
		id: "response.require-timer", summary: "The UE's 200 to an INVITE that supports the session timer has Require: timer.",
		sources: answering(corroborated), on: setupAccept, from: ue, applies: offeredTimer,
		check: func(m *message) faults {
			if m.SIP.Headers.Lists("Require", timerTag) {
				return nil
			}
			return m.wrongHeader("Require", m.Name()+" does not list timer in Require", timerTag)
		},
	},
	{
		id: "response.session-expires", summary: "That 200 has Session-Expires with refresher=uas.",
		sources: answering(corroborated), on: setupAccept, from: ue, applies: offeredTimer, check: checkAnswerRefresher,
	},
}

func refresher(m *sip.Message) string {
	return strings.ToLower(m.Headers.First(sessionExpires).Params.Get("refresher"))
}

// offeredTimer spares a UE whose server does not support the timer (RFC 4028 9).
func offeredTimer(m *message) bool { return hasRequest(m) && supports(m.request().SIP, timerTag) }

// interval returns 0 if Session-Expires is absent or no number.
func interval(m *sip.Message) uint64 {
	seconds, err := strconv.ParseUint(m.Headers.First(sessionExpires).Main, 10, 64)
	if err != nil {
		return 0
	}
	return seconds
}

func checkInterval(m *message) faults {
	seconds := interval(m.SIP)
	var asked uint64
	if m.role&accept != 0 && hasRequest(m) {
		asked = interval(m.request().SIP)
	}
	switch {
	case seconds < minInterval && (asked == 0 || seconds != asked):
		return m.wrongHeader(sessionExpires, "The Session-Expires of "+m.Name()+" is too short or no number", "90 seconds or more")
	case asked >= minInterval && seconds > asked:
		return m.wrongHeader(sessionExpires, m.Name()+" has a longer Session-Expires than its request", "at most "+strconv.FormatUint(asked, 10)).
			against(m.request())
	}
	return nil
}

func checkAnswerRefresher(m *message) faults {
	if !m.SIP.Headers.Has(sessionExpires) {
		return m.wrongHeader(sessionExpires, m.Name()+" has no Session-Expires", "an interval with refresher=uas")
	}
	// RFC 4028 9 does not let the UE override a server that chose itself.
	if got := refresher(m.SIP); got == "uas" || got == "uac" && refresher(m.request().SIP) == got {
		return nil
	}
	return m.wrongHeader(sessionExpires, "The Session-Expires of "+m.Name()+" does not make the UE the refresher", "refresher=uas")
}
