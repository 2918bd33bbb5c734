package body

import (
	"net/netip"
	"strconv"
	"strings"

	"mccheck/decode/sip"
)

// The line types of RFC 4566 5, in the order in which they must appear.
const (
	sessionOrder = "vosiuepcbtrzka"
	mediaOrder   = "micbka"
	sdpClause    = "RFC 4566 5"
	maxSDPLines  = 2000
	// maxInherited is more than there are types of b= line. It keeps the copies from growing with the square of the size.
	maxInherited = 8
)

// sdpReader reads a description in one pass. pion/sdp refuses both faulty descriptions and
// sound ones such as `udp MCPTT`; the pass that would have to check and repair a copy for it
// already has every value in hand, so a second parse would only add time.
type sdpReader struct {
	set *Set
	sdp *SDP
	// level gathers the lines of the session, and then of each media description in turn.
	level   sdpLevel
	session sdpLevel
	// attributes is one block for the a= lines of every level.
	attributes sip.Params
	inMedia    bool
}

type sdpLevel struct {
	Media
	// seen has a bit for each type of line, and rank is the place in the order of the last one.
	seen uint32
	rank int
}

func (l *sdpLevel) has(kind byte) bool { return l.seen&(1<<(kind-'a')) != 0 }

// parseSDP returns nil if the text is no SDP at all.
func parseSDP(s *Set, text string, needsLineEnd bool) *SDP {
	if strings.Count(text, "\n") > maxSDPLines {
		s.refuse("the SDP is over the limit of %d lines", maxSDPLines)
		return nil
	}
	lines := strings.TrimRight(text, "\r\n\x00")
	mediaCount := strings.Count(lines, "\nm=")
	if mediaCount == 0 && !strings.HasPrefix(strings.TrimSpace(lines), "v=") {
		s.flag(BadSDP, sdpClause, "the application/sdp body is no session description")
		return nil
	}
	if needsLineEnd && !strings.Contains(text[len(lines):], "\n") {
		s.flag(SDPLayout, sdpClause, "the last SDP line has no line end")
	}
	r := sdpReader{
		set:        s,
		sdp:        &SDP{Media: make([]Media, 0, mediaCount)},
		attributes: make(sip.Params, 0, strings.Count(lines, "\na=")),
	}
	for line := range strings.SplitSeq(lines, "\n") {
		r.readLine(strings.TrimSuffix(line, "\r"))
	}
	r.endLevel()
	r.checkPresence()
	return r.sdp
}

func (r *sdpReader) readLine(line string) {
	if line == "" || line[0] == ' ' || line[0] == '\t' {
		r.set.flag(SDPLayout, sdpClause, "an SDP line is empty or indented")
		if line = strings.TrimSpace(line); line == "" {
			return
		}
	}
	if len(line) < 2 || line[1] != '=' || strings.IndexByte(sessionOrder+"m", line[0]) < 0 {
		// The line is not quoted: it may be the second half of one that holds a key.
		r.set.flag(BadSDP, sdpClause, "an SDP line does not start with a known type and =")
		return
	}
	kind, value := line[0], strings.TrimSpace(line[2:])
	if kind == 'm' {
		r.endLevel()
		r.inMedia = true
	}
	r.checkOrder(kind)
	if want := r.readValue(kind, value); want != "" {
		r.set.flag(BadSDP, sdpClause, "the SDP line %.60q is not %s", line, want)
	}
}

func (r *sdpReader) checkOrder(kind byte) {
	order := sessionOrder
	if r.inMedia {
		order = mediaOrder
	}
	rank := strings.IndexByte(order, kind)
	nextTime := !r.inMedia && kind == 't' && order[r.level.rank] == 'r'
	if rank < r.level.rank && !nextTime {
		r.set.flag(SDPLayout, sdpClause, "the SDP line %c= is out of order", kind)
	}
	if rank < 0 {
		r.session.seen |= 1 << (kind - 'a')
		return
	}
	r.level.rank = rank
	r.level.seen |= 1 << (kind - 'a')
}

// readValue returns the form that the line should have had, or "" if it has it.
func (r *sdpReader) readValue(kind byte, value string) string {
	ok, want := true, ""
	switch kind {
	case 'v':
		ok, want = value == "0", "v=0"
	case 'o':
		ok, want = r.readOrigin(value), "a user, a numeric ID and version, and an address"
	case 'c':
		ok, want = r.readConnection(value), "IN, IP4 or IP6, and such an address"
	case 't':
		start, stop := cutWord(value)
		ok, want = isDigits(start) && isDigits(stop), "a start and a stop time"
	case 'b':
		name, amount, _ := strings.Cut(value, ":")
		r.level.Bandwidths = append(r.level.Bandwidths, sip.Param{Name: name, Value: strings.TrimSpace(amount)})
		ok, want = name != "" && isDigits(strings.TrimSpace(amount)), "a type, a colon and a whole number"
	case 'm':
		ok, want = r.readMedia(value), "a type, a port, a protocol and formats"
	case 'i':
		r.level.Title = value
	case 'a':
		name, content, _ := strings.Cut(value, ":")
		r.attributes = append(r.attributes, sip.Param{Name: name, Value: strings.TrimSpace(content)})
	}
	if ok {
		return ""
	}
	return want
}

func (r *sdpReader) readOrigin(value string) bool {
	var words [6]string
	for i := range words {
		words[i], value = cutWord(value)
	}
	r.sdp.SessionID, r.sdp.Version = words[1], words[2]
	return isDigits(words[1]) && isDigits(words[2]) && words[5] != "" && value == ""
}

func (r *sdpReader) readConnection(value string) bool {
	network, value := cutWord(value)
	family, value := cutWord(value)
	host, _, _ := strings.Cut(value, "/") // a multicast address has a TTL or a count
	address, err := netip.ParseAddr(strings.Trim(host, "[]"))
	if err == nil && !r.level.Address.IsValid() {
		r.level.Address = address.Unmap().WithZone("")
	}
	switch {
	case host == "" || strings.ContainsAny(host, " ["):
		return false
	case network != "IN" || err != nil: // another kind of network, or a host name
		return true
	}
	return family == "IP4" && address.Is4() || family == "IP6" && address.Is6()
}

func (r *sdpReader) readMedia(value string) bool {
	kind, value := cutWord(value)
	ports, value := cutWord(value)
	ports, _, _ = strings.Cut(ports, "/")
	port, err := strconv.ParseUint(ports, 10, 16)
	m := &r.level.Media
	m.Type = strings.ToLower(kind)
	m.Proto, value = cutWord(value)
	m.Formats = strings.Fields(value)
	if err != nil {
		return false
	}
	m.Port = int(port)
	return len(m.Formats) > 0
}

func (r *sdpReader) endLevel() {
	level := r.level
	level.Attributes, r.attributes = r.attributes[:len(r.attributes):len(r.attributes)], r.attributes[len(r.attributes):]
	r.level = sdpLevel{}
	if !r.inMedia {
		r.session, r.sdp.Attributes = level, level.Attributes
		return
	}
	m := level.Media
	if !level.has('c') {
		m.Address = r.session.Address
		if !r.session.has('c') && m.Port != 0 {
			r.set.flag(BadSDP, "RFC 4566 5.7", "the SDP has no c= line for its %.20s media", m.Type)
		}
	}
	n := min(len(r.session.Bandwidths), maxInherited)
	if inherited := r.session.Bandwidths[:n:n]; len(m.Bandwidths) == 0 {
		m.Bandwidths = inherited
	} else {
		m.Bandwidths = append(m.Bandwidths, inherited...)
	}
	m.readAttributes()
	r.sdp.Media = append(r.sdp.Media, m)
}

func (r *sdpReader) checkPresence() {
	for _, kind := range []byte("vost") {
		if !r.session.has(kind) {
			r.set.flag(BadSDP, sdpClause, "the SDP has no %c= line", kind)
		}
	}
}

func cutWord(text string) (word, rest string) {
	word, rest, _ = strings.Cut(text, " ")
	return word, strings.TrimLeft(rest, " ")
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
