package scenario

import "strings"

// PreEstablish sets up a pre-established session: INVITE, 100, 200, ACK. [Side.HangUp] releases it.
func (u *UE) PreEstablish(opts ...Option) *Call {
	c := u.newCall(opts)
	c.preEstablished = true
	c.UE.invite()
	return c.Accept()
}

// Join makes a call over the pre-established session: REFER, 200, Connect, Acknowledge. It returns the REFER.
func (c *Call) Join(opts ...Option) *Message {
	refer := c.Refer(opts...)
	refer.Respond(200)
	c.connect()
	return refer
}

// Joined has the server bring a call to the UE over the pre-established session: Connect, Acknowledge. It returns the Connect.
func (c *Call) Joined(opts ...Option) *Message {
	c.nextCall(opts)
	return c.connect().Set(Text(FieldInvitingUser, PeerID))
}

func (c *Call) connect() *Message {
	connect := c.SS.Send(Connect).AskAck()
	c.UE.Send(Acknowledge)
	return connect
}

func (c *Call) nextCall(opts []Option) {
	c.session, c.priority = Prearranged, Normal
	c.change(opts)
	c.ReferredID = "sip:call-" + c.ue.s.token() + "@" + Domain
}

// Refer sends the REFER that asks for a call over the pre-established session, and no more.
func (c *Call) Refer(opts ...Option) *Message {
	c.nextCall(opts)
	list := resourceList(c.ue.s.contentID(), c.entryURI())
	m := c.refer("<cid:"+list.id+">").AddHeader("Require", "multiple-refer").SetBody(multipart(outerBoundary, []part{list}))
	contentOf[*sipText](m).sdp = true
	if c.priority != Normal {
		m.AddHeader("Resource-Priority", c.priority.ResourcePriority())
	}
	return m
}

// entryURI returns the group or callee, with the headers and bodies of the call as URI headers.
func (c *Call) entryURI() string {
	uri := PeerID
	var headers []string
	if c.isGroup() {
		uri = string(c.group)
		for _, value := range acceptContacts(c.service) {
			headers = append(headers, "Accept-Contact="+escape(value))
		}
	}
	contentType, body := multipart(innerBoundary, []part{
		{contentType: sdpType, text: c.UE.sdpOffer()},
		{contentType: c.service.infoType(), text: c.clientInfo(Normal)},
	})
	headers = append(headers, "Answer-Mode="+c.answerMode(), "Content-Type="+escape(contentType), "body="+escape(body))
	return uri + "?" + strings.Join(headers, "&")
}

// Leave leaves the call and keeps the pre-established session: REFER, 200. It returns the REFER.
func (c *Call) Leave() *Message {
	refer := c.refer("<" + c.ReferredID + ";method=BYE>")
	refer.Respond(200)
	return refer
}

func (c *Call) refer(referTo string) *Message {
	l := c.ue.newLeg(true, c.service.SessionPSI())
	l.call, l.target = c, c.SessionID
	t := l.request("REFER")
	t.add("Contact", c.UE.contact())
	t.add("P-Preferred-Service", c.service.icsi())
	t.add("Supported", "norefersub")
	t.add("Refer-Sub", "false")
	t.add("Target-Dialog", c.UE.callID+";local-tag="+tagOf(c.SS.local)+";remote-tag="+tagOf(c.UE.local))
	t.add("Refer-To", referTo)
	return l.send(t)
}
