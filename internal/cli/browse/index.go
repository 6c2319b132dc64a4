package browse

import (
	"cmp"
	"context"
	"strings"

	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/kb/target"
	"unique-cli/internal/uql"
)

// index holds the snapshot that names and metadata are looked up in. Its crawl
// is no part of a page's request, so that typing on does not start it anew.
type index struct {
	kb        *kb.KB
	freshness catalog.Freshness
	only      *selection.Selection
	latest    *crawl
}

// crawl is the listing of all below one folder. Its view and err may be read once done is closed.
type crawl struct {
	folderID string
	cancel   context.CancelFunc
	done     chan struct{}
	view     *catalog.View
	err      error
	// doubt names the comparisons of the selection that met a value of another type.
	doubt string
	// turn lets one job at a time use the view, so that those which were cancelled while waiting cost nothing.
	turn chan struct{}
}

// selection gives the files that can be seen from a folder, and match a rule.
func (x *index) selection(folder entry.Folder, rule uql.Rule) selection.Selection {
	sel := selection.Selection{Folders: []target.Target{target.Of(folder)}, Rule: rule}
	if x.only != nil {
		sel = *x.only
		sel.Rule = uql.All(sel.Rule, rule)
	}
	sel.Checker = uql.NewChecker(sel.Rule)
	return sel
}

// of gives the crawl of a folder, and starts it if need be.
func (x *index) of(ctx context.Context, folder entry.Folder) *crawl {
	if x.latest != nil && x.latest.folderID == folder.ID {
		return x.latest
	}
	x.forget()
	c := &crawl{folderID: folder.ID, done: make(chan struct{}), turn: make(chan struct{}, 1)}
	ctx, c.cancel = context.WithCancel(ctx)
	freshness := x.freshness
	freshness.Need = snapshot.Metadata
	go func() {
		defer close(c.done)
		selection := x.selection(folder, uql.All())
		c.view, c.err = x.kb.Catalog.View(ctx, selection, freshness)
		if c.view != nil && !selection.Rule.SelectsAll() {
			for range c.view.Entries() { // the checker learns of doubts as it sees the files
			}
			c.doubt = strings.Join(selection.Checker.Warnings(), " ")
		}
	}()
	x.latest = c
	return c
}

func (x *index) forget() {
	if x.latest != nil {
		x.latest.cancel()
		x.latest = nil
	}
}

// keepIfWhole calls off a crawl that nobody waits for any more, and lets a failed or old one be replaced.
func (x *index) keepIfWhole() {
	if x.latest == nil {
		return
	}
	select {
	case <-x.latest.done:
		if x.latest.err == nil && !x.latest.view.IsOld {
			return
		}
	default:
	}
	x.forget()
}

// ask waits for the crawl, and answers from the files that meet the question's conditions.
func (c *crawl) ask(ctx context.Context, q question, find func(*catalog.View, question) answer) answer {
	select {
	case <-c.done:
	case <-ctx.Done():
		return answer{err: ctx.Err()}
	}
	if c.view == nil {
		return answer{err: c.err}
	}
	c.turn <- struct{}{}
	defer func() { <-c.turn }()
	if ctx.Err() != nil {
		return answer{err: ctx.Err()}
	}
	found := find(c.view.Where(uql.All(c.view.Rule(), q.rule())), q)
	found.remark = cmp.Or(c.doubt, found.remark)
	found.err = cmp.Or(found.err, c.err)
	return found
}
