package content

import (
	"strconv"
	"strings"
)

// ackRules holds the rows of the ACK's table that other requests in a dialog do not share.
var ackRules = []rule{
	{
		id: "ack.cseq", summary: "The ACK has the CSeq number of its INVITE.",
		sources: cite(quoted, ackTable), on: ack | failureAck, from: ue,
		applies: func(m *message) bool { return hasRequest(m) && m.SIP.CSeqMethod != "" },
		check: func(m *message) faults {
			number := m.request().SIP.CSeq
			if m.SIP.CSeq == number {
				return nil
			}
			return m.wrongHeader("CSeq", "ACK has another CSeq number than its INVITE", strconv.FormatUint(uint64(number), 10)+" ACK").
				against(m.request())
		},
	},
	{
		id: "ack.sent-by", summary: "The Via of the ACK has the address that the INVITE's had.",
		sources: cite(quoted, ackTable), on: ack, from: ue,
		// Another socket rightly has another address.
		applies: func(m *message) bool {
			return hasRequest(m) && hasVia(m) && m.Src == m.request().Src && m.Transport == m.request().Transport
		},
		check: checkSentBy,
	},
	{
		id: "ack.body", summary: "The ACK has no body, unless it answers an offer in the 2xx.",
		sources: cite(quoted, ackTable), on: ack, from: ue, needs: bodies,
		applies: func(m *message) bool { return hasRequest(m) && m.request().Body.SDP != nil },
		check: func(m *message) faults {
			if m.SIP.Body == "" {
				return nil
			}
			return wrong("body", "ACK has a body", "no body", m.header("Content-Type"))
		},
	},
}

func checkSentBy(m *message) faults {
	want := parseVia(m.request().SIP.Headers.First("Via")).sentBy
	got := parseVia(m.SIP.Headers.First("Via")).sentBy
	if want == "" || got == "" || sameSentBy(got, want) {
		return nil
	}
	// Behind a NAT, a stack may adopt the address and port that the server saw.
	echoed := m.Transaction.Accepted().SIP.Headers.First("Via").Params
	received, port := echoed.Get("received"), echoed.Get("rport")
	if received != "" && strings.Contains(got, received) && (port == "" || strings.HasSuffix(got, ":"+port)) {
		return nil
	}
	return wrong("header.Via", "The Via of ACK has another address than that of its INVITE", want, got).against(m.request())
}
