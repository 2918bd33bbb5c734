package claims

import (
	"errors"
	"slices"
	"strings"
)

// column is one of the three that a claim needs, numbered in their order in a file without a header.
type column int

const (
	fileColumn column = iota
	testColumn
	verdictColumn
	columnCount
)

func (c column) String() string { return [...]string{"file", "test case", "verdict"}[c] }

// layout says where the claims are.
type layout struct {
	// first is the index of the first row below the header.
	first int
	index [columnCount]int
	// err is set if the header is ambiguous.
	err error
}

// headerOf returns the columns that a row names, and how many it names.
func headerOf(r row) (l layout, named int) {
	for c := range columnCount {
		best, rival := 0, -1
		l.index[c] = -1
		for i, cell := range r.cells {
			switch rank := headerRank(c, cell); {
			case rank > best:
				best, rival, l.index[c] = rank, -1, i
			case rank == best && rank > 0:
				rival = i
			}
		}
		if best > 0 {
			named++
		}
		if rival >= 0 && l.err == nil {
			l.err = errorAt(r.line, "both %q and %q could be the %s column; rename or remove one", r.cells[l.index[c]], r.cells[rival], c)
		}
	}
	return l, named
}

func findHeader(rows []row) (layout, bool) {
	for i, r := range rows {
		if l, named := headerOf(r); named == int(columnCount) {
			l.first = i + 1
			return l, true
		}
	}
	return layout{}, false
}

// findFirstClaim reads a file without a header. Only titles, rows of one cell, may come before its first claim:
// the columns of a header that we do not understand may be in any order.
func findFirstClaim(rows []row) (layout, bool) {
	first := slices.IndexFunc(rows, func(r row) bool { return filled(r) > 1 && !isComment(r) })
	if first < 0 {
		return layout{}, false
	}
	l := layout{first: first, index: [...]int{0, 1, 2}}
	return l, hasTestNumber(rows[first].cell(l.index[testColumn])) && len(rows[first].cells) >= int(columnCount)
}

// noLayout explains a file in which no claims were found, by the row that is most like a header.
func noLayout(tables []table) error {
	const fix = `the header needs the columns "file", "test case" and "verdict"`
	err := errors.New("no claims found; " + fix)
	most := 0
	for _, t := range tables {
		for _, r := range t.rows {
			if l, named := headerOf(r); named > most {
				most, err = named, errorAt(r.line, "no %s column; %s", column(slices.Index(l.index[:], -1)), fix)
			}
		}
	}
	return err
}

// passesOver reports whether a row below the header claims nothing: a comment, the header again, a heading or a remark.
func (l layout) passesOver(r row) bool {
	if again, named := headerOf(r); isComment(r) || named == int(columnCount) && again.index == l.index {
		return true
	}
	file, test, verdict := r.cell(l.index[fileColumn]), r.cell(l.index[testColumn]), r.cell(l.index[verdictColumn])
	if file+test+verdict == "" {
		return true
	}
	// A heading is one cell of several words. A lone file name, test number or verdict is half a claim.
	text := file + test + verdict
	_, isVerdict := parseVerdict(text)
	return filled(r) == 1 && strings.Contains(text, " ") && !isVerdict && !hasTestNumber(text) && !namesCapture(text)
}

func (l layout) claim(r row) (Claim, error) {
	file, test, word := r.cell(l.index[fileColumn]), r.cell(l.index[testColumn]), r.cell(l.index[verdictColumn])
	verdict, ok := parseVerdict(word)
	switch {
	case filled(r) == 1 && separated(strings.Join(r.cells, "")):
		return Claim{}, errorAt(r.line, "the row is all in one cell; use the same separator in every row, and quote cells, not rows")
	case test == "":
		return Claim{}, errorAt(r.line, "no test case; fill in column %d or remove the row", l.index[testColumn]+1)
	case word == "":
		return Claim{}, errorAt(r.line, `no verdict; write pass, fail, inconclusive or "not run" in column %d`, l.index[verdictColumn]+1)
	case !ok:
		return Claim{}, errorAt(r.line, `unknown verdict %q; write pass, fail, inconclusive or "not run"`, word)
	}
	return Claim{Line: r.line, File: file, TestCase: testID(test), Verdict: verdict}, nil
}

func filled(r row) (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// isComment tells "# remark" from a row number such as "#" or "#12", and from a file named "#12.pcap".
func isComment(r row) bool {
	return strings.HasPrefix(r.cells[0], "# ") || strings.HasPrefix(r.cells[0], "#") && filled(r) == 1
}
