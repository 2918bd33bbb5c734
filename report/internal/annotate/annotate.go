// Package annotate copies a capture as pcapng, with the verdict in the section's comment
// and the steps, states and findings in those of the packets.
package annotate

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"mccheck/internal/capfile"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

// Write copies the capture that t was read from. Frame numbers, times and packet bytes stay as they are.
// Of a damaged capture it copies what comes before the damage, which is what was judged.
func Write(w io.Writer, capture io.Reader, r *result.Report, t *result.Trace, keepSecrets bool) error {
	if len(t.Trace.Inputs) != 1 {
		return errors.New("an annotated copy needs a trace of one file; join the files with mergecap first")
	}
	name := view.Name(t.Trace)
	in, err := capfile.NewReader(capture)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	c := copier{
		out: bufio.NewWriterSize(w, 64<<10), keepSecrets: keepSecrets,
		verdict: sectionComment(r, t, keepSecrets), comments: packetComments(t),
	}
	if err := c.copyAll(in); err != nil {
		return err
	}
	sum, _, err := in.Sum()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if sum != t.Trace.Inputs[0].SHA256 {
		return fmt.Errorf("%s changed after it was judged, so the comments would not fit its frames", name)
	}
	return c.out.Flush()
}

type copier struct {
	out         *bufio.Writer
	keepSecrets bool
	// verdict is the comment of the first section; it is nil once written.
	verdict []string
	// comments holds the comments of each frame number.
	comments map[int][]string
	// block is reused, so that a packet costs no allocation.
	block builder
}

func (c *copier) copyAll(in *capfile.Reader) error {
	b, err := in.Next()
	if iface := in.PcapInterface(); iface != nil {
		if err := c.beginPcap(iface, b); err != nil {
			return err
		}
	}
	for ; err == nil; b, err = in.Next() {
		if _, err := c.out.Write(c.rewrite(b)); err != nil {
			return err
		}
	}
	_, damaged := errors.AsType[*capfile.Damage](err)
	switch {
	case c.verdict != nil:
		return fmt.Errorf("the capture has no whole block to copy: %w", err)
	case damaged || errors.Is(err, io.EOF):
		return nil
	}
	return err
}

// beginPcap writes the blocks that stand for a pcap file's header. first is nil if it has no packet.
func (c *copier) beginPcap(iface *capfile.Interface, first *capfile.Block) error {
	// Some link types have headers in the byte order of the file, so that order is kept.
	order := defaultOrder
	if first != nil {
		order = first.Order
	}
	if _, err := c.out.Write(c.block.newSection(order, c.takeVerdict())); err != nil {
		return err
	}
	_, err := c.out.Write(c.block.newInterface(order, iface))
	return err
}

// rewrite returns what stands for a block in the copy.
func (c *copier) rewrite(b *capfile.Block) []byte {
	switch comments := c.comments[b.Frame]; {
	case b.Kind == capfile.Section:
		return c.block.section(b, c.takeVerdict())
	case b.Kind == capfile.Secrets && !c.keepSecrets:
		return nil
	case b.Kind != capfile.Packet:
		return b.Raw
	case b.Raw == nil:
		return c.block.newPacket(b, uint64(b.Time), comments)
	case len(comments) == 0 && len(b.Options) == 0:
		return b.Raw
	case b.Type == capfile.TypeSimplePacket:
		// A simple packet block has no room for a comment. It has no time either.
		return c.block.newPacket(b, 0, comments)
	default:
		return c.block.packet(b, comments)
	}
}

func (c *copier) takeVerdict() []string {
	verdict := c.verdict
	c.verdict = nil
	return verdict
}
