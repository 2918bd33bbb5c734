package scenario

import "strings"

// Option says how a call differs from a normal pre-arranged MCPTT group call that is answered automatically,
// offers queueing and mc_priority=5, and makes no implicit request.
type Option interface{ apply(*setup) }

type setup struct {
	service     Service
	session     SessionType
	priority    Priority
	flags       Flag
	maxPriority MaxPriority
	group       Group
}

func newSetup(opts []Option) setup {
	set := setup{service: MCPTT, session: Prearranged, maxPriority: 5, group: GroupID}
	set.change(opts)
	return set
}

// change starts a further request in a session: what belongs to one offer is forgotten.
func (s *setup) change(opts []Option) {
	s.flags &^= ImplicitRequest | ImplicitGrant | ImplicitRefused
	for _, o := range opts {
		o.apply(s)
	}
}

func (s *setup) has(f Flag) bool { return s.flags&f != 0 }

func (s *setup) isGroup() bool { return s.session == Prearranged || s.session == Chat }

// Service is a mission critical service.
type Service string

// The services, spelt as in SDP.
const (
	MCPTT   Service = "MCPTT"
	MCVideo Service = "MCVideo"
)

func (v Service) apply(s *setup)   { s.service = v }
func (v Service) lower() string    { return strings.ToLower(string(v)) }
func (v Service) icsi() string     { return "urn:urn-7:3gpp-service.ims.icsi." + v.lower() }
func (v Service) tag() string      { return "+g.3gpp." + v.lower() }
func (v Service) icsiTag() string  { return `+g.3gpp.icsi-ref="` + escape(v.icsi()) + `"` }
func (v Service) infoType() string { return "application/vnd.3gpp." + v.lower() + "-info+xml" }

// PSI returns the public service identity of the participating function.
func (v Service) PSI() string { return "sip:" + v.lower() + "-participating@" + Domain }

// SessionPSI returns the public service identity for pre-established sessions.
func (v Service) SessionPSI() string { return "sip:" + v.lower() + "-pre-established@" + Domain }

// SessionType is the session-type of the info body.
type SessionType string

// The session types. VideoPull implies MCVideo.
const (
	Prearranged SessionType = "prearranged"
	Chat        SessionType = "chat"
	Private     SessionType = "private"
	VideoPull   SessionType = "one-to-one video pull"
)

func (t SessionType) apply(s *setup) {
	s.session = t
	if t == VideoPull {
		s.service = MCVideo
	}
}

// Priority is the priority of a call.
type Priority int

// The priorities.
const (
	Normal Priority = iota
	ImminentPeril
	Emergency
)

func (p Priority) apply(s *setup) { s.priority = p }

// ResourcePriority returns the value of the Resource-Priority header.
func (p Priority) ResourcePriority() string {
	return [...]string{"mcpttp.1", "mcpttp.7", "mcpttp.14"}[p]
}

// Flag is an option with no value.
type Flag uint

// The flags.
const (
	// ImplicitRequest is offered and accepted; the grant is left to a control message.
	ImplicitRequest Flag = 1 << iota
	// ImplicitGrant is an implicit request that the SDP answer grants.
	ImplicitGrant
	// ImplicitRefused is an implicit request that the SDP answer does not accept.
	ImplicitRefused
	// Manual asks for manual commencement.
	Manual
	// NoQueueing leaves mc_queueing out.
	NoQueueing
	// Broadcast makes a broadcast group call.
	Broadcast
	// NoFloorControl leaves the control line out of the SDP.
	NoFloorControl
)

func (f Flag) apply(s *setup) { s.flags |= f }

// MaxPriority is the mc_priority of offer and answer; 0 leaves it out.
type MaxPriority int

func (p MaxPriority) apply(s *setup) { s.maxPriority = p }

// Group is the group that is called, in place of [GroupID].
type Group string

func (g Group) apply(s *setup) { s.group = g }
