package uql

import (
	"regexp"
	"strings"
)

// Gap is the end of an expression that someone is still typing.
type Gap struct {
	// Before is the finished part, and Begun what there is of a field or a value, without its quote.
	Before, Begun string
	// Key is the metadata key that a value is wanted for. It is empty where a field is wanted.
	Key string
}

// FindGap reports false unless a field, or the value of a top-level key, comes next.
func FindGap(source string) (Gap, bool) {
	const (
		text     = `"(?:[^"\\]|\\.)*"|'[^']*'`
		word     = `[\pL\pN\pM_-]`
		list     = `(?:in|overlaps)\s*\[(?:\s*(?:` + text + `|[^\s,"'\]]+)\s*,)*`
		operator = `(?:==?|!=|<>|(?:not\s+)?(?:contains|like|` + list + `))`
		value    = `(?i)meta\.(` + text + `|` + word + `+)\)?\s*` + operator + `\s*("[^"]*|'[^']*|[^\s"'\])]*)$`
		field    = `(?i)(?:^|[(&|]|\b(?:and|or|not)\s)\s*(meta\."[^"]*|(?:meta\.)?` + word + `*)$`
	)
	if found := regexp.MustCompile(value).FindStringSubmatch(source); found != nil {
		path, err := (&parser{scanner: scanner{source: found[1]}}).path()
		if err != nil {
			return Gap{}, false
		}
		return Gap{Before: strings.TrimSuffix(source, found[2]), Begun: strings.TrimLeft(found[2], `"'`), Key: path[0]}, true
	}
	if found := regexp.MustCompile(field).FindStringSubmatch(source); found != nil {
		return Gap{Before: strings.TrimSuffix(source, found[1]), Begun: strings.ReplaceAll(found[1], `"`, "")}, true
	}
	return Gap{}, false
}

// SpellKey writes a top-level metadata key as a field.
func SpellKey(key string) string { return Rule{Path: []string{key}}.subject() }

// SpellText writes text as a value.
func SpellText(text string) string { return printValue(text) }
