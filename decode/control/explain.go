package control

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"
)

// String explains the value: `2 (controlling function)`, `0x8400 (normal call, queueing)`.
// What is unknown or malformed is in hex, and unprintable text is quoted.
func (f Field) String() string {
	if !f.WellFormed() {
		return hexOf(f.Value) + " (malformed)"
	}
	if s := f.explainComposite(); s != "" {
		return s
	}
	n, numeric := f.Number()
	switch {
	case f.Kind == Duration:
		return fmt.Sprintf("%d s", n)
	case f.Kind == Indicator:
		return fmt.Sprintf("0x%04x (%s)", n, f.indicatorBits(n))
	case f.Kind == MessageType:
		return f.explainMessageType(n)
	case f.Kind == SSRC, f.Kind == VideoSSRC:
		return fmt.Sprintf("0x%08x", n)
	case numeric:
		return named(n, meanings(f.Kind))
	case f.Kind.layout() == plainText, f.Kind == MessageName:
		return printable(f.Text())
	}
	return hexOf(f.Value)
}

// explainComposite explains the values that have several parts, and returns "" for others.
func (f Field) explainComposite() string {
	n, _ := f.Number()
	switch f.Kind {
	case RejectCause:
		return withText(named(n, f.causes.meanings()), f.Text())
	case SessionIdentity:
		return withText(named(n, sessionTypes), f.Text())
	case QueueInfo:
		position := strconv.Itoa(int(n))
		if n >= 254 {
			position = named(n, queuePositions)
		}
		return fmt.Sprintf("position %s, priority %d", position, f.Value[1])
	case MediaStreams:
		if f.Value[1] == 0 {
			return fmt.Sprintf("audio m-line %d, no floor control", f.Value[0])
		}
		return fmt.Sprintf("audio m-line %d, control m-line %d", f.Value[0], f.Value[1])
	case TrackInfo:
		return fmt.Sprintf("queueing capability %d, participant type %s, references %s", n, printable(f.Text()), joined(f.List()))
	case Location:
		return explainLocation(f.Value[0], f.Value[1:])
	case GrantedUsers, FunctionalAliases, QueuedUsers, SSRCs, Locations:
		if list := f.List(); list != nil || allZero(f.Value) {
			return joined(list)
		}
	case PCKMessage:
		return fmt.Sprintf("MIKEY message of %d octets", len(f.Value))
	case TMGI:
		return explainTMGI(f.Value)
	case Subchannel:
		return explainSubchannel(f.Value)
	}
	return ""
}

func named(n uint32, meanings enumeration) string {
	if meanings == nil {
		return strconv.FormatUint(uint64(n), 10)
	}
	for _, m := range meanings {
		if m.value == n {
			return fmt.Sprintf("%d (%s)", n, m.text)
		}
	}
	return fmt.Sprintf("%d (unknown)", n)
}

func (f Field) indicatorBits(n uint32) string {
	var set []string
	for _, bit := range indicators {
		reserved := f.video && bit.value < ImminentPerilCall
		if n&bit.value != 0 && !reserved {
			set = append(set, bit.text)
			n &^= bit.value
		}
	}
	if n != 0 {
		set = append(set, "reserved bits")
	}
	return joined(set)
}

func (f Field) explainMessageType(n uint32) string {
	var candidates []string
	for _, d := range unicast {
		if f.acked&setOf(d.Name) != 0 && uint32(d.Code) == n&^ackBit {
			candidates = append(candidates, string(d.Type))
		}
	}
	if len(candidates) == 0 {
		return fmt.Sprintf("%d (unknown)", n)
	}
	meaning := strings.Join(candidates, " or ")
	if n&ackBit != 0 {
		meaning += ", with the ack bit"
	}
	return fmt.Sprintf("%d (%s)", n, meaning)
}

func explainLocation(kind uint8, value []byte) string {
	s := named(uint32(kind), locationTypes)
	if kind == 0 && allZero(value) {
		return s
	}
	return s + " " + hexOf(value)
}

// locationList returns nil unless every entry can be read: entries have no length of their own.
func locationList(data []byte) []string {
	sizes := [...]int{0, 7, 5, 3, 2, 1, 6, 2}
	var list []string
	count, data := data[0], data[1:]
	for range count {
		if len(data) == 0 || int(data[0]) >= len(sizes) || 1+sizes[data[0]] > len(data) {
			return nil
		}
		end := 1 + sizes[data[0]]
		list, data = append(list, explainLocation(data[0], data[1:end])), data[end:]
	}
	return list
}

func explainTMGI(value []byte) string {
	switch len(value) {
	case 3:
		return "service " + hexOf(value)
	case 6:
		return "service " + hexOf(value[:3]) + ", PLMN " + hexOf(value[3:])
	}
	return ""
}

// explainSubchannel reads: audio and floor m-line numbers (4 bits each), the IP version
// (1 octet), the floor port unless its m-line is 0, the media port (4 octets each), the address.
func explainSubchannel(value []byte) string {
	if len(value) < 10 {
		return ""
	}
	floor, rest := "no floor control", value[2:]
	if line := value[0] & 0x0f; line != 0 {
		floor = fmt.Sprintf("floor m-line %d on port %d", line, binary.BigEndian.Uint32(rest))
		rest = rest[4:]
	}
	address, ok := netip.AddrFromSlice(rest[4:])
	if !ok {
		return ""
	}
	return fmt.Sprintf("%s, audio m-line %d on port %d, %s", address, value[0]>>4, binary.BigEndian.Uint32(rest), floor)
}

func withText(s, text string) string {
	if text == "" {
		return s
	}
	return s + " " + printable(text)
}

func joined(list []string) string {
	if len(list) == 0 {
		return "none"
	}
	for i, entry := range list {
		list[i] = printable(entry)
	}
	return strings.Join(list, ", ")
}

func printable(s string) string {
	if s == "" || !utf8.ValidString(s) || strings.ContainsFunc(s, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(s)
	}
	return s
}

func hexOf(value []byte) string {
	if len(value) == 0 {
		return "empty"
	}
	return fmt.Sprintf("0x%x", value)
}
