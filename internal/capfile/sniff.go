package capfile

import (
	"bytes"
	"errors"
	"fmt"
	"unicode"
)

// sniffLength reaches the mark of a tar archive.
const sniffLength = 262

const (
	unpack  = "; unpack it first"
	convert = "; convert it with editcap -F pcapng"
)

var signatures = []struct {
	offset     int
	mark, what string
}{
	{0, "PK\x03\x04", "a zip archive" + unpack},
	{0, "7z\xbc\xaf", "a 7z archive" + unpack},
	{0, "Rar!", "a RAR archive" + unpack},
	{257, "ustar", "a tar archive" + unpack},
	{0, "BZh", "bzip2 data" + unpack},
	{0, "\xfd7zXZ", "xz data" + unpack},
	{0, "\x1f\x8b", "gzip data" + unpack},
	{0, "snoop\x00", "a snoop capture" + convert},
	{0, "GMBU", "a Network Monitor capture" + convert},
	{0, "XCP\x00", "a NetXray capture" + convert},
	{0, "\x7fver", "an OmniPeek capture" + convert},
	{0, "\n\n\n", "text, or a pcapng file whose line ends were changed; copy it again in binary mode"},
	{0, "\r\n\r\r\n", "a pcapng file whose line ends were changed; copy it again in binary mode"},
	{0, "version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"},
	{0, "\xff\xfe", "UTF-16 text, which PowerShell makes of output redirected with >"},
	{0, "CLIENT_", "a TLS key log; give it with --tls-keylog"},
	{0, "SERVER_", "a TLS key log; give it with --tls-keylog"},
	{0, `"IPv`, "an esp_sa table; give it with --esp-sa"},
	{0, "%PDF", "a PDF document"},
	{0, "\x7fELF", "a program"},
	{0, "<", "HTML or XML"},
}

// notCapture says what a file looks like that is neither pcap nor pcapng.
func notCapture(head []byte, compressed bool) error {
	subject := "it looks like"
	switch {
	case len(head) == 0 && compressed:
		return errors.New("the file is empty once decompressed")
	case len(head) == 0:
		return errors.New("the file is empty")
	case compressed:
		subject = "decompressed, it looks like"
	}
	const refusal = "not a pcap or pcapng capture"
	for _, s := range signatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.mark)) {
			return fmt.Errorf("%s: %s %s", refusal, subject, s.what)
		}
	}
	if !bytes.ContainsFunc(head, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }) {
		return fmt.Errorf("%s: %s text", refusal, subject)
	}
	return errors.New(refusal)
}
