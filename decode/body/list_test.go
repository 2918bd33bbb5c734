package body_test

import (
	"html"
	"net/url"
	"strings"
	"testing"

	"mccheck/decode/body"
)

const listRoot = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">`

func list(uri string) string {
	return listRoot + `<list><entry uri="` + html.EscapeString(uri) + `"/></list></resource-lists>`
}

// withHeaders appends pairs of a name and a value to the group's URI.
func withHeaders(pairs ...string) string {
	uri, separator := group, "?"
	for i := 0; i < len(pairs); i += 2 {
		uri += separator + pairs[i] + "=" + strings.ReplaceAll(url.PathEscape(pairs[i+1]), "&", "%26")
		separator = "&"
	}
	return uri
}

const icsi = `*;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require`

var referURI = withHeaders("Accept-Contact", icsi, "Content-Type", mixedType, "body", call)

func TestEntries(t *testing.T) {
	s := parse(listType+"\r\nContent-ID: <l@ue>", listRoot+`<list>
		<entry uri=" sip:a?b@mc?&amp;x=1 "><display-name>A</display-name></entry>
		<o:entry xmlns:o="urn:other" uri="sip:foreign@mc"/>
		<list><entry uri="tel:+1?"/></list>
	</list><list><entry uri="sip:c@mc;session=chat"/></list></resource-lists>`)
	wantSound(t, s)
	var uris []string
	for _, e := range s.List.Entries {
		uris = append(uris, e.URI)
	}
	if got := strings.Join(uris, " "); got != "sip:a?b@mc tel:+1 sip:c@mc;session=chat" || s.List.ContentID != "l@ue" || s.Call() != s {
		t.Errorf("entries %s, Content-ID %q", got, s.List.ContentID)
	}
}

func TestBodiesInAnEntry(t *testing.T) {
	for name, uri := range map[string]string{
		"typed multipart":     referURI,
		"type after the body": withHeaders("BODY", call, "c", mixedType),
		"untyped multipart":   withHeaders("body", "\r\n"+call),
		"its own headers":     withHeaders("body", "Content-Type: "+mixedType+"\r\n\r\n"+call),
		"MIME-Version first":  withHeaders("body", "MIME-Version: 1.0\r\nContent-Type: "+mixedType+"\r\n\r\n"+call),
		"two untyped bodies":  withHeaders("body", offer, "body", groupInfo),
		"two typed bodies":    withHeaders("Content-Type", sdpType, "body", offer, "Content-Type", infoType, "body", groupInfo),
		"two with one type":   withHeaders("Content-Type", sdpType, "body", offer, "body", groupInfo),
	} {
		t.Run(name, func(t *testing.T) {
			// The outer multipart has the boundary of the inner one.
			s := parse(mixedType, multipart("b", listType, list(uri)))
			wantSound(t, s)
			if wantCall(t, s.Call()); s.Entry().URI != group || s.SDP != nil {
				t.Errorf("%+v", s.Entry())
			}
		})
	}
}

func TestEntryHeadersAreDecodedOnce(t *testing.T) {
	if got := parse(listType, list(referURI)).Entry().Headers.Get("Accept-Contact"); got != icsi {
		t.Error(got)
	}
}

func TestFaultyLists(t *testing.T) {
	wantDefect(t, parse(listType, list("")), body.BadEntry, "scheme")
	wantDefect(t, parse(listType, list("sip:a@b c?x")), body.BadEntry, "bad host")
	wantDefect(t, parse(listType, strings.ReplaceAll(list(referURI), "&amp;", "&")), body.BadXML, "an & starts no")
	wantDefect(t, parse(listType, replaced(t, list(group), "<entry", `<entry xmlns=""`)), body.WrongNamespace, "<entry>")
	wantDefect(t, parse(listType, list(withHeaders("body", asVideo(groupInfo)+"<"))), body.BadXML, "in a list entry, the mcvideo-info")
}

func TestListsInListsAreLimited(t *testing.T) {
	text := list(group)
	for range 9 {
		text = list(withHeaders("Content-Type", listType, "body", text))
	}
	wantRefusal(t, parse(listType, text), "8 levels")
}
