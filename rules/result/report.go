package result

// Report is all that one invocation judged.
type Report struct {
	// Version is the program's version.
	Version string
	// Settings lists what the verdicts depend on. It holds no key.
	Settings []Setting
	Traces   []*Trace
	// Refused lists the files that could not be judged.
	Refused []Refusal
	Claims  []Claim
}

// Setting is a setting as it is reported.
type Setting struct{ Name, Value string }

// Refusal is a file that could not be judged.
type Refusal struct{ File, Reason string }

// Standing is how a claim stands against the trace.
type Standing string

// The standings.
const (
	Supported    Standing = "supported"
	Contradicted Standing = "contradicted"
	// Unsupported means that the trace neither proves nor disproves the claim.
	Unsupported Standing = "unsupported"
)

// Claim is a lab's own result, set against the trace.
type Claim struct {
	File, TestCase string
	// Found is empty if the file could not be judged.
	Claimed, Found Verdict
	Standing       Standing
	Reason         string
}

// Verdict returns the worst verdict of the traces. A refused file counts as inconclusive.
func (r *Report) Verdict() Verdict {
	v := Pass
	if len(r.Traces) == 0 || len(r.Refused) > 0 {
		v = Inconclusive
	}
	for _, t := range r.Traces {
		v = Worse(v, t.Verdict)
	}
	return v
}
