// Package sip parses SIP messages tolerantly and keeps the original text.
//
// What breaks RFC 3261 is recorded as a [Defect], and the parse goes on.
// Every function is safe for concurrent use.
package sip

// Method is a request method, as sent. Methods are case-sensitive.
type Method string

// The methods that mission critical clients use.
const (
	Invite         Method = "INVITE"
	Ack            Method = "ACK"
	Bye            Method = "BYE"
	Cancel         Method = "CANCEL"
	Prack          Method = "PRACK"
	Update         Method = "UPDATE"
	Refer          Method = "REFER"
	Register       Method = "REGISTER"
	Publish        Method = "PUBLISH"
	Subscribe      Method = "SUBSCRIBE"
	Notify         Method = "NOTIFY"
	Info           Method = "INFO"
	Options        Method = "OPTIONS"
	InstantMessage Method = "MESSAGE"
)

// Message is a request or a response.
type Message struct {
	// Raw is the message as captured. The other strings are slices of it where possible.
	Raw string
	// Method is empty in a response.
	Method     Method
	RequestURI string
	// Status is 0 in a request.
	Status  int
	Reason  string
	Headers Headers
	// Body is the body that was sent, also where Content-Length misstates it.
	Body string
	// HeadersCut says that the capture ended inside the header section. The last,
	// partial line is not in Headers, and BodyCut is set too.
	HeadersCut bool
	// BodyCut says that the capture ended before the end of the body.
	BodyCut bool
	// Defects holds none that is only due to a cut, and at most a few of one kind.
	Defects []Defect

	// The rest is read once from the headers, and is zero when absent.
	CallID         string
	CSeq           uint32
	CSeqMethod     Method
	FromTag, ToTag string
	// Branch is that of the top Via.
	Branch string
	// Hops is the number of Via values.
	Hops int
}

// IsRequest reports whether the message is a request.
func (m *Message) IsRequest() bool { return m.Status == 0 }
