// Package layers tests the direction of the module's imports.
package layers

import (
	"os/exec"
	"strings"
	"testing"
)

func TestDataFlowsOneWay(t *testing.T) {
	for from, banned := range map[string][]string{
		"mccheck/decode/...":            {"mccheck/rules", "mccheck/report", "mccheck/internal/scenario"},
		"mccheck/rules/...":             {"mccheck/report", "mccheck/internal/scenario"},
		"mccheck/cmd/...":               {"mccheck/internal/scenario", "mccheck/internal/testenv"},
		"mccheck/internal/scenario/...": {"mccheck/decode", "mccheck/rules", "mccheck/report"},
	} {
		imports, err := exec.CommandContext(t.Context(), "go", "list", "-deps", from).Output()
		if err != nil || !strings.Contains(string(imports), "\nmccheck/") {
			t.Fatalf("go list %s: %v", from, err)
		}
		for _, path := range banned {
			if strings.Contains(string(imports), "\n"+path) {
				t.Errorf("%s imports %s", from, path)
			}
		}
	}
}
