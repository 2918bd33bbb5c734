package main

import "testing"

func TestHeapGoalIsTheFloorOrALittleAboveWhatLives(t *testing.T) {
	for live, want := range map[uint64]uint64{4 << 20: heapFloor, 24 << 20: heapFloor, 100 << 20: 120 << 20} {
		if goal := live * uint64(100+gcPercent(live)) / 100; goal != want {
			t.Errorf("with %d bytes live the goal is %d, want %d", live, goal, want)
		}
	}
}
