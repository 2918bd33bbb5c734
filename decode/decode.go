// Package decode turns a capture into a trace.Trace. It records what was malformed and judges nothing.
package decode

import (
	"context"
	"fmt"
	"io"

	"mccheck/decode/internal/calls"
	"mccheck/decode/internal/collect"
	"mccheck/decode/trace"
)

// Source is a pcap or pcapng file, plain or compressed.
type Source struct {
	Name   string
	Reader io.Reader
}

// Options says whom to judge and how to open protected traffic. The zero value finds every UE and has no keys.
type Options struct {
	// UE selects one UE by address, address and port, or SIP URI. An address also overrides the guess of who is the UE.
	UE string
	// ESPTables holds Wireshark esp_sa tables, and TLSKeyLogs NSS key logs.
	ESPTables, TLSKeyLogs []KeyFile
	// CSKs holds client-server keys of 16 octets.
	CSKs      [][]byte
	SRTCPKeys []SRTCPKey
}

// KeyFile is a key file's UTF-8 text, with its name for error messages.
type KeyFile struct {
	Name string
	Text []byte
}

// SRTCPKey is an AEAD_AES_128_GCM master key of 16 octets and its salt of 12.
type SRTCPKey struct{ Key, Salt []byte }

// Read reads the sources as one trace in time order. Damage within a capture is no
// error: it is listed in Trace.Unread, and the trace holds all that could be read.
func Read(ctx context.Context, opts Options, sources ...Source) (*trace.Trace, error) {
	want, err := calls.ParseSelector(opts.UE)
	if err != nil {
		return nil, err
	}
	if err := opts.checkKeys(); err != nil {
		return nil, err
	}
	inputs := make([]collect.Source, len(sources))
	for i, s := range sources {
		inputs[i] = collect.Source(s)
	}
	keys := collect.Keys{ESP: keyFiles(opts.ESPTables), TLS: keyFiles(opts.TLSKeyLogs)}
	capture, err := collect.Read(ctx, inputs, keys, opts.parse)
	if err != nil {
		return nil, err
	}
	t := &trace.Trace{Inputs: capture.Inputs, Start: capture.Start, End: capture.End}
	traffic := trafficOf(capture, opts)
	t.Counts = count(capture.Frames, traffic)
	sorted := calls.Sort(traffic, want)
	t.UEs, t.Calls, t.Stray, t.Unselected = sorted.UEs, sorted.Calls, sorted.Stray, sorted.Unselected
	t.Unread = unread(sorted.Losses, traffic)
	return t, ctx.Err()
}

func (o Options) checkKeys() error {
	for _, k := range o.CSKs {
		if len(k) != 16 {
			return fmt.Errorf("a client-server key has 16 octets, not %d", len(k))
		}
	}
	for _, k := range o.SRTCPKeys {
		if len(k.Key) != 16 || len(k.Salt) != 12 {
			return fmt.Errorf("an SRTCP master key has 16 octets and its salt 12, not %d and %d", len(k.Key), len(k.Salt))
		}
	}
	return nil
}

func keyFiles(files []KeyFile) []collect.KeyFile {
	out := make([]collect.KeyFile, len(files))
	for i, f := range files {
		out[i] = collect.KeyFile(f)
	}
	return out
}
