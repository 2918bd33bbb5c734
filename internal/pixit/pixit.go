// Package pixit reads a bench's values, the "protocol implementation extra information for testing", from a YAML file.
package pixit

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"mccheck/decode/trace"
	"mccheck/internal/keys"
	"mccheck/internal/typed"
	"mccheck/rules/settings"
)

// format is the newest format that this program reads.
const format = 1

const parameterPrefix = "px_"

// Bench is what a PIXIT file gives, over the default settings.
type Bench struct {
	Settings settings.Settings
	Keys     keys.Ring
}

// Load reads a PIXIT file. Its errors read "file:line: cause; fix" and never quote a key.
func Load(path string) (*Bench, error) {
	text, err := typed.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parse(path, text)
}

func parse(path string, text []byte) (*Bench, error) {
	l := loader{document: document{path}, Bench: &Bench{Settings: settings.Default()}}
	root, err := l.root(text)
	if err != nil {
		return nil, err
	}
	// The format comes first, as it explains any key that this version does not know.
	for i := 0; root.Kind == yaml.MappingNode && i < len(root.Content); i += 2 {
		if strings.EqualFold(root.Content[i].Value, "format") {
			if err := l.checkFormat(root.Content[i+1]); err != nil {
				return nil, err
			}
		}
	}
	err = l.fields(root, "the file", fields{
		"format":              l.checkFormat,
		"guard":               l.duration("guard", ParseDuration, func(d time.Duration) { l.Settings.Guard = d }),
		"grace":               l.duration("grace", ParseGrace, func(d time.Duration) { l.Settings.Grace = d }),
		"parameters":          l.parameters,
		"resource-priority":   l.resourcePriority,
		string(trace.MCPTT):   l.service(trace.MCPTT),
		string(trace.MCVideo): l.service(trace.MCVideo),
		"keys":                l.keys,
	})
	if err != nil {
		return nil, err
	}
	return l.Bench, nil
}

type loader struct {
	document
	*Bench
}

func (l loader) checkFormat(n *yaml.Node) error {
	switch version, err := strconv.Atoi(n.Value); {
	case err != nil || version < 1:
		return l.errorf(n, "format is not a version number; write \"format: %d\"", format)
	case version > format:
		return l.errorf(n, "format %d is newer than this mccheck, which reads format %d; use a newer mccheck", version, format)
	}
	return nil
}

func (l loader) duration(name string, parse func(string) (time.Duration, error), set func(time.Duration)) reader {
	return l.scalar(name, func(text string) error {
		d, err := parse(text)
		set(d)
		return err
	})
}

func (l loader) parameters(n *yaml.Node) error {
	l.Settings.Parameters = map[string]string{}
	return l.pairs(n, "parameters", func(key, value *yaml.Node) error {
		if !strings.HasPrefix(strings.ToLower(key.Value), parameterPrefix) {
			return l.errorf(key, "%s is no test parameter; their names begin with %s, as in px_MCPTT_Group_A_ID", quote(key.Value), parameterPrefix)
		}
		name, parse := parameter(key.Value)
		if _, given := l.Settings.Parameters[name]; given {
			return l.errorf(key, "%s is already given in another spelling; remove one", name)
		}
		return l.scalar(name, func(text string) (err error) {
			l.Settings.Parameters[name], err = parse(text)
			return err
		})(value)
	})
}

func (l loader) resourcePriority(n *yaml.Node) error {
	l.Settings.ResourcePriority = map[trace.Priority]string{}
	known := fields{}
	for _, priority := range priorities() {
		known[string(priority)] = l.scalar(string(priority), func(text string) error {
			l.Settings.ResourcePriority[priority] = text
			return checkResourcePriority(text)
		})
	}
	return l.fields(n, "resource-priority", known)
}

func (l loader) service(name trace.Service) reader {
	return func(n *yaml.Node) error {
		s := settings.Service{Timers: map[settings.Timer]time.Duration{}, Counters: map[settings.Timer]int{}}
		timerFields, counterFields := fields{}, fields{}
		for _, t := range timers(name) {
			timerFields[string(t)] = l.duration(string(t), ParseDuration, func(d time.Duration) { s.Timers[t] = d })
		}
		for _, t := range retryTimers(name) {
			counterFields[counter(t)] = l.scalar(counter(t), func(text string) (err error) {
				s.Counters[t], err = parseCount(text)
				return err
			})
		}
		err := l.fields(n, string(name), fields{
			"participating-psi":   l.uri("participating-psi", &s.ParticipatingPSI),
			"pre-established-psi": l.uri("pre-established-psi", &s.PreEstablishedPSI),
			"timers":              func(n *yaml.Node) error { return l.fields(n, fmt.Sprint(name, " timers"), timerFields) },
			"counters":            func(n *yaml.Node) error { return l.fields(n, fmt.Sprint(name, " counters"), counterFields) },
		})
		if l.Settings.Services == nil {
			l.Settings.Services = map[trace.Service]settings.Service{}
		}
		l.Settings.Services[name] = s
		return err
	}
}

func (l loader) uri(name string, into *string) reader {
	return l.scalar(name, func(text string) (err error) {
		*into, err = parseURI(text)
		return err
	})
}

func (l loader) keys(n *yaml.Node) error {
	known := fields{}
	for _, kind := range keys.Kinds() {
		known[string(kind)] = oneOrMore(l.scalar(string(kind), func(text string) error {
			if kind.IsFile() && !filepath.IsAbs(text) {
				// A file written on Windows must also work elsewhere.
				text = filepath.Join(filepath.Dir(l.path), strings.ReplaceAll(text, `\`, "/"))
			}
			return l.Keys.Add(kind, text)
		}))
	}
	return l.fields(n, "keys", known)
}
