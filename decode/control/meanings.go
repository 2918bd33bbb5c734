package control

// enumeration gives the meanings of a field's values.
type enumeration []struct {
	value uint32
	text  string
}

func meanings(k Kind) enumeration {
	switch k {
	case Permission:
		return enumeration{{0, "not permitted"}, {1, "permitted"}}
	case Source:
		return enumeration{{0, "participant"}, {1, "participating function"}, {2, "controlling function"}, {3, "non-controlling function"}}
	case QueuePurpose:
		return enumeration{{0, "cancel request"}, {1, "cancel result"}, {2, "cancel notification"}}
	case QueueResult:
		return enumeration{{0, "cancelled"}, {2, "queue empty"}, {3, "no such request"}, {5, "partly done"}}
	case MediaFlow:
		return enumeration{{0, "stop"}, {0x80, "resume"}}
	case Result:
		return enumeration{{0, "rejected"}, {1, "granted"}}
	case ReceptionMode:
		return enumeration{{0, "automatic"}, {1, "manual"}}
	case AnswerState:
		return enumeration{{0, "unconfirmed"}, {1, "confirmed"}}
	case ReasonCode:
		return reasonCodes
	case ReasonCause:
		return reasonCauses
	case MonitoringState:
		return enumeration{{0, "inactive"}, {1, "active"}}
	case GroupStatus:
		return enumeration{{0, "emergency"}, {1, "imminent peril"}}
	}
	return nil
}

var (
	indicators = enumeration{
		{NormalCall, "normal call"}, {BroadcastCall, "broadcast call"}, {SystemCall, "system call"},
		{EmergencyCall, "emergency call"}, {ImminentPerilCall, "imminent peril call"}, {Queueing, "queueing"},
		{DualFloor, "dual floor"}, {TemporaryGroup, "temporary group"}, {MultiTalker, "multi-talker"},
	}
	locationTypes = enumeration{
		{0, "not provided"}, {1, "ECGI"}, {2, "tracking area"}, {3, "PLMN"},
		{4, "MBMS service area"}, {5, "MBSFN area"}, {6, "coordinates"}, {7, "altitude"},
	}
	queuePositions = enumeration{{254, "not queued"}, {255, "not known"}}
	sessionTypes   = enumeration{{0, "no session type"}, {1, "private"}, {3, "prearranged"}, {4, "chat"}}
	reasonCodes    = enumeration{
		{0, "accepted"}, {1, "busy"}, {2, "not accepted"},
		{3, "MIKEY message not authenticated"}, {4, "integrity check failed"}, {5, "XML not decrypted"},
	}
	reasonCauses = enumeration{
		{0, "busy"}, {1, "MIKEY message not authenticated"}, {2, "integrity check failed"}, {3, "XML not decrypted"},
		{4, "inactivity"}, {5, "one participant or none"}, {6, "too few affiliated members"}, {7, "group call timer"},
		{8, "private call time limit"}, {9, "bearer failure, the call ends"}, {10, "bearer failure, the call goes on"},
	}
)

// causeTable selects the meanings of a Reject Cause, which differ from message to message.
type causeTable uint8

const (
	noCauses causeTable = iota
	denyCauses
	revokeCauses
	rejectedCauses
	revokedCauses
	receiveCauses
)

func causesOf(t Type) causeTable {
	switch t {
	case FloorDeny:
		return denyCauses
	case FloorRevoke:
		return revokeCauses
	case TransmissionRejected:
		return rejectedCauses
	case TransmissionRevoked, TransmissionEndRequest:
		return revokedCauses
	case ReceiveMediaResponse:
		return receiveCauses
	}
	return noCauses
}

func (t causeTable) meanings() enumeration { return causes[t] }

var causes = [...]enumeration{
	denyCauses: {
		{1, "another client has the floor"}, {2, "server error"}, {3, "only one participant"},
		{4, "retry-after time still running"}, {5, "receive only"}, {6, "no resources"}, {7, "queue full"},
		{255, "other reason"},
	},
	revokeCauses: {
		{1, "only one client"}, {2, "media burst too long"}, {3, "no permission to send"}, {4, "pre-empted"},
		{6, "no resources"}, {7, "revoked by another client"}, {255, "other reason"},
	},
	rejectedCauses: {
		{1, "transmission limit reached"}, {2, "server error"}, {3, "only one participant"},
		{4, "retry-after time still running"}, {5, "receive only"}, {6, "no resources"}, {255, "other reason"},
	},
	revokedCauses: {
		{1, "only one client"}, {2, "media burst too long"}, {3, "no permission to send"}, {4, "pre-empted"},
		{5, "end the RTP stream"}, {6, "no resources"}, {7, "queue the transmission"}, {8, "nobody is receiving"},
		{255, "other reason"},
	},
	receiveCauses: {
		{0, "too little downlink bandwidth"}, {1, "no permission to receive"}, {2, "server error"},
		{4, "retry-after time still running"}, {5, "send only"}, {6, "no resources"}, {7, "stream limit reached"},
		{255, "other reason"},
	},
}
