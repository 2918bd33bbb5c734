package capfile

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"mccheck/internal/testenv"
)

// writer encodes integers by their Go type, and strings as they are.
type writer struct{ ByteOrder }

var little, big = writer{binary.LittleEndian}, writer{binary.BigEndian}

func (w writer) join(fields ...any) (out []byte) {
	for _, f := range fields {
		switch f := f.(type) {
		case string:
			out = append(out, f...)
		case int:
			out = w.AppendUint32(out, uint32(f))
		default:
			out, _ = binary.Append(out, w.ByteOrder, f)
		}
	}
	return out
}

func pad(b []byte) []byte { return append(b, make([]byte, -len(b)&3)...) }

func (w writer) block(kind int, fields ...any) []byte {
	body := pad(w.join(fields...))
	return w.join(kind, len(body)+12, body, len(body)+12)
}

func (w writer) option(code uint16, value any) []byte {
	v := w.join(value)
	return pad(w.join(code, uint16(len(v)), v))
}

func (w writer) section(minor uint16) []byte {
	return w.block(typeSection, byteOrderMagic, uint16(1), minor, int64(-1))
}

func (w writer) iface(link uint16, snap int, options ...[]byte) []byte {
	return w.block(typeInterface, link, uint16(0), snap, slices.Concat(options...))
}

func (w writer) packet(id int, ticks uint64, data string, options ...[]byte) []byte {
	return w.block(TypeEnhancedPacket, id, uint32(ticks>>32), uint32(ticks), len(data), len(data), pad([]byte(data)), slices.Concat(options...))
}

func (w writer) pcap(magic uint32, extra string, packets ...string) []byte {
	file := w.join(magic, uint16(2), uint16(4), 0, 0, 65535, 0x24000001)
	for _, p := range packets {
		file = append(file, w.join(7, 5, len(p), len(p)+1, extra, p)...)
	}
	return file
}

func mixedSections() []byte {
	return slices.Concat(
		little.section(0), little.iface(1, 4), little.iface(101, 0, little.option(9, uint8(9)), little.option(14, int64(100))),
		little.packet(0, 1_000_002, "one"), little.packet(1, 3, "two", little.option(4, uint64(6))),
		little.block(TypeSimplePacket, 9, "simp"),
		little.block(typeCustom, 32473, "data"), little.block(typeCustomNoCopy, 32473, "data"),
		little.block(typeJournal, "__REALTIME_TIMESTAMP=1500000000000000\nMESSAGE=x\n"), little.block(0x80000001, "local"),
		little.block(typeSecrets, TLSKeyLog, 3, "key"),
		little.block(typeStatistics, 0, 0, 0, little.option(5, uint64(2)), little.option(7, uint64(1))),
		big.section(2), big.iface(228, 0, big.option(9, uint8(0x8a))),
		big.block(TypeObsoletePacket, uint16(0), uint16(0xffff), 0, 1536, 3, 3, "old"),
	)
}

// describe lists the blocks that matter, and returns the error that ended the file.
func describe(file io.Reader) ([]string, error) {
	r, err := NewReader(file)
	if err != nil {
		return nil, err
	}
	var lines []string
	for {
		b, err := r.Next()
		switch {
		case errors.Is(err, io.EOF):
			return lines, nil
		case err != nil:
			return lines, err
		case b.Kind == Packet:
			lines = append(lines, fmt.Sprintf("%d link %d at %d %s/%d drops %d", b.Frame, b.Interface.LinkType, b.Time, b.Data, b.Length, b.Dropped))
		case b.Kind == BadPacket:
			lines = append(lines, fmt.Sprint(b.Frame, " bad"))
		case b.Kind == Secrets:
			lines = append(lines, "secrets "+string(b.Data))
		case b.Kind == Statistics:
			lines = append(lines, fmt.Sprint("drops ", b.Dropped))
		}
	}
}

func compress(name string, data []byte) []byte {
	var out bytes.Buffer
	var w io.WriteCloser
	switch name {
	case "gzip":
		w = gzip.NewWriter(&out)
	case "zstd":
		w, _ = zstd.NewWriter(&out)
	case "lz4":
		z := lz4.NewWriter(&out)
		_ = z.Apply(lz4.BlockSizeOption(lz4.Block64Kb))
		w = z
	default:
		return data
	}
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

var compressions = []string{"plain", "gzip", "zstd", "lz4"}

func TestFormats(t *testing.T) {
	micro := []string{"1 link 1 at 7000005000 abc/4 drops 0"}
	for name, c := range map[string]struct {
		file []byte
		want []string
	}{
		"little-endian": {little.pcap(magicMicro, "", "abc"), micro},
		"big-endian":    {big.pcap(magicMicro, "", "abc"), micro},
		"modified":      {little.pcap(magicModified, "12345678", "abc"), micro},
		"nanoseconds":   {big.pcap(magicNano, "", "abc"), []string{"1 link 1 at 7000000005 abc/4 drops 0"}},
		"no frames":     {big.pcap(magicNano, ""), nil},
		"sections": {mixedSections(), []string{
			"1 link 1 at 1000002000 one/3 drops 0", "2 link 101 at 100000000003 two/3 drops 6",
			"3 link 1 at 100000000003 simp/9 drops 0", "secrets key", "drops 3", "7 link 228 at 1500000000 old/3 drops 0",
		}},
		"unknown interface": {
			slices.Concat(big.section(0), big.iface(1, 0), big.packet(1, 0, "a"), big.packet(0, 0, "b")),
			[]string{"1 bad", "2 link 1 at 0 b/1 drops 0"},
		},
	} {
		for _, compression := range compressions {
			got, err := describe(iotest.OneByteReader(bytes.NewReader(compress(compression, c.file))))
			if diff := cmp.Diff(c.want, got); diff != "" || err != nil {
				t.Errorf("%s, %s: %v\n%s", name, compression, err, diff)
			}
		}
	}
}

func TestFrameNumbersAreWiresharks(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mixed.pcapng")
	if err := os.WriteFile(path, mixedSections(), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command(testenv.Tool(t, "tshark"), "-r", path, "-Y", `frame contains "old"`, "-T", "fields", "-e", "frame.number").Output()
	lines, _ := describe(bytes.NewReader(mixedSections()))
	if ours := strings.Fields(lines[len(lines)-1])[0]; err != nil || strings.TrimSpace(string(out)) != ours {
		t.Errorf("tshark numbers the last frame %q (%v), we %s", out, err, ours)
	}
}

func TestNotACapture(t *testing.T) {
	for file, want := range map[string]string{
		"":                                   "the file is empty",
		"INVITE sip:a SIP/2.0\r\n":           "looks like text",
		"PK\x03\x04\x00":                     "zip archive",
		"\x00\x01\x02":                       "not a pcap or pcapng capture",
		"\xd4\xc3\xb2\xa1\x02":               "inside its pcap header",
		"\n\r\r\n\x1c":                       "inside its pcapng header",
		"\n\r\r\n" + strings.Repeat("x", 30): "section header is corrupt",
		"\x1f\x8b\x08":                       "gzip data is cut off",
		string(compress("gzip", nil)):        "empty once decompressed",
		string(compress("zstd", []byte(strings.Repeat("\x00", 257)+"ustar"))): "decompressed, it looks like a tar archive",
	} {
		if _, err := NewReader(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func TestDamage(t *testing.T) {
	pcap := little.pcap(magicMicro, "", "one")
	pcapng := slices.Concat(big.section(0), big.iface(1, 0), big.packet(0, 0, "one"))
	for name, c := range map[string]struct {
		start, rest []byte
		fault       Fault
	}{
		"in a record header": {pcap, []byte{1, 2}, Cut},
		"in a record":        {pcap, little.join(1, 1, 9, 9, "x"), Cut},
		"huge record":        {pcap, little.join(1, 1, 1<<30, 9), Corrupt},
		"zeros":              {pcap, make([]byte, 64), Corrupt},
		"joined with cat":    {pcap, pcap, Corrupt},
		"in a block":         {pcapng, big.packet(0, 0, "two")[:30], Cut},
		"huge block":         {pcapng, big.join(6, 1<<30, 0), Corrupt},
		"tiny block":         {pcapng, big.join(6, 8, 0), Corrupt},
		"lengths differ":     {pcapng, big.join(6, 16, 0, 20), Corrupt},
		"time resolution":    {pcapng, big.iface(1, 0, big.option(9, uint8(30))), Corrupt},
		"interfaces":         {pcapng, bytes.Repeat(big.iface(1, 0), maxInterfaces), OverLimit},
	} {
		got, err := describe(bytes.NewReader(slices.Concat(c.start, c.rest)))
		if d, ok := errors.AsType[*Damage](err); !ok || d.Fault != c.fault || len(got) != 1 {
			t.Errorf("%s: read %q, then %v", name, got, err)
		}
	}
}

func randomPackets(n int) []string {
	random, packets := rand.NewChaCha8([32]byte{}), make([]string, n)
	for i := range packets {
		data := make([]byte, 1000+i%7)
		_, _ = random.Read(data)
		packets[i] = string(data)
	}
	return packets
}

func TestLongFileAndItsSum(t *testing.T) {
	packets := randomPackets(8000)
	for _, compression := range compressions {
		file := compress(compression, little.pcap(magicMicro, "", packets...))
		r, err := NewReader(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range packets[:6500] {
			if b, err := r.Next(); err != nil || string(b.Data) != want {
				t.Fatalf("%s: frame %d is wrong (%v)", compression, i+1, err)
			}
		}
		if sum, size, err := r.Sum(); err != nil || sum != fmt.Sprintf("%x", sha256.Sum256(file)) || size != int64(len(file)) {
			t.Errorf("%s: sum %s, size %d, %v", compression, sum, size, err)
		}
	}
}

func TestCutCompressedFile(t *testing.T) {
	for _, compression := range compressions {
		file := compress(compression, little.pcap(magicMicro, "", randomPackets(1000)...))
		got, err := describe(bytes.NewReader(file[:len(file)/2]))
		if d, ok := errors.AsType[*Damage](err); !ok || d.Fault != Cut || len(got) < 300 {
			t.Errorf("%s: read %d frames, then %v", compression, len(got), err)
		}
	}
}

func TestDecompressionLimit(t *testing.T) {
	file := append(big.section(0), bytes.Repeat(big.block(0x80000001, make([]byte, 1<<20)), 40)...)
	_, err := describe(bytes.NewReader(compress("zstd", file)))
	if d, ok := errors.AsType[*Damage](err); !ok || d.Fault != OverLimit {
		t.Errorf("got %v", err)
	}
}

func TestReadErrorIsNoDamage(t *testing.T) {
	broken := errors.New("disk error")
	for _, compression := range compressions {
		file := compress(compression, little.pcap(magicMicro, "", randomPackets(200)...))
		if _, err := describe(io.MultiReader(bytes.NewReader(file[:len(file)-99]), iotest.ErrReader(broken))); !errors.Is(err, broken) {
			t.Errorf("%s: got %v", compression, err)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, compression := range compressions {
		f.Add(compress(compression, mixedSections()))
		f.Add(compress(compression, big.pcap(magicNano, "", "one", "two")))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		r, err := NewReader(bytes.NewReader(file))
		if err != nil {
			return
		}
		for b, err := r.Next(); err == nil; b, err = r.Next() {
			if b.Kind == Packet && (b.Length < len(b.Data) || b.Time < 0) {
				t.Fatalf("impossible packet %+v", b)
			}
		}
		if sum, _, err := r.Sum(); err != nil || sum != fmt.Sprintf("%x", sha256.Sum256(file)) {
			t.Fatalf("sum %s, %v", sum, err)
		}
	})
}
