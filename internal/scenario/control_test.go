package scenario

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/pion/rtcp"
)

func TestControlMessagesOnTheWire(t *testing.T) {
	c := New().UE.Call(MCPTT)
	c.UE.SSRC, c.SS.SSRC = 0x11223344, 0xaabbccdd
	c.ReferredID, c.group = "sip:s@b.c", "sip:g@b.c"
	tests := []struct {
		message *Message
		want    string
	}{
		{c.UE.Send(FloorRequest, FloorPriority(5)), "80cc0005 11223344 4d435054 00020500 0d028400 13010000"},
		{
			c.SS.Send(FloorGranted, SSRC(FieldSSRC, 0x01020304), FloorPriority(5)).AskAck(),
			"91cc0007 aabbccdd 4d435054 0102001e 0e060102 03040000 00020500 0d028400",
		},
		{c.UE.Ack(), "8acc0004 11223344 4d435054 0a020000 0c020100"},
		{
			c.SS.Send(FloorDeny, Text(FieldRejectCause, "\x00\x01busy")).Remove(FieldIndicator),
			"83cc0004 aabbccdd 4d435054 02060001 62757379",
		},
		{
			c.SS.Send(MapGroupToBearer).SetCode("MCCP", 0),
			"80cc000b aabbccdd 4d434350 02097369 703a6740 622e6300 01060000 0100f110 000e1200 00001388 0000138a ef010101",
		},
		{
			c.SS.Send(Connect).AskAck().Remove(FieldMediaStreams),
			"90cc0008 aabbccdd 4d435043 010a0373 69703a73 40622e63 03097369 703a6740 622e6300",
		},
		{c.UE.Ack(), "82cc0003 11223344 4d435043 06020000"},
		{c.SS.Send(Disconnect, Text(192, "key")).Remove(FieldSessionIdentity), "81cc0004 aabbccdd 4d435043 c000036b 65790000"},
		{c.SS.Send(TransmissionCancelResponse).SetCode("MCV2", 17).NoAck().SetSSRC(1), "81cc0002 00000001 4d435632"},
		{c.UE.Ack(), "84cc0006 11223344 4d435632 0a020000 10064d43 56320000 0c020100"},
		{c.UE.Send(FloorRelease).Cut(6), "84cc0003 11223344 4d43"},
		{c.UE.SendBytes([]byte{0x80}), "80"},
	}
	for _, test := range tests {
		if got := hex.EncodeToString(test.message.Bytes()); got != strings.ReplaceAll(test.want, " ", "") {
			t.Errorf("%s is %s, want %s", test.message.Label(), got, test.want)
		}
	}
}

func TestEveryControlMessageIsAnAPPPacketWithItsFields(t *testing.T) {
	c := New().UE.Call(MCVideo)
	for kind, l := range layouts {
		var app rtcp.ApplicationDefined
		if err := app.Unmarshal(c.SS.Send(kind).Bytes()); err != nil || app.Name != l.name || app.SubType != l.subtype {
			t.Errorf("%s reads as %s %d: %v", kind, app.Name, app.SubType, err)
		}
		data := app.Data
		for _, id := range l.fields {
			if len(data) == 0 || FieldID(data[0]) != id {
				t.Fatalf("%s has % x in place of field %d", kind, data, id)
			}
			data = data[(2+int(data[1])+3)&^3:]
		}
	}
}

func TestIndicatorFollowsTheCall(t *testing.T) {
	for want, opts := range map[uint16][]Option{
		0x8400: {MCPTT},
		0x1000: {MCPTT, Emergency, NoQueueing},
		0x4400: {MCPTT, Broadcast},
		0x0800: {MCVideo, ImminentPeril},
	} {
		if got := New().UE.Call(opts...).indicator(); got != want {
			t.Errorf("%v: indicator %#04x, want %#04x", opts, got, want)
		}
	}
}
