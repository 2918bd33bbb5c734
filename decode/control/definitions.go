package control

import "slices"

// Sender is the side that may send a message.
type Sender string

// The senders.
const (
	Participant Sender = "participant"
	Server      Sender = "server"
	Either      Sender = "either"
)

// Definition is a row of the message tables.
type Definition struct {
	Type Type
	Name Name
	// Code is the subtype without the ack bit.
	Code uint8
	// MayAsk says that the message may carry the ack bit.
	MayAsk bool
	Sender Sender
	// Clause is where the message is coded, such as "TS 24.380 8.2.4".
	Clause string
	// Required lists the fields that the message needs on-network. It is empty
	// for MCVideo, whose mandatory fields are not established.
	Required []Kind
}

var unicast = [...]Definition{
	{FloorRequest, MCPT, 0, false, Participant, "TS 24.380 8.2.4", nil},
	{FloorGranted, MCPT, 1, true, Server, "TS 24.380 8.2.5", []Kind{Duration}},
	{FloorTaken, MCPT, 2, true, Server, "TS 24.380 8.2.9", []Kind{SequenceNumber}},
	{FloorDeny, MCPT, 3, true, Server, "TS 24.380 8.2.6", []Kind{RejectCause}},
	{FloorRelease, MCPT, 4, true, Participant, "TS 24.380 8.2.7", nil},
	{FloorIdle, MCPT, 5, true, Server, "TS 24.380 8.2.8", []Kind{SequenceNumber}},
	{FloorRevoke, MCPT, 6, false, Server, "TS 24.380 8.2.10", []Kind{RejectCause}},
	{FloorRevokeRequest, MCPT, 7, false, Participant, "TS 24.380 8.2.17", nil},
	{FloorQueuePositionRequest, MCPT, 8, false, Participant, "TS 24.380 8.2.11", nil},
	{FloorQueuePositionInfo, MCPT, 9, true, Server, "TS 24.380 8.2.12", []Kind{QueueInfo}},
	{FloorAck, MCPT, 10, false, Either, "TS 24.380 8.2.13", []Kind{Source, MessageType}},
	{UnicastMediaFlowControl, MCPT, 11, true, Participant, "TS 24.380 8.2.16", nil},
	{QueuedFloorRequests, MCPT, 14, true, Either, "TS 24.380 8.2.15", []Kind{QueuePurpose}},
	{FloorReleaseMultiTalker, MCPT, 15, false, Server, "TS 24.380 8.2.14", nil},

	{Connect, MCPC, 0, true, Server, "TS 24.380 8.3.4", []Kind{SessionIdentity}},
	{Disconnect, MCPC, 1, true, Server, "TS 24.380 8.3.5", []Kind{SessionIdentity}},
	{Acknowledge, MCPC, 2, false, Participant, "TS 24.380 8.3.6", []Kind{ReasonCode}},

	{TransmissionRequest, MCV0, 0, true, Participant, "TS 24.581 9.2.4", nil},
	{TransmissionRelease, MCV0, 2, true, Participant, "TS 24.581 9.2.7", nil},
	{QueuePositionRequest, MCV0, 3, true, Participant, "TS 24.581 9.2.11", nil},
	{ReceiveMediaRequest, MCV0, 4, true, Participant, "TS 24.581 9.2.14", nil},
	{TransmissionCancelRequest, MCV0, 5, true, Participant, "TS 24.581 9.2", nil},
	{RemoteTransmissionRequest, MCV0, 7, true, Participant, "TS 24.581 9.2.22", nil},
	{RemoteTransmissionCancelRequest, MCV0, 8, true, Participant, "TS 24.581 9.2.24", nil},

	{TransmissionGranted, MCV1, 0, true, Server, "TS 24.581 9.2.5", nil},
	{TransmissionRejected, MCV1, 1, true, Server, "TS 24.581 9.2.6", nil},
	{TransmissionArbitrationTaken, MCV1, 2, true, Server, "TS 24.581 9.2.8", nil},
	{TransmissionArbitrationRelease, MCV1, 3, true, Server, "TS 24.581 9.2.9", nil},
	{TransmissionRevoked, MCV1, 4, true, Server, "TS 24.581 9.2.10", nil},
	{QueuePositionInfo, MCV1, 5, true, Server, "TS 24.581 9.2.12", nil},
	{MediaTransmissionNotification, MCV1, 6, true, Server, "TS 24.581 9.2.13", nil},
	{ReceiveMediaResponse, MCV1, 7, true, Server, "TS 24.581 9.2.15", nil},
	{MediaReceptionNotification, MCV1, 8, true, Server, "TS 24.581 9.2.16", nil},
	{TransmissionCancelResponse, MCV1, 9, true, Server, "TS 24.581 9.2", nil},
	{TransmissionCancelRequestNotify, MCV1, 10, true, Server, "TS 24.581 9.2.19", nil},
	{RemoteTransmissionResponse, MCV1, 11, true, Server, "TS 24.581 9.2.23", nil},
	{RemoteTransmissionCancelResponse, MCV1, 12, true, Server, "TS 24.581 9.2.25", nil},
	{MediaReceptionOverrideNotification, MCV1, 13, true, Server, "TS 24.581 9.2.28", nil},
	{TransmissionEndNotify, MCV1, 14, true, Server, "TS 24.581 9.2.29", nil},
	{TransmissionIdle, MCV1, 15, true, Server, "TS 24.581 9.2.30", nil},

	{TransmissionEndRequest, MCV2, 0, true, Either, "TS 24.581 9.2.20", nil},
	{TransmissionEndResponse, MCV2, 1, true, Either, "TS 24.581 9.2.21", nil},
	{MediaReceptionEndRequest, MCV2, 2, true, Either, "TS 24.581 9.2.26", nil},
	{MediaReceptionEndResponse, MCV2, 3, true, Either, "TS 24.581 9.2.27", nil},
	{TransmissionControlAck, MCV2, 4, false, Either, "TS 24.581 9.2.31", nil},
}

// bearer holds the MBMS messages under their MCPTT names.
var bearer = [...]Definition{
	{MapGroupToBearer, MCMC, 0, false, Server, "TS 24.380 8.4", nil},
	{UnmapGroupToBearer, MCMC, 1, false, Server, "TS 24.380 8.4", nil},
	{ApplicationPaging, MCMC, 2, false, Server, "TS 24.380 8.4", nil},
	{BearerAnnouncement, MCMC, 3, false, Server, "TS 24.380 8.4", nil},
	{GroupDynamicDataNotify, MCNC, 0, false, Server, "TS 24.380 8.5", nil},
}

// Definitions returns the unicast messages, by name and then by code.
func Definitions() []Definition { return slices.Clone(unicast[:]) }

// Definition returns the type's row, or the zero value for an unknown type.
func (t Type) Definition() Definition {
	for _, table := range [...][]Definition{unicast[:], bearer[:]} {
		for i := range table {
			if table[i].Type == t {
				return table[i]
			}
		}
	}
	return Definition{}
}

// lookup returns the row for a name and code, or nil.
func lookup(name Name, code uint8) *Definition {
	switch name {
	case MCCP, MCSC:
		name = MCMC
	case MCV3, MCV5:
		if code <= 2 { // TS 24.581 gives its Bearer Announcement no number
			name = MCMC
		}
	case MCV4:
		name = MCNC
	}
	for _, table := range [...][]Definition{unicast[:], bearer[:]} {
		for i := range table {
			if table[i].Code == code && table[i].Name == name {
				return &table[i]
			}
		}
	}
	return nil
}
