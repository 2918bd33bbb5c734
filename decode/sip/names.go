package sip

// compactNames holds the one-letter forms of IANA's registry of SIP header fields.
var compactNames = [256]string{
	'a': "Accept-Contact",
	'b': "Referred-By",
	'c': "Content-Type",
	'd': "Request-Disposition",
	'e': "Content-Encoding",
	'f': "From",
	'i': "Call-ID",
	'j': "Reject-Contact",
	'k': "Supported",
	'l': "Content-Length",
	'm': "Contact",
	'o': "Event",
	'r': "Refer-To",
	's': "Subject",
	't': "To",
	'u': "Allow-Events",
	'v': "Via",
	'x': "Session-Expires",
	'y': "Identity",
}

// longNames is indexed by length, which leaves few to compare.
var longNames = [...][]string{
	2:  {"To"},
	3:  {"Via"},
	4:  {"From", "CSeq", "RSeq", "RAck", "Path", "Date"},
	5:  {"Route", "Allow", "Event"},
	6:  {"Accept", "Min-SE", "Reason", "Server"},
	7:  {"Call-ID", "Contact", "Require", "Expires", "Warning", "Privacy", "Subject"},
	8:  {"Refer-To", "Replaces", "Priority", "SIP-ETag", "Identity"},
	9:  {"Supported", "Refer-Sub", "Call-Info", "Recv-Info", "Timestamp"},
	10: {"User-Agent", "Content-ID", "Alert-Info", "Session-ID"},
	11: {"Answer-Mode", "Referred-By", "Retry-After", "Unsupported", "Min-Expires", "Geolocation"},
	12: {"Max-Forwards", "Content-Type", "Record-Route", "Allow-Events", "Info-Package", "MIME-Version", "SIP-If-Match", "Feature-Caps", "History-Info"},
	13: {"Authorization", "Target-Dialog", "Proxy-Require", "Service-Route", "P-Early-Media"},
	14: {"Content-Length", "Accept-Contact", "P-Answer-State", "Reject-Contact"},
	15: {"Session-Expires", "Security-Client", "Security-Server", "Security-Verify", "Accept-Encoding", "Accept-Language"},
	16: {"Content-Encoding", "Priv-Answer-Mode", "WWW-Authenticate", "P-Associated-URI", "Content-Language"},
	17: {"Resource-Priority", "P-Called-Party-ID", "P-Charging-Vector"},
	18: {"P-Asserted-Service", "Subscription-State", "Proxy-Authenticate"},
	19: {"P-Preferred-Service", "P-Asserted-Identity", "Content-Disposition", "Proxy-Authorization", "Authentication-Info", "Request-Disposition"},
	20: {"P-Preferred-Identity", "P-Visited-Network-ID"},
	21: {"P-Access-Network-Info"},
	24: {"Accept-Resource-Priority"},
	25: {"Content-Transfer-Encoding"},
}

func canonical(name string) string {
	if len(name) == 1 {
		if long := compactNames[name[0]|0x20]; long != "" {
			return long
		}
	}
	if len(name) < len(longNames) {
		for _, known := range longNames[len(name)] {
			if known[0]|0x20 == name[0]|0x20 && equalFold(known, name) {
				return known
			}
		}
	}
	return name
}
