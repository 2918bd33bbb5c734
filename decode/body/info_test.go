package body_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"mccheck/decode/body"
)

const (
	group       = "sip:fire@mc.example"
	declaration = `<?xml version="1.0" encoding="UTF-8"?>`
	infoRoot    = `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0">`
	groupURI    = "<mcpttURI>" + group + "</mcpttURI>"
)

func info(elements ...string) string {
	return declaration + "\r\n" + infoRoot + "<mcptt-Params>\r\n" + strings.Join(elements, "\r\n") + "</mcptt-Params></mcpttinfo>"
}

var groupInfo = info(
	"<session-type>prearranged</session-type>",
	`<mcptt-request-uri type="Normal">`+groupURI+"</mcptt-request-uri>",
	`<imminentperil-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></imminentperil-ind>`,
	`<mcptt-client-id type="Normal"><mcpttString>urn:uuid:6ba7b810-9dad-11d1-80b4-00c04fd430c8</mcpttString></mcptt-client-id>`,
)

func TestInfoElements(t *testing.T) {
	s := parse(infoType, info(
		"<anyExt><functional-alias-URI><mcpttURI>sip:chief@mc</mcpttURI></functional-alias-URI></anyExt>",
		`<o:emergency-ind xmlns:o="urn:other">true</o:emergency-ind>`,
		"<alert-ind><mcpttBoolean>\r\n 1 </mcpttBoolean></alert-ind>",
		"<alert-ind>false</alert-ind>",
		"<mcptt-client-id><mcpttString/></mcptt-client-id>",
	))
	wantSound(t, s)
	want := &body.Info{Service: "mcptt", Elements: []body.Element{
		{Name: body.EmergencyInd, Tag: "emergency-ind", Value: "true", Extension: true, Foreign: true},
		{Name: body.AlertInd, Tag: "alert-ind", Value: "1", Wrapper: "mcpttBoolean"},
		{Name: body.AlertInd, Tag: "alert-ind", Value: "false"},
		{Name: body.ClientID, Tag: "mcptt-client-id", Wrapper: "mcpttString"},
		{Name: "functional-alias-URI", Tag: "functional-alias-URI", Value: "sip:chief@mc", Wrapper: "mcpttURI", Extension: true},
	}}
	if diff := cmp.Diff(want, s.Info); diff != "" {
		t.Error(diff)
	}
	if !s.Info.True(body.AlertInd) || s.Info.True(body.EmergencyInd) {
		t.Error("the first of a repeated element counts, and a foreign one does not")
	}
}

func asVideo(text string) string { return strings.ReplaceAll(text, "mcptt", "mcvideo") }

func utf16(text string) string {
	wide := []byte{0xff, 0xfe}
	for _, r := range text {
		wide = append(wide, byte(r), byte(r>>8))
	}
	return string(wide)
}

func TestSoundInfoForms(t *testing.T) {
	const value = "sip:é&@mc"
	text := replaced(t, groupInfo, group, "sip:é&amp;@mc")
	latin := replaced(t, text, "é", "\xe9")
	prefixed := strings.NewReplacer("<?", "<?", "</", "</p:", "<", "<p:", "xmlns", "xmlns:p").Replace(text)
	for name, tc := range map[string][2]string{
		"plain":             {infoType, text},
		"MCVideo":           {videoType, asVideo(text)},
		"prefixes":          {infoType, prefixed},
		"no declaration":    {infoType, "\r\n" + replaced(t, text, declaration, "")},
		"CDATA and comment": {infoType, replaced(t, groupInfo, group, "sip:&#xe9;<!-- c --><![CDATA[&@]]>mc")},
		"C string":          {infoType, text + "\x00"},
		"byte-order mark":   {infoType, "\ufeff" + text},
		"UTF-16":            {infoType, utf16(replaced(t, text, "UTF-8", "UTF-16"))},
		"declared Latin-1":  {infoType, replaced(t, latin, "UTF-8", "ISO-8859-1")},
		"charset parameter": {infoType + `;charset="iso-8859-1"`, latin},
	} {
		t.Run(name, func(t *testing.T) {
			s := parse(tc[0], tc[1])
			if wantSound(t, s); s.Info.Text(body.RequestURI) != value || !s.Info.True(body.ImminentPerilInd) || !strings.Contains(tc[0], s.Info.Service) {
				t.Errorf("%+v", s.Info)
			}
		})
	}
}

func TestFaultyInfo(t *testing.T) {
	for _, tc := range []struct {
		contentType, text string
		kind              body.DefectKind
		says              string
		read              bool
	}{
		{infoType, "\r\n" + groupInfo, body.XMLLayout, "before the XML declaration", true},
		{infoType, replaced(t, groupInfo, "</mcpttURI>", ""), body.BadXML, "line 4: <mcpttURI> is not closed", false},
		{infoType, replaced(t, groupInfo, "fire", "\xe9"), body.BadXML, "0xe9", false},
		{infoType, strings.ReplaceAll(groupInfo, "mcpttinfo", "mcpttInfo"), body.WrongRoot, "<mcpttInfo>, not <mcpttinfo>", true},
		{infoType, asVideo(groupInfo), body.WrongRoot, "<mcvideoinfo>", true},
		{infoType, strings.ReplaceAll(groupInfo, "Params", "params"), body.WrongRoot, "not <mcptt-Params>", true},
		{videoType, asVideo(infoRoot + "</mcpttinfo>"), body.WrongRoot, "no <mcvideo-Params>", false},
		{infoType, replaced(t, groupInfo, infoRoot, "<mcpttinfo>"), body.WrongNamespace, "no namespace", true},
		{infoType, replaced(t, groupInfo, "Info:1.0", "Info:2.0"), body.WrongNamespace, "Info:2.0", true},
		{infoType, replaced(t, groupInfo, "<mcptt-Params", `<mcptt-Params xmlns=""`), body.WrongNamespace, "<mcptt-Params>", true},
		{infoType, replaced(t, groupInfo, "<session-type", `<session-type xmlns=""`), body.WrongNamespace, "<session-type>", true},
	} {
		t.Run(tc.says, func(t *testing.T) {
			s := parse(tc.contentType, tc.text)
			if wantDefect(t, s, tc.kind, tc.says); (s.Info.Text(body.RequestURI) == group) != tc.read {
				t.Errorf("%+v", s.Info)
			}
		})
	}
}

func TestParamsAreOptionalInMCPTT(t *testing.T) {
	s := parse(infoType, infoRoot+"</mcpttinfo>")
	if wantSound(t, s); s.Info == nil || s.Info.Elements != nil {
		t.Errorf("%+v", s.Info)
	}
}

func TestXMLThatIsRefused(t *testing.T) {
	wantRefusal(t, parse(infoType, replaced(t, groupInfo, infoRoot, `<!DOCTYPE a [<!ENTITY e "x">]>`+infoRoot)), "document type")
	wantRefusal(t, parse(infoType+";charset=Shift_JIS", replaced(t, groupInfo, "fire", "\x89\xce")), "Shift_JIS")
}
