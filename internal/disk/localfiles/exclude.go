package localfiles

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// IsHidden reports a name that people do not see in their file manager, and so may not know is there:
// a dotfile, an Office lock file, one of Windows' own files about a directory, or litter.
func IsHidden(name string) bool {
	if name == "." || name == ".." {
		return false
	}
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") ||
		strings.EqualFold(name, "Thumbs.db") || strings.EqualFold(name, "desktop.ini") || IsLitter(name)
}

// IsLitter reports what Windows, a file server or Office keeps among people's files: recycle bins,
// snapshots, thumbnails and temporary copies. They hold documents that were deleted or replaced.
func IsLitter(name string) bool {
	lower := strings.ToLower(name)
	switch lower {
	case "$recycle.bin", "system volume information", "dfsrprivate", "__macosx", "network trash folder",
		"#recycle", "#snapshot", "~snapshot", "~snapsht", "@eadir", "@sharebin", "@recycle", "@recently-snapshot":
		return true
	}
	// Windows writes RECYCLER in capitals. In any other case it is a word that people use.
	return name == "RECYCLER" || (strings.HasPrefix(lower, "~") && strings.HasSuffix(lower, ".tmp"))
}

// HiddenPatterns gives the patterns that leave out these hidden paths, and those like them.
func HiddenPatterns(paths []string) Exclusions {
	patterns := Exclusions{".*", "~$*"}
	for _, hidden := range paths {
		switch name := filepath.Base(hidden); {
		case patterns.Match(name, true):
		case Exclusions{"~*.tmp"}.Match(name, true):
			patterns = append(patterns, "~*.tmp")
		default:
			patterns = append(patterns, name)
		}
	}
	return patterns
}

// Exclusions are patterns of * and ? for what to leave out. One without a slash is
// compared with a name. One with slashes is compared with the end of the path, part by
// part. A slash at its start ties it to the top, and one at its end to directories.
type Exclusions []string

// Match takes a path from the top of the source, with forward slashes.
func (e Exclusions) Match(relative string, isDir bool) bool {
	names := strings.Split(relative, "/")
	return slices.ContainsFunc(e, func(pattern string) bool {
		pattern = filepath.ToSlash(pattern)
		if strings.HasSuffix(pattern, "/") && !isDir {
			return false
		}
		fromTop := strings.HasPrefix(pattern, "/") || strings.HasPrefix(pattern, "./")
		parts := strings.Split(strings.TrimPrefix(path.Clean(pattern), "/"), "/")
		if len(parts) > len(names) || (fromTop && len(parts) != len(names)) {
			return false
		}
		return slices.EqualFunc(parts, names[len(names)-len(parts):], nameMatches)
	})
}
