package localfiles

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWhatAWarningSaysToType(t *testing.T) {
	const wider = "; that leaves out more, since ? is any character"
	for pattern, want := range map[string]string{
		"*.{tmp,bak}":   "'*.tmp' '*.bak'",
		"{a,{b,c}}":     "'a' 'b' 'c'",
		"[Tt]emp/":      "'Temp/' 'temp/'",
		"v[1-3]":        "'v1' 'v2' 'v3'",
		"[a-z].txt":     "'?.txt'" + wider,
		"[!a]x":         "'?x'" + wider,
		"[z-a]x":        "'?x'" + wider,
		"**/z.txt":      "'z.txt'",
		"p/**/z":        "'p/z' 'p/*/z' 'p/*/*/z', and so on for each depth",
		"./d/O'B/{x,y}": `'/O'\''B/x' '/O'\''B/y'`,
		"d/":            "",
		"docs/x":        "",
		"p/**":          "",
		"{guid}":        "",
		"[":             "",
		"":              "",
	} {
		_, advice, _ := strings.Cut(strings.Join(Exclusions{pattern}.Warnings(nil, "d/"), ""), "Type ")
		assert.Equal(t, want, strings.ReplaceAll(advice, "--exclude ", ""), pattern)
	}
}
