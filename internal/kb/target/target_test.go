package target

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

func describe(t Target) string {
	text := "path"
	switch {
	case t.FileID != "":
		text = "file " + t.FileID
	case t.FolderID != "":
		text = "folder " + t.FolderID + " then " + t.Rest
	case t.IsAllResults():
		text = "all results then " + t.Rest
	case t.Results != nil:
		text = fmt.Sprint("results ", t.Results.Ranges, " then ", t.Rest)
	}
	if t.IsPattern {
		text += ", or a pattern"
	}
	return text
}

func TestWhatATextStandsForDependsOnItsOrigin(t *testing.T) {
	for _, c := range []struct {
		text   string
		origin Origin
		want   string
	}{
		{"/Legal/a.pdf", Argument, "path"},
		{"*.pdf", Argument, "path, or a pattern"},
		{"what?.pdf", EscapedWord, "path"},
		{"what?.pdf", Piped, "path"},
		{" cont_abc ", Piped, "file cont_abc"},
		{"cont_list.pdf", ShellWord, "path"},
		{"scope_abc/a.pdf", Argument, "folder scope_abc then /a.pdf"},
		{"%2", Argument, "results [{2 2}] then "},
		{"%2/..", ShellWord, "results [{2 2}] then /.."},
		{"%1-3,7", ShellWord, "results [{1 3} {7 7}] then "},
		{"%1-3", Argument, "path"},
		{"%1-3", Piped, "path"},
		{"%*", ShellWord, "all results then , or a pattern"},
		{"%*", EscapedWord, "path"},
		{"%*", Argument, "path, or a pattern"},
		{"%1-", ShellWord, "path"},
		{"./%1", ShellWord, "path"},
		{"100%", ShellWord, "path"},
	} {
		assert.Equal(t, c.want, describe(Parse(c.text, c.origin)), "%q from %d", c.text, c.origin)
	}
}

func TestOneOfSeveralResultsKeepsThePathAfterThem(t *testing.T) {
	assert.Equal(t, Parse("%3/*.pdf", ShellWord), Parse("%1-5/*.pdf", ShellWord).WithResult(3))
	assert.Equal(t, Parse("%3", ShellWord), Parse("%*", ShellWord).WithResult(3))
}

func TestAPathIsFollowedFromAFolder(t *testing.T) {
	from := []string{"A", "B"}
	for text, want := range map[string][]string{"c": {"A", "B", "c"}, "../../../c/./": {"c"}, "/c//d": {"c", "d"}} {
		assert.Equal(t, want, Literal(text).Names(from), text)
	}
	assert.Equal(t, []string{"A", "c"}, Literal("%1/../c").NamesBelow(from))
	assert.Equal(t, []Target{Literal("../x"), Literal("../x/../y")}, Literal("../x/../y/../../z").Detours())
}

func TestOnlyANameHasAParent(t *testing.T) {
	for text, want := range map[string]string{"a.pdf": ".", "/A/a.pdf": "/A", "scope_x/a.pdf": "scope_x", "cont_x": "", "%1": "", "A/": "", "A/..": ""} {
		parent, exists := Literal(text).Parent()
		assert.True(t, exists == (want != "") && (!exists || parent.Text == want), text)
	}
}
