package collect

import (
	"math"

	"mccheck/decode/internal/packet"
	"mccheck/decode/trace"
	"mccheck/internal/capfile"
)

// Until the pass is over, these stand for the start and the end of the trace.
const (
	traceStart = math.MinInt64 / 2
	traceEnd   = math.MaxInt64 / 2
)

// interfaceState bounds the time of the packets that an interface dropped.
type interfaceState struct {
	lastPacket int64
	// dropped is the count in the last statistics, and lastCount the time of the packet before them.
	dropped   uint64
	lastCount int64
}

func (in *input) state(iface *capfile.Interface) *interfaceState {
	for len(in.interfaces) <= iface.ID {
		in.interfaces = append(in.interfaces, interfaceState{lastPacket: traceStart, lastCount: traceStart})
	}
	return &in.interfaces[iface.ID]
}

// lastFrame is the last that was read, or none.
func (in *input) lastFrame() trace.Frame {
	if in.frames == 0 {
		return trace.Frame{}
	}
	return trace.Frame{Input: in.index, Number: in.frames}
}

// noteDamage records the end of a file that is cut or corrupt. Merged files may go on, and it lasts as long as they do.
func (c *collector) noteDamage(in *input, damage *capfile.Damage) {
	reason := trace.FileCut
	switch damage.Fault {
	case capfile.Corrupt:
		reason = trace.FileCorrupt
	case capfile.OverLimit:
		reason = trace.OverLimit
	}
	at := packet.Stamp{Frame: in.lastFrame(), Time: traceEnd}
	c.losses.add(loss{kind: kind{reason: reason}, detail: damage.Cause, since: in.latest, at: at})
}

// noteBadBlock records a packet of unknown time: any from the packet before it on.
func (c *collector) noteBadBlock(in *input) {
	c.losses.add(loss{
		kind: kind{reason: trace.FileCorrupt}, detail: "a packet block contradicts its length or names no interface",
		since: in.latest, at: packet.Stamp{Frame: in.lastFrame(), Time: traceEnd},
	})
}

func (c *collector) noteStatistics(in *input, b *capfile.Block) {
	state := in.state(b.Interface)
	if b.Dropped > state.dropped {
		c.noteDrops(b.Dropped-state.dropped, state.lastCount, packet.Stamp{Time: max(in.latest, state.lastCount)})
	}
	state.dropped = b.Dropped
	if in.frames > 0 {
		state.lastCount = in.latest
	}
}

func (c *collector) noteDrops(count uint64, since int64, at packet.Stamp) {
	c.losses.add(loss{kind: kind{reason: trace.CaptureDrops}, since: since, at: at, count: int(min(count, math.MaxInt32))})
}
