package testcase

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mccheck/rules/result"
)

var knownRules = []result.Rule{{ID: "mcvideo.media.ssrc"}}

func load(t *testing.T, texts ...string) (*Library, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i, text := range texts {
		if err := os.WriteFile(string(rune('a'+i))+".yaml", []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(knownRules, ".")
}

// head takes four lines, so that what follows begins in line 5.
const head = "format: 1\nid: mine\ntitle: t\nsource: s\n"

func TestMistakesGetFileLineAndFix(t *testing.T) {
	const invite = "steps:\n- {id: 1, ue: INVITE}\n"
	for text, want := range map[string]string{
		"":                                     "a.yaml:1: the file is empty",
		"format: 2\nnew: key":                  "a.yaml:1: format 2 is newer than this program",
		"id: x":                                `a.yaml:1: the file lacks the key "format"`,
		head + "stepz: []":                     `a.yaml:5: unknown key "stepz" in a test case file; did you mean "steps"?`,
		head + "steps:\n\t- x":                 "a.yaml:6: not YAML",
		head + "steps: []":                     "a.yaml:5: this list is empty",
		head + invite + "---\nformat: 1":       "a.yaml:7: a second YAML document",
		head + invite + "title: again":         `a.yaml:7: the key "title" is given twice`,
		head + invite + "service: mcdata":      `a.yaml:7: "mcdata" is not allowed here`,
		head + invite + "binding: media.ssrc2": `a.yaml:7: there is no rule "media.ssrc2"`,

		head + invite + "purposes: [{id: 1, text: x}]":                      "a.yaml:7: no step serves purpose 1",
		head + invite + "- {id: 2, ue: BYE, purpose: 3}":                    "a.yaml:7: step 2 names purpose 3",
		head + invite + "- {id: 1, ue: BYE}":                                "a.yaml:7: there is already a step 1",
		head + invite + "- {id: 2}":                                         "a.yaml:7: step 2 needs exactly one of",
		head + invite + "- {id: 2, user: presses, then waits}":              "a.yaml:7: unknown key \"then waits\" in a step; inside { }, quote",
		head + invite + "- {id: 2, ue: Floor Reqest}":                       `a.yaml:7: "Floor Reqest" is no message; did you mean "Floor Request"?`,
		head + invite + "- {id: 2, ue: Floor Granted}":                      "a.yaml:7: Floor Granted is sent by the server",
		head + invite + "- {id: 2, ss: 200 OK}":                             `a.yaml:7: write the response "200 OK" with the request`,
		head + invite + "- {id: 2, ss: 200 (BYE)}":                          "a.yaml:7: 200 (BYE) in step 2 follows no request",
		head + invite + "- {id: 2, user: x, expect: {sdp: present}}":        `a.yaml:7: "expect" does not go with "user"`,
		head + invite + "- {id: 2, ue: BYE, within: 2s}":                    `a.yaml:7: "within" is the time for which a message is forbidden`,
		head + invite + "- {id: 2, ue: BYE, if: {3: seen}}":                 `a.yaml:7: there is no step "3" here; use one of: 1`,
		head + invite + "- {id: 2, call: 5.3B.22}":                          `a.yaml:7: there is no procedure "5.3B.22"; did you mean`,
		head + invite + "- {id: 2, call: 5.3B.2, from: 3, to: 2}":           "a.yaml:7: step 2 comes before step 3",
		head + invite + "- {id: 2, call: 5.3B.2, with: {4: {clause: c}}}":   "a.yaml:7: step 4 of 5.3B.2 has no message",
		head + invite + "- {id: 2, call: mine}":                             "a.yaml:7: mine ends up calling itself",
		head + invite + "- {id: 2, ue: INVITE, conditions: GROUPCALL}":      `did you mean "GROUP-CALL"?`,
		head + invite + "- {id: 2, ue: BYE, expect: {haeder.To: x}}":        `a.yaml:7: "haeder.To" names no part of a message; did you mean "header"?`,
		head + invite + "- {id: 2, ue: BYE, expect: {info.sesion-type: x}}": `did you mean "session-type"?`,
		head + invite + "- {id: 2, ue: BYE, expect: {control.source: 0}}":   "a.yaml:7: BYE has no control.source",
		head + invite + "- {id: 2, ue: BYE, expect: {sdp: yes}}":            "a.yaml:7: sdp has no value",
		head + invite + "- {id: 2, ue: BYE, expect: {body: {fault: x}}}":    "a.yaml:7: the row for body needs exactly one of",

		head + "steps:\n- {id: 1, ue: Floor Ack, expect: {control.source: me}}": "a.yaml:6: control.source needs a number",
		head + "steps:\n- {id: 1, ue: INVITE, optional: true}":                  "a.yaml:6: the first message marks where mine begins",
		head + "steps:\n- {id: 1, user: waits}":                                 "a.yaml:2: mine has no step with a message",
		head + "steps:\n- &a {id: 1, ue: INVITE}\n- *a":                         "a.yaml:7: YAML aliases are not read",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot  %v\nwant %s", text, err, want)
		}
	}
}

func TestTwoFilesCannotShareAnID(t *testing.T) {
	text := head + "steps: [{id: 1, ue: INVITE}]"
	if _, err := load(t, text, text); err == nil || !strings.Contains(err.Error(), "b.yaml:2: mine is also defined in a.yaml") {
		t.Errorf("got %v", err)
	}
}

func TestFolderMustHoldCases(t *testing.T) {
	empty := t.TempDir()
	for dir, want := range map[string]string{empty: "holds no .yaml", filepath.Join(empty, "absent"): "no such folder"} {
		if _, err := Load(knownRules, dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestFileIsReadAsSaved(t *testing.T) {
	text := "\ufeff" + strings.ReplaceAll("format: 1\nid: 6.10\ntitle: t\nsource: s\nsteps: [{id: 1, ue: floor request}]\n", "\n", "\r\n")
	l, err := load(t, text)
	if err != nil || len(l.Find("6.10")) != 1 || l.Find("6.10")[0].Steps[0].Text != "Floor Request" {
		t.Errorf("got %v", err)
	}
}

func TestSpecificRowsReplaceThoseOfAConditionAndAProcedure(t *testing.T) {
	l, err := load(t, head+`steps:
- id: 1
  call: 5.3B.1
  to: 2
  with: {2: {conditions: group_call, clause: table 1, expect: {info.session-type: chat, sdp: absent}}}`)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, row := range Opening(l.Find("mine")[0].Steps).Rows {
		got = append(got, row.Path.String()+": "+row.Test.String())
	}
	if want := []string{"info.request-uri: present", "info.session-type: chat", "sdp: absent"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if rows := Opening(l.Find("5.3B.1")[0].Steps).Rows; len(rows) != 1 || rows[0].Test.String() != "present" {
		t.Errorf("the call changed the procedure itself: %v", rows)
	}
}

func TestFindAndNear(t *testing.T) {
	l, err := Load(knownRules)
	if err != nil {
		t.Fatal(err)
	}
	for id, want := range map[string]string{
		"6.1.1.14": "mcptt/6.1.1.14", "TS36.579-6/6.4.2": "mcvideo/6.4.2", "36.579-1/5.3b.2": "5.3B.2", "mcvideo/5.3B.2": "5.3B.2",
		"mcvideo/6.1.1.14": "", "mcptt/5.3B.2": "",
	} {
		var got string
		for _, c := range l.Find(id) {
			got += c.ID
		}
		if got != want {
			t.Errorf("Find(%q) = %q, want %q", id, got, want)
		}
	}
	if near := l.Near("6.1.1.41"); !slices.Contains(near, "mcptt/6.1.1.14") {
		t.Errorf("Near = %q", near)
	}
}

func FuzzFile(f *testing.F) {
	library, err := Load(knownRules)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(library.Defaults)
	for _, c := range library.Cases {
		f.Add(c.Text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		doc, err := parseFile("a.yaml", text, knownRules)
		if err == nil && doc.testCase != nil {
			_, err = (&linker{written: &Library{Cases: []*Case{doc.testCase}}, defaults: doc.defaults}).link(doc.testCase)
		}
		if err != nil && !strings.HasPrefix(err.Error(), "a.yaml:") {
			t.Errorf("the error names no file and line: %v", err)
		}
	})
}
