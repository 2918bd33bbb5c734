package collect

import (
	"container/heap"
	"context"
	"errors"
	"fmt"
	"io"

	"mccheck/decode/trace"
	"mccheck/internal/capfile"
)

// Source is one capture file.
type Source struct {
	Name   string
	Reader io.Reader
}

// Keys holds the contents of the user's key files.
type Keys struct {
	// ESP holds esp_sa tables and TLS holds NSS key logs, as UTF-8 text.
	ESP, TLS []KeyFile
}

// KeyFile is a key file's text, with its name for error messages.
type KeyFile struct {
	Name string
	Text []byte
}

// checkEvery is the number of blocks between two looks at the context.
const checkEvery = 1 << 10

// Read reads the sources as one trace. It fails only if a source is no capture
// or cannot be read, a key file is wrong or ctx ends. Its errors name the file.
// Meanwhile parse gets each payload, concurrently and in no order, and may fill in its Message.
func Read(ctx context.Context, sources []Source, keys Keys, parse func(Payload)) (*Capture, error) {
	relay := newRelay(parse)
	defer relay.close()
	c, err := newCollector(keys, relay)
	if err != nil {
		return nil, err
	}
	c.capture.Inputs = make([]trace.Input, len(sources))
	var queue inputQueue
	for i, source := range sources {
		in := &input{index: i, name: source.Name}
		if in.file, err = capfile.NewReader(source.Reader); err != nil {
			return nil, fmt.Errorf("%s: %w", in.name, err)
		}
		if err := c.advance(ctx, in); err != nil {
			return nil, err
		}
		if in.next != nil {
			heap.Push(&queue, in)
		}
	}
	for len(queue) > 0 {
		in := queue[0]
		c.readFrame(in)
		if err := c.advance(ctx, in); err != nil {
			return nil, err
		}
		if in.next == nil {
			heap.Pop(&queue)
		} else if len(queue) > 1 {
			heap.Fix(&queue, 0)
		}
	}
	return c.finish(), nil
}

// input is a source that is being read.
type input struct {
	index int
	name  string
	file  *capfile.Reader
	// next is the packet that waits for its turn, or nil at the end.
	next           *capfile.Block
	blocks, frames int
	// latest is the greatest time so far.
	latest int64
	// interfaces is indexed by the IDs of the current section.
	interfaces []interfaceState
}

// advance reads up to the input's next packet.
func (c *collector) advance(ctx context.Context, in *input) error {
	for {
		if in.blocks%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		in.blocks++
		b, err := in.file.Next()
		if err != nil {
			return c.endInput(in, err)
		}
		in.frames = max(in.frames, b.Frame)
		switch b.Kind {
		case capfile.Packet:
			in.next = b
			return nil
		case capfile.BadPacket:
			c.noteBadBlock(in)
		case capfile.Section:
			in.interfaces = nil
		case capfile.Statistics:
			c.noteStatistics(in, b)
		case capfile.Secrets:
			if b.SecretsType == capfile.TLSKeyLog {
				c.tlsKeys.AddEmbedded(b.Data)
			}
		}
	}
}

func (c *collector) endInput(in *input, cause error) error {
	if damage, ok := errors.AsType[*capfile.Damage](cause); ok {
		c.noteDamage(in, damage)
	} else if !errors.Is(cause, io.EOF) {
		return fmt.Errorf("%s: %w", in.name, cause)
	}
	sum, size, err := in.file.Sum()
	if err != nil {
		return fmt.Errorf("%s: %w", in.name, err)
	}
	c.capture.Inputs[in.index] = trace.Input{Name: in.name, SHA256: sum, Size: size}
	c.capture.Frames += in.frames
	in.next, in.file = nil, nil
	return nil
}

// inputQueue is a heap, with the input whose packet is earliest on top.
type inputQueue []*input

func (q inputQueue) Len() int      { return len(q) }
func (q inputQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *inputQueue) Push(in any)  { *q = append(*q, in.(*input)) }

func (q inputQueue) Less(i, j int) bool {
	a, b := q[i], q[j]
	return a.next.Time < b.next.Time || a.next.Time == b.next.Time && a.index < b.index
}

func (q *inputQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
