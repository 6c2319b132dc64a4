package localfiles

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"unique-cli/internal/text/words"
)

// mostAlternatives keeps the patterns for a class such as [0-9] few enough to type.
const mostAlternatives = 10

// choice finds the first {a,b} that holds no other, or the first [ab].
var choice = regexp.MustCompile(`\{[^{}]*,[^{}]*\}|\[[^][/]+\]`)

// Flags gives the patterns as they are typed.
func (e Exclusions) Flags() string {
	var flags []string
	for _, pattern := range e {
		if flag := "--exclude " + words.SingleQuoted(pattern); !slices.Contains(flags, flag) {
			flags = append(flags, flag)
		}
	}
	return strings.Join(flags, " ")
}

// Warnings name the patterns that match none of the paths which were left out of the
// sources, and that are written in another program's syntax. They say what to type.
func (e Exclusions) Warnings(leftOut []string, sources ...string) (warnings []string) {
	for _, typed := range e {
		pattern := fromTop(filepath.ToSlash(typed), sources)
		var meant Exclusions
		for _, alternative := range alternatives(pattern) {
			meant = append(meant, depths(alternative)...)
		}
		matches := func(relative string) bool { return Exclusions{typed}.Match(relative, true) }
		if meant[0] == filepath.ToSlash(typed) || slices.ContainsFunc(leftOut, matches) {
			continue
		}
		advice := meant.Flags()
		if len(depths(pattern)) > 1 {
			advice += ", and so on for each depth"
		}
		if strings.Count(meant[0], "?") > strings.Count(pattern, "?") {
			advice += "; that leaves out more, since ? is any character"
		}
		warnings = append(warnings, fmt.Sprintf("warning: %s matches nothing: only * and ? are special, within one name, and a path starts below the source. Type %s",
			Exclusions{typed}.Flags(), advice))
	}
	return warnings
}

// fromTop replaces a source's own path at the start of a pattern with the slash that stands for it.
func fromTop(pattern string, sources []string) string {
	whole := strings.TrimPrefix(pattern, "./")
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(pattern, "~/") {
		whole = filepath.ToSlash(home) + pattern[1:]
	}
	for _, source := range sources {
		tops := []string{source}
		if filepath.IsAbs(whole) {
			absolute, _ := filepath.Abs(source)
			resolved, _ := RealPath(source)
			tops = []string{absolute, resolved}
		}
		for _, top := range tops {
			top = filepath.ToSlash(filepath.Clean(top))
			if rest, below := strings.CutPrefix(whole, top+"/"); below && rest != "" {
				return "/" + rest
			}
			if whole == top && filepath.IsAbs(whole) {
				return path.Base(top)
			}
		}
	}
	return pattern
}

// alternatives spells out braces and brackets.
func alternatives(pattern string) (all []string) {
	at := choice.FindStringIndex(pattern)
	if at == nil {
		return []string{pattern}
	}
	inner := pattern[at[0]+1 : at[1]-1]
	options := strings.Split(inner, ",")
	if pattern[at[0]] == '[' {
		options = members(inner)
		if loose := alternatives(pattern[:at[0]] + "?" + pattern[at[1]:]); len(loose)*len(options) > mostAlternatives {
			return loose
		}
	}
	for _, option := range options {
		all = append(all, alternatives(pattern[:at[0]]+option+pattern[at[1]:])...)
	}
	return all
}

// members gives the characters of a class, or ? for one that is negated.
func members(class string) (all []string) {
	chars := []rune(class)
	for i := 0; i < len(chars); i++ {
		first, last := chars[i], chars[i]
		if i+2 < len(chars) && chars[i+1] == '-' {
			i += 2
			last = chars[i]
		}
		for c := first; c <= last && len(all) <= mostAlternatives; c++ {
			all = append(all, string(c))
		}
	}
	if chars[0] == '!' || chars[0] == '^' || len(all) == 0 {
		return []string{"?"}
	}
	return all
}

// depths spells out a ** that stands for any number of directories.
func depths(pattern string) []string {
	pattern = strings.TrimPrefix(strings.TrimPrefix(pattern, "/**/"), "**/")
	if !strings.Contains(pattern, "/**/") {
		return []string{pattern}
	}
	return []string{strings.ReplaceAll(pattern, "/**/", "/"), strings.ReplaceAll(pattern, "/**/", "/*/"), strings.ReplaceAll(pattern, "/**/", "/*/*/")}
}
