package esp

import (
	"bytes"
	"encoding/csv"
	"encoding/hex"
	"errors"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
)

// The columns of an esp_sa table. Wireshark 4.4 adds two after the authentication key.
const (
	columnProtocol = iota
	columnSrc
	columnDst
	columnSPI
	columnEncryption
	columnKey
	_ // the authentication algorithm and
	_ // its key are not needed to decrypt
	columnSequenceSize
	columnSequenceHigh

	oldColumns = columnSequenceSize
)

// association is a row of the table.
type association struct {
	src, dst func(netip.Addr) bool
	spi      func(uint32) bool
	cipher   decrypter
}

// AddTable takes the rows of a Wireshark esp_sa table. Its errors quote nothing from the file, where any field may be a key.
func (o *Opener) AddTable(name string, text []byte) error {
	number, before := 0, len(o.table)
	for line := range bytes.Lines(text) {
		number++
		if line = bytes.TrimSpace(line); len(line) == 0 || line[0] == '#' {
			continue
		}
		row, err := parseRow(line)
		if err != nil {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
		o.table = append(o.table, row)
	}
	if len(o.table) == before {
		return fmt.Errorf("%s: the esp_sa table has no rows", name)
	}
	return nil
}

func parseRow(line []byte) (association, error) {
	var a association
	reader := csv.NewReader(bytes.NewReader(line))
	reader.TrimLeadingSpace = true
	fields, err := reader.Read()
	if err != nil || len(fields) < oldColumns {
		return a, errors.New("not a row of an esp_sa table: protocol, source, destination, SPI, encryption, key, authentication, key")
	}
	switch strings.ToLower(fields[columnProtocol]) {
	case "ipv4", "ipv6", "any":
	default:
		return a, errors.New("the protocol is not IPv4, IPv6 or Any")
	}
	if a.src = parseAddress(fields[columnSrc]); a.src == nil {
		return a, errors.New("the source is not an address, a prefix or *")
	}
	if a.dst = parseAddress(fields[columnDst]); a.dst == nil {
		return a, errors.New("the destination is not an address, a prefix or *")
	}
	if a.spi = parseSPI(fields[columnSPI]); a.spi == nil {
		return a, errors.New("the SPI is not a 32-bit number or *")
	}
	high, err := parseSequenceHigh(fields)
	if err != nil {
		return a, err
	}
	key, err := parseKey(fields[columnKey])
	if err != nil {
		return a, err
	}
	a.cipher, err = newDecrypter(fields[columnEncryption], key, high)
	return a, err
}

// parseAddress reads an address, a prefix, or an address with * for any of its parts.
func parseAddress(text string) func(netip.Addr) bool {
	text = strings.TrimSpace(text)
	if text == "*" || text == "" {
		return func(netip.Addr) bool { return true }
	}
	if prefix, err := netip.ParsePrefix(text); err == nil {
		return prefix.Contains
	}
	// The bits that differ between the lowest and the highest address are the wild ones.
	highest := strings.ReplaceAll(text, "*", "255")
	if strings.Contains(text, ":") {
		highest = strings.ReplaceAll(strings.ReplaceAll(":"+text+":", ":*:", ":ffff:"), ":*:", ":ffff:")
		highest = strings.ReplaceAll(highest[1:len(highest)-1], "*", "f")
	}
	low, lowErr := netip.ParseAddr(strings.ReplaceAll(text, "*", "0"))
	high, highErr := netip.ParseAddr(highest)
	if lowErr != nil || highErr != nil {
		return nil
	}
	lows, highs := low.As16(), high.As16()
	return func(address netip.Addr) bool {
		for i, octet := range address.As16() {
			if octet&^(lows[i]^highs[i]) != lows[i] {
				return false
			}
		}
		return true
	}
}

// parseSPI reads a decimal or hexadecimal number, with * for all of it or for any hexadecimal digit.
func parseSPI(text string) func(uint32) bool {
	text = strings.ToLower(strings.TrimSpace(text))
	if text == "*" {
		return func(uint32) bool { return true }
	}
	base := 10
	digits, isHex := strings.CutPrefix(text, "0x")
	if isHex {
		base = 16
	}
	low, lowErr := strconv.ParseUint(strings.ReplaceAll(digits, "*", "0"), base, 32)
	high, highErr := strconv.ParseUint(strings.ReplaceAll(digits, "*", "f"), base, 32)
	if lowErr != nil || highErr != nil {
		return nil
	}
	return func(spi uint32) bool { return uint64(spi)&^(low^high) == low }
}

// parseSequenceHigh returns the upper half of an extended sequence number, which is authenticated and not sent.
func parseSequenceHigh(fields []string) (uint32, error) {
	if len(fields) <= columnSequenceHigh || fields[columnSequenceHigh] == "" {
		return 0, nil
	}
	high, err := strconv.ParseUint(fields[columnSequenceHigh], 0, 32)
	if err != nil {
		return 0, errors.New("the high bits of the sequence number are not a 32-bit number")
	}
	return uint32(high), nil
}

// parseKey reads hexadecimal after 0x, and any other key as text, in which Wireshark writes some bytes as \xNN.
func parseKey(text string) ([]byte, error) {
	if digits, isHex := strings.CutPrefix(strings.ToLower(strings.TrimSpace(text)), "0x"); isHex {
		key, err := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
		if err != nil {
			return nil, errors.New("the encryption key begins with 0x and is not hexadecimal")
		}
		return key, nil
	}
	var key []byte
	for len(text) > 0 {
		if len(text) >= 4 && strings.HasPrefix(text, `\x`) {
			if octet, err := hex.DecodeString(text[2:4]); err == nil {
				key, text = append(key, octet...), text[4:]
				continue
			}
		}
		key, text = append(key, text[0]), text[1:]
	}
	return key, nil
}
