package control_test

import (
	"slices"
	"testing"

	"mccheck/decode/control"
)

const none = -1

// fieldCases gives a field's octets, and what Number, Text, List and String make of them.
var fieldCases = []struct {
	name   control.Name
	field  string
	kind   control.Kind
	number int64
	text   string
	list   []string
	shown  string
}{
	{control.MCPT, "0002 05ff", control.Priority, 5, "", nil, "5"}, // the spare octet is ignored
	{control.MCPT, "0102 0100", control.Duration, 256, "", nil, "256 s"},
	{control.MCPT, "0206 0001 'busy'", control.RejectCause, 1, "busy", nil, "1 busy"},
	{control.MCPT, "0302 0207", control.QueueInfo, 2, "", nil, "position 2, priority 7"},
	{control.MCPT, "0302 fe00", control.QueueInfo, 254, "", nil, "position 254 (not queued), priority 0"},
	{control.MCPT, "0405 'sip:a'", control.GrantedParty, none, "sip:a", nil, "sip:a"},
	{control.MCPT, "0502 0000", control.Permission, 0, "", nil, "0 (not permitted)"},
	{control.MCPT, "0606 'sip:a' 00", control.UserID, none, "sip:a", nil, "sip:a"}, // padding counted in the length
	{control.MCPT, "0603 1b '[m'", control.UserID, none, "\x1b[m", nil, `"\x1b[m"`},
	{control.MCPT, "0702 0003", control.QueueSize, 3, "", nil, "3"},
	{control.MCPT, "0802 ffff", control.SequenceNumber, 65535, "", nil, "65535"},
	{control.MCPT, "0905 'sip:a'", control.QueuedUser, none, "sip:a", nil, "sip:a"},
	{control.MCPT, "0a02 0009", control.Source, 9, "", nil, "9 (unknown)"},
	{control.MCPT, "0b0a 01 03 'car' 00 00000063", control.TrackInfo, 1, "car", []string{"0x00000063"}, "queueing capability 1, participant type car, references 0x00000063"},
	{control.MCPT, "0b09 00 03 'car' 00000063", control.TrackInfo, 0, "car", []string{"0x00000063"}, "queueing capability 0, participant type car, references 0x00000063"}, // unpadded
	{control.MCPT, "0c02 0900", control.MessageType, 9, "", nil, "9 (Floor Queue Position Info)"},
	{control.MCPT, "0c02 0c00", control.MessageType, 12, "", nil, "12 (unknown)"},
	{control.MCPT, "0d02 7b81", control.Indicator, 0x7b81, "", nil, "0x7b81 (broadcast call, system call, emergency call, imminent peril call, dual floor, temporary group, multi-talker, reserved bits)"},
	{control.MCPT, "0d02 0000", control.Indicator, 0, "", nil, "0x0000 (none)"},
	{control.MCPT, "0e06 f1020304 0000", control.SSRC, 0xf1020304, "", nil, "0xf1020304"},
	{control.MCPT, "0f06 02 01 'a' 02 'bc'", control.GrantedUsers, none, "", []string{"a", "bc"}, "a, bc"},
	{control.MCPT, "100a 02 00 00000001 00000002", control.SSRCs, none, "", []string{"0x00000001", "0x00000002"}, "0x00000001, 0x00000002"},
	{control.MCPT, "1007 01 0000 00000001", control.SSRCs, none, "", []string{"0x00000001"}, "0x00000001"}, // two spare octets
	{control.MCPT, "1004 00000001", control.SSRCs, none, "", nil, "0x00000001"},                            // no known layout
	{control.MCPT, "1105 'sip:f'", control.FunctionalAlias, none, "sip:f", nil, "sip:f"},
	{control.MCPT, "1201 00", control.FunctionalAliases, none, "", nil, "none"},
	{control.MCPT, "1301 00", control.Location, 0, "", nil, "0 (not provided)"},
	{control.MCPT, "1304 03 00f110", control.Location, 3, "", nil, "3 (PLMN) 0x00f110"},
	{control.MCPT, "140b 02 06 010203040506 07 0064", control.Locations, none, "", []string{"6 (coordinates) 0x010203040506", "7 (altitude) 0x0064"}, "6 (coordinates) 0x010203040506, 7 (altitude) 0x0064"},
	{control.MCPT, "1403 01 09 01", control.Locations, none, "", nil, "0x010901"}, // an unknown type has an unknown size
	{control.MCPT, "1502 0001", control.QueuePurpose, 1, "", nil, "1 (cancel result)"},
	{control.MCPT, "1604 01 02 'ab'", control.QueuedUsers, none, "", []string{"ab"}, "ab"},
	{control.MCPT, "1605 01 0002 'ab'", control.QueuedUsers, none, "", []string{"ab"}, "ab"}, // two-octet lengths
	{control.MCPT, "1702 0002", control.QueueResult, 2, "", nil, "2 (queue empty)"},
	{control.MCPT, "1802 8000", control.MediaFlow, 128, "", nil, "128 (resume)"},
	{control.MCPT, "1905 'sip:a'", control.RevokeUser, none, "sip:a", nil, "sip:a"},
	{control.MCPT, "1a00", "", none, "", nil, "empty"},
	{control.MCPT, "6b02 0001", "", none, "", nil, "0x0001"}, // the old IDs skip 107

	{control.MCPC, "0002 0102", control.MediaStreams, 0x0102, "", nil, "audio m-line 1, control m-line 2"},
	{control.MCPC, "0106 04 'sip:s'", control.SessionIdentity, 4, "sip:s", nil, "4 (chat) sip:s"},
	{control.MCPC, "0203 '120'", control.WarningText, none, "120", nil, "120"},
	{control.MCPC, "0305 'sip:g'", control.GroupIdentity, none, "sip:g", nil, "sip:g"},
	{control.MCPC, "0402 0000", control.AnswerState, 0, "", nil, "0 (unconfirmed)"},
	{control.MCPC, "0505 'sip:a'", control.InvitingUser, none, "sip:a", nil, "sip:a"},
	{control.MCPC, "0602 0001", control.ReasonCode, 1, "", nil, "1 (busy)"},
	{control.MCPC, "0702 0004", control.ReasonCause, 4, "", nil, "4 (inactivity)"},
	{control.MCPC, "0805 'sip:b'", control.InvitedUser, none, "sip:b", nil, "sip:b"},
	{control.MCPC, "c00002 011a", control.PCKMessage, none, "", nil, "MIKEY message of 2 octets"}, // never in hex

	{control.MCV1, "0d02 0c00", control.Indicator, 0x0c00, "", nil, "0x0c00 (imminent peril call, reserved bits)"},
	{control.MCV1, "0f02 0001", control.Result, 1, "", nil, "1 (granted)"},
	{control.MCV1, "0f02 0100", control.Result, 1, "", nil, "1 (granted)"},
	{control.MCV1, "0f02 0000", control.Result, 0, "", nil, "0 (rejected)"},
	{control.MCV2, "1006 'MCV1' 0000", control.MessageName, none, "MCV1", nil, "MCV1"},
	{control.MCV1, "1105 'sip:a'", control.OverridingID, none, "sip:a", nil, "sip:a"},
	{control.MCV1, "1205 'sip:b'", control.OverriddenID, none, "sip:b", nil, "sip:b"},
	{control.MCV0, "1302 0300", control.ReceptionPriority, 3, "", nil, "3"},
	{control.MCV1, "1405 'sip:g'", control.GroupIdentity, none, "sip:g", nil, "sip:g"},
	{control.MCV0, "1505 'sip:f'", control.FunctionalAlias, none, "sip:f", nil, "sip:f"},
	{control.MCV1, "1602 0001", control.ReceptionMode, 1, "", nil, "1 (manual)"},
	{control.MCV1, "1706 00000007 0000", control.VideoSSRC, 7, "", nil, "0x00000007"},
	{control.MCV1, "1806 00000007 0000", control.VideoSSRC, 7, "", nil, "0x00000007"},
	{control.MCV1, "6702 001e", "", none, "", nil, "0x001e"}, // MCVideo never had the old IDs

	{control.MCMC, "0016 10 10 0000138a ff0e0000000000000000000000000001", control.Subchannel, none, "", nil, "ff0e::1, audio m-line 1 on port 5002, no floor control"},
	{control.MCMC, "0002 1200", control.Subchannel, none, "", nil, "0x1200"},
	{control.MCV3, "0103 000001", control.TMGI, none, "", nil, "service 0x000001"},
	{control.MCMC, "0301 00", control.MonitoringState, 0, "", nil, "0 (inactive)"},
	{control.MCSC, "0103 000001", "", none, "", nil, "0x000001"},
	{control.MCNC, "0002 0001", control.GroupStatus, 1, "", nil, "1 (imminent peril)"},
	{control.MCNC, "0201 01", control.CallOngoing, 1, "", nil, "1"},
}

func onlyField(t *testing.T, name control.Name, subtype uint8, field string) control.Field {
	t.Helper()
	m := parseOne(t, app(name, subtype, field), false)
	if len(m.Fields) != 1 {
		t.Fatalf("%s %s has %d fields", name, field, len(m.Fields))
	}
	return m.Fields[0]
}

func TestEveryKindOfField(t *testing.T) {
	seen := map[control.Kind]bool{}
	for _, tc := range fieldCases {
		seen[tc.kind] = true
		f := onlyField(t, tc.name, 0, tc.field)
		number := int64(none)
		if n, ok := f.Number(); ok {
			number = int64(n)
		}
		if f.Kind != tc.kind || !f.WellFormed() || number != tc.number || f.Text() != tc.text || !slices.Equal(f.List(), tc.list) || f.String() != tc.shown {
			t.Errorf("%s %s: kind %q, number %d, text %q, list %q, shown as %q", tc.name, tc.field, f.Kind, number, f.Text(), f.List(), f)
		}
	}
	for _, kind := range control.Kinds() {
		if !seen[kind] {
			t.Errorf("no case has the kind %s", kind)
		}
	}
}

func TestFieldsThatKeepTheirKindUnderOtherIDs(t *testing.T) {
	kind := func(name control.Name, id byte) control.Kind {
		data := app(name, 0, "0002 0001")
		data[12] = id
		return parseOne(t, data, false).Fields[0].Kind
	}
	for id := range byte(15) {
		if got, want := kind(control.MCV1, id), kind(control.MCPT, id); got != want {
			t.Errorf("field %d is %s in MCVideo and %s in MCPTT", id, got, want)
		}
	}
	for id, old := range []byte{102, 103, 104, 105, 106, 108, 109, 110, 111, 112, 113, 114, 115, 116} {
		if got, want := kind(control.MCPT, old), kind(control.MCPT, byte(id)); got != want {
			t.Errorf("the old field %d is %s, want %s", old, got, want)
		}
	}
}

func TestMalformedFieldsHaveNoValue(t *testing.T) {
	for _, field := range []string{
		"0001 05", "0103 00001e", "0201 01", "0b03 01 09 'a'", "0e04 01020304", "0f00", "0f03 02 01 'a'", "0f04 01 01 'ab'", "1300",
	} {
		f := onlyField(t, control.MCPT, 0, field)
		if _, numeric := f.Number(); f.WellFormed() || numeric || f.Text() != "" || f.List() != nil {
			t.Errorf("%s was read as %s", field, f)
		}
	}
	if got := onlyField(t, control.MCPT, 0, "0001 05").String(); got != "0x05 (malformed)" {
		t.Error(got)
	}
}

func TestACauseMeansWhatItsMessageSays(t *testing.T) {
	for message, want := range map[control.Type]string{
		control.FloorDeny:              "7 (queue full)",
		control.FloorRevoke:            "7 (revoked by another client)",
		control.TransmissionRejected:   "7 (unknown)",
		control.TransmissionRevoked:    "7 (queue the transmission)",
		control.TransmissionEndRequest: "7 (queue the transmission)",
		control.ReceiveMediaResponse:   "7 (stream limit reached)",
	} {
		d := message.Definition()
		if got := onlyField(t, d.Name, d.Code, "0202 0007").String(); got != want {
			t.Errorf("%s: %s, want %s", message, got, want)
		}
	}
}
