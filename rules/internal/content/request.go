package content

import (
	"strings"

	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

const (
	magicCookie = "z9hG4bK"
	// maxDatagram is the size above which RFC 3261 18.1.1 asks for TCP when the path MTU is unknown.
	maxDatagram = 1300
)

var requestRules = []rule{
	{
		id: "request.branch", summary: "The Via branch of a request starts with z9hG4bK.",
		sources: cite(quoted, "RFC 3261 8.1.1.7"), on: anyRequest, from: ue,
		applies: hasVia,
		check: func(m *message) faults {
			if strings.HasPrefix(m.SIP.Branch, magicCookie) {
				return nil
			}
			return m.inAckTable(wrong("header.Via", "The Via branch of "+m.Name()+" lacks the RFC 3261 prefix",
				"a branch that starts with "+magicCookie, orAbsent(m.SIP.Branch)))
		},
	},
	{
		id: "request.via-transport", summary: "Via names the transport that carries the request.",
		sources: cite(quoted, "RFC 3261 18.1.1"), on: anyRequest, from: ue,
		applies: hasVia, check: checkViaTransport,
	},
	{
		id: "request.max-forwards", summary: "Max-Forwards is not zero.",
		sources: cite(quoted, ackTable), on: anyRequest, from: ue,
		check: func(m *message) faults {
			if hops := m.SIP.Headers.Get("Max-Forwards"); hops == "" || strings.Trim(hops, "0") != "" {
				return nil
			}
			fs := m.wrongHeader("Max-Forwards", m.Name()+" has Max-Forwards 0, so no proxy will pass it on", "above 0")
			if m.role != ack {
				fs[0].clause, fs[0].doubtful = "RFC 3261 8.1.1.6", true
			}
			return fs
		},
	},
	{
		id: "request.from-tag", summary: "From has a tag.",
		sources: cite(quoted, "RFC 3261 8.1.1.3"), on: setupInvite | callRefer | leaveRefer,
		applies: func(m *message) bool { return m.SIP.Headers.Has("From") },
		check: func(m *message) faults {
			if m.SIP.FromTag != "" {
				return nil
			}
			return wrong("header.From", m.Name()+" has no From tag", "a tag parameter in From", absent)
		},
	},
	{
		id: "request.contact", summary: "An INVITE or REFER has a Contact.",
		sources: cite(quoted, "RFC 3261 8.1.1.8"), on: invite | refer,
		check: func(m *message) faults {
			fs := checkContactPresent(m)
			if fs != nil && m.role&refer != 0 {
				fs[0].clause = "RFC 3515 2"
			}
			return fs
		},
	},
	{
		id: "request.same-transaction", summary: "A CANCEL, and the ACK for a rejection, repeat the INVITE's Request-URI and branch.",
		sources: cite(quoted, "RFC 3261 9.1, 17.1.1.3"), on: cancel | failureAck, from: ue,
		applies: func(m *message) bool { return m.inviteMeant() != nil }, check: checkSameTransaction,
	},
	{
		id: "request.size", summary: "A request of more than 1300 bytes goes over TCP.", level: remark,
		sources: cite(quoted, "RFC 3261 18.1.1"), on: setupInvite | callRefer, from: ue, needs: bodies,
		applies: func(m *message) bool { return len(m.SIP.Raw) > maxDatagram },
		check: func(m *message) faults {
			if m.Transport != trace.UDP {
				return nil
			}
			return wrong("header.Via", "A large "+m.Name()+" goes over UDP, where one lost fragment loses it all",
				"TCP above 1300 bytes", string(trace.UDP))
		},
	},
}

func hasVia(m *message) bool { return m.SIP.Hops > 0 }

// via is the part of a Via value before its parameters.
type via struct{ transport, sentBy string }

func parseVia(v sip.Value) via {
	rest := strings.TrimSpace(v.Main[strings.LastIndexByte(v.Main, '/')+1:])
	end := strings.IndexAny(rest, " \t")
	if end < 0 {
		return via{}
	}
	sentBy := strings.TrimSpace(rest[end:])
	if strings.ContainsAny(sentBy, " \t") {
		sentBy = strings.Join(strings.Fields(sentBy), "")
	}
	return via{transport: rest[:end], sentBy: sentBy}
}

func sameSentBy(a, b string) bool {
	return a == b || sip.SameURI("sip:"+strings.TrimSuffix(a, ":5060"), "sip:"+strings.TrimSuffix(b, ":5060"))
}

// viaFitsCarrier does not tell TCP from TLS: a tunnel or a decrypted export turns one into the other.
func viaFitsCarrier(m *trace.Message) bool {
	transport := parseVia(m.SIP.Headers.First("Via")).transport
	return transport == "" || m.Transport == "" || strings.EqualFold(transport, string(trace.UDP)) == (m.Transport == trace.UDP)
}

func checkViaTransport(m *message) faults {
	if viaFitsCarrier(m.Message) {
		return nil
	}
	// A logger that wraps messages in packets of its own breaks this for every message.
	first := m.call.signalling[0]
	faithful := first != m.Message && first.SIP.IsRequest() && readable(first) != nil && viaFitsCarrier(first)
	return m.inAckTable(wrong("header.Via", "The Via of "+m.Name()+" names another transport than the one that carried it",
		string(m.Transport), parseVia(m.SIP.Headers.First("Via")).transport).doubtfulIf(!faithful))
}

func checkContactPresent(m *message) faults {
	if m.SIP.Headers.Has("Contact") {
		return nil
	}
	return wrong("header.Contact", m.Name()+" has no Contact", "a Contact with the sender's URI", absent)
}

// inviteMeant returns the INVITE that a CANCEL or an ACK belongs to, or nil.
func (m *message) inviteMeant() *trace.Message {
	if m.role != cancel {
		return m.request()
	}
	if meant := readable(m.call.invite); meant != nil && meant.From == m.From && meant.SIP.CSeq == m.SIP.CSeq {
		return meant
	}
	return nil
}

func checkSameTransaction(m *message) faults {
	meant := m.inviteMeant()
	var fs faults
	if !sip.SameURI(m.SIP.RequestURI, meant.SIP.RequestURI) {
		fs = wrong("request-uri", m.Name()+" has another Request-URI than its INVITE", meant.SIP.RequestURI, m.SIP.RequestURI)
	}
	if !strings.EqualFold(m.SIP.Branch, meant.SIP.Branch) {
		fs = append(fs, wrong("header.Via", m.Name()+" has another Via branch than its INVITE", meant.SIP.Branch, orAbsent(m.SIP.Branch))...)
	}
	return fs.against(meant)
}
