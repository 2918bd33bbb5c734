package control

// Name is the name of an APP packet.
type Name string

// The names of unicast messages.
const (
	MCPT Name = "MCPT"
	MCPC Name = "MCPC"
	MCV0 Name = "MCV0"
	MCV1 Name = "MCV1"
	MCV2 Name = "MCV2"
)

// The names of the messages that control MBMS and 5G MBS bearers. MCCP is the early name of MCMC.
const (
	MCMC Name = "MCMC"
	MCCP Name = "MCCP"
	MCNC Name = "MCNC"
	MCSC Name = "MCSC"
	MCV3 Name = "MCV3"
	MCV4 Name = "MCV4"
	MCV5 Name = "MCV5"
)

var names = [...]Name{MCPT, MCPC, MCV0, MCV1, MCV2, MCMC, MCCP, MCNC, MCSC, MCV3, MCV4, MCV5}

// Unicast reports whether the name is MCPT, MCPC, MCV0, MCV1 or MCV2.
func (n Name) Unicast() bool {
	return n == MCPT || n == MCPC || n == MCV0 || n == MCV1 || n == MCV2
}

// Type is a message, by its name in the specification.
type Type string

// The floor control messages.
const (
	FloorRequest              Type = "Floor Request"
	FloorGranted              Type = "Floor Granted"
	FloorTaken                Type = "Floor Taken"
	FloorDeny                 Type = "Floor Deny"
	FloorRelease              Type = "Floor Release"
	FloorIdle                 Type = "Floor Idle"
	FloorRevoke               Type = "Floor Revoke"
	FloorRevokeRequest        Type = "Floor Revoke Request"
	FloorQueuePositionRequest Type = "Floor Queue Position Request"
	FloorQueuePositionInfo    Type = "Floor Queue Position Info"
	FloorAck                  Type = "Floor Ack"
	UnicastMediaFlowControl   Type = "Unicast Media Flow Control"
	QueuedFloorRequests       Type = "Queued Floor Requests"
	FloorReleaseMultiTalker   Type = "Floor Release Multi Talker"
)

// The pre-established session call control messages.
const (
	Connect     Type = "Connect"
	Disconnect  Type = "Disconnect"
	Acknowledge Type = "Acknowledge"
)

// The transmission control messages from the participant.
const (
	TransmissionRequest             Type = "Transmission Request"
	TransmissionRelease             Type = "Transmission Release"
	QueuePositionRequest            Type = "Queue Position Request"
	ReceiveMediaRequest             Type = "Receive Media Request"
	TransmissionCancelRequest       Type = "Transmission Cancel Request"
	RemoteTransmissionRequest       Type = "Remote Transmission Request"
	RemoteTransmissionCancelRequest Type = "Remote Transmission Cancel Request"
)

// The transmission control messages from the server.
const (
	TransmissionGranted                Type = "Transmission Granted"
	TransmissionRejected               Type = "Transmission Rejected"
	TransmissionArbitrationTaken       Type = "Transmission Arbitration Taken"
	TransmissionArbitrationRelease     Type = "Transmission Arbitration Release"
	TransmissionRevoked                Type = "Transmission Revoked"
	QueuePositionInfo                  Type = "Queue Position Info"
	MediaTransmissionNotification      Type = "Media Transmission Notification"
	ReceiveMediaResponse               Type = "Receive Media Response"
	MediaReceptionNotification         Type = "Media Reception Notification"
	TransmissionCancelResponse         Type = "Transmission Cancel Response"
	TransmissionCancelRequestNotify    Type = "Transmission Cancel Request Notify"
	RemoteTransmissionResponse         Type = "Remote Transmission Response"
	RemoteTransmissionCancelResponse   Type = "Remote Transmission Cancel Response"
	MediaReceptionOverrideNotification Type = "Media Reception Override Notification"
	TransmissionEndNotify              Type = "Transmission End Notify"
	TransmissionIdle                   Type = "Transmission Idle"
)

// The transmission control messages from either side.
const (
	TransmissionEndRequest    Type = "Transmission End Request"
	TransmissionEndResponse   Type = "Transmission End Response"
	MediaReceptionEndRequest  Type = "Media Reception End Request"
	MediaReceptionEndResponse Type = "Media Reception End Response"
	TransmissionControlAck    Type = "Transmission Control Ack"
)

// The bearer control messages, which MCPTT and MCVideo share.
const (
	MapGroupToBearer       Type = "Map Group To Bearer"
	UnmapGroupToBearer     Type = "Unmap Group To Bearer"
	ApplicationPaging      Type = "Application Paging"
	BearerAnnouncement     Type = "Bearer Announcement"
	GroupDynamicDataNotify Type = "Group Dynamic Data Notify"
)
