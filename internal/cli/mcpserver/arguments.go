package mcpserver

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/google/jsonschema-go/jsonschema"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/uql"
)

const (
	// maxLimit is more rows than fit in a result.
	maxLimit = 1000
	// defaultRows is for the tools with short rows. The size of a result usually ends it first.
	defaultRows = 200
)

const whereDescription = `Only files that match this filter. Example: type = "pdf" and (meta.status != "archived" or size > 10MB)
Fields: meta.KEY or meta."key with spaces" (the metadata tool lists keys and values); type (an extension or a MIME type); size; created; updated; uri (a file's id).
Operators: = != < <= > >=, in ["a", "b"], not in, contains "x", like "x%", is null, is not null, is empty. Join with and, or, not and parentheses.
Text needs quotes, and = keeps its case. Dates are 2025-01-31, or <T-7> for seven days ago.
Types are strict: meta.year = "2025" finds text, and meta.year = 2025 a number. For values stored as text, write number(meta.amount) > 1000 or date(meta.due) < 2026-01-01.`

// selecting are the arguments that choose files.
type selecting struct {
	Folder string   `json:"folder,omitempty" jsonschema:"The folder to look in, as a path such as /Finance/2025 or a scope_ id. The default is the top."`
	Where  string   `json:"where,omitempty"`
	In     []string `json:"in,omitempty" jsonschema:"Only these files, and those below these folders, as ids or paths. An empty list selects nothing: for no limit, leave it out."`
}

// stretch are the arguments that choose rows.
type stretch struct {
	Offset int `json:"offset,omitempty" jsonschema:"Skip this many results. Give the nextOffset of the last call, and keep its other arguments."`
	Limit  int `json:"limit,omitempty" jsonschema:"At most this many results. Fewer come if they would make the answer too large."`
}

// showing is the argument that adds metadata to the rows.
type showing struct {
	MetadataKeys []string `json:"metadataKeys,omitempty" jsonschema:"The metadata keys whose values to give with each file, such as expiry. The metadata tool lists the keys."`
}

// viewing are the arguments of the tools that answer from a snapshot.
type viewing struct {
	selecting
	Refresh bool `json:"refresh,omitempty" jsonschema:"List the files anew. Otherwise a recent listing may be used, by default up to ten minutes old."`
}

// schemaOf adds what a field's tag cannot hold.
func schemaOf[Fields any]() (*jsonschema.Schema, error) {
	schema, err := jsonschema.For[Fields](nil)
	if err != nil {
		return nil, err
	}
	if where := schema.Properties["where"]; where != nil {
		where.Description = whereDescription
	}
	makePlain(schema)
	return schema, nil
}

// makePlain leaves one type for each value, and only the words that every model's API takes.
func makePlain(schema *jsonschema.Schema) {
	if len(schema.Types) > 0 {
		schema.Type = schema.Types[len(schema.Types)-1] // the other is null
		schema.Types = nil
	}
	schema.AdditionalProperties = nil
	for _, property := range schema.Properties {
		makePlain(property)
	}
	if schema.Items != nil {
		makePlain(schema.Items)
	}
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

// selection takes empty text as none, since models often fill in every field. An empty list may be what an earlier call found.
func (s selecting) selection(ctx context.Context, k *kb.KB, note func(string, ...any)) (sel selection.Selection, err error) {
	if !isBlank(s.Folder) {
		sel.Folders = []target.Target{target.Parse(s.Folder, target.Argument)}
	}
	if !isBlank(s.Where) {
		if sel.Rule, err = uql.Parse(s.Where, time.Now()); err != nil {
			return sel, fmt.Errorf("where: %w", err)
		}
	}
	sel.Checker = uql.NewChecker(sel.Rule)
	if s.In == nil {
		return sel, nil
	}
	if len(s.In) == 0 {
		note("in is an empty list, so no file is selected; for no limit, leave it out")
	}
	sel.In, err = k.Catalog.NewSet(ctx, target.ParseAll(s.In, target.Argument), catalog.SetOptions{})
	return sel, err
}

// withView calls use with the selected files, and notes what the listing lacks and the warnings about types.
func withView[Row any](ctx context.Context, k *kb.KB, v viewing, fresh catalog.Freshness, r *result[Row], use func(*catalog.View) error) error {
	selection, err := v.selection(ctx, k, r.note)
	if err != nil {
		return err
	}
	fresh.MaxAge = r.maxAge
	if v.Refresh {
		fresh.MaxAge = 0
	}
	view, err := k.Catalog.View(ctx, selection, fresh)
	if view == nil {
		return err
	}
	if err := r.accept(err); err != nil {
		return err
	}
	err = use(view)
	r.warnOfTypes(selection)
	return err
}
