package content

import (
	"mccheck/decode/body"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// callType selects the clauses that a call follows. The values combine into sets.
type callType uint8

const (
	prearranged callType = 1 << iota
	chat
	private
	pullOrPush
	// session is a pre-established session itself.
	session
	// otherCall is one whose clauses were not available, or whose type the capture does not show.
	otherCall

	group   = prearranged | chat
	anyCall = group | private | pullOrPush | session | otherCall
)

const (
	toServerPush     trace.Kind = "one-to-server video push"
	ambientListening trace.Kind = "ambient-listening"
	ambientViewing   trace.Kind = "ambient-viewing"
)

// sessionType returns the call type for a value of session-type, or 0 if the service does not define it.
func sessionType(service trace.Service, kind trace.Kind) callType {
	switch kind {
	case trace.Prearranged:
		return prearranged
	case trace.Chat:
		return chat
	case trace.Private, trace.FirstToAnswer:
		return private
	case "adhoc", ambientListening, ambientViewing:
		return otherCall
	}
	if service != trace.MCVideo {
		return 0
	}
	switch kind {
	case trace.VideoPull, "one-from-server video pull", "one-to-one video push", toServerPush:
		return pullOrPush
	case "pull-from-server", "pull-from-user", "push-to-server":
		return otherCall
	}
	return 0
}

// typeOf goes by the shape of the UE's request where its session-type is missing or wrong,
// so that such a request is still held to the rest of its clause.
func typeOf(c *trace.Call) callType {
	if c.Kind == trace.PreEstablished {
		return session
	}
	if t := sessionType(c.Service, c.Kind); t != 0 {
		return t
	}
	if c.Setup == nil || c.Setup.SIP == nil || c.Setup.From != ue {
		return otherCall
	}
	set := c.Setup.Body
	_, namesGroup := set.Call().Info.Get(body.RequestURI)
	switch {
	case c.Setup.SIP.Method == sip.Invite && set.List != nil:
		return private
	case namesGroup, c.Kind == "" && c.Setup.SIP.Method == sip.Invite && c.Setup.Unreadable() == "":
		return prearranged
	}
	return otherCall
}
