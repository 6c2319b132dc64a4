package kb

import (
	"fmt"
	"slices"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/uql"
)

// Slips explains an empty selection by the keys that no file has, and the values that were nearly right.
func (v *View) Slips() (hints []string) {
	if v.sel.Rule.SelectsAll() {
		return nil
	}
	for range v.Where(v.sel.Rule).Entries() {
		return nil
	}
	files := v.Where(uql.Rule{}).Entries()
	var keys []string
	for _, count := range CountKeys(files) {
		keys = append(keys, count.Key)
	}
	for _, test := range v.sel.Rule.Tests() {
		if test.Field != uql.Meta || len(test.Path) != 1 || len(keys) == 0 {
			continue
		}
		key := test.Path[0]
		wanted, isText := test.Value.(string)
		if !slices.Contains(keys, key) {
			hints = append(hints, fmt.Sprintf("no file here has the key %q; %s", key, nearestOr(key, keys, "'meta keys' lists the keys")))
		} else if isText && test.Op == uql.Equals && test.As == uql.AsStored {
			var values []string
			for _, count := range CountValues(files, key) {
				values = append(values, count.Value.Text())
			}
			if !slices.Contains(values, wanted) {
				hints = append(hints, fmt.Sprintf("no file here has %q as its %s; %s", wanted, key, nearestOr(wanted, values, "'meta values' lists the values")))
			}
		}
	}
	return hints
}

func nearestOr(typed string, names []string, otherwise string) string {
	if nearest := fuzzy.Nearest(typed, names); nearest != "" {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return otherwise
}
