package report_test

import (
	"encoding/json"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"mccheck/decode/trace"
	"mccheck/report"
	"mccheck/rules/result"
)

func decodeJSON(t *testing.T, r *result.Report, into any) {
	t.Helper()
	if err := json.Unmarshal([]byte(written(t, whole(report.JSON, r), report.Options{})), into); err != nil {
		t.Fatal(err)
	}
}

// walk visits every member of every object.
func walk(value any, visit func(key string, value any)) {
	switch v := value.(type) {
	case map[string]any:
		for key, member := range v {
			visit(key, member)
			walk(member, visit)
		}
	case []any:
		for _, element := range v {
			walk(element, visit)
		}
	}
}

func TestEveryKeyIsDocumentedAndNoListIsNull(t *testing.T) {
	doc, err := os.ReadFile("../docs/reports.md")
	if err != nil {
		t.Fatal(err)
	}
	merged := sampleAudit(t)
	merge(merged)
	lists, nulls := map[string]bool{}, map[string]bool{}
	for _, r := range []*result.Report{{}, sampleAudit(t), merged} {
		var value any
		decodeJSON(t, r, &value)
		walk(value, func(key string, value any) {
			if !strings.Contains(string(doc), "`"+key+"`") {
				t.Errorf("docs/reports.md lacks the key %q", key)
			}
			_, isList := value.([]any)
			lists[key], nulls[key] = lists[key] || isList, nulls[key] || value == nil
		})
	}
	for key, isList := range lists {
		if isList && nulls[key] {
			t.Errorf("the list %q is null somewhere", key)
		}
	}
}

func TestOnlyAMergedTraceNamesTheFilesOfFrames(t *testing.T) {
	type finding struct {
		Frames     []int
		FrameFiles []string `json:"frame_files"`
	}
	r := sample(t)
	for _, want := range []finding{{[]int{7, 6}, nil}, {[]int{7, 6}, []string{"lab/media.pcap", "lab/call.pcapng"}}} {
		var got struct {
			Traces []struct{ Findings []finding }
		}
		decodeJSON(t, r, &got)
		if !reflect.DeepEqual(got.Traces[0].Findings[0], want) {
			t.Errorf("got %v, want %v", got.Traces[0].Findings[0], want)
		}
		merge(r)
	}
}

func TestJSONKeepsAwkwardValues(t *testing.T) {
	r := sample(t)
	r.Traces[0].Trace.Inputs[0] = trace.Input{Name: `C:\Zoë's "lab"\` + "\xff.pcap"}
	r.Traces[0].Calls[0].GrantTimes = []time.Duration{0, 1500, 999_999_600, -20 * time.Millisecond, 25 * time.Hour}
	var got struct {
		Traces []struct {
			File  string
			Calls []struct {
				Grants []float64 `json:"grant_seconds"`
			}
		}
	}
	decodeJSON(t, r, &got)
	if file := got.Traces[0].File; file != `C:\Zoë's "lab"\\xff.pcap` {
		t.Errorf("the file is %s", file)
	}
	if grants := got.Traces[0].Calls[0].Grants; !reflect.DeepEqual(grants, []float64{0, 0.000002, 1, -0.02, 90000}) {
		t.Errorf("the times are %v", grants)
	}
}

func TestManyCallsKeepTheirOrder(t *testing.T) {
	for _, n := range []int{1, 32, 33, 64, 65, 200} {
		var got struct {
			Traces []struct{ Calls []struct{ ID int } }
		}
		decodeJSON(t, crowd(t, n), &got)
		calls := got.Traces[0].Calls
		if len(calls) != n {
			t.Fatalf("%d of %d calls", len(calls), n)
		}
		for i, c := range calls {
			if c.ID != i+1 {
				t.Fatalf("call %d of %d is in place %d", c.ID, n, i+1)
			}
		}
	}
}
