package scope

import (
	"context"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"unique-cli/internal/api"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

func (s *Scope) holdsFolder(line lineage) bool {
	return line.passes(s.folders) && !line.passes(s.excluded)
}

// isInside judges a file by the folder that owns it now.
func (g *Guard) isInside(ctx context.Context, file *api.File) (bool, error) {
	line := lineage{whole: true}
	if strings.HasPrefix(file.OwnerID, api.FolderPrefix) {
		var err error
		if line, err = g.lineage(ctx, file.OwnerID); err != nil {
			return false, err
		}
	}
	// A folder that we cannot see might be below a forbidden one.
	forbidsFolders := slices.ContainsFunc(g.scope.rule.Tests(), func(test uql.Rule) bool { return isFolderTest(test) && isNegative(test) })
	isUnplaced := !line.whole && forbidsFolders && !line.passes(g.scope.folders)
	facts := g.known()
	if isUnplaced || !g.scope.holds(file, line.ids) {
		for _, name := range []string{file.Name(), file.Key} {
			facts.withheld.set(placeOf(file.OwnerID, name), true)
		}
		return false, nil
	}
	facts.inside.set(file.ID, true)
	if !line.whole {
		line.ids = append(line.ids, file.Chain()...)
	}
	for _, id := range line.ids {
		facts.onTheWay.set(id, true)
	}
	return true, nil
}

func placeOf(folderID, name string) string { return folderID + "/" + words.FoldCase(name) }

// admit gives the files that are inside. A look-up that fails is an error, and never a silently shorter list.
func (g *Guard) admit(ctx context.Context, files []*api.File) (inside []*api.File, err error) {
	var climbing errgroup.Group
	climbing.SetLimit(api.MaxInFlight)
	owners := map[string]bool{}
	for _, file := range files {
		if !owners[file.OwnerID] && strings.HasPrefix(file.OwnerID, api.FolderPrefix) {
			owners[file.OwnerID] = true
			climbing.Go(func() error {
				_, err := g.lineage(ctx, file.OwnerID)
				return err
			})
		}
	}
	if err := climbing.Wait(); err != nil {
		return nil, g.denyUnchecked(ctx, "a file's folder", err)
	}
	for _, file := range files {
		isInside, err := g.isInside(ctx, file)
		if err != nil {
			return nil, g.denyUnchecked(ctx, "a file's folder", err)
		}
		if isInside {
			inside = append(inside, file)
		}
	}
	return inside, nil
}

// isVisible reports a folder that is inside, or on the way to something that is.
func (g *Guard) isVisible(ctx context.Context, id string) (bool, error) {
	line, err := g.lineage(ctx, id)
	if err != nil {
		return false, err
	}
	facts := g.known()
	if g.scope.holdsFolder(line) || facts.onTheWay.has(id) {
		return true, nil
	}
	err = facts.once("ways", func() error { return g.findWays(ctx) })
	return facts.onTheWay.has(id), err
}

// findWays marks the folders above the scope's own. A rule that requires no folder
// may hold for a file anywhere, so then its files are listed.
func (g *Guard) findWays(ctx context.Context) error {
	if len(g.scope.folders) == 0 {
		_, err := g.Files(ctx, api.FileQuery{})
		return err
	}
	var climbing errgroup.Group
	for _, id := range g.scope.folders {
		climbing.Go(func() error {
			line, err := g.lineage(ctx, id)
			for _, above := range line.ids {
				if g.scope.holdsFolder(line) {
					g.known().onTheWay.set(above, true)
				}
			}
			return err
		})
	}
	return climbing.Wait()
}

// filter is the scope in the server's terms. It may select more, since every row is judged again.
func (g *Guard) filter(ctx context.Context) uql.Rule {
	rule := mapFolderTests(g.scope.rule, func(test uql.Rule) uql.Rule {
		id := testedFolder(test)
		subtree := uql.Test(folderKey, uql.Contains, id) // this fits a folder at any depth
		if folder, _ := g.folder(ctx, id); folder.ID != "" {
			subtree = folder.Subtree()
		}
		if isNegative(test) {
			return uql.Negate(subtree)
		}
		return subtree
	})
	wider, _ := rule.ForServer()
	return wider
}

// CheckMissing denies a name that a folder's listing lacks, unless the folder is
// inside and has no such file. The nil Guard allows everything.
func (g *Guard) CheckMissing(ctx context.Context, folderID, name string) error {
	if g == nil {
		return nil
	}
	line, err := g.lineage(ctx, folderID)
	if err == nil && g.scope.holdsFolder(line) && !g.known().withheld.has(placeOf(folderID, name)) {
		return nil
	}
	return g.Deny(ctx, "nothing of that name is inside")
}
