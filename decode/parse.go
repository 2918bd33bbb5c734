package decode

import (
	"errors"
	"slices"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/internal/calls"
	"mccheck/decode/internal/collect"
	"mccheck/decode/internal/protect"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// parse fills in what a payload gives on its own: a SIP message, or a lone control message in clear.
func (o Options) parse(p collect.Payload) {
	if p.RTCP {
		if messages := control.Parse([]byte(p.Data), p.Cut != ""); len(messages) == 1 {
			p.Control = messages[0]
		}
	} else if m, err := sip.Parse(p.Data, p.Cut != ""); err == nil {
		p.SIP, p.Body = m, body.Parse(m, o.CSKs)
	}
}

// trafficOf puts the payloads of a capture in order, and deals with those that parse left. It uses them up.
func trafficOf(c *collect.Capture, opts Options) calls.Traffic {
	bySighting := func(a, b collect.Payload) int { return calls.Compare(a.Sighting, b.Sighting) }
	sortIfNeeded(c.SIP, bySighting)
	sortIfNeeded(c.RTCP, bySighting)
	sortIfNeeded(c.RTP, func(a, b collect.Run) int {
		return calls.Compare(trace.Sighting{Frame: a.First, Time: a.Start}, trace.Sighting{Frame: b.First, Time: b.Start})
	})
	t := calls.Traffic{RTP: c.RTP, Losses: c.Losses}
	addSIP(&t, c.SIP)
	addControl(&t, c.RTCP, keyring(opts, t.SIP))
	c.SIP, c.RTCP = nil, nil
	return t
}

func sortIfNeeded[T any](list []T, compare func(a, b T) int) {
	if !slices.IsSortedFunc(list, compare) {
		slices.SortStableFunc(list, compare)
	}
}

func addSIP(t *calls.Traffic, payloads []collect.Payload) {
	t.SIP = make([]calls.Packet, 0, len(payloads))
	for _, p := range payloads {
		if p.SIP != nil {
			t.SIP = append(t.SIP, calls.Packet{Message: p.Message, IPID: p.IPID})
			continue
		}
		_, err := sip.Parse(p.Data, p.Cut != "")
		reason := trace.NotSIP
		if errors.Is(err, sip.ErrLimit) {
			reason = trace.OverLimit
		}
		t.Losses = append(t.Losses, lossOf(p, reason, err.Error()))
	}
}

// lossOf describes a payload that gave no message. A cut one was counted when it was collected.
func lossOf(p collect.Payload, reason trace.Reason, detail string) collect.Loss {
	loss := collect.Loss{
		Reason: reason, Detail: detail, Src: p.Src, Dst: p.Dst, Transport: p.Transport,
		Start: p.Time, End: p.Time, Count: 1, Frames: []trace.Frame{p.Frame},
	}
	if p.Cut != "" {
		loss.Reason, loss.Detail, loss.Count = p.Cut, "", 0
	}
	return loss
}

// keyring returns the SRTCP keys: those given, and those that follow from a CSK and the capture's MIKEY messages.
func keyring(opts Options, packets []calls.Packet) *protect.Keyring {
	masters := make([]protect.MasterKey, len(opts.SRTCPKeys))
	for i, k := range opts.SRTCPKeys {
		masters[i] = protect.MasterKey(k)
	}
	keys := protect.NewKeyring(masters, opts.CSKs)
	if len(opts.CSKs) == 0 {
		return keys
	}
	for _, p := range packets {
		for _, part := range p.Body.Parts {
			switch part.Type {
			case "application/mikey":
				keys.Learn([]byte(part.Text))
			case "application/sdp":
				for line := range strings.Lines(part.Text) {
					if mikey, ok := strings.CutPrefix(line, "a=key-mgmt:mikey "); ok {
						keys.Learn([]byte(strings.TrimSpace(mikey)))
					}
				}
			}
		}
	}
	return keys
}

func addControl(t *calls.Traffic, payloads []collect.Payload, keys *protect.Keyring) {
	t.Control = make([]calls.Packet, 0, len(payloads))
	for _, p := range payloads {
		if p.Control != nil {
			t.Control = append(t.Control, calls.Packet{Message: p.Message, IPID: p.IPID})
		} else {
			for _, m := range keys.Control([]byte(p.Data), p.Cut != "") {
				own := *p.Message
				own.Control = m
				t.Control = append(t.Control, calls.Packet{Message: &own, IPID: p.IPID})
			}
		}
		if p.Cut != "" {
			// More messages may have followed in the part that is missing.
			t.Losses = append(t.Losses, lossOf(p, p.Cut, ""))
		}
	}
}
