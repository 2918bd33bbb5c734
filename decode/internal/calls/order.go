package calls

import (
	"time"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// jitter is how far the clocks of two interfaces or files may disagree.
const jitter = 50 * time.Millisecond

// restoreCause puts an answer back behind its cause where the timestamps have them the wrong way round.
func restoreCause(ms []*trace.Message) {
	for i := 0; i+1 < len(ms); i++ {
		answer, cause := ms[i], ms[i+1]
		if cause.Time.Sub(answer.Time) <= jitter && answer.From != cause.From && answers(answer, cause) {
			ms[i], ms[i+1] = cause, answer
		}
	}
	for i := len(ms) - 1; i > 0; i-- {
		if answer, cause := ms[i-1], ms[i]; cause.SIP != nil && cause.Time.Sub(answer.Time) <= jitter && answers(answer, cause) {
			ms[i-1], ms[i] = cause, answer
		}
	}
}

func answers(answer, cause *trace.Message) bool {
	if answer.SIP != nil {
		t := answer.Transaction
		return cause == t.Request || answer.SIP.Method == sip.Ack && cause == t.Final()
	}
	// Control messages have no transaction, so the order in the file must agree.
	if cause.Control == nil || cause.Frame.Input != answer.Frame.Input || cause.Frame.Number > answer.Frame.Number {
		return false
	}
	switch answer.Control.Type {
	case control.FloorAck, control.TransmissionControlAck, control.Acknowledge:
		return cause.Control.AckRequested() && acknowledges(answer.Control, cause.Control)
	}
	return false
}

func acknowledges(ack, m *control.Message) bool {
	code, ok := ack.Number(control.MessageType)
	return !ok || uint8(code)&0x0f == m.Code()
}
