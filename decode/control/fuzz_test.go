package control_test

import (
	"bytes"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"mccheck/decode/control"
)

func FuzzParse(f *testing.F) {
	for _, tc := range examples {
		f.Add(tc.data, false)
	}
	for _, tc := range fieldCases {
		f.Add(app(tc.name, 0, tc.field), false)
	}
	f.Add(floorGranted[:19], true)
	f.Fuzz(func(t *testing.T, data []byte, cut bool) {
		before, kept := bytes.Clone(data), 0
		for _, m := range control.Parse(data, cut) {
			kept += len(m.Raw)
			if m.Name == "" || m.Cut && !cut || m.Type == "" && m.Name.Unicast() && !m.Malformed() {
				t.Fatalf("%+v", m)
			}
			for _, line := range explain(m) {
				if !utf8.ValidString(line) || strings.ContainsFunc(line, func(r rune) bool { return !strconv.IsPrint(r) }) {
					t.Fatalf("%q is not safe to print", line)
				}
			}
			for _, f := range m.Fields {
				if _, numeric := f.Number(); !f.WellFormed() && (numeric || f.Text() != "" || f.List() != nil) {
					t.Fatalf("the malformed %s has a value", f.Name)
				}
			}
		}
		if kept > len(data) || !bytes.Equal(data, before) {
			t.Fatal("messages overlap, or the input was changed")
		}
	})
}
