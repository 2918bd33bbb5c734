package scenario

import (
	"fmt"
	"net/url"
	"strings"

	"mccheck/internal/scenario/carry"
)

const (
	outerBoundary  = "outer-part"
	innerBoundary  = "inner-part"
	xmlDeclaration = `<?xml version="1.0" encoding="UTF-8"?>` + crlf
)

type part struct{ contentType, disposition, id, text string }

func multipart(boundary string, parts []part) (contentType, body string) {
	var b strings.Builder
	for _, p := range parts {
		b.WriteString("--" + boundary + crlf + "Content-Type: " + p.contentType + crlf)
		if p.disposition != "" {
			b.WriteString("Content-Disposition: " + p.disposition + crlf)
		}
		if p.id != "" {
			b.WriteString("Content-ID: <" + p.id + ">" + crlf)
		}
		b.WriteString(crlf + p.text + crlf)
	}
	return "multipart/mixed;boundary=" + boundary, b.String() + "--" + boundary + "--" + crlf
}

func (s *Scenario) contentID() string { return s.token() + "@" + Domain }

// escape percent-encodes every reserved character.
func escape(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

func resourceList(id, uri string) part {
	return part{
		contentType: "application/resource-lists+xml", disposition: "recipient-list", id: id,
		text: xmlDeclaration + strings.Join([]string{
			`<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">`,
			`<list>`,
			`<entry uri="` + strings.ReplaceAll(uri, "&", "&amp;") + `"/>`,
			`</list>`,
			`</resource-lists>`,
		}, crlf),
	}
}

// signatures returns the part that signs those with a Content-ID. Its values are filled in when the capture is written.
func signatures(parts []part) part {
	text := xmlDeclaration + `<signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0">`
	for _, p := range parts {
		if p.id != "" {
			text += carry.BlankSignature(p.id)
		}
	}
	return part{contentType: "application/vnd.3gpp.mcptt-signed+xml", text: text + `</signatures>`}
}

// info is an mcptt-info or mcvideo-info body. Its parameters are added in schema order, one on a line.
type info struct {
	service string
	params  []string
}

func newInfo(service Service) *info { return &info{service: service.lower()} }

func (i *info) plain(name, value string) *info {
	i.params = append(i.params, fmt.Sprintf("<%[1]s>%[2]s</%[1]s>", name, value))
	return i
}

func (i *info) wrapped(name, wrapper, value string) *info {
	i.params = append(i.params, fmt.Sprintf(`<%[1]s type="Normal"><%[2]s>%[3]s</%[2]s></%[1]s>`, name, i.service+wrapper, value))
	return i
}

func (i *info) uri(name, value string) *info  { return i.wrapped(i.service+"-"+name, "URI", value) }
func (i *info) text(name, value string) *info { return i.wrapped(i.service+"-"+name, "String", value) }
func (i *info) flag(name string, on bool) *info {
	return i.wrapped(name, "Boolean", fmt.Sprint(on))
}

func (i *info) String() string {
	return fmt.Sprintf(xmlDeclaration+`<%[1]sinfo xmlns="urn:3gpp:ns:%[1]sInfo:1.0">`+crlf+
		"<%[1]s-Params>"+crlf+"%[2]s"+crlf+"</%[1]s-Params>"+crlf+"</%[1]sinfo>", i.service, strings.Join(i.params, crlf))
}

// indicate adds the indicators of a request that takes the call from priority was to its present one.
func (c *Call) indicate(i *info, was Priority) {
	switch {
	case c.priority == was:
	case c.priority == Emergency:
		i.flag("emergency-ind", true).flag("alert-ind", false)
	case c.priority == ImminentPeril:
		i.flag("imminentperil-ind", true)
	case was == Emergency:
		i.flag("emergency-ind", false)
	default:
		i.flag("imminentperil-ind", false)
	}
	if c.has(Broadcast) {
		i.plain("broadcast-ind", "true")
	}
}

func (c *Call) clientInfo(was Priority) string {
	i := newInfo(c.service).plain("session-type", string(c.session))
	if c.isGroup() {
		i.uri("request-uri", string(c.group))
	}
	c.indicate(i, was)
	return i.text("client-id", c.ue.ClientID).String()
}

func (c *Call) serverInfo(was Priority, inviting bool) string {
	i := newInfo(c.service).plain("session-type", string(c.session)).uri("request-uri", c.ue.UserID)
	if inviting {
		i.uri("calling-user-id", PeerID)
	}
	if c.isGroup() {
		i.uri("calling-group-id", string(c.group))
	}
	c.indicate(i, was)
	return i.String()
}
