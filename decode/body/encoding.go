package body

import (
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"io"
	"mime/quotedprintable"
	"strings"
)

// maxInflated bounds what the compressed bodies of one message may grow to, as a multiple
// of their size and in all.
const (
	maxInflation = 100
	maxInflated  = 4 << 20
)

// undoEncodings replaces e.text with its content, and reports whether it could.
func (r *reader) undoEncodings(s *Set, e *entity) bool {
	for _, header := range [...]string{"Content-Transfer-Encoding", "Content-Encoding"} {
		name := strings.ToLower(e.headers.Get(header))
		switch name {
		case "", "7bit", "8bit", "binary", "identity":
			continue
		}
		if e.cut {
			return false
		}
		text, ok := r.undo(s, name, e.text)
		if !ok {
			return false
		}
		e.text = text
	}
	return true
}

func (r *reader) undo(s *Set, name, text string) (string, bool) {
	var content io.Reader
	var err error
	limit, clause := len(text), "RFC 2045 6"
	switch name {
	case "base64":
		packed := strings.TrimRight(strings.Join(strings.Fields(text), ""), "=")
		content = base64.NewDecoder(base64.RawStdEncoding, strings.NewReader(packed))
	case "quoted-printable":
		content = quotedprintable.NewReader(strings.NewReader(text))
	case "gzip", "deflate":
		limit, clause = min(maxInflation*len(text), maxInflated-r.inflated), "RFC 3261 20.12"
		content, err = decompressor(name, text)
	default:
		s.refuse("the encoding %.30q is not supported", name)
		return "", false
	}
	var out strings.Builder
	if err == nil {
		_, err = io.Copy(&out, io.LimitReader(content, int64(limit)+1))
	}
	r.inflated += max(out.Len()-len(text), 0)
	switch {
	case out.Len() > limit:
		s.refuse("a compressed body is over the limit of %d times its size or %d bytes", maxInflation, maxInflated)
	case err != nil:
		s.flag(BadEncoding, clause, "a body is not valid %s", name)
	default:
		return out.String(), true
	}
	return "", false
}

func decompressor(name, text string) (io.Reader, error) {
	if name == "deflate" {
		return zlib.NewReader(strings.NewReader(text))
	}
	z, err := gzip.NewReader(strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	z.Multistream(false) // a line end may follow the stream
	return z, nil
}
