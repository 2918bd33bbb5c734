package decode

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"mccheck/decode/body"
	"mccheck/decode/internal/calls"
	"mccheck/decode/internal/collect"
	"mccheck/decode/internal/protect"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// batch is how many SIP messages one goroutine parses between two looks at the context.
const batch = 256

// parse decodes the payloads of a capture, which it uses up.
func parse(ctx context.Context, c *collect.Capture, opts Options) (calls.Traffic, error) {
	bySighting := func(a, b collect.Payload) int { return calls.Compare(a.Sighting, b.Sighting) }
	sortIfNeeded(c.SIP, bySighting)
	sortIfNeeded(c.RTCP, bySighting)
	sortIfNeeded(c.RTP, func(a, b collect.Run) int {
		return calls.Compare(trace.Sighting{Frame: a.First, Time: a.Start}, trace.Sighting{Frame: b.First, Time: b.Start})
	})
	t := calls.Traffic{RTP: c.RTP, Losses: c.Losses}
	if err := parseSIP(ctx, &t, c.SIP, opts.CSKs); err != nil {
		return t, err
	}
	parseControl(&t, c.RTCP, keyring(opts, t.SIP))
	c.SIP, c.RTCP = nil, nil
	return t, nil
}

func sortIfNeeded[T any](list []T, compare func(a, b T) int) {
	if !slices.IsSortedFunc(list, compare) {
		slices.SortStableFunc(list, compare)
	}
}

func message(p *collect.Payload) calls.Packet {
	return calls.Packet{IPID: p.IPID, Message: &trace.Message{Sighting: p.Sighting, Src: p.Src, Dst: p.Dst, Transport: p.Transport, Cut: p.Cut}}
}

func parseSIP(ctx context.Context, t *calls.Traffic, payloads []collect.Payload, csks [][]byte) error {
	packets, refusals := make([]calls.Packet, len(payloads)), make([]error, len(payloads))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for start := 0; start < len(payloads); start += batch {
		group.Go(func() error {
			for i := start; i < min(start+batch, len(payloads)) && ctx.Err() == nil; i++ {
				p := &payloads[i]
				packets[i] = message(p)
				if packets[i].SIP, refusals[i] = sip.Parse(p.Data, p.Cut != ""); refusals[i] == nil {
					packets[i].Body = body.Parse(packets[i].SIP, csks)
				}
				p.Data = nil
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	t.SIP = packets[:0]
	for i, p := range packets {
		if refusals[i] == nil {
			t.SIP = append(t.SIP, p)
			continue
		}
		reason := trace.NotSIP
		if errors.Is(refusals[i], sip.ErrLimit) {
			reason = trace.OverLimit
		}
		t.Losses = append(t.Losses, lossOf(&payloads[i], reason, refusals[i].Error()))
	}
	return nil
}

// lossOf describes a payload that gave no message. A cut one was counted when it was collected.
func lossOf(p *collect.Payload, reason trace.Reason, detail string) collect.Loss {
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

func parseControl(t *calls.Traffic, payloads []collect.Payload, keys *protect.Keyring) {
	t.Control = make([]calls.Packet, 0, len(payloads))
	for i := range payloads {
		p := &payloads[i]
		for _, m := range keys.Control(p.Data, p.Cut != "") {
			packet := message(p)
			packet.Control = m
			t.Control = append(t.Control, packet)
		}
		if p.Cut != "" {
			// More messages may have followed in the part that is missing.
			t.Losses = append(t.Losses, lossOf(p, p.Cut, ""))
		}
	}
}
