package control_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/control"
)

// octets reads hex digits, and text between single quotes.
func octets(texts ...string) []byte {
	var data []byte
	for i, piece := range strings.Split(strings.Join(texts, " "), "'") {
		if i%2 == 1 {
			data = append(data, piece...)
			continue
		}
		var err error
		if data, err = hex.AppendDecode(data, []byte(strings.ReplaceAll(piece, " ", ""))); err != nil {
			panic(err)
		}
	}
	return data
}

// app frames fields, each of which it pads, as a message.
func app(name control.Name, subtype uint8, fields ...string) []byte {
	data := append([]byte{0x80 | subtype, 204, 0, 0, 0x11, 0x22, 0x33, 0x44}, name...)
	for _, field := range fields {
		data = append(data, octets(field)...)
		data = append(data, make([]byte, -len(data)&3)...)
	}
	binary.BigEndian.PutUint16(data[2:], uint16(len(data)/4-1))
	return data
}

func parseOne(t *testing.T, data []byte, cut bool) *control.Message {
	t.Helper()
	messages := control.Parse(data, cut)
	if len(messages) != 1 {
		t.Fatalf("%x holds %d messages, want 1", data, len(messages))
	}
	return messages[0]
}

func explain(m *control.Message) []string {
	lines := []string{m.Title()}
	for _, f := range m.Fields {
		lines = append(lines, fmt.Sprintf("%s: %s", f.Name, f))
	}
	return lines
}

var floorGranted = octets(
	"91cc0007 aabbccdd 'MCPT'", // subtype 1 with the ack bit
	"0102 001e",                // 30 s
	"0e06 01020304 0000",       // the SSRC and two spare octets
	"0002 0500",                // priority 5
	"0d02 8400",                // bits A and F
)

var examples = []struct {
	data []byte
	want []string
}{
	{floorGranted, []string{
		"Floor Granted", "Duration: 30 s", "SSRC: 0x01020304", "Floor Priority: 5", "Floor Indicator: 0x8400 (normal call, queueing)",
	}},
	{octets(
		"82cc0008 aabbccdd 'MCPT'",
		"0409 'sip:a@b.c' 00",  // padding is not counted in the length
		"4d01 ff 00",           // an unknown ID
		"c80001 ee  0802 0007", // from 192 up the length has two octets
	), []string{"Floor Taken", "Granted Party's Identity: sip:a@b.c", "Field 77: 0xff", "Field 200: 0xee", "Message Sequence Number: 7"}},
	{octets(
		"81cc0005 aabbccdd 'MCPT'",
		"6702 001e", // the IDs of V13.0.2: 103,
		"6c02 0001", // 108
		"7402 8000", // and 116
	), []string{"Floor Granted", "Duration: 30 s", "Permission to Request the Floor: 1 (permitted)", "Floor Indicator: 0x8000 (normal call)"}},
	{octets(
		"8acc0004 11223344 'MCPT'",
		"0a02 0000",
		"0c02 1100", // older releases keep the ack bit here
	), []string{"Floor Ack", "Source: 0 (participant)", "Message Type: 17 (Floor Granted, with the ack bit)"}},
	{octets(
		"90cc0006 aabbccdd 'MCPC'",
		"010a 03 'sip:s@b.c'", // session type and identity
		"0002 0100",           // control m-line 0
	), []string{"Connect", "Session Identity: 3 (prearranged) sip:s@b.c", "Media Streams: audio m-line 1, no floor control"}},
	{octets(
		"84cc0006 11223344 'MCV2'",
		"0a02 0000",
		"1006 'MCV2' 0000", // tells MCV2's subtype 1 from MCV1's
		"0c02 0100",
	), []string{"Transmission Control Ack", "Source: 0 (participant)", "Message Name: MCV2", "Message Type: 1 (Transmission End Response)"}},
	{app(control.MCV2, 4, "0a02 0000", "0c02 0000"), []string{
		"Transmission Control Ack", "Source: 0 (participant)", "Message Type: 0 (Transmission Granted or Transmission End Request)",
	}},
	{app(control.MCV2, 4, "0a02 0002", "0c02 0000"), []string{
		"Transmission Control Ack", "Source: 2 (controlling function)", "Message Type: 0 (Transmission Request or Transmission End Request)",
	}},
	{octets(
		"80cc000b aabbccdd 'MCCP'",
		"0309 'sip:g@b.c' 00",                   // the Group ID under its early ID
		"0106 000001 00f110",                    // service and PLMN
		"000e 12 00 00001388 0000138a ef010101", // m-lines, IPv4, two ports, address
	), []string{
		"Map Group To Bearer", "Group ID: sip:g@b.c", "TMGI: service 0x000001, PLMN 0x00f110",
		"MBMS Subchannel: 239.1.1.1, audio m-line 1 on port 5002, floor m-line 2 on port 5000",
	}},
	{octets(
		"83cc0002 'MCMC'", // no SSRC word
		"0301 01 00",
	), []string{"Bearer Announcement", "Monitoring State: 1 (active)"}},
}

func TestExamples(t *testing.T) {
	for _, tc := range examples {
		m := parseOne(t, tc.data, false)
		if diff := cmp.Diff(tc.want, explain(m)); diff != "" || m.Defects != nil || !bytes.Equal(m.Raw, tc.data) {
			t.Errorf("%s: defects %v, raw %x\n%s", tc.want[0], m.Defects, m.Raw, diff)
		}
	}
}

func TestHeaderAndLookUps(t *testing.T) {
	data := bytes.Clone(floorGranted)
	m := parseOne(t, data, false)
	clear(data) // nothing may point into the caller's buffer
	if m.Name != control.MCPT || m.SSRC != 0xaabbccdd || m.Subtype != 17 || m.Code() != 1 || !m.AckRequested() || m.Protected {
		t.Errorf("%+v", m)
	}
	if n, ok := m.Number(control.Duration); !ok || n != 30 {
		t.Errorf("duration %d, %t", n, ok)
	}
	if _, ok := m.Number(control.Source); ok || m.Text(control.UserID) != "" {
		t.Error("an absent field has a value")
	}
	m = parseOne(t, app(control.MCPT, 0, "0001 09", "0002 0500", "0002 0600"), false)
	if n, _ := m.Number(control.Priority); n != 5 {
		t.Errorf("priority %d, want the first that is well formed", n)
	}
}

const receiverReport = "80c90001 11223344"

func TestDefects(t *testing.T) {
	const request = "80cc0003 11223344 'MCPT' 00020500"
	for _, tc := range []struct {
		name      string
		data      []byte
		kind      control.DefectKind
		text      string
		malformed bool
	}{
		{"version 1", octets("40cc0002 11223344 'MCPT'"), control.BadFraming, "version is 1", true},
		{"length in octets", octets("80cc0010 11223344 'MCPT' 00020500"), control.BadFraming, "says 68 octets, but there are 16", true},
		{"length too short", octets("80cc0002 11223344 'MCPT' 00020500"), control.BadFraming, "says 12 octets, but there are 16", true},
		{"length 0", octets("80cc0000 11223344 'MCPT'"), control.BadFraming, "says 4 octets", true},
		{"length 0, then as if a trailer", octets("80cc0000 00000001 'MCPT' 0002 0500 0000"), control.BadFraming, "says 4 octets", true},
		{"no padding", octets("80cc0003 11223344 'MCPT' 0601 'a'"), control.BadFraming, "there are 15", true},
		{"field too long", app(control.MCPT, 1, "0609 'ab'"), control.BadFraming, "field 6 runs past", true},
		{"unassigned subtype", app(control.MCPT, 12), control.UnknownSubtype, "MCPT has no subtype 12", true},
		{"ack bit not allowed", app(control.MCPT, 16), control.UnknownSubtype, "Floor Request with the ack bit", true},
		{"ack of an ack", app(control.MCPT, 26, "0a02 0000", "0c02 0100"), control.AckOfAck, "subtype 26", false},
		{"short field", app(control.MCV0, 0, "0001 05"), control.BadField, "Transmission Priority has 1 octets", false},
		{"missing field", app(control.MCPC, 2), control.MissingField, "Reason Code", false},
		{"padding flag", octets("a0cc0004 11223344 'MCPT' 00020500 00000004"), control.Padded, "flag", false},
		{"zeros in the packet", app(control.MCPT, 0, "0002 0000", "00000000"), control.Padded, "4 zero octets follow the last field", false},
		{"zeros after it", octets(request, "0000"), control.Padded, "2 zero octets follow the packet", false},
		{"after a report", octets(receiverReport, request), control.InCompound, "compound", false},
		{"before a report", octets(request, receiverReport), control.InCompound, "compound", false},
	} {
		t.Run(tc.name, func(t *testing.T) {
			m := parseOne(t, tc.data, false)
			if len(m.Defects) != 1 || m.Defects[0].Kind != tc.kind || !strings.Contains(m.Defects[0].Text, tc.text) || m.Malformed() != tc.malformed {
				t.Errorf("defects %v, malformed %t", m.Defects, m.Malformed())
			}
		})
	}
}

func TestDefectsStayBrief(t *testing.T) {
	m := parseOne(t, app(control.MCPT, 0, slices.Repeat([]string{"0101 01"}, 100)...), false)
	if len(m.Fields) != 100 || len(m.Defects) != 4 || m.Defects[0].Field != control.Duration {
		t.Errorf("%d fields, defects %v", len(m.Fields), m.Defects)
	}
}

func TestSeveralMessagesInADatagram(t *testing.T) {
	var titles []string
	for _, m := range control.Parse(slices.Concat(floorGranted, app("PING", 0), app(control.MCV1, 15), app(control.MCV0, 1)), false) {
		titles = append(titles, fmt.Sprint(m.Title(), " ", len(m.Defects)))
	}
	if diff := cmp.Diff([]string{"Floor Granted 0", "Transmission Idle 0", "MCV0 subtype 1 1"}, titles); diff != "" {
		t.Error(diff)
	}
}

func TestOtherTrafficGivesNoMessage(t *testing.T) {
	for _, data := range [][]byte{nil, octets("80cc"), octets(receiverReport), app("PING", 0), octets("80600002 11223344 'MCPT'")} {
		if messages := control.Parse(data, false); messages != nil {
			t.Errorf("%x: %v", data, explain(messages[0]))
		}
	}
}

func TestAuthenticatedButNotEncrypted(t *testing.T) {
	tag := strings.Repeat("a5", 16)
	for name, trailer := range map[string]string{
		"GCM":               tag + "00000001",
		"GCM and MKI":       tag + "00000001 20000001",
		"HMAC-SHA1":         "00000001" + tag[:20],
		"HMAC-SHA1 and MKI": "00000001 20000001" + tag[:20],
	} {
		m := parseOne(t, slices.Concat(floorGranted, octets(trailer)), false)
		if !m.Protected || m.Sealed || m.Defects != nil || len(m.Fields) != 4 {
			t.Errorf("%s: %+v", name, m)
		}
	}
}

func TestACutIsNeverADefect(t *testing.T) {
	for _, tc := range examples {
		for n := 12; n < len(tc.data); n++ {
			m := parseOne(t, tc.data[:n], true)
			if !m.Cut || m.Defects != nil || m.Title() != tc.want[0] {
				t.Errorf("%s cut at %d: %+v", tc.want[0], n, m)
			}
			for i, f := range m.Fields {
				if whole := parseOne(t, tc.data, false).Fields[i]; !bytes.Equal(f.Value, whole.Value) {
					t.Errorf("%s cut at %d: %s was misread", tc.want[0], n, f.Name)
				}
			}
		}
	}
}
