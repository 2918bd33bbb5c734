package control

import "strconv"

// row is what a field ID stands for under one name.
type row struct {
	kind Kind
	name string
}

// TS 24.380 8.2.3.
var floorFields = [...]row{
	0:  {Priority, "Floor Priority"},
	1:  {Duration, "Duration"},
	2:  {RejectCause, "Reject Cause"},
	3:  {QueueInfo, "Queue Info"},
	4:  {GrantedParty, "Granted Party's Identity"},
	5:  {Permission, "Permission to Request the Floor"},
	6:  {UserID, "User ID"},
	7:  {QueueSize, "Queue Size"},
	8:  {SequenceNumber, "Message Sequence Number"},
	9:  {QueuedUser, "Queued User ID"},
	10: {Source, "Source"},
	11: {TrackInfo, "Track Info"},
	12: {MessageType, "Message Type"},
	13: {Indicator, "Floor Indicator"},
	14: {SSRC, "SSRC"},
	15: {GrantedUsers, "List of Granted Users"},
	16: {SSRCs, "List of SSRCs"},
	17: {FunctionalAlias, "Functional Alias"},
	18: {FunctionalAliases, "List of Functional Aliases"},
	19: {Location, "Location"},
	20: {Locations, "List of Locations"},
	21: {QueuePurpose, "Queued Floor Requests Purpose"},
	22: {QueuedUsers, "List of Queued Users"},
	23: {QueueResult, "Queued Floor Requests Result"},
	24: {MediaFlow, "Media Flow Control Indicator"},
	25: {RevokeUser, "Floor Revoke Request User ID"},
}

// TS 24.380 8.3.3.
var sessionFields = [...]row{
	0:   {MediaStreams, "Media Streams"},
	1:   {SessionIdentity, "Session Identity"},
	2:   {WarningText, "Warning Text"},
	3:   {GroupIdentity, "Group Identity"},
	4:   {AnswerState, "Answer State"},
	5:   {InvitingUser, "Inviting User Identity"},
	6:   {ReasonCode, "Reason Code"},
	7:   {ReasonCause, "Reason Cause"},
	8:   {InvitedUser, "Invited User Identity"},
	192: {PCKMessage, "PCK I_MESSAGE"},
}

// TS 24.581 9.2.3.
var transmissionFields = [...]row{
	0:  {Priority, "Transmission Priority"},
	1:  {Duration, "Duration"},
	2:  {RejectCause, "Reject Cause"},
	3:  {QueueInfo, "Queue Info"},
	4:  {GrantedParty, "User ID of the Transmitting User"},
	5:  {Permission, "Permission to Request the Transmission"},
	6:  {UserID, "User ID"},
	7:  {QueueSize, "Queue Size"},
	8:  {SequenceNumber, "Message Sequence Number"},
	9:  {QueuedUser, "Queued User ID"},
	10: {Source, "Source"},
	11: {TrackInfo, "Track Info"},
	12: {MessageType, "Message Type"},
	13: {Indicator, "Transmission Indicator"},
	14: {SSRC, "Audio SSRC of the Transmitting User"},
	15: {Result, "Result"},
	16: {MessageName, "Message Name"},
	17: {OverridingID, "Overriding ID"},
	18: {OverriddenID, "Overridden ID"},
	19: {ReceptionPriority, "Reception Priority"},
	20: {GroupIdentity, "Group Identity"},
	21: {FunctionalAlias, "Functional Alias"},
	22: {ReceptionMode, "Reception Mode"},
	// The specification's table has decimal 24 beside binary 23, and both are in use.
	23: {VideoSSRC, "Video SSRC of the Transmitting User"},
	24: {VideoSSRC, "Video SSRC of the Transmitting User"},
}

// TS 24.380 8.4. The subchannels of 5G MBS and of MCVideo have other layouts, and stay in hex.
var (
	mbmsFields = [...]row{
		0: {Subchannel, "MBMS Subchannel"},
		1: {TMGI, "TMGI"},
		2: {GroupIdentity, "Group ID"},
		3: {MonitoringState, "Monitoring State"},
	}
	videoMBMSFields = [...]row{0: {"", "MBMS Subchannel"}, 1: {TMGI, "TMGI"}, 2: {GroupIdentity, "Group ID"}}
	mbsFields       = [...]row{0: {"", "MBS Subchannel"}, 1: {"", "MBS Session ID"}, 2: {GroupIdentity, "Group ID"}}
)

// TS 24.380 8.5.
var notificationFields = [...]row{
	0: {GroupStatus, "Status"},
	1: {UserID, "Status Changing User"},
	2: {CallOngoing, "Group Call Ongoing"},
	3: {FunctionalAlias, "Group Broadcast Alias"},
	4: {FunctionalAlias, "Group Regroup Alias"},
}

func fieldTable(name Name) []row {
	switch name {
	case MCPT:
		return floorFields[:]
	case MCPC:
		return sessionFields[:]
	case MCV0, MCV1, MCV2:
		return transmissionFields[:]
	case MCMC, MCCP:
		return mbmsFields[:]
	case MCV3:
		return videoMBMSFields[:]
	case MCSC, MCV5:
		return mbsFields[:]
	}
	return notificationFields[:]
}

func fieldRow(name Name, id uint8, value []byte) row {
	index := int(id)
	switch {
	case name == MCPT && 102 <= id && id <= 106: // the IDs of TS 24.380 V13.0.2, which skip 107
		index -= 102
	case name == MCPT && 108 <= id && id <= 116:
		index -= 103
	case (name == MCCP || name == MCMC) && id == 3 && len(value) > 2: // the Group ID of early Release 13
		index = 2
	}
	if table := fieldTable(name); index < len(table) && table[index].name != "" {
		return table[index]
	}
	return row{name: "Field " + strconv.Itoa(int(id))}
}

func fieldName(name Name, kind Kind) string {
	for _, r := range fieldTable(name) {
		if r.kind == kind {
			return r.name
		}
	}
	return string(kind)
}
