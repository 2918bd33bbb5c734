package machine

import "mccheck/rules/result"

// The priority states of a call.
const (
	Normal States = 2 << iota
	Peril
	Emergency
)

// The priority state of a call. A row applies when the request that carries the indication is accepted.
var (
	MCPTTPriority = priority("TS 24.379", []Row{
		{Clause: "6.2.8.1.1", From: Normal | Peril, On: EmergencyOn, To: Emergency},
		{Clause: "6.2.8.1.3", From: Emergency, On: EmergencyOff, To: Normal},
		{Clause: "6.2.8.1.9", From: Normal, On: PerilOn, To: Peril},
		{Clause: "6.2.8.1.11", From: Peril, On: PerilOff, To: Normal},
	})
	MCVideoPriority = priority("TS 24.281", []Row{
		{Clause: "6.2.8.1.1", From: Normal | Peril, On: EmergencyOn, To: Emergency},
		{From: Emergency, On: EmergencyOff, To: Normal},
		{Clause: "6.2.8.1.9", From: Normal, On: PerilOn, To: Peril},
		{From: Peril, On: PerilOff, To: Normal},
	})
)

func priority(spec string, rows []Row) *Table {
	return &Table{
		Machine: result.PriorityMachine, Spec: spec, Clause: "6.2.8",
		Names: map[States]result.State{Normal: "normal", Peril: "imminent peril", Emergency: "emergency"},
		Live:  Normal | Peril | Emergency,
		Rows:  rows,
	}
}
