package metadata

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// Slips explains an empty selection by the keys and values that were nearly right.
func Slips(v *kb.View, rule uql.Rule) (hints []string) {
	if !v.NonePass() {
		return nil
	}
	files := v.Where(uql.Rule{}).Entries()
	var keys []string
	for _, count := range CountKeys(files) {
		keys = append(keys, count.Key)
	}
	for _, test := range rule.Tests() {
		if test.Field != uql.Meta || len(test.Path) != 1 {
			continue
		}
		key := test.Path[0]
		if meant := slipFor(key, keys); meant != "" {
			hints = append(hints, fmt.Sprintf("no file here has the key %q; did you mean %q?", key, meant))
		}
		wanted, isText := test.Value.(string)
		// One digit more or less is another year or amount, and no slip.
		if !isText || test.Op != uql.Equals || strings.ContainsFunc(wanted, unicode.IsDigit) {
			continue
		}
		var values []string
		for _, count := range CountValues(files, key) {
			values = append(values, words.Composed(count.Value.Text()))
		}
		if meant := slipFor(words.Composed(wanted), values); meant != "" {
			hints = append(hints, fmt.Sprintf("no file here has %q as its %s; did you mean %q?", wanted, key, meant))
		}
	}
	return hints
}

// slipFor gives "" if what was typed is among the names, or near none of them.
func slipFor(typed string, names []string) string {
	if slices.Contains(names, typed) {
		return ""
	}
	return fuzzy.Nearest(typed, names)
}
