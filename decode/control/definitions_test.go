package control_test

import (
	"slices"
	"strings"
	"testing"

	"mccheck/decode/control"
)

// subtypes lists the messages by code, apart from the package's own table. A * allows the ack bit.
var subtypes = map[control.Name][16]string{
	control.MCPT: {
		"Floor Request", "Floor Granted*", "Floor Taken*", "Floor Deny*", "Floor Release*", "Floor Idle*", "Floor Revoke",
		"Floor Revoke Request", "Floor Queue Position Request", "Floor Queue Position Info*", "Floor Ack",
		"Unicast Media Flow Control*", 14: "Queued Floor Requests*", "Floor Release Multi Talker",
	},
	control.MCPC: {"Connect*", "Disconnect*", "Acknowledge"},
	control.MCV0: {
		"Transmission Request*", 2: "Transmission Release*", "Queue Position Request*", "Receive Media Request*",
		"Transmission Cancel Request*", 7: "Remote Transmission Request*", "Remote Transmission Cancel Request*",
	},
	control.MCV1: {
		"Transmission Granted*", "Transmission Rejected*", "Transmission Arbitration Taken*", "Transmission Arbitration Release*",
		"Transmission Revoked*", "Queue Position Info*", "Media Transmission Notification*", "Receive Media Response*",
		"Media Reception Notification*", "Transmission Cancel Response*", "Transmission Cancel Request Notify*",
		"Remote Transmission Response*", "Remote Transmission Cancel Response*", "Media Reception Override Notification*",
		"Transmission End Notify*", "Transmission Idle*",
	},
	control.MCV2: {
		"Transmission End Request*", "Transmission End Response*", "Media Reception End Request*",
		"Media Reception End Response*", "Transmission Control Ack",
	},
	control.MCMC: {"Map Group To Bearer", "Unmap Group To Bearer", "Application Paging", "Bearer Announcement"},
	control.MCCP: {"Map Group To Bearer", "Unmap Group To Bearer", "Application Paging", "Bearer Announcement"},
	control.MCSC: {"Map Group To Bearer", "Unmap Group To Bearer", "Application Paging", "Bearer Announcement"},
	control.MCV3: {"Map Group To Bearer", "Unmap Group To Bearer", "Application Paging"},
	control.MCV5: {"Map Group To Bearer", "Unmap Group To Bearer", "Application Paging"},
	control.MCNC: {"Group Dynamic Data Notify"},
	control.MCV4: {"Group Dynamic Data Notify"},
}

func TestEverySubtypeOfEveryName(t *testing.T) {
	for name, titles := range subtypes {
		for subtype := range uint8(32) {
			want, mayAsk := strings.CutSuffix(titles[subtype%16], "*")
			if subtype >= 16 && !mayAsk && want != "Floor Ack" {
				want = ""
			}
			m := parseOne(t, app(name, subtype), false)
			if string(m.Type) != want || m.Name != name || m.Malformed() != (want == "" && name.Unicast()) {
				t.Errorf("%s subtype %d is %q with defects %v, want %q", name, subtype, m.Type, m.Defects, want)
			}
		}
	}
}

func TestEveryDefinition(t *testing.T) {
	required := map[control.Type][]string{
		control.FloorGranted: {"0102 001e"}, control.FloorTaken: {"0802 0001"}, control.FloorDeny: {"0202 0001"},
		control.FloorIdle: {"0802 0001"}, control.FloorRevoke: {"0202 0001"}, control.FloorQueuePositionInfo: {"0302 0101"},
		control.FloorAck: {"0a02 0000", "0c02 0100"}, control.QueuedFloorRequests: {"1502 0000"},
		control.Connect: {"0102 03 's'"}, control.Disconnect: {"0102 03 's'"}, control.Acknowledge: {"0602 0000"},
	}
	fromParticipant := []control.Type{
		control.FloorRequest, control.FloorRelease, control.FloorRevokeRequest, control.FloorQueuePositionRequest,
		control.UnicastMediaFlowControl, control.Acknowledge,
	}
	for _, d := range control.Definitions() {
		if m := parseOne(t, app(d.Name, d.Code, required[d.Type]...), false); m.Type != d.Type || m.Defects != nil {
			t.Errorf("%s with its required fields is %s with defects %v", d.Type, m.Title(), m.Defects)
		}
		if m := parseOne(t, app(d.Name, d.Code), false); len(m.Defects) != len(required[d.Type]) {
			t.Errorf("%s without fields has the defects %v", d.Type, m.Defects)
		}
		sender := control.Server
		switch {
		case d.Name == control.MCV0, slices.Contains(fromParticipant, d.Type):
			sender = control.Participant
		case d.Name == control.MCV2, d.Type == control.FloorAck, d.Type == control.QueuedFloorRequests:
			sender = control.Either
		}
		if got := d.Type.Definition(); got.Sender != sender || got.Clause != d.Clause || !strings.HasPrefix(d.Clause, "TS 24.") {
			t.Errorf("%s: %+v, want the sender %s", d.Type, got, sender)
		}
	}
	if d := control.Type("Floor Polish").Definition(); d.Type != "" {
		t.Errorf("an unknown type has the definition %+v", d)
	}
}
