package testcase

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

// validate checks YAML as an editor does, with every key as text.
func validate(t *testing.T, text []byte) error {
	t.Helper()
	doc, err := jsonschema.UnmarshalJSON(strings.NewReader(Schema))
	compiler := jsonschema.NewCompiler()
	if err != nil || compiler.AddResource("schema.json", doc) != nil {
		t.Fatal("the schema is no JSON: ", err)
	}
	var root yaml.Node
	if err := yaml.Unmarshal(text, &root); err != nil {
		t.Fatal(err)
	}
	keysAsText(&root)
	var value map[string]any
	if err := root.Decode(&value); err != nil {
		t.Fatal(err)
	}
	return compiler.MustCompile("schema.json").Validate(value)
}

func keysAsText(n *yaml.Node) {
	for i, child := range n.Content {
		if n.Kind == yaml.MappingNode && i%2 == 0 {
			child.Tag = "!!str"
		}
		keysAsText(child)
	}
}

func TestSchemaAcceptsEveryShippedFile(t *testing.T) {
	builtIn, _ := filepath.Glob("builtin/*.yaml")
	examples, _ := filepath.Glob("../../../examples/cases/*.yaml")
	if len(builtIn) == 0 || len(examples) == 0 {
		t.Fatal("no files")
	}
	for _, path := range append(builtIn, examples...) {
		text, err := os.ReadFile(path)
		if err == nil {
			err = validate(t, text)
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestSchemaRefusesMistakes(t *testing.T) {
	for _, text := range []string{
		"format: 1\nid: x",
		head + "steps: [{id: 1, ue: INVITE, expekt: {}}]",
		head + "steps: [{id: 1, ue: INVITE, ss: BYE}]",
		head + "steps: [{id: 1, ue: INVITE, expect: {haeder.To: x}}]",
		head + "steps: [{id: 1, ue: INVITE, expect: {sdp: {is: present, severity: fatal}}}]",
	} {
		if validate(t, []byte(text)) == nil {
			t.Errorf("accepted:\n%s", text)
		}
	}
}

func TestSchemaHasTheReadersKeys(t *testing.T) {
	type object struct {
		Properties map[string]json.RawMessage `json:"properties"`
	}
	var schema struct {
		object
		Defs map[string]object `json:"$defs"`
	}
	if err := json.Unmarshal([]byte(Schema), &schema); err != nil {
		t.Fatal(err)
	}
	schema.Defs["file"] = schema.object
	for name, keys := range map[string][]string{"file": fileKeys, "step": stepKeys, "branch": branchKeys, "contents": withKeys, "row": rowKeys} {
		if got, want := slices.Sorted(maps.Keys(schema.Defs[name].Properties)), slices.Sorted(slices.Values(keys)); !slices.Equal(got, want) {
			t.Errorf("%s: the schema has %q, the reader %q", name, got, want)
		}
	}
}
