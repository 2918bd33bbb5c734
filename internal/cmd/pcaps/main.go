// Command pcaps writes the captures of testdata/pcaps. Run it in the root of the checkout.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"mccheck/internal/scenario"
)

// flows gives the ready-made flow of each file.
var flows = map[string]string{
	"mcptt-6.1.1.5-pass.pcapng":     "mcptt/6.1.1.5",
	"mcptt-6.1.1.5-fail.pcapng":     "mcptt/6.1.1.5/no-method-bye",
	"mcptt-6.1.1.14-pass.pcapng":    "mcptt/6.1.1.14",
	"mcptt-6.1.1.14-fail.pcapng":    "mcptt/6.1.1.14/no-ringing",
	"mcvideo-6.1.1.10-pass.pcapng":  "mcvideo/6.1.1.10",
	"mcvideo-6.1.1.10-fail.pcapng":  "mcvideo/6.1.1.10/ack-source",
	"mcvideo-6.4.2-pass.pcapng":     "mcvideo/6.4.2",
	"mcvideo-6.4.2-fail.pcapng":     "mcvideo/6.4.2/no-grant-ack",
	"field-clean.pcapng":            "field",
	"field-talks-after-deny.pcapng": "field/talks-after-deny",
}

func main() {
	dir := flag.String("dir", filepath.Join("testdata", "pcaps"), "the `folder` to write into")
	flag.Parse()
	if err := write(*dir); err != nil {
		fmt.Fprintln(os.Stderr, "pcaps:", err)
		os.Exit(1)
	}
}

func write(dir string) error {
	for file, flow := range flows {
		if err := os.WriteFile(filepath.Join(dir, file), scenario.Flow(flow).Bytes(), 0o644); err != nil {
			return err
		}
	}
	return nil
}
