package body_test

import (
	"strings"
	"testing"

	"mccheck/decode/body"
)

// fuzz parses any text as a body of one type.
func fuzz(f *testing.F, contentType string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, cut bool) {
		m := message(contentType, text)
		m.BodyCut = cut
		s := body.Parse(m, [][]byte{csk})
		if text != "" && len(s.Parts) == 0 && s.Defects == nil && s.Refusal == "" && !cut {
			t.Fatal("the body vanished")
		}
		checkSet(t, s)
	})
}

func checkSet(t *testing.T, s *body.Set) {
	explained := s.Defects != nil || s.Refusal != ""
	for _, p := range s.Parts {
		unread := p.Type == sdpType && s.SDP == nil || p.Type == infoType && s.Info == nil || p.Type == listType && s.List == nil
		if unread && !p.Cut && !explained {
			t.Fatalf("the %s part was not read, and nothing says why", p.Type)
		}
	}
	if s.Info != nil {
		for _, e := range s.Info.Elements {
			if e.Sealed && (e.Value != "" || !s.Sealed) {
				t.Fatalf("%+v", e)
			}
		}
	}
	if s.List != nil {
		for _, e := range s.List.Entries {
			if e.Sealed && (e.URI != "" || !s.Sealed) || e.Body.Defects != nil && !explained {
				t.Fatalf("%+v", e)
			}
			checkSet(t, e.Body)
		}
	}
}

func FuzzMultipart(f *testing.F) {
	fuzz(f, mixedType, call, strings.ReplaceAll(call, "\r\n\r\n", "\n"), multipart("b",
		"multipart/mixed;boundary=c\r\nContent-Encoding: gzip", zipped(multipart("c", listType, list(group))),
		sdpType+"\r\nContent-Transfer-Encoding: base64", encode([]byte("v=0\r\n")),
		infoType+";charset=latin1\r\nContent-Transfer-Encoding: quoted-printable", "<a>=E9</a>",
	))
}

func FuzzSDP(f *testing.F) { fuzz(f, sdpType, offer) }

func FuzzInfo(f *testing.F) {
	fuzz(f, infoType, groupInfo, utf16(info()), info(requestURI(encrypted(groupURI)), "<anyExt>"+encrypted("<a/>")+"</anyExt>"))
}

func FuzzList(f *testing.F) {
	fuzz(f, listType, list(referURI), list(encryptedURI(group)+"?body=v%3D0&body=mcpttinfo"), listRoot+encrypted("<list/>")+"</resource-lists>")
}
