package capfile

import (
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

const (
	// maxRatio bounds decompression once ratioFrom bytes have come out. Captures compress by less than 100 to 1.
	maxRatio  = 500
	ratioFrom = 32 << 20
	// maxZstdWindow is the most that the zstd program accepts by default.
	maxZstdWindow = 128 << 20
)

// decompressed returns the content of a compressed file, and any other file as it is.
func decompressed(stored *window) (*window, error) {
	head, _ := stored.peek(4) // an error comes back at the next peek
	d := &decompressor{stored: stored}
	var err error
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		d.name = "gzip"
		d.reader, err = gzip.NewReader(stored)
	case string(head) == "\x28\xb5\x2f\xfd", isSkippableFrame(head):
		// With a concurrency of 1 the decoder starts no goroutine, and so needs no closing.
		d.name = "zstd"
		d.reader, err = zstd.NewReader(stored, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	case string(head) == "\x04\x22\x4d\x18", string(head) == "\x02\x21\x4c\x18":
		d.name, d.reader = "lz4", lz4.NewReader(stored)
	default:
		return stored, nil
	}
	if err != nil {
		return nil, d.explain(err)
	}
	return newWindow(d, nil), nil
}

// isSkippableFrame recognises the frame with which pzstd begins a file.
func isSkippableFrame(head []byte) bool {
	return len(head) == 4 && head[0]&0xf0 == 0x50 && string(head[1:]) == "\x2a\x4d\x18"
}

// decompressor applies the limit, and turns a library's errors into damage.
type decompressor struct {
	name   string
	reader io.Reader
	stored *window
	out    int64
	err    error
}

func (d *decompressor) Read(p []byte) (int, error) {
	if d.err != nil {
		return 0, d.err
	}
	if used := d.stored.total - int64(len(d.stored.buffer)-d.stored.next); d.out > max(ratioFrom, maxRatio*used) {
		return 0, damage(OverLimit, "the %s data expands by more than the limit of %d to 1; decompress it first", d.name, maxRatio)
	}
	n, err := d.reader.Read(p)
	d.out += int64(n)
	if errors.Is(err, io.EOF) {
		d.err = io.EOF
	} else if err != nil {
		d.err = d.explain(err)
	}
	return n, d.err
}

func (d *decompressor) explain(err error) error {
	switch {
	case d.stored.err != nil && !errors.Is(d.stored.err, io.EOF):
		return d.stored.err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return damage(Cut, "the %s data is cut off", d.name)
	}
	return damage(Corrupt, "the %s data is corrupt (%v)", d.name, err)
}
