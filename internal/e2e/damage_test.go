package e2e

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"mccheck/decode"
	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
	"mccheck/rules/result"
)

func expectNoBlame(t *testing.T, what any, judged *result.Trace) {
	t.Helper()
	if judged.Verdict == result.Fail || slices.ContainsFunc(judged.Findings, blames) {
		t.Errorf("%v: %s", what, explain(judged))
	}
}

func TestDamageThatLeavesEvidenceNeverFails(t *testing.T) {
	for n, flow := range scenario.Flows() {
		t.Run(flow.Name, func(t *testing.T) {
			t.Parallel()
			eachSeed(t, n, func(t *testing.T, seed uint64) {
				d := damager{Rand: rand.New(rand.NewPCG(seed, 1)), s: scenario.Flow(flow.Name)}
				if seed%2 == 1 {
					// Exported messages keep no trace of a lost segment.
					exported := func(c carry.Carrier) bool { return c.String() == carry.ExportedPDU.String() }
					d.stack = slices.DeleteFunc(carry.RandomStack(seed), exported)
				}
				for range 1 + d.IntN(3) {
					d.strike()
				}
				capture, keys := d.s.Protected(d.stack...)
				for _, testCase := range slices.Compact([]string{"", flow.TestCase}) {
					expectNoBlame(t, []any{testCase, d.stack, d.log}, judge(t, testCase, optionsFor(keys), capture))
				}
			})
		})
	}
}

type damager struct {
	*rand.Rand
	s     *scenario.Scenario
	stack []carry.Carrier
	log   []string
}

func (d *damager) strike() {
	switch d.IntN(8) {
	case 0:
		d.stack = append(d.stack, carry.SnapLength(20+d.IntN(1<<(6+d.IntN(6)))))
	case 1:
		d.stack = append(d.stack, carry.CutInFrame(2+d.IntN(30)))
	case 2, 3:
		d.stack = append(d.stack, carry.TCP)
		d.pick("lost", carry.SIP).Miss()
	case 4, 5:
		d.pick("lost a fragment of", carry.SIP, carry.Control).MissFragment()
	default:
		m := d.pick("snapped", carry.SIP, carry.Control, carry.RTP)
		n := 1 + d.IntN(len(m.Bytes()))
		m.Snap(n)
		d.log = append(d.log, fmt.Sprint("by ", n))
	}
}

func (d *damager) pick(verb string, kinds ...carry.Kind) *scenario.Message {
	messages := slices.DeleteFunc(d.s.Messages(), func(m *scenario.Message) bool { return !slices.Contains(kinds, m.Kind()) })
	m := messages[d.IntN(len(messages))]
	d.log = append(d.log, verb+" "+m.Label())
	return m
}

// answers gives, by label, the messages that prove that another was delivered.
var answers = map[string][]string{
	"INVITE": {"200 INVITE"}, "200 INVITE": {"ACK"}, "INVITE#2": {"200 INVITE#2"}, "200 INVITE#2": {"ACK#2"},
	"183 INVITE": {"PRACK"}, "PRACK": {"200 PRACK"}, "BYE": {"200 BYE"}, "REFER": {"200 REFER"}, "REFER#2": {"200 REFER#2"},
	"Connect": {"Acknowledge"}, "Disconnect": {"Acknowledge#2"},
	"Floor Request": {"Floor Granted"}, "Floor Granted": {"Floor Ack"},
	"Transmission Request":        {"Transmission Granted", "Transmission Rejected", "Queue Position Info"},
	"Transmission Granted":        {"Transmission Control Ack"},
	"Transmission End Request":    {"Transmission End Response"},
	"Transmission End Response":   {"Transmission Control Ack#2"},
	"Receive Media Request":       {"Receive Media Response"},
	"Media Reception End Request": {"Media Reception End Response"},
}

func TestLosingAnAnsweredMessageNeverFails(t *testing.T) {
	for _, flow := range scenario.Flows() {
		t.Run(flow.Name, func(t *testing.T) {
			t.Parallel()
			labels := scenario.Flow(flow.Name).Labels()
			for _, label := range labels {
				if !slices.ContainsFunc(answers[label], func(answer string) bool { return slices.Contains(labels, answer) }) {
					continue
				}
				s := scenario.Flow(flow.Name)
				s.Get(label).Miss()
				for _, testCase := range slices.Compact([]string{"", flow.TestCase}) {
					expectNoBlame(t, []any{testCase, "lost", label}, judge(t, testCase, decode.Options{}, s.Bytes()))
				}
			}
		})
	}
}

func TestWithoutItsKeyATestCaseIsInconclusive(t *testing.T) {
	for _, protection := range []carry.Carrier{carry.ESPGCM, carry.ESPCBC, carry.TLS12, carry.TLS13, carry.SRTCP, carry.SRTCPByCSK, carry.EncryptedXML} {
		for _, id := range []string{"mcptt/6.1.1.5", "mcvideo/6.1.1.10"} {
			judged := judge(t, id, decode.Options{}, scenario.Flow(id).Bytes(protection))
			if judged.Verdict != result.Inconclusive || slices.ContainsFunc(judged.Findings, blames) {
				t.Errorf("%s under %v: %s", id, protection, explain(judged))
			}
		}
	}
}
