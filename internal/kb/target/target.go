// Package target reads what a person or a program gives to name files or folders: a path, an id, results or a pattern.
// It makes no request, so it cannot say what a target names. Package resolve does that.
package target

import (
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/entry"
)

// MaxLength is the most bytes that a path may have.
const MaxLength = 4096

// Origin says where a target's text comes from, which decides what it can stand for.
type Origin int

const (
	// Argument is that of a single command or a tool call. No list of results comes before it, so %1-5 is a name and %* a pattern.
	Argument Origin = iota
	// ShellWord is typed at the prompt, or stands in a script.
	ShellWord
	// EscapedWord is a ShellWord with \* or \?, which is therefore no pattern.
	EscapedWord
	// Piped is a line that another program has printed. It is never a pattern, nor several results.
	Piped
)

// Target is a parsed target. One that starts with an id is still read as a path if nothing has that id.
type Target struct {
	// Text is the target as it was given.
	Text   string
	Origin Origin
	// FileID is set if the whole text has the form of a file's id.
	FileID string
	// FolderID or Results is set if the path starts with one. Rest is then what follows, such as /report.pdf.
	FolderID string
	Results  *Numbers
	Rest     string
	// IsPattern is set if * and ? are wildcards, in case nothing has this very name.
	IsPattern bool
}

// Parse reads a target. Every text is one, if only as a name.
func Parse(text string, origin Origin) Target {
	t := Target{Text: text, Origin: origin}
	t.IsPattern = HasWildcard(text) && (origin == Argument || origin == ShellWord)
	// A name such as cont_list.pdf is no id.
	if word := strings.TrimSpace(text); strings.HasPrefix(word, api.FilePrefix) && !strings.ContainsAny(word, "./*? ") {
		t.FileID = word
	}
	first, _, _ := strings.Cut(text, "/")
	numbers, isResults := parseNumbers(first)
	switch {
	case strings.HasPrefix(first, api.FolderPrefix):
		t.FolderID = first
	case isResults && numbers.canComeFrom(origin):
		t.Results = &numbers
	default:
		return t
	}
	t.Rest = text[len(first):]
	return t
}

// ParseAll is Parse for several texts.
func ParseAll(texts []string, origin Origin) []Target {
	targets := make([]Target, len(texts))
	for i, text := range texts {
		targets[i] = Parse(text, origin)
	}
	return targets
}

// Literal is the target for a path or an id that the program already has, and that must not be taken as a pattern.
func Literal(pathOrID string) Target { return Parse(pathOrID, EscapedWord) }

// Here is the current folder.
func Here() Target { return Literal(".") }

// Root is the top of the knowledge base.
func Root() Target { return Literal("/") }

// Of names this very folder, whatever its name holds.
func Of(folder entry.Folder) Target {
	if folder.IsRoot() || folder.ID == entry.NoFolder {
		return Literal(folder.Path())
	}
	return Literal(folder.ID)
}

func (t Target) String() string { return t.Text }

// HasWildcard reports a * or a ?.
func HasWildcard(text string) bool { return strings.ContainsAny(text, "*?") }

// IsAbsolute reports a path from the root.
func (t Target) IsAbsolute() bool { return strings.HasPrefix(t.Text, "/") }

// EndsInSlash reports a path that can only name a folder.
func (t Target) EndsInSlash() bool { return strings.HasSuffix(t.Text, "/") }

// IsBareName reports a text without a slash.
func (t Target) IsBareName() bool { return !strings.Contains(t.Text, "/") }

// IsSeveralResults reports a target that starts like %1-5, %1,3 or %*.
func (t Target) IsSeveralResults() bool { return t.Results != nil && t.Results.isSeveral }

// IsAllResults reports a target that starts with %*.
func (t Target) IsAllResults() bool { return t.Results != nil && t.Results.All }

// IsOneResult reports a target such as %2, with no path after it.
func (t Target) IsOneResult() bool { return t.Results != nil && !t.Results.isSeveral && t.Rest == "" }

// Names applies the text, as a relative or absolute path, to the names of a folder.
func (t Target) Names(from []string) []string {
	if t.IsAbsolute() {
		from = nil
	}
	return follow(from, t.Text)
}

// NamesBelow applies Rest to the names of the folder that the target starts with.
func (t Target) NamesBelow(start []string) []string { return follow(start, t.Rest) }

func follow(from []string, path string) []string {
	names := slices.Clone(from)
	for name := range strings.SplitSeq(path, "/") {
		switch name {
		case "", ".":
		case "..":
			names = names[:max(len(names)-1, 0)]
		default:
			names = append(names, name)
		}
	}
	return names
}

// Detours gives the folders that the path enters only to leave them again by "..". For /A/B/../C that is /A/B.
func (t Target) Detours() (folders []Target) {
	parts := strings.Split(t.Text, "/")
	for i := 1; i < len(parts); i++ {
		if before := parts[i-1]; parts[i] == ".." && before != ".." && before != "." && before != "" {
			folders = append(folders, Parse(strings.Join(parts[:i], "/"), t.Origin))
		}
	}
	return folders
}

// Parent gives the folder in which the last name of a path is to be found. An id or a result alone has none.
func (t Target) Parent() (parent Target, exists bool) {
	dir, name := path.Split(t.Text)
	isName := name != "" && name != "." && name != ".."
	isID := dir == "" && (LooksLikeResults(name) || t.FileID != "" || t.FolderID != "")
	return Parse(path.Clean(dir), t.Origin), isName && !isID
}

// JoinedWith gives the name that two targets make if the user has forgotten the quotes round them.
func (t Target) JoinedWith(next Target) Target { return Parse(t.Text+" "+next.Text, t.Origin) }
