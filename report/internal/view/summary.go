package view

import (
	"slices"
	"strings"

	"mccheck/decode/body"
	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/decode/trace"
)

// Summary returns the key fields of a message in a few words, masked.
func Summary(m *trace.Message) string {
	var keys []string
	if m.Control != nil {
		keys = controlKeys(m.Control)
	} else {
		keys = sipKeys(m)
	}
	if reason := m.Unreadable(); reason != "" {
		keys = append(keys, Unreadable(reason))
	}
	for i, key := range keys {
		keys[i] = Clean(key)
	}
	return strings.Join(slices.Compact(keys), ", ")
}

func controlKeys(m *control.Message) []string {
	var keys []string
	if m.Malformed() {
		keys = append(keys, "malformed")
	}
	if m.AckRequested() {
		keys = append(keys, "ack requested")
	}
	for _, f := range m.Fields {
		switch f.Kind {
		case control.SSRC, control.VideoSSRC, control.SequenceNumber, control.MediaStreams, control.Location:
		case "":
			keys = append(keys, f.Name)
		default:
			keys = append(keys, strings.ReplaceAll(string(f.Kind), "-", " ")+" "+Mask(f.String()))
		}
	}
	return keys
}

// keyHeaders are the headers that explain what a SIP message is for, or why it failed.
var keyHeaders = []string{"Answer-Mode", "Priv-Answer-Mode", "P-Answer-State", "Resource-Priority", "Event", "Warning", "Reason"}

// IsKeyHeader reports whether a header is among those that a Summary shows.
func IsKeyHeader(name string) bool {
	return slices.ContainsFunc(keyHeaders, func(key string) bool { return len(key) == len(name) && strings.EqualFold(key, name) })
}

func sipKeys(m *trace.Message) []string {
	var keys []string
	switch s := m.SIP; {
	case !s.IsRequest() && s.Status != 200 && s.Reason != "":
		keys = append(keys, s.Reason)
	case s.Method == sip.Invite && s.ToTag != "":
		keys = append(keys, "re-INVITE")
	case s.Method == sip.Refer && endsCall(s):
		keys = append(keys, "method=BYE")
	}
	if m.Body != nil {
		keys = append(keys, bodyKeys(m.Body)...)
	}
	for _, name := range keyHeaders {
		if value := m.SIP.Headers.Get(name); value != "" {
			keys = append(keys, name+": "+value)
		}
	}
	if m.SIP.Headers.Lists("Require", "100rel") {
		keys = append(keys, "100rel")
	}
	if len(m.SIP.Defects) > 0 || m.Body != nil && len(m.Body.Defects) > 0 {
		keys = append(keys, "malformed")
	}
	return keys
}

func endsCall(refer *sip.Message) bool {
	return strings.Contains(strings.ToUpper(refer.Headers.Get("Refer-To")), "METHOD=BYE")
}

func bodyKeys(set *body.Set) []string {
	var keys []string
	call := set.Call()
	for _, name := range []body.ElementName{body.SessionType, body.CallingGroupID} {
		if text := call.Info.Text(name); text != "" {
			keys = append(keys, text)
		}
	}
	if uri := call.Info.Text(body.RequestURI); uri != "" && call.Info.Text(body.CallingGroupID) == "" {
		keys = append(keys, uri)
	}
	if entry := set.Entry(); entry != nil && entry.URI != "" {
		keys = append(keys, entry.URI)
	}
	for _, name := range []body.ElementName{body.EmergencyInd, body.ImminentPerilInd, body.AlertInd, body.BroadcastInd} {
		if text := call.Info.Text(name); text != "" {
			keys = append(keys, string(name)+"="+text)
		}
	}
	if call.SDP == nil {
		call = set
	}
	if call.SDP != nil {
		keys = append(keys, sdpKey(call.SDP))
	}
	return keys
}

func sdpKey(sdp *body.SDP) string {
	words := []string{"SDP"}
	for _, media := range sdp.Media {
		name := media.Type
		if name == "application" && len(media.Formats) > 0 {
			name = media.Formats[0]
		}
		if media.Port == 0 {
			name += "(port 0)"
		}
		words = append(words, name)
	}
	if line := sdp.Control(); line != nil {
		for _, p := range line.Params {
			if !strings.HasSuffix(p.Name, "ssrc") {
				words = append(words, Join("=", p.Name, p.Value))
			}
		}
	}
	return strings.Join(words, " ")
}

// Unreadable says in a few words why traffic could not be read.
func Unreadable(r trace.Reason) string {
	if text, ok := reasons[r]; ok {
		return text
	}
	return string(r)
}

var reasons = map[trace.Reason]string{
	trace.SnapLength:      "cut by the snap length",
	trace.FileCut:         "the file ends in mid-frame",
	trace.FileCorrupt:     "the file is corrupt",
	trace.CaptureDrops:    "dropped while capturing",
	trace.UnknownLink:     "unknown link type",
	trace.BadPacket:       "damaged packet headers",
	trace.FragmentMissing: "an IP fragment is missing",
	trace.TCPHole:         "a TCP segment is missing",
	trace.TCPMidStream:    "TCP joined in mid-message",
	trace.OverLimit:       "over a limit",
	trace.ESPNoKey:        "encrypted with ESP (needs --esp-sa)",
	trace.ESPWrongKey:     "encrypted with ESP (wrong key)",
	trace.TLSNoKey:        "encrypted with TLS (needs --tls-keylog)",
	trace.TLSWrongKey:     "encrypted with TLS (wrong key)",
	trace.TLSUnsupported:  "unsupported TLS version or cipher",
	trace.SRTCPNoKey:      "encrypted with SRTCP (needs --csk or --srtcp-key)",
	trace.SRTCPWrongKey:   "encrypted with SRTCP (wrong key)",
	trace.XMLNoKey:        "encrypted XML (needs --csk)",
	trace.XMLWrongKey:     "encrypted XML (wrong key)",
	trace.AmbiguousFlow:   "media that fits several calls",
	trace.NotSIP:          "not SIP, on a SIP port",
}
