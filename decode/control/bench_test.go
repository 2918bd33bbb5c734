package control_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"mccheck/decode/control"
)

func benchmarkParse(b *testing.B, name string, data []byte) {
	b.Run(name, func(b *testing.B) {
		b.SetBytes(int64(len(data)))
		b.ReportAllocs()
		for b.Loop() {
			if len(control.Parse(data, false)) == 0 {
				b.Fatal("no message")
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	benchmarkParse(b, "FloorGranted", floorGranted)
	benchmarkParse(b, "TransmissionControlAck", app(control.MCV2, 4, "0a02 0000", "1006 'MCV2' 0000", "0c02 0100"))
}

// BenchmarkHostile shows linear time: the MB/s of each input stay about the same at 16 times the size.
func BenchmarkHostile(b *testing.B) {
	for _, size := range []int{4000, 64000} {
		benchmarkParse(b, fmt.Sprint("zeros/", size), app(control.MCPT, 0, strings.Repeat("00", size), "0102 0001"))
		benchmarkParse(b, fmt.Sprint("types/", size), app(control.MCV2, 4, strings.Repeat("0c020100", size/4)))
		benchmarkParse(b, fmt.Sprint("messages/", size), bytes.Repeat(app(control.MCPT, 1), size/12))
	}
}
