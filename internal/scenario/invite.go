package scenario

import "strings"

// invite opens the dialog.
func (d *Side) invite() {
	c, s := d.call, d.ue.s
	psi := c.service.PSI()
	if c.preEstablished {
		psi = c.service.SessionPSI()
	}
	d.leg = d.ue.newLeg(d.uplink, psi)
	d.call = c
	t := d.offer(Normal)
	t.toTag = s.token()
	if !d.uplink {
		t.add("Record-Route", s.proxy()+", "+serviceRoute)
		t.add("P-Asserted-Identity", "<"+psi+">")
	}
	if !c.preEstablished {
		t.add("Answer-Mode", c.answerMode())
	}

	peer := d.peer()
	d.remote += ";tag=" + t.toTag
	peer.callID, peer.local, peer.remote = d.callID, d.remote, d.local
	c.UE.target, c.UE.route = c.SessionID, s.proxy()+", "+serviceRoute
	c.SS.target = d.ue.uri()
}

// Reinvite sends a re-INVITE, and no more. A [Priority] upgrades the call, and [Normal] cancels that.
func (d *Side) Reinvite(opts ...Option) *Message {
	was := d.call.priority
	d.call.change(opts)
	d.offer(was)
	return d.call.Invite
}

// offer sends an INVITE in a call whose priority so far was the one given.
func (d *Side) offer(was Priority) *sipText {
	c := d.call
	initial := c.Invite == nil
	t := d.request("INVITE")
	t.add("Contact", d.contact())
	askService(t, c.service, d.uplink)
	if d.uplink {
		t.add("Supported", "timer, 100rel")
	} else {
		t.add("Supported", "timer, 100rel, tdialog, norefersub")
	}
	t.add("Session-Expires", "1800")
	if c.priority != Normal || was != Normal {
		t.add("Resource-Priority", c.priority.ResourcePriority())
	}
	sdp := d.sdpOffer()
	if c.preEstablished && initial {
		t.add("Accept", sdpType)
		t.setBody(sdpType, sdp)
	} else {
		t.add("Accept", sdpType+", "+c.service.infoType())
		t.setBody(multipart(outerBoundary, d.inviteParts(sdp, was, initial)))
	}
	t.sdp = true
	c.Invite, c.inviteSeq, c.rejected = d.send(t), d.cseq, false
	return t
}

func (d *Side) inviteParts(sdp string, was Priority, initial bool) []part {
	c, s := d.call, d.ue.s
	parts := []part{{contentType: sdpType, text: sdp}}
	if !d.uplink {
		return append(parts, part{contentType: c.service.infoType(), text: c.serverInfo(was, true)})
	}
	parts = append(parts, part{contentType: c.service.infoType(), id: s.contentID(), text: c.clientInfo(was)})
	if initial && !c.isGroup() {
		parts = append(parts, resourceList(s.contentID(), PeerID))
	}
	return append(parts, signatures(parts))
}

func (c *Call) answerMode() string {
	if c.has(Manual) {
		return "Manual"
	}
	return "Auto"
}

// completeResponse adds what a response of this side has beyond the headers copied from the request.
func (d *Side) completeResponse(t *sipText, code int, request *sipText) {
	c := d.call
	success := code >= 200 && code < 300
	switch {
	case request.method == "INVITE":
		d.completeInviteResponse(t, code, request)
		if code >= 200 {
			c.finalTo, c.rejected = t.get("To"), !success
		}
	case request.method == "UPDATE" && success:
		t.add("Contact", d.contact())
	case request.method == "REFER" && success:
		t.add("Contact", d.contact())
		t.add("Refer-Sub", "false")
		if request.sdp {
			t.setBody(sdpType, d.sdpAnswer())
		}
	}
}

func (d *Side) completeInviteResponse(t *sipText, code int, request *sipText) {
	if code == 100 || code >= 300 {
		return
	}
	c := d.call
	if !strings.Contains(request.get("To"), ";tag=") {
		route := request.get("Record-Route")
		if !d.uplink {
			route = serviceRoute + ", " + d.ue.s.proxy()
		}
		t.add("Record-Route", route)
	}
	t.add("Contact", d.contact())
	switch {
	case code == 180:
		t.add("Require", "timer")
	case code == 183:
		t.add("P-Answer-State", "Unconfirmed")
	case code >= 200 && d.uplink:
		t.add("Require", "timer")
		t.add("Session-Expires", "1800;refresher=uas")
		t.setBody(sdpType, d.sdpAnswer())
	case code >= 200:
		t.add("Require", "timer")
		t.add("Session-Expires", "1800;refresher=uac")
		t.setBody(sdpType, d.sdpAnswer())
		if c.service == MCVideo && !c.preEstablished { // table 6.1.1.10.3.3-3
			info := part{contentType: c.service.infoType(), text: c.serverInfo(Normal, false)}
			t.setBody(multipart(outerBoundary, []part{{contentType: sdpType, text: t.body}, info}))
		}
	}
}
