package carry

import (
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

var (
	contentLength = regexp.MustCompile(`(?i)(\r\n(?:Content-Length|l) *: *)(\d+)`)
	headAddress   = regexp.MustCompile(`\b\d+\.\d+\.\d+\.\d+\b`)
	// bodyAddress finds an address in SDP, which may be nested in a URI.
	bodyAddress = regexp.MustCompile(`( |%20)(\d+\.\d+\.\d+\.\d+)`)
)

// rewriteSIP makes a SIP message agree with how it is carried.
func (st *stack) rewriteSIP(keys *Keys) layer {
	return func(p packet, emit func(packet)) {
		if p.Kind != SIP {
			emit(p)
			return
		}
		head, body, whole := strings.Cut(string(p.Payload), "\r\n\r\n")
		size := len(body)
		head = strings.ReplaceAll(head, "SIP/2.0/UDP", "SIP/2.0/"+st.viaTransport())
		if st.has(ipv6) {
			head, body = headToIPv6(head), bodyToIPv6(body)
		}
		if st.has(encryptedXML) {
			body, keys.CSK = encryptXML(body), csk()
		}
		if whole {
			head = adjustLength(head, len(body)-size) + "\r\n\r\n"
		}
		p.Payload = sign([]byte(head + body))
		emit(p)
	}
}

func (st *stack) viaTransport() string {
	switch {
	case st.link.linkType == linkExportedPDU:
	case st.tls != nil:
		return "TLS"
	case st.has(tcp):
		return "TCP"
	}
	return "UDP"
}

// adjustLength adds to the Content-Length, so that one that was meant to be wrong stays wrong.
func adjustLength(head string, change int) string {
	if change == 0 {
		return head
	}
	return replace(contentLength, head, func(groups []string) string {
		n, err := strconv.Atoi(groups[2])
		if err != nil {
			return groups[0]
		}
		return groups[1] + strconv.Itoa(n+change)
	})
}

func headToIPv6(head string) string {
	return replace(headAddress, head, func(groups []string) string {
		host, err := netip.ParseAddr(groups[0])
		if err != nil {
			return groups[0]
		}
		return "[" + toIPv6(host).String() + "]"
	})
}

func bodyToIPv6(body string) string {
	body = strings.NewReplacer("IN IP4", "IN IP6", "IN%20IP4", "IN%20IP6").Replace(body)
	return replace(bodyAddress, body, func(groups []string) string {
		host, err := netip.ParseAddr(groups[2])
		switch {
		case err != nil:
			return groups[0]
		case groups[1] == "%20":
			return "%20" + strings.ReplaceAll(toIPv6(host).String(), ":", "%3A")
		}
		return " " + toIPv6(host).String()
	})
}

// replace replaces each match by a function of its groups.
func replace(re *regexp.Regexp, text string, with func(groups []string) string) string {
	return re.ReplaceAllStringFunc(text, func(match string) string { return with(re.FindStringSubmatch(match)) })
}
