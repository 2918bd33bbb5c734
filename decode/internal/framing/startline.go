package framing

import (
	"bytes"
	"slices"
	"strings"
)

// maxStartLine leaves room for a long Request-URI.
const maxStartLine = 16 << 10

var methods = []string{
	"INVITE", "ACK", "BYE", "CANCEL", "PRACK", "UPDATE", "REFER", "REGISTER",
	"PUBLISH", "SUBSCRIBE", "NOTIFY", "INFO", "OPTIONS", "MESSAGE",
}

// IsSIP reports whether data begins with a SIP start line, after any keep-alives.
// If data is cut, the clear beginning of one will do.
func IsSIP(data []byte, cut bool) bool {
	data = trimLineEnds(data)
	if len(data) == 0 || !isLetter(data[0]) {
		return false
	}
	line, _, ended := bytes.Cut(data[:min(len(data), maxStartLine)], []byte("\n"))
	if ended || !cut {
		return isStartLine(line)
	}
	first, rest := nextWord(line)
	if isVersion(first) {
		return isStatus(rest)
	}
	return isToken(first) && (hasPrefixFold(rest, "sip:") || hasPrefixFold(rest, "sips:") || hasPrefixFold(rest, "tel:"))
}

// MayBeSIP reports whether data is too short to tell, and like the first bytes of a message.
func MayBeSIP(data []byte) bool {
	data = trimLineEnds(data)
	begins := func(word string) bool {
		n := min(len(word), len(data))
		return string(data[:n]) == word[:n] && (len(data) == n || data[n] == ' ')
	}
	return bytes.IndexByte(data, '\n') < 0 && (begins(version) || slices.ContainsFunc(methods, begins))
}

// Mentions reports whether a SIP start line or Via is anywhere in data.
func Mentions(data []byte) bool { return bytes.Contains(data, []byte(version)) }

const version = "SIP/2.0"

func isStartLine(line []byte) bool {
	line = bytes.TrimRight(line, " \t\r\n")
	first, rest := nextWord(line)
	if isVersion(first) {
		return isStatus(rest)
	}
	return isToken(first) && isVersion(rest[bytes.LastIndexAny(rest, " \t")+1:])
}

func isVersion(word []byte) bool {
	return len(word) > 4 && hasPrefixFold(word, "SIP/") && len(bytes.Trim(word[4:], "0123456789.")) == 0
}

func isStatus(text []byte) bool {
	code, _ := nextWord(text)
	return len(code) == 3 && code[0] != '0' && len(bytes.Trim(code, "0123456789")) == 0
}

func nextWord(text []byte) (word, rest []byte) {
	for i, c := range text {
		if c == ' ' || c == '\t' {
			return text[:i], bytes.TrimLeft(text[i:], " \t")
		}
	}
	return text, nil
}

func isToken(word []byte) bool {
	for _, c := range word {
		if !isLetter(c) && (c < '0' || c > '9') && bytes.IndexByte([]byte("-.!%*_+`'~"), c) < 0 {
			return false
		}
	}
	return len(word) > 0
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func hasPrefixFold(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && equalFold(text[:len(prefix)], prefix)
}

func equalFold(text []byte, word string) bool {
	return len(text) == len(word) && bytes.EqualFold(text, []byte(word))
}

func trimLineEnds(data []byte) []byte {
	for len(data) > 0 && (data[0] == '\r' || data[0] == '\n') {
		data = data[1:]
	}
	return data
}

// isRestOfRequestLine reports whether a start line may be what is left of one that began earlier.
func isRestOfRequestLine(line []byte) bool {
	first, _ := nextWord(line)
	endsMethod := func(method string) bool { return len(first) < len(method) && strings.HasSuffix(method, string(first)) }
	return !isVersion(first) && (len(bytes.Fields(line)) < 3 || slices.ContainsFunc(methods, endsMethod))
}

// startLineIn returns where a start line begins in a line, or -1. It need not
// begin with the line, since the body before it need not end with one.
func startLineIn(line []byte) int {
	at := bytes.LastIndex(line, []byte(version))
	if at < 0 {
		return -1
	}
	if isStartLine(line[at:]) {
		return at
	}
	uri := bytes.LastIndexByte(bytes.TrimRight(line[:at], " "), ' ')
	if uri < 0 {
		return -1
	}
	start := -1
	for _, method := range methods { // PRACK comes after ACK, so the longer wins
		if bytes.HasSuffix(line[:uri], []byte(method)) {
			start = uri - len(method)
		}
	}
	if start < 0 || !isStartLine(line[start:]) {
		return -1
	}
	return start
}
