// Package junit writes a report as JUnit XML.
//
// CI systems show a skipped test as green, so whatever is neither a pass nor a fail is an error.
package junit

import (
	"encoding/xml"
	"io"
	"strings"

	"mccheck/report/internal/prose"
	"mccheck/report/internal/view"
	"mccheck/rules/result"
)

type document struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	totals
	Suites []suite `xml:"testsuite"`
}

type totals struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	// Time is 0, so that the same input gives the same bytes. Some readers need the attribute.
	Time int `xml:"time,attr"`
}

type suite struct {
	Name string `xml:"name,attr"`
	totals
	Properties []property `xml:"properties>property"`
	Cases      []testCase `xml:"testcase"`
	Output     *text      `xml:"system-out"`
}

type property struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type testCase struct {
	Class   string   `xml:"classname,attr"`
	Name    string   `xml:"name,attr"`
	Time    int      `xml:"time,attr"`
	Failure *problem `xml:"failure"`
	Error   *problem `xml:"error"`
	Output  *text    `xml:"system-out"`
}

type problem struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Detail  string `xml:",cdata"`
}

// text is CDATA, which keeps its line breaks readable.
type text struct {
	Lines string `xml:",cdata"`
}

// Write writes a suite for each trace and each refused file, and one for the claims.
func Write(w io.Writer, r *result.Report) error {
	d := document{Name: "mccheck"}
	for _, t := range r.Traces {
		d.add(traceSuite(r, t))
	}
	for _, f := range r.Refused {
		d.add(refusedSuite(r, f))
	}
	if len(r.Claims) > 0 {
		d.add(claimsSuite(r))
	}
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", "  ")
	if err := encoder.Encode(d); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

func (d *document) add(s suite) {
	for i := range s.Cases {
		c := &s.Cases[i]
		c.Class = s.Name
		s.count(c)
		d.count(c)
	}
	d.Suites = append(d.Suites, s)
}

func (t *totals) count(c *testCase) {
	t.Tests++
	if c.Failure != nil {
		t.Failures++
	}
	if c.Error != nil {
		t.Errors++
	}
}

func refusedSuite(r *result.Report, f result.Refusal) suite {
	reason := view.Clean(f.Reason)
	c := testCase{Name: "read the capture", Error: &problem{"refused", reason, cdata(reason)}}
	return suite{Name: view.Escape(f.File), Properties: properties(prose.Program(r)), Cases: []testCase{c}}
}

func claimsSuite(r *result.Report) suite {
	s := suite{Name: "claims", Properties: properties(prose.Program(r))}
	for _, claim := range r.Claims {
		c := testCase{Name: view.Escape(claim.File) + ": " + view.Clean(claim.TestCase) + " claimed " + string(claim.Claimed)}
		reason := string(claim.Standing) + ": " + view.Clean(claim.Reason)
		switch p := (&problem{string(claim.Standing), reason, cdata(reason)}); claim.Standing {
		case result.Supported:
		case result.Contradicted:
			c.Failure = p
		default:
			c.Error = p
		}
		s.Cases = append(s.Cases, c)
	}
	return s
}

func properties(facts []prose.Fact) []property {
	list := make([]property, len(facts))
	for i, f := range facts {
		list[i] = property(f)
	}
	return list
}

func newText(lines []string) *text {
	if len(lines) == 0 {
		return nil
	}
	return &text{cdata(lines...)}
}

// cdata joins lines. The encoder replaces characters that XML forbids in attributes, but not in CDATA.
func cdata(lines ...string) string {
	escaped := make([]string, len(lines))
	for i, line := range lines {
		escaped[i] = view.Escape(line)
	}
	return strings.Join(escaped, "\n")
}
