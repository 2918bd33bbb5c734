package sip_test

import (
	"fmt"
	"strings"
	"testing"

	"mccheck/decode/sip"
)

var invite = "INVITE sip:mcptt-part@mc.example SIP/2.0\r\n" +
	"Via: SIP/2.0/UDP 10.0.0.7:5060;branch=z9hG4bK77ef4c2312983;rport\r\n" +
	"Max-Forwards: 70\r\n" +
	"Route: <sip:192.0.2.10:5060;lr>\r\n" +
	"From: <sip:unit7@mc.example>;tag=a73kszlfl\r\n" +
	"To: <sip:mcptt-part@mc.example>\r\n" +
	"Call-ID: 1j9FpLxk3uxtm8tn@10.0.0.7\r\n" +
	"CSeq: 1 INVITE\r\n" +
	"Contact: <sip:unit7@10.0.0.7:5060>;+g.3gpp.mcptt;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\"\r\n" +
	"Accept-Contact: *;+g.3gpp.mcptt;require;explicit\r\n" +
	"Accept-Contact: *;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";require;explicit\r\n" +
	"P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\r\n" +
	"Supported: timer\r\n" +
	"Session-Expires: 1800\r\n" +
	"Content-Type: multipart/mixed;boundary=part\r\n" +
	"Content-Length: 900\r\n\r\n" + strings.Repeat("x", 900)

func benchmarkParse(b *testing.B, name, text string) {
	b.Run(name, func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		b.ReportAllocs()
		for b.Loop() {
			m, err := sip.Parse(text, false)
			if err != nil {
				b.Fatal(err)
			}
			m.Headers.Lists("Supported", "timer")
		}
	})
}

func BenchmarkParse(b *testing.B) {
	benchmarkParse(b, "INVITE", invite)
	benchmarkParse(b, "short", plain)
}

// BenchmarkHostile shows linear time: the MB/s of each input stay about the same at 16 times the size.
func BenchmarkHostile(b *testing.B) {
	for _, item := range []string{`"\`, "<", ",", ";", "<a:b>,", "a/b/c d;"} {
		for _, size := range []int{16 << 10, 256 << 10} {
			value := strings.Repeat(item, size/len(item))
			text := fmt.Sprintf("%s\r\nVia: %[2]s\r\nFrom: %[2]s\r\nRoute: %[2]s\r\nSupported: %[2]s\r\n\r\n", requestLine, value)
			benchmarkParse(b, fmt.Sprintf("%q/%d", item, size), text)
		}
	}
}
