package capfile

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
)

const (
	// firstBuffer is small, because many files may be open at once and most are short.
	firstBuffer = 64 << 10
	bufferSize  = 1 << 20
	// hashQueue is the number of buffers that may wait to be hashed.
	hashQueue = 4
)

// window lends out slices of its read buffer, so that a frame is never copied.
type window struct {
	source io.Reader
	err    error
	// buffer[next:] is unread, and buffer[carried:] was not in the buffer before it.
	buffer        []byte
	next, carried int
	// total counts the bytes taken from the source.
	total int64
	// digest is nil if the bytes are not hashed.
	digest *digest
}

func newWindow(source io.Reader, d *digest) *window {
	return &window{source: source, buffer: make([]byte, 0, firstBuffer), digest: d}
}

// peek returns the next n bytes, or fewer and the reason.
func (w *window) peek(n int) ([]byte, error) {
	for len(w.buffer)-w.next < n {
		if w.err != nil {
			return w.buffer[w.next:], w.err
		}
		w.fill(n)
	}
	return w.buffer[w.next : w.next+n], nil
}

func (w *window) discard(n int) { w.next += n }

// Read feeds a decompressor.
func (w *window) Read(p []byte) (int, error) {
	if _, err := w.peek(1); err != nil {
		return 0, err
	}
	n := copy(p, w.buffer[w.next:])
	w.discard(n)
	return n, nil
}

// fill reads once, after making room for n unread bytes.
func (w *window) fill(n int) {
	if cap(w.buffer)-w.next < n {
		old, fresh := w.buffer, w.buffer
		if w.digest != nil {
			fresh = w.digest.exchange(old, w.carried)
		}
		if size := max(n, bufferSize); cap(fresh) < size {
			fresh = make([]byte, 0, size)
		}
		w.buffer = fresh[:copy(fresh[:cap(fresh)], old[w.next:])]
		w.next, w.carried = 0, len(w.buffer)
	}
	var read int
	read, w.err = io.ReadAtLeast(w.source, w.buffer[len(w.buffer):cap(w.buffer)], 1)
	w.buffer = w.buffer[:len(w.buffer)+read]
	w.total += int64(read)
}

func (w *window) sum() (string, int64, error) {
	for w.err == nil {
		w.next = len(w.buffer)
		w.fill(1)
	}
	if !errors.Is(w.err, io.EOF) {
		return "", 0, w.err
	}
	return w.digest.finish(w.buffer[w.carried:]), w.total, nil
}

// digest hashes used buffers on another core, in order.
type digest struct {
	hash  hash.Hash
	queue []hashJob
}

type hashJob struct {
	buffer []byte
	done   chan struct{}
}

func newDigest() *digest { return &digest{hash: sha256.New()} }

// exchange starts to hash buffer[from:], and returns an earlier buffer that is free again, or nil.
func (d *digest) exchange(buffer []byte, from int) []byte {
	job, before := hashJob{buffer, make(chan struct{})}, d.latest()
	d.queue = append(d.queue, job)
	go func() {
		before.wait()
		d.hash.Write(buffer[from:])
		close(job.done)
	}()
	if len(d.queue) <= hashQueue {
		return nil
	}
	oldest := d.queue[0]
	d.queue = d.queue[1:]
	oldest.wait()
	return oldest.buffer
}

func (d *digest) finish(rest []byte) string {
	d.latest().wait()
	d.hash.Write(rest)
	return hex.EncodeToString(d.hash.Sum(nil))
}

func (d *digest) latest() hashJob {
	if len(d.queue) == 0 {
		return hashJob{}
	}
	return d.queue[len(d.queue)-1]
}

func (j hashJob) wait() {
	if j.done != nil {
		<-j.done
	}
}
