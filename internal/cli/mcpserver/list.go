package mcpserver

import (
	"cmp"
	"context"
	"slices"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/entry"
)

const listDescription = `List one folder's own subfolders and then its files, from live data. where narrows the files, and keeps the subfolders.`

type listArguments struct {
	selecting
	showing
	stretch
}

func listTool(ctx context.Context, k *kb.KB, arguments listArguments, r *result[entryRow]) error {
	selection, err := arguments.selection(ctx, k, r.note)
	if err := cmp.Or(err, r.show(arguments.showing)); err != nil {
		return err
	}
	entries, err := selection.List(ctx, k.Place)
	if err := r.accept(err); err != nil {
		return err
	}
	slices.SortFunc(entries, foldersFirst)
	r.start(arguments.stretch, defaultRows)
	offerAll(r, entries, r.newEntryRow)
	r.warnOfTypes(selection)
	return nil
}

// foldersFirst leaves nothing to the server's order, so that an offset means the same in the next call.
func foldersFirst(a, b entry.Entry) int {
	switch {
	case a.File == nil && b.File != nil:
		return -1
	case a.File != nil && b.File == nil:
		return 1
	}
	return cmp.Or(cmp.Compare(a.Name(), b.Name()), cmp.Compare(a.ID(), b.ID()))
}
