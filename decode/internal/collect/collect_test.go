package collect

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/trace"
	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
)

func keysOf(keys carry.Keys) (files Keys) {
	if keys.ESPSA != "" {
		files.ESP = []KeyFile{{"esp_sa", []byte(keys.ESPSA)}}
	}
	if keys.TLSKeyLog != "" {
		files.TLS = []KeyFile{{"keylog", []byte(keys.TLSKeyLog)}}
	}
	return files
}

func ignore(Payload) {}

func read(t testing.TB, keys carry.Keys, files ...[]byte) *Capture {
	t.Helper()
	var sources []Source
	for _, file := range files {
		sources = append(sources, Source{"capture", bytes.NewReader(file)})
	}
	c, err := Read(t.Context(), sources, keysOf(keys), ignore)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// lossesOf lists each kind of loss once: its reason, then "harmless", "tail", "anyone" or its source address.
func lossesOf(c *Capture) string {
	var list []string
	for _, l := range c.Losses {
		whose := l.Src.Addr().String()
		switch {
		case l.Harmless:
			whose = "harmless"
		case l.Delivered:
			whose = "tail"
		case !l.Src.IsValid():
			whose = "anyone"
		}
		list = append(list, fmt.Sprint(l.Reason, " ", whose))
	}
	slices.Sort(list)
	return strings.Join(slices.Compact(list), ", ")
}

func TestEachMessageIsFoundInItsFrame(t *testing.T) {
	for seed := range uint64(150) {
		s, stack := scenario.Flow("field"), carry.RandomStack(seed)
		file, keys := s.Protected(stack...)
		c := read(t, keys, file)
		found := map[carry.Kind][]int{}
		for kind, payloads := range map[carry.Kind][]Payload{carry.SIP: c.SIP, carry.Control: c.RTCP} {
			for _, p := range payloads {
				found[kind] = append(found[kind], p.Frame.Number)
			}
		}
		packets := 0
		for _, run := range c.RTP {
			packets += run.Packets
		}
		for _, m := range s.Messages() {
			if m.Kind() == carry.RTP {
				packets -= len(m.Frames())
			} else if m.Kind() != carry.Other && !slices.Contains(found[m.Kind()], m.Frame()) {
				t.Errorf("%v: no %s in frame %d", stack, m.Label(), m.Frame())
			}
		}
		// Only the noise is unread: HTTPS, and a VPN to a host that is no part of the scenario.
		isNoise := func(l Loss) bool {
			return l.Reason == trace.TLSNoKey && l.Harmless || l.Reason == trace.ESPNoKey && l.Dst.Addr().As16()[15] == 80
		}
		if c.Losses = slices.DeleteFunc(c.Losses, isNoise); packets != 0 || len(c.Losses) > 0 {
			t.Errorf("%v: %d RTP packets too many; losses: %s", stack, packets, lossesOf(c))
		}
	}
}

func TestMergedFilesKeepTheirFrameNumbers(t *testing.T) {
	s := scenario.Flow("field")
	whole := read(t, carry.Keys{}, s.Bytes())
	merged := read(t, carry.Keys{}, s.Bytes(carry.OnlyMedia, carry.Pcap), s.Bytes(carry.OnlySIP, carry.Gzip))
	summary := func(c *Capture) string {
		return fmt.Sprint(c.Frames, len(c.SIP), len(c.RTCP), len(c.RTP), c.Start, c.End)
	}
	if diff := cmp.Diff(summary(whole), summary(merged)); diff != "" {
		t.Error(diff)
	}
	if merged.SIP[0].Frame != (trace.Frame{Input: 1, Number: 1}) || merged.RTCP[0].Frame.Input != 0 || merged.Inputs[0].SHA256 == merged.Inputs[1].SHA256 {
		t.Errorf("%+v, %+v, %+v", merged.SIP[0].Frame, merged.RTCP[0].Frame, merged.Inputs)
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	good := func() Source { return Source{"good", bytes.NewReader(scenario.Flow("field").Bytes())} }
	junk := []KeyFile{{"junk", []byte("text\n")}}
	for _, c := range []struct {
		sources []Source
		keys    Keys
	}{{sources: []Source{good(), {"junk", strings.NewReader("text")}}}, {keys: Keys{ESP: junk}}, {keys: Keys{TLS: junk}}} {
		if _, err := Read(t.Context(), c.sources, c.keys, ignore); err == nil || !strings.HasPrefix(err.Error(), "junk:") {
			t.Errorf("%v", err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, []Source{good()}, Keys{}, ignore); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	s := scenario.New()
	s.UE.Request("OPTIONS").Respond(200)
	for seed := range uint64(24) {
		f.Add(s.Bytes(append(carry.RandomStack(seed), carry.Pcap)...))
	}
	f.Add(capture([]carry.Datagram{sent(carry.Control, 5000, floorRequest), sent(carry.RTP, 5002, rtp(1)), sent(carry.RTP, 5002, rtp(2))}))
	_, keys := s.Protected(carry.ESPCBC, carry.TLS13)
	f.Fuzz(func(t *testing.T, file []byte) {
		c, err := Read(t.Context(), []Source{{"capture", bytes.NewReader(file)}}, keysOf(keys), ignore)
		if err != nil {
			return // no capture
		}
		for _, p := range slices.Concat(c.SIP, c.RTCP) {
			if p.Frame.Number < 1 || p.Frame.Number > c.Frames || !p.Src.IsValid() || !p.Dst.IsValid() || len(p.Data) == 0 || p.Cut != "" && len(c.Losses) == 0 {
				t.Errorf("%+v", p)
			}
		}
		for _, l := range c.Losses {
			if l.Reason == "" || l.Count < 1 || l.End.Before(l.Start) {
				t.Errorf("%+v", l)
			}
		}
	})
}
