package collect

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"mccheck/internal/capfile"
	"mccheck/internal/scenario/carry"
)

// talker passes the frames of one endless RTP stream to a collector. It keeps a few and uses them again, later each time.
type talker struct {
	collector *collector
	input     input
	frames    []capfile.Block
	sent      int
}

func newTalker(t testing.TB, carriers ...carry.Carrier) *talker {
	t.Helper()
	var media []carry.Datagram
	for seq := range 100 {
		media = append(media, sent(carry.SIP, 5002, rtp(seq))) // of that kind, so that ESP protects it
	}
	file, keys := protected(media, carriers...)
	c, err := newCollector(keysOf(keys), &relay{})
	if err != nil {
		t.Fatal(err)
	}
	reader, err := capfile.NewReader(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	talk := &talker{collector: c}
	for b, err := reader.Next(); err == nil; b, err = reader.Next() {
		if b.Kind == capfile.Packet {
			frame := *b
			frame.Data = bytes.Clone(b.Data)
			talk.frames = append(talk.frames, frame)
		}
	}
	return talk
}

func (t *talker) send() {
	b := &t.frames[t.sent%len(t.frames)]
	t.sent++
	b.Frame, b.Time, t.input.next = t.sent, int64(t.sent)*int64(20*time.Millisecond), b
	t.collector.readFrame(&t.input)
}

var mediaStacks = [][]carry.Carrier{
	{carry.Ethernet}, {carry.IPv6, carry.GTPUExtended, carry.VXLAN, carry.QinQ}, {carry.ESPTunnel}, {carry.ESPGCM}, {carry.ESPCBC}, {carry.SnapLength(60)},
}

func TestRTPCostsNoAllocationAndNoMemory(t *testing.T) {
	const packets = 10_000
	for _, stack := range mediaStacks {
		talk := newTalker(t, stack...)
		// A run of many packets, since the average is rounded down. What is never allocated cannot last.
		allocations := testing.AllocsPerRun(1, func() {
			for range packets {
				talk.send()
			}
		})
		if runs := talk.collector.finish().RTP; allocations != 0 || len(runs) != 1 || runs[0].Packets != 2*packets {
			t.Errorf("%v: %v allocations; runs %+v", stack, allocations, runs)
		}
	}
}

func BenchmarkRTPPacket(b *testing.B) {
	for _, stack := range mediaStacks {
		b.Run(fmt.Sprint(stack), func(b *testing.B) {
			talk := newTalker(b, stack...)
			b.ReportAllocs()
			for b.Loop() {
				talk.send()
			}
		})
	}
}
