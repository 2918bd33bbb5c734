package scenario

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"mccheck/internal/scenario/carry"
)

// The secrets that a registration shows in clear, which no report may quote.
const (
	DigestResponse = "6629fae49393a05397450978507c4ef1"
	AccessToken    = "eyJhbGciOiJub25lIn0.eyJzY29wZSI6IjNncHA6bWMifQ.c2NlbmFyaW8"
)

// UE is a client. Change its fields before it sends.
type UE struct {
	// Addr is its SIP address; its media uses the same host.
	Addr netip.AddrPort
	// Identity is its public user identity, UserID its MC service ID and ClientID its client ID.
	Identity, UserID, ClientID string

	s       *Scenario
	calls   int
	service Service // of its latest call
}

// AddUE adds a UE at the next address: 10.0.0.8, 10.0.0.9 and so on.
func (s *Scenario) AddUE() *UE {
	n := len(s.ues) + 1
	host := [4]byte(binary.BigEndian.AppendUint32(nil, 10<<24+6+uint32(n)))
	u := &UE{
		Addr:     netip.AddrPortFrom(netip.AddrFrom4(host), 5062),
		Identity: fmt.Sprintf("sip:impu-%d@ims.example", n),
		UserID:   fmt.Sprintf("sip:user-%d@%s", n, Domain),
		ClientID: fmt.Sprintf("urn:uuid:7d444840-9dc0-41d1-b245-%012x", n),
		s:        s,
		service:  MCPTT,
	}
	s.ues = append(s.ues, u)
	return u
}

// Dial sends the INVITE of a call from the UE, and no more.
func (u *UE) Dial(opts ...Option) *Call {
	c := u.newCall(opts)
	c.UE.invite()
	return c
}

// Ring sends the INVITE of a call to the UE, and no more.
func (u *UE) Ring(opts ...Option) *Call {
	c := u.newCall(opts)
	c.SS.invite()
	return c
}

// Call sets up a call from the UE: INVITE, 100, 200, ACK.
func (u *UE) Call(opts ...Option) *Call { return u.Dial(opts...).Accept() }

// Called sets up a call to the UE: INVITE, 200, ACK. With [Manual], a group call has a reliable 183
// first, and a private call a 180.
func (u *UE) Called(opts ...Option) *Call {
	c := u.Ring(opts...)
	switch {
	case c.has(Manual) && c.isGroup():
		c.Reliably(183)
	case c.has(Manual):
		c.Invite.Respond(180)
	}
	return c.Accept()
}

// Register registers the UE: REGISTER, 401, REGISTER with [DigestResponse] and [AccessToken], 200.
// The only option that counts is the service.
func (u *UE) Register(opts ...Option) {
	service := newSetup(opts).service
	const challenge = `Digest realm="ims.example", nonce="c2NlbmFyaW8gbm9uY2U=", algorithm=AKAv1-MD5`
	l := u.newLeg(true, "sip:ims.example")
	l.remote, l.route = "<"+u.Identity+">", ""
	register := func() *Message {
		return l.send(l.request("REGISTER")).AddHeader("Contact", u.contact(service)).AddHeader("Expires", "600000")
	}
	register().Respond(401).AddHeader("WWW-Authenticate", challenge)

	info := newInfo(service).text("access-token", AccessToken).text("client-id", u.ClientID)
	credentials := fmt.Sprintf(`%s, username="impi@ims.example", uri="sip:ims.example", response=%q`, challenge, DigestResponse)
	register().AddHeader("Authorization", credentials).SetBody(service.infoType(), info.String()).
		Respond(200).
		AddHeader("Contact", u.contact(service)+";expires=600000").
		AddHeader("Service-Route", serviceRoute).
		AddHeader("P-Associated-URI", "<"+u.Identity+">")
}

// Request sends a request such as MESSAGE or PUBLISH from the UE, outside any dialog and with no body.
// The only option that counts is the service.
func (u *UE) Request(method string, opts ...Option) *Message {
	service := newSetup(opts).service
	l := u.newLeg(true, service.PSI())
	t := l.request(method)
	askService(t, service, true)
	return l.send(t)
}

// Receive is [UE.Request] from the server.
func (u *UE) Receive(method string, opts ...Option) *Message {
	service := newSetup(opts).service
	l := u.newLeg(false, service.PSI())
	t := l.request(method)
	askService(t, service, false)
	return l.send(t)
}

// Datagram sends any UDP payload from the UE, labelled "UDP".
func (u *UE) Datagram(to netip.AddrPort, payload []byte) *Message {
	from := netip.AddrPortFrom(u.Addr.Addr(), 33000)
	return u.s.send("UDP", carry.Datagram{From: from, To: to, Uplink: true, Kind: carry.Other}, raw(payload))
}

func (u *UE) uri() string { return "sip:ue@" + u.Addr.String() }

func (u *UE) contact(service Service) string { return contact(u.uri(), service) }

func contact(uri string, service Service) string {
	value := "<" + uri + ">;" + service.tag() + ";" + service.icsiTag() + ";audio"
	if service == MCVideo {
		value += ";video"
	}
	return value
}
