package sip_test

import (
	"strings"
	"testing"

	"mccheck/decode/sip"
)

func FuzzParse(f *testing.F) {
	f.Add(plain, false)
	f.Add(plain[:100], true)
	f.Add("SIP/2.0 180 \nv: SIP / 2.0 / TCP h,\n x;branch=\"\\\"\"\nm: \"a\" <sip:b>, *\nl: 1\n\nab", false)
	f.Fuzz(func(t *testing.T, text string, cut bool) {
		m, err := sip.Parse(text, cut)
		if err != nil {
			return
		}
		if m.Raw != text || !strings.Contains(text, m.Body) || m.IsRequest() == (m.Method == "") || !cut && m.BodyCut {
			t.Fatalf("%+v", m)
		}
		for _, h := range m.Headers {
			if !strings.Contains(text, h.Raw) || strings.Contains(h.Value, "\n") {
				t.Fatalf("header %+v", h)
			}
			if values := m.Headers.Values(h.Name); len(values) > 0 && values[0].Text != m.Headers.First(h.Name).Text {
				t.Fatalf("Values and First differ on %s", h.Name)
			}
		}
		if len(m.Defects) > 0 {
			return
		}
		if half, err := sip.Parse(text[:len(text)/2], true); err == nil && !cut && len(half.Defects) > 0 {
			t.Fatalf("a cut caused %v", half.Defects)
		}
	})
}

func FuzzURI(f *testing.F) {
	f.Add("sip:a;b?c@[::1]:5060;lr;x=%41?body=%zz&t=1", "SIP:a@h")
	f.Add("tel:+1-2;ext=3", `"n" <tel:+12>;a="\\"`)
	f.Fuzz(func(t *testing.T, a, b string) {
		if sip.SameURI(a, b) != sip.SameURI(b, a) {
			t.Fatal("SameURI is not symmetric")
		}
		if u, err := sip.ParseURI(a); err == nil && (u.Scheme == "" || !strings.Contains(a, u.User) || !strings.Contains(a, u.Host)) {
			t.Fatalf("%+v", u)
		}
		if v := sip.ParseValue(b); !strings.Contains(v.Text, v.Main) {
			t.Fatalf("%+v", v)
		}
	})
}
