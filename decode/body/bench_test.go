package body_test

import (
	"fmt"
	"strings"
	"testing"

	"mccheck/decode/body"
)

func benchmarkParse(b *testing.B, name, contentType, text string, csks ...[]byte) {
	b.Run(name, func(b *testing.B) {
		m := message(contentType, text)
		b.SetBytes(int64(len(text)))
		b.ReportAllocs()
		for b.Loop() {
			if s := body.Parse(m, csks); s.Refusal != "" {
				b.Fatal(s.Refusal)
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	benchmarkParse(b, "SDP", sdpType, offer)
	benchmarkParse(b, "INVITE", mixedType, call)
	benchmarkParse(b, "REFER", listType, list(referURI))
	benchmarkParse(b, "encrypted", infoType, info(strings.Repeat(requestURI(encrypted(groupURI)), 3)), csk)
}

// BenchmarkHostile shows linear time: the MB/s of each input stay about the same at 16 times the size.
func BenchmarkHostile(b *testing.B) {
	for _, n := range []int{1000, 16000} {
		run := func(name, contentType, text string) {
			benchmarkParse(b, fmt.Sprint(name, "/", n), contentType, text, otherCSK)
		}
		run("near delimiters", mixedType, "--b\r\n\r\n"+strings.Repeat("--b    x", n))
		run("long boundary", "multipart/mixed;boundary="+strings.Repeat("-", n)+"x", strings.Repeat("-", 16*n))
		run("bandwidths", sdpType, "v=0\n"+strings.Repeat("b=A:1\n", n/20)+strings.Repeat("m=a 1 b c\nb=A:1\n", n/40))
		run("parameters", sdpType, offer+"a=fmtp:MCPTT "+strings.Repeat("a;", n))
		run("elements", infoType, info(strings.Repeat(`<a xmlns="">x</a>`, n)))
		run("pieces of text", infoType, info("<a>"+strings.Repeat("x&lt;<!---->", n)+"</a>"))
		run("ciphertexts", infoType, info(strings.Repeat(encrypted("x"), n/10)))
		run("entries", listType, listRoot+strings.Repeat(`<entry uri="x"/>`, n)+"</resource-lists>")
	}
}
