// Package localfiles chooses files on this machine's disk: by pattern, and by what to leave out.
package localfiles

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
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
		if !nameMatches(asShellsCompare(name), asShellsCompare(entry.Name())) || (strings.HasPrefix(entry.Name(), ".") && !strings.HasPrefix(name, ".")) {
			continue
		}
		found = append(found, matches(dir+entry.Name(), pattern[end:])...)
	}
	return found
}

// asShellsCompare drops the case on Windows, where people expect *.pdf to take SCAN.PDF too.
func asShellsCompare(name string) string {
	if runtime.GOOS == "windows" {
		return strings.ToLower(name)
	}
	return name
}

// Stat is os.Stat for a path from Expand. Windows would call a pattern that matched nothing an invalid name.
func Stat(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil && runtime.GOOS == "windows" && strings.ContainsAny(path[len(filepath.VolumeName(path)):], "*?") {
		return nil, errNoMatch
	}
	return info, err
}

var errNoMatch = errors.New("no file fits this pattern")

func existing(path string) []string {
	if _, err := os.Lstat(path); err != nil {
		return nil
	}
	return []string{path}
}

func nameMatches(pattern, name string) bool {
	return uql.Glob(norm.NFC.String(pattern)).Matches(norm.NFC.String(name))
}

// ExpandHome expands a leading ~, which no other shell has done at our prompt.
func ExpandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/") || strings.HasPrefix(path, "~"+string(filepath.Separator))) {
		return home + path[1:]
	}
	return path
}
