package mcpserver

import (
	"context"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/metadata"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/uql"
)

const metadataDescription = `Learn what a where filter can test. Without key, get the metadata keys of the selected files, with their types.
With key, get its values, the most common first. Each result has a where that selects its files, ready to use.`

type metadataArguments struct {
	Key string `json:"key,omitempty" jsonschema:"The key whose values to list, without meta. before it. Its case counts."`
	viewing
	stretch
}

// usageRow says how a key is used, or one of its values.
type usageRow struct {
	Key string `json:"key"`
	// Value is text even for a number, which a client would round.
	Value   *string  `json:"value,omitempty" jsonschema:"The value as text; types says what it is stored as."`
	Types   []string `json:"types"`
	Count   int      `json:"count" jsonschema:"The number of files."`
	Stamped bool     `json:"stamped,omitempty" jsonschema:"The platform sets this key, not people."`
	Where   string   `json:"where,omitempty" jsonschema:"A filter for these files. Absent if there is no short one."`
}

func metadataTool(ctx context.Context, k *kb.KB, arguments metadataArguments, r *result[usageRow]) error {
	r.start(arguments.stretch, defaultRows)
	return withView(ctx, k, arguments.viewing, catalog.Freshness{Need: snapshot.Metadata, Levels: 1}, r, func(view *catalog.View) error {
		if arguments.Key == "" {
			offerAll(r, metadata.CountKeys(view.Entries()), newKeyRow)
			return nil
		}
		values := metadata.CountValues(view.Entries(), arguments.Key)
		if len(values) == 0 {
			r.note("no selected file has a value for %.100q; without key, this tool lists the keys", arguments.Key)
		}
		offerAll(r, values, func(value metadata.ValueCount) (usageRow, bool) { return newValueRow(arguments.Key, value) })
		return nil
	})
}

func newKeyRow(count metadata.KeyCount) (usageRow, bool) {
	key, cut := clip(count.Key, maxPathBytes)
	where := ifShort(uql.Test(count.Key, uql.IsNotNull, nil))
	return usageRow{Key: key, Types: count.Types, Count: count.Count, Stamped: count.Stamped, Where: where}, cut
}

func newValueRow(key string, count metadata.ValueCount) (usageRow, bool) {
	shownKey, keyCut := clip(key, maxPathBytes)
	value, valueCut := clip(count.Value.Text(), maxPathBytes)
	row := usageRow{Key: shownKey, Value: &value, Types: []string{count.Type}, Count: count.Count}
	switch decoded := count.Value.Decode().(type) {
	case nil, []any, map[string]any: // no equality takes these
	default:
		row.Where = ifShort(uql.Test(key, uql.Equals, decoded))
	}
	return row, keyCut || valueCut
}

// ifShort gives a whole expression or none, since a clipped one would select other files.
func ifShort(rule uql.Rule) string {
	expression, cut := clip(rule.String(), maxPathBytes)
	if cut {
		return ""
	}
	return expression
}
