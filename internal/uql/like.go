package uql

import "strings"

// A compiled pattern holds its wildcards as values that no character has.
const (
	anyRun  rune = -1
	anyChar rune = -2
)

func compileLike(pattern string) []rune {
	var compiled []rune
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

// like is SQL's LIKE, ignoring case. It backtracks to the last % only, so no
// pattern takes exponential time.
func like(text, pattern string) bool {
	chars, wanted := []rune(strings.ToLower(text)), compileLike(strings.ToLower(pattern))
	at, next, afterRun, runEnd := 0, 0, -1, 0
	for at < len(chars) {
		switch {
		case next < len(wanted) && wanted[next] == anyRun:
			next++
			afterRun, runEnd = next, at
		case next < len(wanted) && (wanted[next] == anyChar || wanted[next] == chars[at]):
			next++
			at++
		case afterRun >= 0:
			runEnd++
			next, at = afterRun, runEnd
		default:
			return false
		}
	}
	for next < len(wanted) && wanted[next] == anyRun {
		next++
	}
	return next == len(wanted)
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
