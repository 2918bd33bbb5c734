package console

import (
	"fmt"
	"io"
	"sync/atomic"
	"time"
)

const (
	// quietTime keeps a short run from flickering.
	quietTime      = 500 * time.Millisecond
	redrawInterval = 150 * time.Millisecond
)

// Progress shows how much of the input has been read.
type Progress struct {
	total      int64
	read       atomic.Int64
	stop, done chan struct{}
}

// Progress starts to show the reading of total bytes, or of an unknown amount if total is 0.
// It shows nothing unless the console is a terminal and the work lasts.
func (c *Console) Progress(total int64) *Progress {
	p := &Progress{total: total, stop: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer close(p.done)
		for wait := quietTime; ; wait = redrawInterval {
			select {
			case <-time.After(wait):
				c.status(p.line())
			case <-p.stop:
				c.status("")
				return
			}
		}
	}()
	return p
}

// Watch returns a reader that counts toward the progress. Reads pass through at their own size.
func (p *Progress) Watch(r io.Reader) io.Reader { return counter{r, &p.read} }

// Stop erases the progress.
func (p *Progress) Stop() {
	close(p.stop)
	<-p.done
}

func (p *Progress) line() string {
	read := p.read.Load()
	switch {
	case p.total == 0:
		return "Reading: " + megabytes(read)
	case read >= p.total:
		return "Read " + megabytes(read) + ", checking"
	}
	return fmt.Sprintf("Reading: %d%% of %s", 100*read/p.total, megabytes(p.total))
}

func megabytes(n int64) string { return fmt.Sprintf("%.1f MB", float64(n)/1e6) }

type counter struct {
	r     io.Reader
	count *atomic.Int64
}

func (c counter) Read(b []byte) (int, error) {
	n, err := c.r.Read(b)
	c.count.Add(int64(n))
	return n, err
}
