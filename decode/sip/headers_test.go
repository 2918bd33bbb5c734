package sip

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestParseSectionKeepsTheOriginal(t *testing.T) {
	got, err := ParseSection("K : timer,\r\n\t 100rel \r\nbroken\nx-own:1\r\n\r\nrest\r\n")
	want := Section{
		Headers: Headers{
			{Name: "Supported", Value: "timer, 100rel", Raw: "K : timer,\r\n\t 100rel "},
			{Name: "x-own", Value: "1", Raw: "x-own:1"},
		},
		Closed: true, Rest: "rest\r\n", BareLF: true, BadLines: []int{3},
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestEveryNameHasItsCanonicalForm(t *testing.T) {
	for _, names := range longNames {
		for _, name := range names {
			if got := canonical(strings.ToLower(name)); got != name {
				t.Errorf("%s became %s: is it listed under its length?", name, got)
			}
		}
	}
	for i, name := range compactNames['a' : 'z'+1] {
		letter := string(rune('A' + i))
		if name == "" {
			name = letter
		}
		if got := canonical(letter); got != name || canonical(strings.ToUpper(name)) != name {
			t.Errorf("%s became %s, want %s", letter, got, name)
		}
	}
}

func TestHeaderLookUps(t *testing.T) {
	h := Headers{
		{Name: "Supported", Value: "timer, ,100rel;x"},
		{Name: "Subject"},
		{Name: "Supported", Value: `"a,b" <sip:c,d>`},
	}
	var mains []string
	for _, v := range h.Values("SUPPORTED") {
		mains = append(mains, v.Main)
	}
	if diff := cmp.Diff([]string{"timer", "100rel", "sip:c,d"}, mains); diff != "" {
		t.Error(diff)
	}
	for name, ok := range map[string]bool{
		"Get":            h.Get("supported") == h[0].Value && h.Get("Require") == "",
		"Has":            h.Has("subject") && !h.Has("Require"),
		"First":          h.First("Supported").Text == "timer" && h.First("Subject").Text == "",
		"Lists":          h.Lists("Supported", "100REL"),
		"Lists, no part": !h.Lists("Supported", "time") && !h.Lists("Subject", "timer"),
	} {
		if !ok {
			t.Errorf("%s is wrong", name)
		}
	}
}

func TestParseValue(t *testing.T) {
	for _, want := range []Value{
		{"", "", nil},
		{"Manual;require", "Manual", Params{{"require", ""}}},
		{`"Bob; B" <sip:b@c;lr> ; tag = 1`, "sip:b@c;lr", Params{{"tag", "1"}}},
		{"sip:b@c;tag=1;;x", "sip:b@c", Params{{"tag", "1"}, {"x", ""}}},
		{`*;+g.3gpp.icsi-ref="a%3Ab,c;d";explicit`, "*", Params{{"+g.3gpp.icsi-ref", "a%3Ab,c;d"}, {"explicit", ""}}},
		{`multipart/mixed;boundary=a=b;q="\"\\"`, "multipart/mixed", Params{{"boundary", "a=b"}, {"q", `"\`}}},
		{`"never closed <sip:b@c>;tag=1`, "sip:b@c", Params{{"tag", "1"}}},
		{"<sip:b@c;tag=1", "<sip:b@c", Params{{"tag", "1"}}},
	} {
		if diff := cmp.Diff(want, ParseValue(want.Text)); diff != "" {
			t.Error(diff)
		}
	}
	p := ParseValue("a;Tag=1;tag=2;lr").Params
	if p.Get("TAG") != "1" || p.Get("x") != "" || !p.Has("LR") || p.Has("x") {
		t.Errorf("look-ups in %v are wrong", p)
	}
}
