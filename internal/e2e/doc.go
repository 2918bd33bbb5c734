// Package e2e holds the tests that take scenarios through the whole pipeline: decode, rules and report.
package e2e
