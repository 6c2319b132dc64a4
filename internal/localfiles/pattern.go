// Package localfiles chooses files on this machine's disk: by pattern, and by what to leave out.
package localfiles

import (
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"unique-cli/internal/uql"
)

// Expand does a shell's work where no shell has, as at our prompt or on Windows. Only * and ? are
// special, since brackets are common in names. As in a shell they pass over names that start with a dot.
// A path that exists, or that matches nothing, is returned as it is.
func Expand(path string) []string {
	if _, err := os.Lstat(path); err == nil {
		return []string{path}
	}
	volume := filepath.VolumeName(path) // on Windows it may hold a question mark
	if found := matches(volume, path[len(volume):]); len(found) > 0 {
		return found
	}
	return []string{path}
}

// matches gives the paths that start with the text fixed and go on as the pattern says.
func matches(fixed, pattern string) []string {
	const separators = "/" + string(filepath.Separator)
	wildcard := strings.IndexAny(pattern, "*?")
	if wildcard < 0 {
		return existing(fixed + pattern)
	}
	start := strings.LastIndexAny(pattern[:wildcard], separators) + 1
	end := len(pattern)
	if length := strings.IndexAny(pattern[wildcard:], separators); length >= 0 {
		end = wildcard + length
	}
	dir := fixed + pattern[:start]
	name := pattern[start:end]
	entries, _ := os.ReadDir(dir + ".") // what is no directory holds no match
	var found []string
	for _, entry := range entries {
		if !nameMatches(name, entry.Name()) || (strings.HasPrefix(entry.Name(), ".") && !strings.HasPrefix(name, ".")) {
			continue
		}
		found = append(found, matches(dir+entry.Name(), pattern[end:])...)
	}
	return found
}

func existing(path string) []string {
	if _, err := os.Lstat(path); err != nil {
		return nil
	}
	return []string{path}
}

func nameMatches(pattern, name string) bool {
	return uql.Glob(norm.NFC.String(pattern)).Matches(norm.NFC.String(name))
}
