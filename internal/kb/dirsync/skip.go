package dirsync

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/disk/localfiles"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/kb/transfer"
	"unique-cli/internal/text/words"
)

// skips applies --hidden, --exclude and --no-recurse, which hold for both sides alike.
func (g gatherer) skips(relative string, isDir bool, counts *survey) bool {
	switch name := path.Base(relative); {
	case transfer.IsPartial(name, ""), isDir && g.selection.NoRecurse:
	case g.options.Exclude.Match(relative, isDir):
		counts.excluded++
	case !g.options.Hidden && localfiles.IsHidden(name):
		counts.hidden++
	default:
		return false
	}
	return true
}

func (g gatherer) noteSkipped(ctx context.Context, d direction, decided decision) {
	source, _ := d.sides(decided.local, decided.remote)
	counts := source.surveyed()
	if counts.hidden > 0 {
		g.report.inform(fmt.Sprintf("skipped %s; --hidden takes such names", words.Count(counts.hidden, "hidden item")))
	}
	if counts.excluded > 0 {
		g.report.inform("--exclude left out " + words.Count(counts.excluded, "item"))
	}
	for _, warning := range g.options.Exclude.Warnings(slices.Collect(maps.Keys(decided.leftAlone)), g.pair.dir) {
		g.report.note(warning)
	}
	d.warnOfSkipped(ctx, g, decided)
}

// noteUnselectedCopies names what an earlier run fetched and the filter now leaves out. Such a copy stays,
// since another run with another filter may want it, but it could be mistaken for a current one.
func (g gatherer) noteUnselectedCopies(local *localSide, remote *remoteSide) {
	var copies []string
	for _, key := range remote.unselected {
		if g.pair.record.Get(key).Down.Owned && local.items[key].Path != "" {
			copies = append(copies, key)
		}
	}
	if len(copies) > 0 {
		g.report.inform(fmt.Sprintf("%s outside the filter now, such as %s; such copies stay, even with --delete, and are not updated: "+
			"for the selected files alone, sync into a new directory",
			words.CountAre(len(copies), "local file"), copies[0]))
	}
}

// noteSentLitter names the bins and lock files that earlier runs sent. No run deletes them, so they can still be searched.
func (g gatherer) noteSentLitter(ctx context.Context, remote *remoteSide) {
	kinds := map[string]entry.Kind{}
	for _, e := range g.pair.record.Entries() {
		if !e.Up.Owned || !remote.listed[e.ID] {
			continue
		}
		names := strings.Split(e.Path, "/")
		if at := slices.IndexFunc(names, localfiles.IsLitter); at == len(names)-1 {
			kinds[remote.shown(e.Path)] = entry.Files
		} else if at >= 0 {
			kinds[remote.shown(path.Join(names[:at+1]...))] = entry.Folders
		}
	}
	// Someone may have moved a file out of a bin to keep it.
	paths := slices.Sorted(maps.Keys(kinds))
	_, errs := api.Each(paths, func(name string) (entry.Entry, error) {
		return g.server.kb.Place.Entry(ctx, target.Literal(name), kinds[name])
	})
	commands := map[entry.Kind]string{entry.Files: "rm", entry.Folders: "rmdir -r"}
	for i, named := range paths {
		if _, gone := errors.AsType[*entry.NotFoundError](errs[i]); !gone {
			g.report.note(fmt.Sprintf("warning: %s is skipped now, but an earlier run sent it; to delete it: unique-cli %s %s", named, commands[kinds[named]], words.SingleQuoted(named)))
		}
	}
}
