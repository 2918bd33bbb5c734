package rules_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"mccheck/decode"
	"mccheck/rules"
	"mccheck/rules/result"
)

// A capture is decoded, then judged. Package report writes the result in any format.
func Example() {
	ctx := context.Background()
	capture, err := os.Open("../testdata/pcaps/mcvideo-6.1.1.10-fail.pcapng")
	if err != nil {
		log.Fatal(err)
	}
	decoded, err := decode.Read(ctx, decode.Options{}, decode.Source{Name: capture.Name(), Reader: capture})
	capture.Close()
	if err != nil {
		log.Fatal(err)
	}
	judged, err := rules.Check(ctx, decoded, rules.Options{TestCases: []string{"mcvideo/6.1.1.10"}})
	if err != nil {
		log.Fatal(err)
	}

	fmt.Println(judged.Verdict)
	for _, f := range judged.Findings {
		if f.Severity == result.Error {
			fmt.Printf("step %s, frame %d, %s: %s\n", f.Step, f.Frames[0].Number, f.Party, f.Rule)
		}
	}
	// Output:
	// fail
	// step 7, frame 6, ue: mcvideo.ack.source
}
