package kb

import (
	"context"

	"unique-cli/internal/kb/entry"
)

// exactLookup is for the plans that delete. They take targets and never entries,
// so no command can hand them something that was guessed.
func (k *KB) exactLookup(ctx context.Context) *lookup {
	l := k.lookup(ctx)
	l.matching = entry.Exact
	return l
}
