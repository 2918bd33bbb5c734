package framing

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mccheck/decode/internal/packet"
	"mccheck/decode/internal/tcp"
	"mccheck/decode/trace"
)

const (
	inviteHead = "INVITE sip:a@b SIP/2.0\r\nVia: SIP/2.0/TCP h\r\nCall-ID: 1\r\nContent-Type: x/y\r\n"
	invite     = inviteHead + "Content-Length: 10\r\n\r\n0123456789"
	ok         = "SIP/2.0 200 OK\r\nVia: SIP/2.0/TCP h\r\ni: 1\r\nl: 0\r\n\r\n"
	// notify has a body that looks like the start of a message.
	notify = "NOTIFY sip:a@b SIP/2.0\r\ni: 1\r\nc: message/sipfrag\r\nl: 16\r\n\r\nSIP/2.0 200 OK\r\n"
)

// recorder lists messages as their text, with any reason for a cut, and losses in brackets. Like losses in a row are one.
type recorder struct{ events []string }

func (r *recorder) Message(data []byte, _ packet.Stamp, cut trace.Reason) {
	r.events = append(r.events, string(data)+string(cut))
}

func (r *recorder) Lost(gap tcp.Gap, extent Extent) {
	r.events = slices.Compact(append(r.events, lost(gap.Reason, extent)))
}

func lost(reason trace.Reason, extent Extent) string { return fmt.Sprintf("[%s %d]", reason, extent) }

// hole stands among segments for so many bytes that were not captured.
func hole(size int) string { return fmt.Sprint("\xff", size) }

func frame(fromStart bool, segments ...string) []string {
	r := &recorder{}
	f := New(r, fromStart)
	for _, s := range segments {
		gap := tcp.Gap{Reason: trace.TCPHole}
		if _, err := fmt.Sscan(strings.TrimPrefix(s, "\xff"), &gap.Size); err == nil && s[0] == 0xff {
			f.Gap(gap)
		} else {
			f.Data([]byte(s), packet.Stamp{})
		}
	}
	f.Close(false)
	return r.events
}

func TestAnySegmentSize(t *testing.T) {
	messages := []string{
		invite, ok, notify,
		strings.ReplaceAll(invite, "\r\n", "\n"),
		inviteHead + "content-LENGTH :\r\n  2\r\n\r\nab",
		"OPTIONS sip:a@b SIP/2.0\r\nCall-ID: 1\r\n\r\n", // no length and no type, so no body
		"X-OWN sip:a@b SIP/2.0\r\nCall-ID: 1\r\nl: 0\r\n\r\n",
	}
	stream := "\r\n\r\n" + strings.Join(messages, "\r\n") + strings.Join(messages, "")
	for size := 1; size <= len(stream); size++ {
		var segments []string
		for chunk := range slices.Chunk([]byte(stream), size) {
			segments = append(segments, string(chunk))
		}
		if got := frame(size%2 == 0, segments...); !slices.Equal(got, slices.Concat(messages, messages)) {
			t.Fatalf("segments of %d: %q", size, got)
		}
	}
}

func TestJoiningAtAnyByte(t *testing.T) {
	for _, first := range []string{invite, notify} {
		for start := 1; start < len(first)-2; start++ {
			want := []string{lost(trace.TCPMidStream, Anything), invite, ok}
			if got := frame(false, first[start:]+invite+ok); !slices.Equal(got, want) {
				t.Fatalf("from %q: %q", first[start:], got)
			}
		}
	}
}

func TestFaultsAndHoles(t *testing.T) {
	inBody, inHead, cut := invite[:len(invite)-8], invite[:40], string(trace.TCPHole)
	for _, test := range []struct {
		name           string
		segments, want []string
	}{
		{"a length too long", []string{inBody, ok}, []string{inBody, ok}},
		{"a length too short", []string{invite + "ab", ok}, []string{invite, lost(trace.NotSIP, Anything), ok}},
		{"a body with no length", []string{inviteHead + "\r\nab", ok, inviteHead + "\r\ncd"}, []string{inviteHead + "\r\nab", ok, inviteHead + "\r\ncd"}},
		{"another protocol", []string{"HTTP/1.1 200 OK\r\n\r\n\x01"}, []string{lost(trace.NotSIP, Anything)}},
		{"a hole in a body", []string{inBody, hole(3), "56789" + ok}, []string{inBody + cut, lost(trace.TCPHole, Tail), ok}},
		{"a hole past a body", []string{inBody, hole(30), ok[22:] + ok}, []string{inBody + cut, lost(trace.TCPHole, Anything), ok}},
		{"a hole of unknown size", []string{inBody, hole(packet.Unknown), ok}, []string{inBody + cut, lost(trace.TCPHole, Anything), ok}},
		{"a hole in the headers", []string{inHead, hole(5), invite[45:] + ok}, []string{inHead + cut, lost(trace.TCPHole, Anything), ok}},
		{"a hole between messages", []string{ok, hole(300), invite}, []string{ok, lost(trace.TCPHole, Anything), invite}},
		{"a lost keep-alive", []string{ok, hole(4), invite}, []string{ok, lost(trace.TCPHole, KeepAlive), invite}},
		{"the capture ends in a body", []string{inBody}, []string{inBody + cut, lost(trace.TCPHole, Tail)}},
		{"the capture ends in a method", []string{"INV"}, []string{lost(trace.TCPHole, Anything)}},
	} {
		if got := frame(true, test.segments...); !slices.Equal(got, test.want) {
			t.Errorf("%s:\n got %q\nwant %q", test.name, got, test.want)
		}
	}
}

func TestPastALimitOnlyThatMessageIsRefused(t *testing.T) {
	for name, message := range map[string]string{
		"size":    fmt.Sprintf("%sl: %d\r\n\r\n%s", inviteHead, MaxMessage, strings.Repeat("x", MaxMessage)),
		"headers": inviteHead + strings.Repeat("X: 0123456789\r\n", MaxHeaders/15) + "\r\n",
	} {
		got := frame(true, message+ok)
		if !strings.HasSuffix(got[0], string(trace.OverLimit)) || got[1] != lost(trace.OverLimit, Tail) || got[len(got)-1] != ok {
			t.Errorf("%s: %.60q", name, got)
		}
	}
}

func TestALineWithNoEndTakesLittleMemory(t *testing.T) {
	f := New(&recorder{}, true)
	for range 1000 {
		if f.Data([]byte(strings.Repeat("x", 1000)), packet.Stamp{}); f.Buffered() > 2*maxStartLine {
			t.Fatalf("%d bytes are held", f.Buffered())
		}
	}
}

func TestRewind(t *testing.T) {
	r := &recorder{}
	f := New(r, true)
	for _, data := range []string{invite[:50], invite} {
		f.Rewind([]byte(data))
		f.Data([]byte(data), packet.Stamp{})
	}
	if !slices.Equal(r.events, []string{invite}) {
		t.Errorf("%q", r.events)
	}
}

func TestRecognition(t *testing.T) {
	for _, test := range []struct {
		data              string
		whole, cut, mayBe bool
	}{
		{"\r\n\r\nBYE sip:a@b SIP/2.0\r\n", true, true, false},
		{"bye  <sip:a@b>  sip/2.0 \n", true, true, false},
		{"SIP/2.0 200\r\n", true, true, false},
		{"INVITE sip:a@", false, true, true},
		{"SIP/2.0 20", false, false, true},
		{"INV", false, false, true},
		{"OPTIONS * HTTP/1.1\r\n", false, false, false},
		{"OPTIONS rtsp://a RTSP/1.0\r\n", false, false, false},
		{"SIP/2.0 2000 OK\r\n", false, false, false},
		{"\x80\x60 sip:a SIP/2.0\r\n", false, false, false},
	} {
		data := []byte(test.data)
		if IsSIP(data, false) != test.whole || IsSIP(data, true) != test.cut || MayBeSIP(data) != test.mayBe {
			t.Errorf("%q: whole %t, cut %t, may be %t", data, IsSIP(data, false), IsSIP(data, true), MayBeSIP(data))
		}
	}
}

// FuzzFramer splits its input into segments at each bar. Text may not vanish without a loss, and none is made up.
func FuzzFramer(f *testing.F) {
	f.Add(invite[:30]+"|"+invite[30:]+ok+notify, true)
	f.Add(invite[9:]+ok[:20]+"|"+hole(9)+"|"+invite[:len(invite)-4]+"|"+hole(2)+"|89"+inviteHead+"\nab", false)
	f.Fuzz(func(t *testing.T, script string, fromStart bool) {
		stream, read, hasLoss := strings.ReplaceAll(script, "|", ""), "", false
		for _, event := range frame(fromStart, strings.Split(script, "|")...) {
			if event[0] == '[' {
				hasLoss = true
				continue
			}
			message := strings.TrimSuffix(strings.TrimSuffix(event, string(trace.TCPHole)), string(trace.OverLimit))
			if read += event; !strings.Contains(stream, message) {
				t.Errorf("%q is not in the stream", message)
			}
		}
		text := strings.NewReplacer("\r", "", "\n", "", " ", "", "\t", "", "\x00", "").Replace
		if !hasLoss && text(read) != text(stream) {
			t.Errorf("only %q was read", read)
		}
	})
}
