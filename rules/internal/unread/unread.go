// Package unread reports what a capture does not show, and how to get it.
package unread

import (
	"mccheck/decode/trace"
	"mccheck/rules/internal/check"
	"mccheck/rules/result"
)

// explanation is a reason in words. The cause completes "could not be read:".
type explanation struct {
	reason        trace.Reason
	cause, advice string
}

var explanations = [...]explanation{
	{trace.SnapLength, "a snap length cut the frames short", "Capture again with no snap length (tcpdump -s 0)"},
	{trace.FileCut, "the file ends in the middle of a frame", "Stop the capture before copying the file, and check that the copy is whole"},
	{trace.FileCorrupt, "the file is corrupt from there on", "Copy the file again in binary mode, or capture again"},
	{trace.CaptureDrops, "the capturing program dropped packets", "Capture again with a larger buffer (tcpdump -B), or filter on the UE's address"},
	{trace.UnknownLink, "the link type is not supported", "Capture on an IP interface, or export the IP packets with Wireshark (Export PDUs to File)"},
	{trace.BadPacket, "the packet headers are damaged", "Look at these frames in Wireshark, and check the tool that wrote the file"},
	{trace.FragmentMissing, "an IP fragment is missing", "Capture again with a filter on addresses, not ports: later fragments have no port"},
	{trace.TCPHole, "a TCP segment is missing", "Capture again at the UE, with a larger buffer and in both directions"},
	{trace.TCPMidStream, "the capture joins a TCP connection in the middle of a message", "Start the capture before the UE registers"},
	{trace.OverLimit, "the input is past one of the limits in docs/captures.md", "Look at these frames in Wireshark: no real client sends such input"},
	{trace.ESPNoKey, "ESP is encrypted and no key was given", "Give the security associations with --esp-sa"},
	{trace.ESPWrongKey, "the ESP key is wrong", "Check that the --esp-sa table is from this registration, and names the right algorithms"},
	{trace.TLSNoKey, "TLS is encrypted and no key was given", "Give the key log with --tls-keylog, and start the capture before the handshake"},
	{trace.TLSWrongKey, "the TLS key is wrong", "Check that the --tls-keylog file is from this connection"},
	{trace.TLSUnsupported, "the TLS version or cipher is not supported", "Use TLS 1.2 or 1.3 with AES-GCM or ChaCha20-Poly1305, or export the decrypted PDUs from Wireshark"},
	{trace.SRTCPNoKey, "control messages are encrypted with SRTCP and no key opens them", "Give the key with --srtcp-key, or with --csk if the capture holds the MIKEY message"},
	{trace.SRTCPWrongKey, "the SRTCP key is wrong", "Check that the --srtcp-key or --csk is that of this UE and this registration"},
	{trace.XMLNoKey, "XML elements are encrypted and no key was given", "Give the client-server key with --csk"},
	{trace.XMLWrongKey, "the key for the encrypted XML is wrong", "Check that the --csk is that of this UE and this registration"},
	{trace.NotSIP, "traffic on a SIP port is not SIP", "Turn off signalling compression or other framing, and capture again"},
	{trace.AmbiguousFlow, "media from behind a NAT fits several calls", "Capture on the UE's side of the NAT"},
}

func explain(r trace.Reason) explanation {
	for _, e := range explanations {
		if e.reason == r {
			return e
		}
	}
	return explanation{reason: r, cause: "a part of it is missing or encrypted"}
}

// Cause says why something could not be read.
func Cause(r trace.Reason) string { return explain(r).cause }

// Advice says how to make it readable.
func Advice(r trace.Reason) string { return explain(r).advice }

func (e explanation) rule() result.Rule {
	return result.Rule{
		ID: result.RuleID("capture." + e.reason), Summary: "Traffic could not be read: " + e.cause + ".",
		Basis: result.Quoted, Severity: result.Warning,
	}
}

// Rules describes the findings about a capture itself.
func Rules() []result.Rule {
	rules := []result.Rule{noCall, noUE}
	for _, e := range explanations {
		rules = append(rules, e.rule())
	}
	return rules
}

// Findings returns one for each reason for which frames could not be read.
func Findings(t *trace.Trace) []result.Finding {
	var findings []result.Finding
	for _, u := range t.Unread {
		e := explain(u.Reason)
		f := check.New(e.rule(), result.Capture, trace.Frame{}, "Traffic could not be read: "+e.cause)
		f.Count, f.Frames, f.Actual, f.Advice = max(u.Count, 1), u.Frames, u.Detail, e.advice
		if u.Harmless {
			f.Severity, f.Message = result.Note, "Traffic that held no SIP or control message could not be read: "+e.cause
		}
		findings = append(findings, f)
	}
	return findings
}
