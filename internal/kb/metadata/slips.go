package metadata

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// Slips names the keys that were nearly right, and for an empty selection the values too.
func Slips(v *catalog.View, rule uql.Rule) (hints []string) {
	files := v.Where(uql.Rule{}).Entries()
	hints = KeySlips(files, rule, "file here")
	if !v.NonePass() {
		return hints
	}
	for _, test := range rule.Tests() {
		if test.Field != uql.Meta || len(test.Path) != 1 {
			continue
		}
		key := test.Path[0]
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

// KeySlips names the keys of a rule that none of the files has, if they have a similar one.
// With != or "is null", such a key selects every file. The noun says which files these are.
func KeySlips(files iter.Seq[entry.Entry], rule uql.Rule, noun string) (hints []string) {
	var missing []string
	for _, test := range rule.Tests() {
		if test.Field == uql.Meta && len(test.Path) == 1 && !anyHasKey(files, test.Path[0]) {
			missing = append(missing, test.Path[0])
		}
	}
	if len(missing) == 0 {
		return nil
	}
	var keys []string
	for _, count := range CountKeys(files) {
		keys = append(keys, count.Key)
	}
	slices.Sort(missing)
	for _, key := range slices.Compact(missing) {
		if meant := slipFor(key, keys); meant != "" {
			hints = append(hints, fmt.Sprintf("no %s has the key %q; did you mean %q?", noun, key, meant))
		}
	}
	return hints
}

func anyHasKey(files iter.Seq[entry.Entry], key string) bool {
	for e := range files {
		if e.File.Metadata.Get(key) != "" {
			return true
		}
	}
	return false
}

// slipFor gives "" if what was typed is among the names, or near none of them.
func slipFor(typed string, names []string) string {
	if slices.Contains(names, typed) {
		return ""
	}
	return fuzzy.Nearest(typed, names)
}
