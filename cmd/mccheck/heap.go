package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// heapFloor is the size below which collecting garbage is not worth its time.
	heapFloor = 48 << 20
	// heapSlack is the garbage allowed above that, in percent. A trace lives until its report is written, so
	// Go's default of 100 would nearly double the memory, while the collector mostly has a core to itself.
	heapSlack = 20
	// runtimeFloor is Go's own smallest heap at 100 percent.
	runtimeFloor = 4 << 20
)

// paceHeap sets the garbage collector's next goal, now and after each of its cycles. GOGC overrides it.
func paceHeap(live uint64) {
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(gcPercent(live))
	runtime.AddCleanup(new(*int), func(sample []metrics.Sample) {
		metrics.Read(sample)
		paceHeap(sample[0].Value.Uint64())
	}, []metrics.Sample{{Name: "/gc/heap/live:bytes"}})
}

func gcPercent(live uint64) int {
	return max(heapSlack, int(100*heapFloor/max(live, runtimeFloor))-100)
}
