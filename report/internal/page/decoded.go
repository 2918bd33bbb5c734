package page

import (
	"strconv"
	"strings"

	"mccheck/report/internal/view"
)

// decoded is what the panel shows for each rung, as JSON. Most lines recur in every call, so each is stored once.
type decoded struct {
	Texts []string `json:"texts"`
	// Rungs holds, as indexes into Texts, a rung's facts and then the lines of its message.
	Rungs   [][2][]int `json:"rungs"`
	indexes map[string]int
}

func newDecoded() *decoded { return &decoded{indexes: map[string]int{}} }

// add returns the ID of the rung's element, which is "r" and its index.
func (d *decoded) add(facts []string, lines []view.Line) string {
	entry := [2][]int{make([]int, len(facts)), make([]int, len(lines))}
	for i, fact := range facts {
		entry[0][i] = d.index(fact)
	}
	for i, line := range lines {
		entry[1][i] = d.index(indented(line))
	}
	d.Rungs = append(d.Rungs, entry)
	return "r" + strconv.Itoa(len(d.Rungs)-1)
}

func (d *decoded) index(text string) int {
	i, known := d.indexes[text]
	if !known {
		i = len(d.Texts)
		d.indexes[text], d.Texts = i, append(d.Texts, text)
	}
	return i
}

func indented(line view.Line) string { return strings.Repeat("  ", line.Depth) + line.Text }
