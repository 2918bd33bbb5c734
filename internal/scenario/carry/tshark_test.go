package carry_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/internal/testenv"
)

// stacks has every carrier that tshark can see through at least once.
var stacks = [][]carry.Carrier{
	{carry.Pcap, carry.BigEndian, carry.VLAN, carry.Fragments, carry.Gzip},
	{carry.Pcap, carry.Nanoseconds, carry.SLL, carry.IPv6Options, carry.FragmentsReversed, carry.GTPU, carry.OuterFragments, carry.Zstd},
	{carry.Sections, carry.Interfaces, carry.BinaryTime, carry.QinQ, carry.NAT, carry.ICMPQuotes, carry.LZ4, carry.Noise, carry.OutOfOrder},
	{carry.ExportedPDU, carry.IPv6},
	{carry.TCPReordered, carry.TCPKeepAlives, carry.GTPUExtended, carry.VXLAN, carry.OuterIPv6, carry.PPPoE},
	{carry.TCPCoalesced, carry.TCPRetransmitted, carry.TCPNoHandshake, carry.ERSPAN, carry.MPLS},
	{carry.TCPOverlapping, carry.IPInIP, carry.GRE, carry.Loopback},
	{carry.ESPNull, carry.TLS12, carry.Raw},
	{carry.ESPGCM, carry.TLS12AES256, carry.SLL2},
	{carry.ESPCBC, carry.IPv6, carry.TLS12ChaCha, carry.EmbeddedSecrets},
	{carry.ESP3DES, carry.ESPInUDP, carry.TLS13},
	{carry.ESPTunnel, carry.TLS13AES256, carry.EncryptedXML},
	{carry.TLS13ChaCha, carry.TCPSegmented, carry.EmbeddedSecrets},
}

func TestTsharkFindsEachMessageInItsFrame(t *testing.T) {
	for _, stack := range stacks {
		t.Run(fmt.Sprint(stack), func(t *testing.T) {
			t.Parallel()
			s := scenario.Flow("field")
			s.UE.Call(scenario.MCVideo).Turn(0)
			capture, keys := s.Protected(stack...)
			var want []string
			for _, m := range s.Messages() {
				if m.Kind() == carry.SIP {
					want = append(want, fmt.Sprint(m.Frame(), " ", m.Header("CSeq")))
				} else if m.Kind() == carry.Control {
					want = append(want, fmt.Sprint(m.Frame(), " ", string(m.Bytes()[8:12])))
				}
			}
			got := messagesSeen(t, capture, keys)
			got = slices.DeleteFunc(got, func(line string) bool { return strings.HasSuffix(line, "PUBLISH") })
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("-written +read:\n%s", diff)
			}
		})
	}
}

// messagesSeen returns the frame and the CSeq or APP name of each message, and fails on a malformed or corrupt frame.
func messagesSeen(t *testing.T, capture []byte, keys carry.Keys) []string {
	t.Helper()
	tshark, dir := testenv.Tool(t, "tshark"), t.TempDir()
	for name, content := range map[string]string{"capture": string(capture), "esp_sa": keys.ESPSA, "keylog": keys.TLSKeyLog} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	args := []string{"-n", "-r", "capture", "-o", "tls.keylog_file:keylog", "-d", "tcp.port==5060,sip"}
	if strings.Contains(t.Name(), "TLS") {
		args[len(args)-1] = "tcp.port==5060,tls"
		args = append(args, "-d", "tls.port==5060,sip")
	}
	for _, preference := range []string{
		"rtcp.heuristic_rtcp", "tcp.reassemble_out_of_order", "ip.check_checksum", "udp.check_checksum", "tcp.check_checksum",
		"esp.enable_encryption_decode", "esp.enable_null_encryption_decode_heuristic", "esp.enable_authentication_check",
	} {
		args = append(args, "-o", preference+":TRUE")
	}
	args = append(args, "-T", "fields", "-e", "frame.number", "-e", "sip.CSeq", "-e", "rtcp.app.name", "-e", "icmp.type")
	args = append(args, "-e", "_ws.malformed", "-e", "_ws.expert.message")
	cmd := exec.CommandContext(t.Context(), tshark, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "WIRESHARK_CONFIG_DIR="+dir)
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	var seen []string
	for line := range strings.Lines(string(out)) {
		f := strings.Split(line, "\t")
		if f[3] != "" {
			continue
		}
		if f[4] != "" || strings.Contains(f[5], "Bad checksum") || strings.Contains(f[5], "ICV") {
			t.Errorf("frame %s: %s %s", f[0], f[4], f[5])
		}
		for message := range strings.FieldsFuncSeq(f[1]+f[2], func(r rune) bool { return r == ',' }) {
			seen = append(seen, f[0]+" "+message)
		}
	}
	return seen
}
