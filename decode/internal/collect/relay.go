package collect

import (
	"runtime"
	"sync"
)

// relayBatch is enough payloads to pay for waking another core.
const relayBatch = 128

// relay hands payloads to a function on other goroutines while the pass goes on.
type relay struct {
	batch   []Payload
	batches chan []Payload
	workers sync.WaitGroup
}

func newRelay(take func(Payload)) *relay {
	r := &relay{batches: make(chan []Payload, 16)}
	for range runtime.GOMAXPROCS(0) {
		r.workers.Go(func() {
			for batch := range r.batches {
				for _, p := range batch {
					take(p)
				}
			}
		})
	}
	return r
}

func (r *relay) add(p Payload) {
	if r.batch == nil {
		r.batch = make([]Payload, 0, relayBatch)
	}
	if r.batch = append(r.batch, p); len(r.batch) == relayBatch {
		r.batches <- r.batch
		r.batch = nil
	}
}

// close returns when every payload has been taken.
func (r *relay) close() {
	r.batches <- r.batch
	close(r.batches)
	r.workers.Wait()
}
