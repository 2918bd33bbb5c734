package tls

import (
	"bytes"
	"fmt"

	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
	"mccheck/decode/trace"
)

// The limits.
const (
	// MaxHeld is the most bytes of records that may wait for a hello or for secrets later in the file.
	MaxHeld = 8 << 20
	// MaxSearch is the most bytes that may be decrypted in vain in a search for a key or a sequence number.
	MaxSearch = 512 << 20
	// MaxSkipped is the most records that a search steps over.
	MaxSkipped = 4096
)

const (
	// overhead is about what a waiting item costs in memory, and a trial in time, beside its bytes.
	overhead = 256
	// maxSearches is how many records in a row may start a wide search.
	maxSearches = 4
	// maxUnreported is more than the records of a handshake.
	maxUnreported = 64
)

// item is an encrypted record with its header, or else a gap.
type item struct {
	record []byte
	at     packet.Stamp
	gap    tcp.Gap
}

// opener is the part of a direction that decrypts.
type opener struct {
	waiting []item
	// unreported holds the gaps since the last good record. The next may show that they were only handshake.
	unreported []tcp.Gap

	// current is nil until a record has been opened. upcoming lists the keys that may take its place.
	current  *epoch
	upcoming []*epoch
	// derivedFor is the number of server hellos when upcoming was derived, plus 1.
	derivedFor int
	// seq is the next sequence number, unless up to slack records were lost.
	seq, slack int
	failures   int
	buffer     []byte
}

func (d *direction) enqueue(next item) {
	keys := d.session.keys
	d.pump(keys.held > MaxHeld)
	if len(d.waiting) == 0 && (next.record == nil || !d.mustWait() || keys.held > MaxHeld) {
		d.process(next)
		return
	}
	next.record = bytes.Clone(next.record)
	d.waiting = append(d.waiting, next)
	keys.held += len(next.record) + overhead
}

// pump processes the waiting items if their key has come, or if they can wait no longer.
func (d *direction) pump(now bool) {
	if len(d.waiting) == 0 || !now && d.mustWait() {
		return
	}
	waiting := d.waiting
	d.waiting = nil
	for _, next := range waiting {
		d.session.keys.held -= len(next.record) + overhead
		d.process(next)
	}
}

func (d *direction) mustWait() bool {
	s := d.session
	if d.current != nil {
		return false
	}
	logged := s.keys.byRandom[s.randoms[client]]
	if s.hellos[client] == 0 || logged == nil && s.master() == nil {
		return !s.isWeb
	}
	return s.hellos[server] == 0 || s.version == version13 && (logged == nil || logged.traffic[d.side] == nil)
}

func (d *direction) process(next item) {
	if next.record == nil {
		d.slack, d.failures = min(MaxSkipped, d.slack+1+max(next.gap.Size, 0)/minSealed), 0
		d.noteGap(next.gap)
		return
	}
	kind, plain, ok := d.open(next.record)
	if !ok {
		d.slack, d.failures = min(MaxSkipped, d.slack+1), d.failures+1
		if next.record[0] == applicationData {
			reason, detail := d.whyClosed()
			d.noteGap(tcp.Gap{Reason: reason, Detail: detail, Since: next.at.Time, At: next.at})
		}
		return
	}
	switch {
	case kind == applicationData:
		d.reportGaps()
		d.out.Data(plain, next.at)
	case kind == handshake && d.current.secret == nil: // a renegotiation
		d.readHandshake(plain)
	}
	if d.current.role != forHandshake {
		d.reportGaps()
	}
}

func (d *direction) noteGap(gap tcp.Gap) {
	gap.Size = packet.Unknown
	if d.unreported = append(d.unreported, gap); len(d.unreported) > maxUnreported {
		d.reportGaps()
	}
}

func (d *direction) reportGaps() {
	for _, gap := range d.unreported {
		d.out.Gap(gap)
	}
	d.unreported = d.unreported[:0]
}

func (d *direction) open(record []byte) (kind byte, plain []byte, ok bool) {
	try := func(e *epoch, from, to int) bool {
		keys := d.session.keys
		for seq := from; seq <= to && (seq == from || keys.searched < MaxSearch); seq++ {
			if cap(d.buffer) < len(record) {
				d.buffer = make([]byte, len(record))
			}
			if kind, plain, ok = e.open(d.buffer, record, uint64(seq)); ok {
				d.adopt(e, seq)
				return true
			}
			keys.searched += len(record) + overhead
		}
		return false
	}
	d.derive()
	slack := d.slack
	if d.failures >= maxSearches {
		// Records that follow each other need no search: one of them has the first number of a new key.
		slack = 0
	}
	if d.current != nil && (try(d.current, d.seq, d.seq+slack) || try(d.current, d.seq+d.slack, d.seq+d.slack)) {
		return kind, plain, true
	}
	for _, e := range d.upcoming {
		if try(e, 0, slack) {
			return kind, plain, true
		}
	}
	if s := d.session; d.current == nil && s.hellos[client] == 0 && !s.isWeb && d.failures == 0 && record[0] == applicationData {
		d.searchLog(try)
	}
	return kind, plain, ok
}

// searchLog tries every TLS 1.3 secret on a connection whose handshake was not captured, low sequence numbers first.
func (d *direction) searchLog(try func(e *epoch, from, to int) bool) {
	keys := d.session.keys
	for from, to := 0, 15; from < MaxSkipped; from, to = to+1, to*16+15 {
		for _, secret := range keys.trafficSecrets {
			for _, s := range suitesFor(secret) {
				if keys.searched += 16 * overhead; keys.searched >= MaxSearch || try(newEpoch13(s, secret), from, to) {
					return
				}
			}
		}
	}
}

// adopt notes that a record was opened with a key and a sequence number.
func (d *direction) adopt(e *epoch, seq int) {
	// Gaps held no data if they came before the handshake's end, or if no number was skipped.
	if e == d.current && seq == d.seq || e != d.current && e.role == firstForData && seq == 0 {
		d.unreported = d.unreported[:0]
	}
	switch {
	case e == d.current, e.role == forHandshake, e.role == forEarlyData:
	case e.secret != nil:
		d.upcoming = []*epoch{e.updated()}
	default:
		d.upcoming = nil
		d.session.noteResumable()
	}
	d.current, d.seq, d.slack, d.failures = e, seq+1, 0, 0
}

// derive lists the keys that the latest hellos and the key log give.
func (d *direction) derive() {
	s := d.session
	if s.hellos[client] == 0 || d.derivedFor == s.hellos[server]+1 {
		return
	}
	if logged := s.keys.byRandom[s.randoms[client]]; logged != nil && logged.master == nil {
		d.upcoming = d.epochs13(logged)
	} else if master := s.master(); master != nil && s.version == version12 && suiteOf(s.suiteID) != unsupported {
		e := newEpoch12(suiteOf(s.suiteID), master, s.randoms[client], s.randoms[server], d.side)
		if d.current == nil {
			e.role = firstForData
		}
		d.upcoming = []*epoch{e}
	} else {
		return
	}
	d.derivedFor = s.hellos[server] + 1
}

func (d *direction) epochs13(logged *secrets) []*epoch {
	var epochs []*epoch
	add := func(secret []byte, role role) {
		if secret == nil {
			return
		}
		for _, s := range suitesFor(secret) {
			e := newEpoch13(s, secret)
			e.role = role
			epochs = append(epochs, e)
		}
	}
	add(logged.handshake[d.side], forHandshake)
	add(logged.traffic[d.side], firstForData)
	if d.side == client {
		add(logged.early, forEarlyData)
	}
	return epochs
}

// whyClosed says why a record could not be opened.
func (d *direction) whyClosed() (trace.Reason, string) {
	s := d.session
	logged := s.keys.byRandom[s.randoms[client]]
	switch {
	case s.hellos[server] > 0 && s.version < version12:
		return trace.TLSUnsupported, "a version before TLS 1.2"
	case s.hellos[server] > 0 && suiteOf(s.suiteID) == unsupported:
		return trace.TLSUnsupported, fmt.Sprintf("cipher suite 0x%04x is neither AES-GCM nor ChaCha20-Poly1305", s.suiteID)
	case d.current != nil && d.current.role != forHandshake && s.keys.searched >= MaxSearch:
		return trace.OverLimit, "the search for TLS sequence numbers was given up"
	case d.current != nil && d.current.role != forHandshake:
		return trace.TLSWrongKey, "a record does not open with the key of those before it"
	case s.hellos[client] == 0, s.hellos[server] == 0 && (logged == nil || logged.master != nil):
		return trace.TLSNoKey, "the TLS handshake is not in the capture"
	case logged != nil && logged.traffic[d.side] != nil, s.version == version12 && s.master() != nil:
		return trace.TLSWrongKey, ""
	case len(s.keys.byRandom) > 0:
		return trace.TLSNoKey, "the key log lacks this connection's secrets"
	}
	return trace.TLSNoKey, ""
}
