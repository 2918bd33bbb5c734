package trace

import (
	"net/netip"
	"strconv"
	"time"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/sip"
)

// Transport is the protocol that carried a message.
type Transport string

// The transports.
const (
	UDP Transport = "UDP"
	TCP Transport = "TCP"
	TLS Transport = "TLS"
)

// Sighting is the moment at which a message was complete in the capture.
type Sighting struct {
	Frame Frame
	Time  time.Time
}

// Message is a SIP message or a media plane control message: exactly one of SIP and Control is set.
type Message struct {
	Sighting
	// From is empty for a message in Trace.Stray.
	From      Side
	Src, Dst  netip.AddrPort
	Transport Transport
	// Cut says why the end of the message is missing; it is empty for a whole message.
	Cut Reason

	SIP *sip.Message
	// Body is never nil for a SIP message.
	Body *body.Set
	// Transaction is never nil for a SIP message of a UE.
	Transaction *Transaction
	// Repeats lists the retransmissions of a SIP message.
	Repeats []Sighting

	Control *control.Message
}

// Name returns the method, the status code with its method ("200 (INVITE)"), or the control message's name.
func (m *Message) Name() string {
	switch {
	case m.Control != nil:
		return m.Control.Title()
	case m.SIP.IsRequest():
		return string(m.SIP.Method)
	case m.SIP.CSeqMethod == "":
		return strconv.Itoa(m.SIP.Status)
	}
	return strconv.Itoa(m.SIP.Status) + " (" + string(m.SIP.CSeqMethod) + ")"
}

// Unreadable says why all or part of the message could not be read; it is empty if all could.
func (m *Message) Unreadable() Reason {
	switch {
	case m.Cut != "":
		return m.Cut
	case m.Control != nil && m.Control.WrongKey:
		return SRTCPWrongKey
	case m.Control != nil && m.Control.Sealed:
		return SRTCPNoKey
	case m.Body != nil && m.Body.WrongKey:
		return XMLWrongKey
	case m.Body != nil && m.Body.Sealed:
		return XMLNoKey
	case m.Body != nil && m.Body.Refusal != "":
		return OverLimit
	}
	return ""
}

// Transaction is a SIP request with its responses and, for an INVITE, its ACK.
type Transaction struct {
	// From is the side that sent the request.
	From   Side
	Method sip.Method
	// Request is nil if only responses or the ACK were captured.
	Request   *Message
	Responses []*Message
	ACK       *Message
}

// Final returns the first final response, or nil.
func (t *Transaction) Final() *Message {
	for _, r := range t.Responses {
		if r.SIP.Status >= 200 {
			return r
		}
	}
	return nil
}

// Accepted returns the final response if it is a 2xx, or nil.
func (t *Transaction) Accepted() *Message {
	if r := t.Final(); r != nil && r.SIP.Status < 300 {
		return r
	}
	return nil
}
