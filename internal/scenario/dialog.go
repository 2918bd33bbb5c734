package scenario

import (
	"fmt"
	"strings"

	"mccheck/internal/scenario/carry"
)

const serviceRoute = "<sip:scscf.ims.example;lr>"

// leg is one end's view of a dialog, or of a request outside any.
type leg struct {
	ue            *UE
	call          *Call
	uplink        bool
	callID        string
	local, remote string // From and To of its requests
	target, route string
	cseq          int
}

// newLeg starts a leg between the UE and a public service identity.
func (u *UE) newLeg(uplink bool, psi string) *leg {
	l := &leg{ue: u, uplink: uplink, callID: u.s.token() + "@" + Domain}
	if uplink {
		l.local, l.remote = "<"+u.Identity+">", "<"+psi+">"
		l.target, l.route = psi, u.s.proxy()+", "+serviceRoute
	} else {
		l.local, l.remote = "<"+psi+">", "<"+u.Identity+">"
		l.target, l.cseq = u.uri(), 100
	}
	l.local += ";tag=" + u.s.token()
	return l
}

func (s *Scenario) proxy() string { return "<sip:" + s.Server.String() + ";lr>" }

// request returns the leg's next request.
func (l *leg) request(method string) *sipText {
	l.cseq++
	t := l.numbered(method, l.cseq)
	if l.uplink {
		t.add("P-Access-Network-Info", "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000001")
		t.add("Require", "sec-agree")
		t.add("Proxy-Require", "sec-agree")
		t.add("Security-Verify", fmt.Sprintf("ipsec-3gpp;alg=hmac-sha-1-96;spi-c=4096;spi-s=4097;port-c=%[1]d;port-s=%[1]d", l.ue.s.Server.Port()))
	}
	return t
}

// numbered returns a request with only the headers that every request has.
func (l *leg) numbered(method string, cseq int) *sipText {
	t := &sipText{start: method + " " + l.target + " SIP/2.0", method: method, ue: l.ue, call: l.call}
	t.add("Via", "SIP/2.0/UDP "+l.ue.sipRoute(l.uplink).From.String()+";branch=z9hG4bK"+l.ue.s.token())
	t.add("Max-Forwards", "70")
	if l.route != "" {
		t.add("Route", l.route)
	}
	t.add("From", l.local)
	t.add("To", l.remote)
	t.add("Call-ID", l.callID)
	t.add("CSeq", fmt.Sprint(cseq, " ", method))
	t.add("Content-Length", "0")
	return t
}

func (l *leg) send(t *sipText) *Message { return l.ue.s.send(t.method, l.ue.sipRoute(l.uplink), t) }

func (u *UE) sipRoute(uplink bool) carry.Datagram {
	if uplink {
		return carry.Datagram{From: u.Addr, To: u.s.Server, Uplink: true, Kind: carry.SIP}
	}
	return carry.Datagram{From: u.s.Server, To: u.Addr, Kind: carry.SIP}
}

// askService adds the headers that route a request to a service.
func askService(t *sipText, service Service, uplink bool) {
	for _, value := range acceptContacts(service) {
		t.add("Accept-Contact", value)
	}
	if uplink {
		t.add("P-Preferred-Service", service.icsi())
	} else {
		t.add("P-Asserted-Service", service.icsi())
	}
}

func acceptContacts(service Service) []string {
	return []string{"*;" + service.tag() + ";require;explicit", "*;" + service.icsiTag() + ";require;explicit"}
}

func tagOf(address string) string {
	_, tag, _ := strings.Cut(address, ";tag=")
	return tag
}

// Respond sends a response to this request, labelled like "200 INVITE". It copies the request's headers as they now stand.
func (m *Message) Respond(code int) *Message {
	request := contentOf[*sipText](m)
	if request.method == "" {
		m.fail("it is no request")
	}
	t := &sipText{start: fmt.Sprintf("SIP/2.0 %d %s", code, reason(code))}
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		t.add(name, request.get(name))
	}
	t.add("Content-Length", "0")
	if to := request.get("To"); code > 100 && tagOf(to) == "" {
		if request.toTag == "" {
			request.toTag = m.s.token()
		}
		t.set("To", to+";tag="+request.toTag)
	}
	if c := request.call; c != nil {
		c.side(!m.FromUE()).completeResponse(t, code, request)
	}
	return m.s.send(fmt.Sprint(code, " ", request.method), request.ue.sipRoute(!m.FromUE()), t)
}

// Warn adds a mission critical Warning header. The text starts with its number: "110 user declined the call invitation".
func (m *Message) Warn(text string) *Message {
	return m.AddHeader("Warning", fmt.Sprintf("399 %s %q", Domain, text))
}

var reasons = map[int]string{
	100: "Trying", 180: "Ringing", 183: "Session Progress", 200: "OK", 202: "Accepted", 302: "Moved Temporarily",
	400: "Bad Request", 401: "Unauthorized", 403: "Forbidden", 404: "Not Found", 407: "Proxy Authentication Required",
	408: "Request Timeout", 422: "Session Interval Too Small", 480: "Temporarily Unavailable",
	481: "Call/Transaction Does Not Exist", 486: "Busy Here", 487: "Request Terminated", 488: "Not Acceptable Here",
	491: "Request Pending", 500: "Server Internal Error", 503: "Service Unavailable", 603: "Decline",
}

func reason(code int) string {
	if text, ok := reasons[code]; ok {
		return text
	}
	return "Other"
}
