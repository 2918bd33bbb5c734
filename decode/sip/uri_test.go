package sip_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/sip"
)

func TestParseURI(t *testing.T) {
	for text, want := range map[string]sip.URI{
		"sip:host":                     {Scheme: "sip", Host: "host"},
		"SIPS:a:pw@Host:5061":          {Scheme: "sips", User: "a:pw", Host: "Host", Port: 5061},
		"sip:a@[2001:db8::1]:5060;lr":  {Scheme: "sip", User: "a", Host: "2001:db8::1", Port: 5060, Params: sip.Params{{Name: "lr"}}},
		"sip:a;b=c?d@host;n%61me=%3B%": {Scheme: "sip", User: "a;b=c?d", Host: "host", Params: sip.Params{{Name: "name", Value: ";%"}}},
		"tel:+1-555;ext=2":             {Scheme: "tel", User: "+1-555", Params: sip.Params{{Name: "ext", Value: "2"}}},
		"urn:uuid:1;2":                 {Scheme: "urn", User: "uuid:1;2"},
		"sip:host?t=sip:b@c":           {Scheme: "sip", Host: "host", Headers: sip.Headers{{Name: "To", Value: "sip:b@c", Raw: "t=sip:b@c"}}},
		"sip:g@host?answer-mode=Auto&body=a+b%2520%0A": {Scheme: "sip", User: "g", Host: "host", Headers: sip.Headers{
			{Name: "Answer-Mode", Value: "Auto", Raw: "answer-mode=Auto"},
			{Name: "body", Value: "a+b%20\n", Raw: "body=a+b%2520%0A"},
		}},
	} {
		got, err := sip.ParseURI(text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v %s", text, err, diff)
		}
	}
}

func TestParseURIErrors(t *testing.T) {
	for text, cause := range map[string]string{
		"": "scheme", "group": "scheme", "sip:": "scheme", "<sip:a@b>": "scheme",
		"sip:a@": "host", "sip:a@b c": "host", "sip:a@b@c": "host", "sip:a@2001:db8::1": "host",
		"sip:a@b:65536": "port", "sip:a@b:": "port", "sip:a@[x]": "IPv6", "sip:a@[::1:2": "IPv6",
	} {
		if _, err := sip.ParseURI(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: %v, want an error about the %s", text, err, cause)
		}
	}
}

func TestURILimits(t *testing.T) {
	for start, item := range map[string]string{"sip:h;a": ";a", "sip:h?a": "&a"} {
		atLimit := start + strings.Repeat(item, 999)
		if u, err := sip.ParseURI(atLimit); err != nil || len(u.Params)+len(u.Headers) != 1000 {
			t.Errorf("%s at the limit: %v", start, err)
		}
		if _, err := sip.ParseURI(atLimit + item); !errors.Is(err, sip.ErrLimit) {
			t.Errorf("%s past the limit: %v", start, err)
		}
	}
}

func TestSameURI(t *testing.T) {
	for _, tc := range []struct {
		a, b string
		same bool
	}{
		{"sip:unit@mc.example", "SIP:%75nit@MC.example", true},
		{"sip:u@h;transport=TCP;a=1", "sip:u@h;b=2;Transport=tcp", true},
		{"sip:u@[2001:db8::1]", "sip:u@[2001:DB8:0:0:0:0:0:1]", true},
		{"sip:u@h?a=1&b=2", "sip:u@h?B=2&a=1", true},
		{"tel:+1-555-(0100)", "tel:+15550100", true},
		{"no URI", "no URI", true},
		{"no URI", "No URI", false},
		{"sip:unit@h", "sip:Unit@h", false},
		{"sip:u@h", "sips:u@h", false},
		{"sip:u@h", "sip:u@g", false},
		{"sip:u@h", "sip:u@h:5060", false},
		{"sip:u@h", "sip:u@h;transport=udp", false},
		{"sip:u@h", "sip:u@h;user=phone", false},
		{"sip:u@h;gr=1", "sip:u@h;gr=2", false},
		{"sip:u@h", "sip:u@h?a=1", false},
		{"tel:100;phone-context=a", "tel:100", false},
	} {
		if sip.SameURI(tc.a, tc.b) != tc.same || sip.SameURI(tc.b, tc.a) != tc.same {
			t.Errorf("%s and %s: want %t", tc.a, tc.b, tc.same)
		}
	}
}
