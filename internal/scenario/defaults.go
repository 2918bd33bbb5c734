package scenario

// defaultField returns the usual value of a field, or false if this call's messages go without it.
func (d *Side) defaultField(kind Control, id FieldID) (Field, bool) {
	c := d.call
	switch name := layouts[kind].name; {
	case name == "MCPC":
		return c.sessionField(id), id != FieldGroupIdentity || c.isGroup()
	case name == "MCMC":
		return c.bearerField(id), true
	case id <= FieldSSRC:
		return d.commonField(kind, id), id != FieldPriority || c.maxPriority > 0
	case name == "MCPT":
		return d.floorField(id), true
	}
	return d.transmissionField(kind, id), true
}

func (d *Side) commonField(kind Control, id FieldID) Field {
	c := d.call
	user, ssrc := c.talker(kind)
	priority := byte(min(c.maxPriority, 3))
	switch id {
	case FieldPriority:
		return FloorPriority(priority)
	case FieldDuration:
		return U16(id, 30)
	case FieldRejectCause:
		if kind == FloorRevoke || kind == TransmissionRevoked {
			return Cause(4) // pre-empted
		}
		return Cause(1) // another user is sending
	case FieldQueueInfo:
		return QueueInfo(1, priority)
	case FieldGrantedParty, FieldUserID:
		return Text(id, user)
	case FieldPermission:
		return U16(id, 1)
	case FieldSequenceNumber:
		c.sequence++
		return U16(id, c.sequence)
	case FieldSource:
		if d.uplink {
			return Source(0)
		}
		return Source(2)
	case FieldMessageType:
		return MessageType(d.acknowledged().subtype &^ ackBit)
	case FieldIndicator:
		return Indicator(c.indicator())
	}
	return SSRC(id, ssrc)
}

// talker returns the user whose media a message is about.
func (c *Call) talker(kind Control) (user string, ssrc uint32) {
	switch kind {
	case FloorGranted, TransmissionGranted, TransmissionEndRequest, TransmissionEndResponse:
		return c.ue.UserID, c.UE.SSRC
	}
	return PeerID, c.SS.SSRC
}

func (c *Call) indicator() uint16 {
	bits := [...]uint16{Normal: BitNormal, ImminentPeril: BitImminentPeril, Emergency: BitEmergency}[c.priority]
	if c.has(Broadcast) {
		bits = bits&^BitNormal | BitBroadcast
	}
	if c.service == MCPTT && !c.has(NoQueueing) {
		bits |= BitQueueing
	}
	return bits
}

func (d *Side) floorField(id FieldID) Field {
	switch {
	case id == FieldLocation:
		return Field{id, []byte{0}} // not provided
	case id == FieldRevokedUser:
		return Text(id, PeerID)
	case id == FieldQueuePurpose && !d.uplink:
		return U16(id, 2) // cancel notification
	}
	return U16(id, 0) // a cancel request; stop the media
}

func (d *Side) transmissionField(kind Control, id FieldID) Field {
	user, ssrc := d.call.talker(kind)
	switch id {
	case FieldResult:
		return U16(id, 1)
	case FieldMessageName:
		return Text(id, d.acknowledged().name+"\x00\x00")
	case FieldOverridingID:
		return Text(id, "sip:dispatcher@"+Domain)
	case FieldOverriddenID:
		return Text(id, user)
	}
	return SSRC(id, ssrc)
}

func (c *Call) sessionField(id FieldID) Field {
	switch id {
	case FieldMediaStreams:
		return Field{id, []byte{1, 2}}
	case FieldSessionIdentity:
		sessionType := map[SessionType]byte{Private: 1, Prearranged: 3, Chat: 4}[c.session]
		return Field{id, append([]byte{sessionType}, c.ReferredID...)}
	case FieldGroupIdentity:
		return Text(id, string(c.group))
	}
	return ReasonCode(0)
}

func (c *Call) bearerField(id FieldID) Field {
	switch id {
	case fieldSubchannel: // media lines 1 and 2, IPv4, ports 5000 and 5002, 239.1.1.1
		return Field{id, []byte{0x12, 0, 0, 0, 0x13, 0x88, 0, 0, 0x13, 0x8a, 239, 1, 1, 1}}
	case fieldTMGI: // service 1 in PLMN 001-01
		return Field{id, []byte{0, 0, 1, 0x00, 0xf1, 0x10}}
	}
	return Text(id, string(c.group))
}
