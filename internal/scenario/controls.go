package scenario

// Control is a kind of control message. Its value is its name, and so its label.
type Control string

// Floor control (TS 24.380 8.2).
const (
	FloorRequest              Control = "Floor Request"
	FloorGranted              Control = "Floor Granted"
	FloorTaken                Control = "Floor Taken"
	FloorDeny                 Control = "Floor Deny"
	FloorRelease              Control = "Floor Release"
	FloorIdle                 Control = "Floor Idle"
	FloorRevoke               Control = "Floor Revoke"
	FloorRevokeRequest        Control = "Floor Revoke Request"
	FloorQueuePositionRequest Control = "Floor Queue Position Request"
	FloorQueuePositionInfo    Control = "Floor Queue Position Info"
	FloorAck                  Control = "Floor Ack"
	UnicastMediaFlowControl   Control = "Unicast Media Flow Control"
	QueuedFloorRequests       Control = "Queued Floor Requests"
	FloorReleaseMultiTalker   Control = "Floor Release Multi Talker"
)

// Pre-established session call control (TS 24.380 8.3).
const (
	Connect     Control = "Connect"
	Disconnect  Control = "Disconnect"
	Acknowledge Control = "Acknowledge"
)

// MBMS subchannel control (TS 24.380 8.4).
const (
	MapGroupToBearer   Control = "Map Group To Bearer"
	UnmapGroupToBearer Control = "Unmap Group To Bearer"
	ApplicationPaging  Control = "Application Paging"
)

// Transmission control (TS 24.581 9.2).
const (
	TransmissionRequest                Control = "Transmission Request"
	TransmissionRelease                Control = "Transmission Release"
	QueuePositionRequest               Control = "Queue Position Request"
	ReceiveMediaRequest                Control = "Receive Media Request"
	TransmissionCancelRequest          Control = "Transmission Cancel Request"
	RemoteTransmissionRequest          Control = "Remote Transmission Request"
	RemoteTransmissionCancelRequest    Control = "Remote Transmission Cancel Request"
	TransmissionGranted                Control = "Transmission Granted"
	TransmissionRejected               Control = "Transmission Rejected"
	TransmissionArbitrationTaken       Control = "Transmission Arbitration Taken"
	TransmissionArbitrationRelease     Control = "Transmission Arbitration Release"
	TransmissionRevoked                Control = "Transmission Revoked"
	QueuePositionInfo                  Control = "Queue Position Info"
	MediaTransmissionNotification      Control = "Media Transmission Notification"
	ReceiveMediaResponse               Control = "Receive Media Response"
	MediaReceptionNotification         Control = "Media Reception Notification"
	TransmissionCancelResponse         Control = "Transmission Cancel Response"
	TransmissionCancelRequestNotify    Control = "Transmission Cancel Request Notify"
	RemoteTransmissionResponse         Control = "Remote Transmission Response"
	RemoteTransmissionCancelResponse   Control = "Remote Transmission Cancel Response"
	MediaReceptionOverrideNotification Control = "Media Reception Override Notification"
	TransmissionEndNotify              Control = "Transmission End Notify"
	TransmissionIdle                   Control = "Transmission Idle"
	TransmissionEndRequest             Control = "Transmission End Request"
	TransmissionEndResponse            Control = "Transmission End Response"
	MediaReceptionEndRequest           Control = "Media Reception End Request"
	MediaReceptionEndResponse          Control = "Media Reception End Response"
	TransmissionControlAck             Control = "Transmission Control Ack"
)

// The fields of MBMS subchannel control.
const (
	fieldSubchannel FieldID = iota
	fieldTMGI
	fieldMBMSGroup
)

// layout is how a kind of message is coded, with the fields that it has by default.
type layout struct {
	name    string
	subtype byte
	fields  []FieldID
}

var layouts = map[Control]layout{
	FloorRequest:              {"MCPT", 0, []FieldID{FieldPriority, FieldIndicator, FieldLocation}},
	FloorGranted:              {"MCPT", 1, []FieldID{FieldDuration, FieldSSRC, FieldPriority, FieldIndicator}},
	FloorTaken:                {"MCPT", 2, []FieldID{FieldGrantedParty, FieldPermission, FieldSequenceNumber, FieldIndicator, FieldSSRC}},
	FloorDeny:                 {"MCPT", 3, []FieldID{FieldRejectCause, FieldIndicator}},
	FloorRelease:              {"MCPT", 4, []FieldID{FieldIndicator}},
	FloorIdle:                 {"MCPT", 5, []FieldID{FieldSequenceNumber, FieldIndicator}},
	FloorRevoke:               {"MCPT", 6, []FieldID{FieldRejectCause, FieldIndicator}},
	FloorRevokeRequest:        {"MCPT", 7, []FieldID{FieldRevokedUser}},
	FloorQueuePositionRequest: {"MCPT", 8, nil},
	FloorQueuePositionInfo:    {"MCPT", 9, []FieldID{FieldQueueInfo, FieldIndicator}},
	FloorAck:                  {"MCPT", 10, []FieldID{FieldSource, FieldMessageType}},
	UnicastMediaFlowControl:   {"MCPT", 11, []FieldID{FieldMediaFlow}},
	QueuedFloorRequests:       {"MCPT", 14, []FieldID{FieldQueuePurpose}},
	FloorReleaseMultiTalker:   {"MCPT", 15, []FieldID{FieldUserID, FieldSSRC}},

	Connect:     {"MCPC", 0, []FieldID{FieldSessionIdentity, FieldGroupIdentity, FieldMediaStreams}},
	Disconnect:  {"MCPC", 1, []FieldID{FieldSessionIdentity}},
	Acknowledge: {"MCPC", 2, []FieldID{FieldReasonCode}},

	MapGroupToBearer:   {"MCMC", 0, []FieldID{fieldMBMSGroup, fieldTMGI, fieldSubchannel}},
	UnmapGroupToBearer: {"MCMC", 1, []FieldID{fieldMBMSGroup}},
	ApplicationPaging:  {"MCMC", 2, []FieldID{fieldMBMSGroup}},

	TransmissionRequest:                {"MCV0", 0, []FieldID{FieldPriority, FieldIndicator}},
	TransmissionRelease:                {"MCV0", 2, []FieldID{FieldIndicator}},
	QueuePositionRequest:               {"MCV0", 3, nil},
	ReceiveMediaRequest:                {"MCV0", 4, []FieldID{FieldGrantedParty, FieldSSRC, FieldVideoSSRC, FieldIndicator}},
	TransmissionCancelRequest:          {"MCV0", 5, nil},
	RemoteTransmissionRequest:          {"MCV0", 7, []FieldID{FieldUserID}},
	RemoteTransmissionCancelRequest:    {"MCV0", 8, []FieldID{FieldUserID}},
	TransmissionGranted:                {"MCV1", 0, []FieldID{FieldDuration, FieldSSRC, FieldVideoSSRC, FieldPriority, FieldIndicator}},
	TransmissionRejected:               {"MCV1", 1, []FieldID{FieldRejectCause, FieldIndicator}},
	TransmissionArbitrationTaken:       {"MCV1", 2, []FieldID{FieldGrantedParty, FieldPermission, FieldSequenceNumber, FieldIndicator}},
	TransmissionArbitrationRelease:     {"MCV1", 3, []FieldID{FieldUserID, FieldSequenceNumber, FieldIndicator}},
	TransmissionRevoked:                {"MCV1", 4, []FieldID{FieldRejectCause, FieldIndicator}},
	QueuePositionInfo:                  {"MCV1", 5, []FieldID{FieldQueueInfo, FieldIndicator}},
	MediaTransmissionNotification:      {"MCV1", 6, []FieldID{FieldGrantedParty, FieldSSRC, FieldVideoSSRC, FieldPermission, FieldIndicator}},
	ReceiveMediaResponse:               {"MCV1", 7, []FieldID{FieldResult, FieldGrantedParty, FieldSSRC, FieldVideoSSRC, FieldIndicator}},
	MediaReceptionNotification:         {"MCV1", 8, []FieldID{FieldUserID}},
	TransmissionCancelResponse:         {"MCV1", 9, nil},
	TransmissionCancelRequestNotify:    {"MCV1", 10, nil},
	RemoteTransmissionResponse:         {"MCV1", 11, nil},
	RemoteTransmissionCancelResponse:   {"MCV1", 12, nil},
	MediaReceptionOverrideNotification: {"MCV1", 13, []FieldID{FieldOverridingID, FieldOverriddenID}},
	TransmissionEndNotify:              {"MCV1", 14, []FieldID{FieldGrantedParty, FieldSSRC, FieldVideoSSRC}},
	TransmissionIdle:                   {"MCV1", 15, []FieldID{FieldSequenceNumber, FieldIndicator}},
	TransmissionEndRequest:             {"MCV2", 0, []FieldID{FieldGrantedParty, FieldSSRC, FieldVideoSSRC, FieldIndicator}},
	TransmissionEndResponse:            {"MCV2", 1, []FieldID{FieldGrantedParty, FieldSSRC, FieldVideoSSRC, FieldIndicator}},
	MediaReceptionEndRequest:           {"MCV2", 2, []FieldID{FieldGrantedParty, FieldSSRC, FieldVideoSSRC, FieldIndicator}},
	MediaReceptionEndResponse:          {"MCV2", 3, []FieldID{FieldGrantedParty, FieldSSRC, FieldVideoSSRC, FieldIndicator}},
	TransmissionControlAck:             {"MCV2", 4, []FieldID{FieldSource, FieldMessageName, FieldMessageType}},
}
