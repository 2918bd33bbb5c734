package control

import (
	"maps"
	"slices"
	"sync"
)

// Kind is what a field means, the same across services, releases and IDs.
type Kind string

// The fields of floor and transmission control. A comment gives what the accessors of
// Field return where that is not plain.
const (
	Priority          Kind = "priority"
	Duration          Kind = "duration"
	RejectCause       Kind = "reject-cause"  // Number: cause; Text: phrase
	QueueInfo         Kind = "queue-info"    // Number: position
	GrantedParty      Kind = "granted-party" // field 4 of MCPT and of MCVx
	Permission        Kind = "permission"
	UserID            Kind = "user-id"
	QueueSize         Kind = "queue-size"
	SequenceNumber    Kind = "sequence-number"
	QueuedUser        Kind = "queued-user"
	Source            Kind = "source"
	TrackInfo         Kind = "track-info" // Number: queueing capability; Text: participant type; List: references
	MessageType       Kind = "message-type"
	Indicator         Kind = "indicator"
	SSRC              Kind = "ssrc" // field 14
	GrantedUsers      Kind = "granted-users"
	SSRCs             Kind = "ssrcs" // List: in hex
	FunctionalAlias   Kind = "functional-alias"
	FunctionalAliases Kind = "functional-aliases"
	Location          Kind = "location" // Number: type
	Locations         Kind = "locations"
	QueuePurpose      Kind = "queue-purpose"
	QueuedUsers       Kind = "queued-users"
	QueueResult       Kind = "queue-result"
	MediaFlow         Kind = "media-flow" // Number: 0x80 resume, 0 stop
	RevokeUser        Kind = "revoke-user"
	Result            Kind = "result" // Number: 1 granted, 0 rejected, whichever octet holds it
	MessageName       Kind = "message-name"
	OverridingID      Kind = "overriding-id"
	OverriddenID      Kind = "overridden-id"
	ReceptionPriority Kind = "reception-priority"
	ReceptionMode     Kind = "reception-mode"
	VideoSSRC         Kind = "video-ssrc"
)

// The fields of pre-established session call control.
const (
	MediaStreams    Kind = "media-streams"    // Number: audio line<<8 | control line
	SessionIdentity Kind = "session-identity" // Number: session type; Text: URI
	WarningText     Kind = "warning-text"
	GroupIdentity   Kind = "group-identity"
	AnswerState     Kind = "answer-state"
	InvitingUser    Kind = "inviting-user"
	ReasonCode      Kind = "reason-code"
	ReasonCause     Kind = "reason-cause"
	InvitedUser     Kind = "invited-user"
	PCKMessage      Kind = "pck-message"
)

// The fields of bearer control that have no kind above.
const (
	Subchannel      Kind = "subchannel"
	TMGI            Kind = "tmgi"
	MonitoringState Kind = "monitoring-state"
	GroupStatus     Kind = "group-status"
	CallOngoing     Kind = "call-ongoing"
)

// Bits of the Floor Indicator. The Transmission Indicator has the first five.
const (
	NormalCall        = 0x8000
	BroadcastCall     = 0x4000
	SystemCall        = 0x2000
	EmergencyCall     = 0x1000
	ImminentPerilCall = 0x0800
	Queueing          = 0x0400
	DualFloor         = 0x0200
	TemporaryGroup    = 0x0100
	MultiTalker       = 0x0080
)

// Kinds returns every kind, in alphabetical order.
func Kinds() []Kind { return slices.Clone(allKinds()) }

var allKinds = sync.OnceValue(func() []Kind {
	set := map[Kind]bool{}
	for _, name := range names {
		for id := range 256 {
			set[fieldRow(name, uint8(id), nil).kind] = true
		}
	}
	delete(set, "")
	return slices.Sorted(maps.Keys(set))
})

// layout is the shape of a value, in the words of a defect's text.
type layout string

const (
	opaque       layout = "any octets"
	oneOctet     layout = "one octet"
	octetSpare   layout = "one octet and a spare one"
	twoOctets    layout = "two octets"
	wordSpare    layout = "four octets and two spare ones"
	plainText    layout = "text"
	causeText    layout = "a two-octet cause and a phrase"
	typedValue   layout = "a type and a value"
	trackLayout  layout = "a capability, a participant type and references"
	countedTexts layout = "a count and that many entries"
)

func (k Kind) layout() layout {
	switch k {
	case MonitoringState, CallOngoing:
		return oneOctet
	case Priority, MessageType, MediaFlow, ReceptionPriority:
		return octetSpare
	case Duration, QueueInfo, Permission, QueueSize, SequenceNumber, Source, Indicator, QueuePurpose,
		QueueResult, Result, ReceptionMode, MediaStreams, AnswerState, ReasonCode, ReasonCause, GroupStatus:
		return twoOctets
	case SSRC, VideoSSRC, MessageName:
		return wordSpare
	case GrantedParty, UserID, QueuedUser, FunctionalAlias, RevokeUser, OverridingID, OverriddenID,
		WarningText, GroupIdentity, InvitingUser, InvitedUser:
		return plainText
	case RejectCause:
		return causeText
	case SessionIdentity, Location:
		return typedValue
	case TrackInfo:
		return trackLayout
	case GrantedUsers, FunctionalAliases, QueuedUsers:
		return countedTexts
	}
	// The layouts of SSRCs and Locations are disputed, so no value of theirs is called malformed.
	return opaque
}
