package scenario

import "encoding/binary"

// FieldID is the ID of a control message's field. Its meaning depends on the message's name.
type FieldID byte

// The fields of floor control and transmission control.
const (
	FieldPriority FieldID = iota
	FieldDuration
	FieldRejectCause
	FieldQueueInfo
	FieldGrantedParty // in MCVideo, the transmitting user
	FieldPermission
	FieldUserID
	FieldQueueSize
	FieldSequenceNumber
	FieldQueuedUser
	FieldSource
	FieldTrackInfo
	FieldMessageType
	FieldIndicator
	FieldSSRC
)

// The further fields of floor control.
const (
	FieldGrantedUsers FieldID = 15
	FieldSSRCs        FieldID = 16
	FieldLocation     FieldID = 19
	FieldQueuePurpose FieldID = 21
	FieldQueueResult  FieldID = 23
	FieldMediaFlow    FieldID = 24
	FieldRevokedUser  FieldID = 25
)

// The further fields of transmission control.
const (
	FieldResult            FieldID = 15
	FieldMessageName       FieldID = 16
	FieldOverridingID      FieldID = 17
	FieldOverriddenID      FieldID = 18
	FieldReceptionPriority FieldID = 19
	FieldReceptionMode     FieldID = 22
	FieldVideoSSRC         FieldID = 23
)

// The fields of pre-established session call control.
const (
	FieldMediaStreams FieldID = iota
	FieldSessionIdentity
	FieldWarningText
	FieldGroupIdentity
	FieldAnswerState
	FieldInvitingUser
	FieldReasonCode
	FieldReasonCause
)

// The bits of the Floor Indicator; the Transmission Indicator has the first five.
const (
	BitNormal uint16 = 0x8000 >> iota
	BitBroadcast
	BitSystem
	BitEmergency
	BitImminentPeril
	BitQueueing
	BitDualFloor
	BitTemporaryGroup
	BitMultiTalker
)

// Field is a field of a control message.
type Field struct {
	ID    FieldID
	Value []byte
}

// U8 returns a field of one octet and a spare one.
func U8(id FieldID, v byte) Field { return Field{id, []byte{v, 0}} }

// U16 returns a field of two octets.
func U16(id FieldID, v uint16) Field { return Field{id, binary.BigEndian.AppendUint16(nil, v)} }

// Text returns a field that holds a URI or other text.
func Text(id FieldID, text string) Field { return Field{id, []byte(text)} }

// SSRC returns a field that holds an SSRC and two spare octets.
func SSRC(id FieldID, ssrc uint32) Field {
	return Field{id, append(binary.BigEndian.AppendUint32(nil, ssrc), 0, 0)}
}

// FloorPriority returns a Floor Priority or Transmission Priority field.
func FloorPriority(priority byte) Field { return U8(FieldPriority, priority) }

// Cause returns a Reject Cause field.
func Cause(cause uint16) Field { return U16(FieldRejectCause, cause) }

// QueueInfo returns a Queue Info field.
func QueueInfo(position, priority byte) Field {
	return Field{FieldQueueInfo, []byte{position, priority}}
}

// Source returns a Source field: 0 is the participant, 2 the controlling function.
func Source(source uint16) Field { return U16(FieldSource, source) }

// MessageType returns the Message Type field of an Ack.
func MessageType(subtype byte) Field { return U8(FieldMessageType, subtype) }

// Indicator returns a Floor Indicator or Transmission Indicator field.
func Indicator(bits uint16) Field { return U16(FieldIndicator, bits) }

// ReasonCode returns the Reason Code field of an Acknowledge: 0 accepted, 1 busy, 2 not accepted.
func ReasonCode(code uint16) Field { return U16(FieldReasonCode, code) }

func (f Field) appendTo(b []byte) []byte {
	b = append(b, byte(f.ID))
	if f.ID >= 192 {
		b = append(b, byte(len(f.Value)>>8))
	}
	b = append(append(b, byte(len(f.Value))), f.Value...)
	return append(b, make([]byte, -len(b)&3)...)
}
