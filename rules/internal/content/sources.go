package content

import (
	"slices"

	"mccheck/decode/trace"
	"mccheck/rules/result"
)

// Short names for the tables of rules.
const (
	quoted       = result.Quoted
	corroborated = result.Corroborated
	singleSource = result.SingleSource
	unsourced    = result.Unsourced

	ue = trace.FromUE
)

// cite is a source for every call.
func cite(basis result.Basis, clause string) []source {
	return []source{{types: anyCall, basis: basis, clause: clause}}
}

// callControl is a clause that has one number in TS 24.379 and TS 24.281.
func callControl(types callType, mcptt, mcvideo result.Basis, clause string) []source {
	return []source{
		{trace.MCPTT, types, mcptt, "TS 24.379 " + clause},
		{trace.MCVideo, types, mcvideo, "TS 24.281 " + clause},
	}
}

// mediaPlane is a clause that has one number in TS 24.380 and TS 24.581.
func mediaPlane(basis result.Basis, clause string) []source {
	return []source{
		{trace.MCPTT, anyCall, basis, "TS 24.380 " + clause},
		{trace.MCVideo, anyCall, basis, "TS 24.581 " + clause},
	}
}

// groupSetup is the set-up of a group call. Only the clause for MCVideo prearranged
// calls was read; basis is that of the other three.
func groupSetup(basis result.Basis) []source {
	return []source{
		{trace.MCPTT, prearranged, basis, "TS 24.379 10.1.1.2.1.1"},
		{trace.MCPTT, chat, basis, "TS 24.379 10.1.2.2.1.1"},
		{trace.MCVideo, prearranged, quoted, "TS 24.281 9.2.1.2.1.1"},
		{trace.MCVideo, chat, basis, "TS 24.281 9.2.2.2.1.1"},
	}
}

// privateSetup is the set-up of a private call, which video pull and push follow.
func privateSetup(mcptt, mcvideo result.Basis) []source {
	return []source{
		{trace.MCPTT, private, mcptt, "TS 24.379 11.1.1.2.1.1"},
		{trace.MCVideo, private | pullOrPush, mcvideo, "TS 24.281 10.2.2.2.1"},
	}
}

// sessionSetup is the set-up of a pre-established session.
func sessionSetup(basis result.Basis) []source {
	return []source{{trace.MCPTT, session, basis, "TS 24.379 8.2.1"}}
}

// referSetup is the REFER that makes a call over a pre-established session.
func referSetup(basis result.Basis) []source {
	return []source{
		{trace.MCPTT, prearranged, basis, "TS 24.379 10.1.1.2.2.1"},
		{trace.MCPTT, chat, basis, "TS 24.379 10.1.2.2.2.1"},
		{trace.MCPTT, private, basis, "TS 24.379 11.1.1.2.2.1"},
		{trace.MCPTT, anyCall, basis, "TS 24.379 10.1.2.2.2.1"},
	}
}

const leaveClause = "TS 24.379 6.2.4.2"

// leaving is the REFER that leaves such a call.
func leaving(basis result.Basis) []source {
	return []source{{trace.MCPTT, anyCall, basis, leaveClause}}
}

// ackTable is the default content of the UE's ACK.
const ackTable = "TS 36.579-1 table 5.5.2.1.1-1"

// only narrows sources to some call types.
func only(types callType, sources []source) []source {
	for i := range sources {
		sources[i].types &= types
	}
	return slices.DeleteFunc(sources, func(s source) bool { return s.types == 0 })
}
