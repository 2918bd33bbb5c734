package content

import (
	"strings"

	"mccheck/decode/trace"
)

// vocabulary holds the names that differ between the services.
type vocabulary struct {
	name, icsi, featureTag string
	// callControl is the specification of its SIP procedures.
	callControl string
	// escapedICSI is the ICSI as a feature tag holds it.
	escapedICSI string
	infoType    string
	// prefix starts the names of the info body and of some of its elements.
	prefix string
	// userParameter and clientParameter are the test parameters that identify the UE's user and client.
	userParameter, clientParameter string
	streams                        []stream
}

// stream is a media line that every call of a service has.
type stream struct {
	media, title string
	// codec is the one that every client supports, as in a=rtpmap.
	codec string
}

const (
	icsiTag = "+g.3gpp.icsi-ref"
	sdpType = "application/sdp"
	amrWB   = "AMR-WB/16000"
)

var (
	mcptt = vocabulary{
		name:            "MCPTT",
		callControl:     "TS 24.379",
		icsi:            "urn:urn-7:3gpp-service.ims.icsi.mcptt",
		escapedICSI:     "urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt",
		featureTag:      "+g.3gpp.mcptt",
		infoType:        "application/vnd.3gpp.mcptt-info+xml",
		prefix:          "mcptt-",
		userParameter:   "px_MCPTT_ID_User_A",
		clientParameter: "px_MCPTT_Client_A_ID",
		streams:         []stream{{"audio", "speech", amrWB}},
	}
	mcvideo = vocabulary{
		name:            "MCVideo",
		callControl:     "TS 24.281",
		icsi:            "urn:urn-7:3gpp-service.ims.icsi.mcvideo",
		escapedICSI:     "urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo",
		featureTag:      "+g.3gpp.mcvideo",
		infoType:        "application/vnd.3gpp.mcvideo-info+xml",
		prefix:          "mcvideo-",
		userParameter:   "px_MCVideo_ID_User_A",
		clientParameter: "px_MCVideo_Client_A_ID",
		streams: []stream{
			{"audio", "audio component of MCVideo", amrWB},
			{"video", "video component of MCVideo", "H264/90000"},
		},
	}
)

func vocabularyOf(service trace.Service) *vocabulary {
	if service == trace.MCVideo {
		return &mcvideo
	}
	return &mcptt
}

// missionCritical reports whether a message outside any call belongs to one of the services.
func missionCritical(m *trace.Message) bool {
	if m.Control != nil {
		return true
	}
	for _, mark := range [...]string{"3gpp.mcptt", "3gpp.mcvideo", "icsi.mcptt", "icsi.mcvideo"} {
		if strings.Contains(m.SIP.Raw, mark) {
			return true
		}
	}
	return false
}
