package scenario

import (
	"fmt"
	"strings"
)

const sdpType = "application/sdp"

func (d *Side) sdpOffer() string {
	c := d.call
	params := c.negotiated()
	if d.sdpVersion == 0 {
		params = append(params, "mc_granted")
	}
	if c.has(ImplicitRequest | ImplicitGrant | ImplicitRefused) {
		params = append(params, "mc_implicit_request")
	}
	return d.describe(params)
}

func (d *Side) sdpAnswer() string {
	c := d.call
	params := c.negotiated()
	if c.has(ImplicitGrant) {
		params = append(params, "mc_granted")
	}
	if c.has(ImplicitRequest | ImplicitGrant) {
		params = append(params, "mc_implicit_request")
	}
	return d.describe(params)
}

func (c *Call) negotiated() []string {
	var params []string
	if !c.has(NoQueueing) {
		params = append(params, "mc_queueing")
	}
	if c.maxPriority > 0 {
		params = append(params, fmt.Sprint("mc_priority=", c.maxPriority))
	}
	return params
}

// describe returns the side's next session description. Its version rises only if it changed (RFC 3264 8).
func (d *Side) describe(params []string) string {
	media := strings.Join(d.mediaLines(params), crlf) + crlf
	if media != d.sdpMedia {
		d.sdpMedia = media
		d.sdpVersion++
	}
	host := "IN IP4 " + d.media.Addr().String()
	if d.media.Addr().Is6() {
		host = "IN IP6 " + d.media.Addr().String()
	}
	lines := []string{"v=0", fmt.Sprintf("o=- %d %d %s", d.sdpID, d.sdpVersion, host), "s=-", "c=" + host, "b=AS:400", "t=0 0"}
	if d.call.preEstablished {
		lines = append(lines, fmt.Sprintf("a=ice-ufrag:%08x", d.sdpID), fmt.Sprintf("a=ice-pwd:%024d", d.sdpID))
	}
	return strings.Join(lines, crlf) + crlf + media
}

func (d *Side) mediaLines(params []string) []string {
	c := d.call
	title := "speech"
	if c.service == MCVideo {
		title = "audio component of MCVideo"
	}
	lines := []string{
		fmt.Sprintf("m=audio %d RTP/AVP %d", d.port(audioPort).Port(), audioPayloadType),
		"i=" + title, "b=AS:38", "b=RS:0", "b=RR:2000",
		fmt.Sprintf("a=rtpmap:%d AMR-WB/16000", audioPayloadType),
		fmt.Sprintf("a=fmtp:%d mode-change-capability=2;max-red=0", audioPayloadType),
		"a=ptime:20", "a=maxptime:240",
	}
	lines = append(lines, d.candidates(audioPort, 2)...)
	if c.service == MCVideo {
		lines = append(lines,
			fmt.Sprintf("m=video %d RTP/AVP %d", d.port(videoPort).Port(), videoPayloadType),
			"i=video component of MCVideo", "b=AS:315", "b=RS:0", "b=RR:2500",
			fmt.Sprintf("a=rtpmap:%d H264/90000", videoPayloadType),
			fmt.Sprintf("a=fmtp:%d profile-level-id=42e00c", videoPayloadType))
		lines = append(lines, d.candidates(videoPort, 2)...)
	}
	if c.has(NoFloorControl) {
		return lines
	}
	lines = append(lines, fmt.Sprintf("m=application %d udp %s", d.port(controlPort).Port(), c.service))
	if len(params) > 0 {
		lines = append(lines, fmt.Sprintf("a=fmtp:%s %s", c.service, strings.Join(params, ";")))
	}
	return append(lines, d.candidates(controlPort, 1)...)
}

// candidates returns the ICE host candidates that a pre-established session has on a media line.
func (d *Side) candidates(offset, components uint16) []string {
	if !d.call.preEstablished {
		return nil
	}
	var lines []string
	for i := range components {
		at := d.port(offset + i)
		lines = append(lines, fmt.Sprintf("a=candidate:1 %d UDP %d %s %d typ host", i+1, 2130706431-int(i), at.Addr(), at.Port()))
	}
	return lines
}
