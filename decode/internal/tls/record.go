package tls

import (
	"bytes"
	"encoding/binary"

	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
	"mccheck/decode/trace"
)

// The record types.
const (
	changeCipherSpec = 20
	handshake        = 22
	applicationData  = 23
)

const (
	headerSize = 5
	maxRecord  = 1<<14 + 2048
	// minSealed is the size of the smallest encrypted record, with its header.
	minSealed = headerSize + 16
)

// BeginsRecord reports whether data begins with the header of a TLS record.
func BeginsRecord(data []byte) bool {
	return len(data) >= headerSize && mayBeginRecord(data)
}

// BeginsHandshake reports whether the first bytes of a connection, however few, are those of a hello.
func BeginsHandshake(data []byte) bool {
	return len(data) > 0 && data[0] == handshake && mayBeginRecord(data)
}

func mayBeginRecord(data []byte) bool {
	return data[0] >= changeCipherSpec && data[0] <= applicationData &&
		(len(data) < 2 || data[1] == 3) && (len(data) < 3 || data[2] <= 3) &&
		(len(data) < headerSize || recordSize(data) > headerSize && recordSize(data) <= headerSize+maxRecord)
}

func recordSize(header []byte) int { return headerSize + int(binary.BigEndian.Uint16(header[3:])) }

// direction is the tcp.Stream of one sender. It cuts the bytes into records.
type direction struct {
	session *Session
	peer    *direction
	out     tcp.Stream
	// side is known once a hello has been seen.
	side int

	// record holds what has come of the current one.
	record []byte
	at     packet.Stamp
	// skip counts the bytes yet to come of a record that a gap has spoilt.
	skip int
	// adrift is why the place in the stream is lost; it is empty while the place is known.
	adrift trace.Reason
	// changedCipher says that handshake records are encrypted from here on, if this is TLS 1.2.
	changedCipher bool

	handshake     []byte
	handshakeSkip int

	opener
}

func (d *direction) Data(data []byte, at packet.Stamp) {
	skipped := min(d.skip, len(data))
	d.skip, data = d.skip-skipped, data[skipped:]
	if d.adrift != "" && len(d.record) > 0 && len(d.record) < headerSize && BeginsRecord(data) {
		d.endRecord() // the last segment ended like a header by chance
	}
	for len(data) > 0 {
		if len(d.record) == 0 && d.adrift != "" {
			if data = d.hunt(data, at); len(data) == 0 {
				return
			}
		}
		want := headerSize
		if len(d.record) >= headerSize {
			want = recordSize(d.record)
		}
		n := min(want-len(d.record), len(data))
		d.record, d.at, data = append(d.record, data[:n]...), d.at.Join(at), data[n:]
		switch {
		case !mayBeginRecord(d.record):
			if d.adrift == "" {
				d.adrift = trace.TCPMidStream
			}
			d.lose(tcp.Gap{Size: len(d.record), Reason: d.adrift, Since: d.at.Time, At: d.at})
			d.endRecord()
		case len(d.record) > headerSize && len(d.record) == recordSize(d.record):
			d.adrift = ""
			d.readRecord()
			d.endRecord()
		}
	}
}

// hunt returns data from the next likely record on. Inside a segment only the three bytes that begin
// application data are rare enough to go by; at its end, the first of them must do.
func (d *direction) hunt(data []byte, at packet.Stamp) []byte {
	const mark = "\x17\x03\x03"
	if BeginsRecord(data) {
		return data
	}
	start := bytes.Index(data, []byte(mark))
	switch {
	case start >= 0:
	case bytes.HasSuffix(data, []byte(mark[:2])):
		start = len(data) - 2
	case data[len(data)-1] == mark[0]:
		start = len(data) - 1
	default:
		start = len(data)
	}
	if start > 0 {
		d.lose(tcp.Gap{Size: start, Reason: d.adrift, Since: at.Time, At: at})
	}
	return data[start:]
}

func (d *direction) endRecord() {
	d.record, d.at = d.record[:0], packet.Stamp{}
	if cap(d.record) > 2048 { // an idle connection should hold little
		d.record = nil
	}
}

func (d *direction) readRecord() {
	switch kind, body := d.record[0], d.record[headerSize:]; {
	case kind == changeCipherSpec && len(body) == 1:
		d.changedCipher = true
	case d.isClear():
		if kind == handshake {
			d.readHandshake(body)
			d.peer.pump(false)
		}
	default:
		d.enqueue(item{record: d.record, at: d.at})
	}
}

// isClear reports whether the current record, of which the header has come, is not encrypted.
func (d *direction) isClear() bool {
	if d.record[0] == applicationData {
		return false
	}
	// A ClientHello may follow the ChangeCipherSpec that TLS 1.3 sends for the sake of middleboxes.
	body := d.record[headerSize:]
	isHello := len(body) > 4 && body[0] == typeClientHello && body[1] == 0 && 4+int(binary.BigEndian.Uint16(body[2:])) == len(body)
	return isHello || d.session.version == version13 || !d.changedCipher && d.current == nil
}

func (d *direction) Gap(gap tcp.Gap) {
	left, isClear := d.skip, false
	if len(d.record) >= headerSize {
		left, isClear = recordSize(d.record)-len(d.record), d.isClear()
		if isClear && d.record[0] == handshake {
			d.readCutHandshake()
		}
	}
	if len(d.record) > 0 {
		gap.Since = min(gap.Since, d.at.Time)
	}
	d.endRecord()
	if d.skip = 0; gap.Size != packet.Unknown && gap.Size <= left {
		d.skip = left - gap.Size
		if isClear {
			return
		}
	} else {
		d.adrift = gap.Reason
	}
	d.lose(gap)
}

// readCutHandshake saves what it can of a hello: the random comes first, and is all that the key log needs.
func (d *direction) readCutHandshake() {
	d.readHandshake(d.record[headerSize:])
	if len(d.handshake) > 4 && (d.handshake[0] == typeClientHello || d.handshake[0] == typeServerHello) {
		d.readHello(d.handshake[4:], int(d.handshake[0]-typeClientHello))
	}
	d.handshake, d.handshakeSkip = nil, 0
}

func (d *direction) lose(gap tcp.Gap) { d.enqueue(item{gap: gap}) }

func (d *direction) Close(finished bool) {
	if len(d.record) >= headerSize && !d.isClear() {
		d.lose(tcp.Gap{Size: len(d.record), Reason: trace.TCPHole, Detail: "the capture ends inside a TLS record", Since: d.at.Time, At: d.at})
	}
	d.pump(true)
	d.reportGaps()
	d.out.Close(finished)
}
