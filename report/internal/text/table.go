package text

import "slices"

// table has aligned columns and then one of wrapped text. A column that is empty in every row is left out.
type table struct {
	indent int
	// titles is empty for a table without a head; its last one stands over the text.
	titles []string
	// right lists the columns that are aligned to the right.
	right []int
	rows  []tableRow
}

type tableRow struct{ cells, text []cell }

func (t *table) add(cells []cell, text ...cell) { t.rows = append(t.rows, tableRow{cells, text}) }

// field adds a row of a name and its value, unless that is empty.
func (t *table) field(name, value string) {
	if value != "" {
		t.add([]cell{{name, dim}}, word(value))
	}
}

func (p *printer) table(t table) {
	if len(t.rows) == 0 {
		return
	}
	widths := make([]int, len(t.rows[0].cells))
	for _, row := range t.rows {
		for i, c := range row.cells {
			widths[i] = max(widths[i], c.width())
		}
	}
	rows := t.rows
	if len(t.titles) > 0 {
		rows = append([]tableRow{t.head(widths)}, rows...)
	}
	for _, row := range rows {
		lead := t.lead(row.cells, widths)
		if p.width-cellsWidth(lead) >= minText {
			p.hang(lead, row.text...)
			continue
		}
		// Long names leave no room beside them.
		p.line(lead...)
		if slices.ContainsFunc(row.text, func(c cell) bool { return c.text != "" }) {
			p.hang([]cell{word(spaces(t.indent + 2*gap))}, row.text...)
		}
	}
}

// head returns the row of titles, and widens the columns for them.
func (t *table) head(widths []int) tableRow {
	var row tableRow
	for i := range widths {
		row.cells = append(row.cells, cell{t.titles[i], dim})
		if widths[i] > 0 {
			widths[i] = max(widths[i], len(t.titles[i]))
		}
	}
	hasText := func(r tableRow) bool { return slices.ContainsFunc(r.text, func(c cell) bool { return c.text != "" }) }
	if slices.ContainsFunc(t.rows, hasText) {
		row.text = []cell{{t.titles[len(widths)], dim}}
	}
	return row
}

func (t *table) lead(cells []cell, widths []int) []cell {
	lead := []cell{word(spaces(t.indent))}
	for i, c := range cells {
		if widths[i] == 0 {
			continue
		}
		if slices.Contains(t.right, i) {
			c.text = spaces(widths[i]-c.width()) + c.text
		}
		lead = append(lead, c.padded(widths[i]+gap))
	}
	return lead
}
