package uql

import "strings"

// Pattern is text with wildcards. A wildcard is a negative rune, so it differs from every character.
type Pattern []rune

const (
	anyRun  rune = -1
	anyChar rune = -2
)

func compileLike(pattern string) Pattern {
	var compiled Pattern
	chars := []rune(pattern)
	for i := 0; i < len(chars); i++ {
		switch c := chars[i]; {
		case c == '\\' && i+1 < len(chars) && strings.ContainsRune(`%_\`, chars[i+1]):
			i++
			compiled = append(compiled, chars[i])
		case c == '%':
			compiled = append(compiled, anyRun)
		case c == '_':
			compiled = append(compiled, anyChar)
		default:
			compiled = append(compiled, c)
		}
	}
	return compiled
}

// like is SQL's LIKE, ignoring case.
func like(text, pattern string) bool {
	return compileLike(strings.ToLower(pattern)).Matches(strings.ToLower(text))
}

// Glob compiles a pattern whose wildcards are * and ?.
func Glob(pattern string) Pattern {
	compiled := Pattern(pattern)
	for i, c := range compiled {
		switch c {
		case '*':
			compiled[i] = anyRun
		case '?':
			compiled[i] = anyChar
		}
	}
	return compiled
}

// Matches tests the whole text. It backtracks to the last run only, so no
// pattern takes exponential time.
func (p Pattern) Matches(text string) bool {
	chars := []rune(text)
	at := 0        // the place in the text
	next := 0      // the place in the pattern
	afterRun := -1 // the place in the pattern after the last anyRun, once there was one
	runEnd := 0    // the place in the text up to which that anyRun reaches
	for at < len(chars) {
		switch {
		case next < len(p) && p[next] == anyRun:
			next++
			afterRun = next
			runEnd = at
		case next < len(p) && (p[next] == anyChar || p[next] == chars[at]):
			next++
			at++
		case afterRun >= 0:
			runEnd++
			next = afterRun
			at = runEnd
		default:
			return false
		}
	}
	for next < len(p) && p[next] == anyRun {
		next++
	}
	return next == len(p)
}

// likeAsContains gives the longest literal piece of a pattern, which every match
// contains. It is exact when the pattern is that piece between two % signs.
func likeAsContains(pattern string) (piece string, exact bool) {
	compiled := compileLike(pattern)
	var longest []rune
	start := 0
	for i := 0; i <= len(compiled); i++ {
		if i == len(compiled) || compiled[i] < 0 {
			if i-start > len(longest) {
				longest = compiled[start:i]
			}
			start = i + 1
		}
	}
	exact = len(longest) > 0 && len(longest) == len(compiled)-2 && compiled[0] == anyRun && compiled[len(compiled)-1] == anyRun
	return string(longest), exact
}
