package field

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mccheck/decode/control"
	"mccheck/decode/sip"
	"mccheck/internal/typed"
)

// Operator is how a value is tested.
type Operator string

// The operators.
const (
	Present Operator = "present"
	Absent  Operator = "absent"
	// Is holds if every value of the field is one of the operands.
	Is Operator = "is"
	// Has holds if each operand is among the values or, in an indicator, among the bits.
	Has Operator = "has"
	// Not holds if no value is an operand, and so also for an absent field.
	Not      Operator = "not"
	Contains Operator = "contains"
	// AtMost holds for an absent field too.
	AtMost Operator = "at-most"
)

// Test is a requirement on a value.
type Test struct {
	Operator Operator
	Operands []string
}

// Outcome is the result of a test.
type Outcome int

// The outcomes, from best to worst.
const (
	Holds Outcome = iota
	Unknown
	Broken
)

var indicatorBits = map[string]uint32{
	"normal": control.NormalCall, "broadcast": control.BroadcastCall, "system": control.SystemCall,
	"emergency": control.EmergencyCall, "imminent-peril": control.ImminentPerilCall, "queueing": control.Queueing,
	"dual-floor": control.DualFloor, "temporary-group": control.TemporaryGroup, "multi-talker": control.MultiTalker,
}

// number reads 17, 0x11, 0b10001 or the name of an indicator bit. A remark may follow: "0 (accepted)".
func number(operand string) (uint32, bool) {
	if bit, ok := indicatorBits[operand]; ok {
		return bit, true
	}
	digits, _, _ := strings.Cut(operand, " (")
	base := 10
	if strings.HasPrefix(digits, "0x") || strings.HasPrefix(digits, "0b") {
		base = 0
	}
	n, err := strconv.ParseUint(digits, base, 32)
	return uint32(n), err == nil
}

// onlyNumbers lists the control fields that hold no text.
var onlyNumbers = []control.Kind{
	"subtype", control.Priority, control.Duration, control.QueueInfo, control.Permission, control.QueueSize, control.SequenceNumber,
	control.Source, control.MessageType, control.SSRC, control.VideoSSRC, control.Result, control.ReceptionPriority,
	control.ReceptionMode, control.MediaStreams, control.AnswerState, control.ReasonCode, control.ReasonCause,
}

// Validate refuses a test that could never hold, or never break, at this path.
func (p Path) Validate(t Test) error {
	valueless := p.name == "" && (p.root == sdp || p.root == info || p.root == list)
	if valueless && len(t.Operands) > 0 {
		return fmt.Errorf("%s has no value; write present or absent", p)
	}
	for _, operand := range t.Operands {
		_, numeric := number(operand)
		switch kind := control.Kind(p.name); {
		case p.root == controlled && p.name == "ack" && operand != "true" && operand != "false":
			return fmt.Errorf("%s is true or false, not %q", p, operand)
		case numeric || IsParameter(operand) && t.Operator == Is:
		case IsParameter(operand):
			return fmt.Errorf("a test parameter goes with %q only", Is)
		case p.root == controlled && kind == control.Indicator:
			bits := make([]string, 0, len(indicatorBits))
			for name := range indicatorBits {
				bits = append(bits, name)
			}
			slices.Sort(bits)
			return fmt.Errorf("%q is no indicator bit; %s", operand, typed.Hint(operand, bits))
		case t.Operator == AtMost, p.root == controlled && slices.Contains(onlyNumbers, kind):
			return fmt.Errorf("%s needs a number here, not %q; write it as 1, 0x01, 0b00001 or \"1 (its meaning)\"", p, operand)
		}
	}
	return nil
}

// IsParameter reports whether an operand names a test parameter, whose value depends on the bench.
func IsParameter(operand string) bool { return strings.HasPrefix(operand, "px_") }

// Apply tests a value that was read at this path.
func (p Path) Apply(t Test, v Value) Outcome {
	if v.Hidden && (!v.Present || len(t.Operands) > 0) {
		return Unknown
	}
	among := func(operand string) bool { return p.among(v, operand, t.Operator) }
	var holds bool
	switch t.Operator {
	case Present:
		holds = v.Present
	case Absent:
		holds = !v.Present
	case Is:
		holds = slices.ContainsFunc(t.Operands, among) && (v.numeric || !slices.ContainsFunc(v.Items, func(item string) bool {
			return !slices.ContainsFunc(t.Operands, func(operand string) bool { return p.equal(item, operand) })
		}))
	case Has, Contains:
		holds = !slices.ContainsFunc(t.Operands, func(operand string) bool { return !among(operand) })
	case Not:
		holds = !slices.ContainsFunc(t.Operands, among)
	case AtMost:
		limit, _ := number(t.Operands[0])
		n, ok := v.number, v.numeric
		if !ok && len(v.Items) > 0 {
			n, ok = number(v.Items[0])
		}
		holds = !v.Present || ok && n <= limit
	}
	if holds {
		return Holds
	}
	return Broken
}

func (p Path) among(v Value, operand string, op Operator) bool {
	if n, ok := number(operand); ok && v.numeric {
		if control.Kind(p.name) == control.Indicator && op != Is {
			return v.number&n == n
		}
		return v.number == n
	}
	return slices.ContainsFunc(v.Items, func(item string) bool {
		return p.equal(item, operand) || op == Contains && strings.Contains(item, operand)
	})
}

// equal compares as the protocol does: URIs by RFC 3261, XML exactly but for its two ways to write a boolean, tokens in any case.
func (p Path) equal(item, operand string) bool {
	switch {
	case strings.HasPrefix(operand, "sip:"), strings.HasPrefix(operand, "sips:"):
		return sip.SameURI(item, operand)
	case p.root == info:
		return item == operand || item == "1" && operand == "true" || item == "0" && operand == "false"
	}
	return strings.EqualFold(item, operand)
}

// String returns the test as a finding's expected value.
func (t Test) String() string {
	switch t.Operator {
	case Present, Absent:
		return string(t.Operator)
	case Is:
		return strings.Join(t.Operands, " or ")
	case Not:
		return "not " + strings.Join(t.Operands, " or ")
	case AtMost:
		return "at most " + t.Operands[0]
	}
	return "includes " + strings.Join(t.Operands, " and ")
}
