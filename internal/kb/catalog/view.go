package catalog

import (
	"iter"
	"regexp"
	"slices"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/selection"
	"unique-cli/internal/kb/snapshot"
	"unique-cli/internal/text/words"
	"unique-cli/internal/tree"
	"unique-cli/internal/uql"
)

// unseenFolder is the number of an empty folder that the snapshot never came across.
const unseenFolder = -1

// View is a selection within a snapshot.
type View struct {
	// IsOld is set if the snapshot is past its age, and a new one is being taken.
	IsOld bool

	snap   *snapshot.Snapshot
	folder int
	// unseen describes the folder if its number is unseenFolder.
	unseen  entry.Folder
	sel     selection.Selection
	checker *uql.Checker
	// oldest is the oldest cached snapshot that the view was made from, or nil after a crawl.
	oldest *cached
	// tops are the selection's folders.
	tops []entry.Folder
	// inSet is nil unless the selection has a set.
	inSet func(file int) bool
	// keep narrows the selection further, by a file's number.
	keep []func(file int) bool

	// Files come folder by folder, so the last folder is kept to save building its path again.
	lastNumber int
	lastFolder entry.Folder
}

func newView(snap *snapshot.Snapshot, folder int, sel selection.Selection) *View {
	return &View{snap: snap, folder: folder, sel: sel, checker: sel.RuleChecker(), lastNumber: unseenFolder}
}

// Where gives the files of the view's folder that match a rule. The two views may be used at the same time.
func (v *View) Where(rule uql.Rule) *View {
	view := newView(v.snap, v.folder, selection.Selection{NoRecurse: v.sel.NoRecurse, Rule: rule})
	view.unseen = v.unseen
	view.inSet = v.inSet
	return view
}

// Rule is the filter that the view's files pass.
func (v *View) Rule() uql.Rule { return v.sel.Rule }

func (v *View) check(file int) (selected, inDoubt bool) {
	if v.inSet != nil && !v.inSet(file) {
		return false, false
	}
	for _, wanted := range v.keep {
		if !wanted(file) {
			return false, false
		}
	}
	if v.sel.Rule.SelectsAll() {
		return true, false
	}
	return v.checker.Check(v.snap.File(file).Lookup)
}

// filesOf yields a folder's selected files, and counts the files in doubt for the warning.
func (v *View) filesOf(folder int, recursive bool) iter.Seq[int] {
	return v.walk(folder, recursive, func(int) { v.checker.Count() })
}

func (v *View) walk(folder int, recursive bool, onDoubt func(file int)) iter.Seq[int] {
	return func(yield func(int) bool) {
		if folder == unseenFolder {
			return
		}
		for file, end := v.snap.FileRange(folder, recursive); file < end; file++ {
			selected, inDoubt := v.check(file)
			if inDoubt {
				onDoubt(file)
			}
			if selected && !yield(file) {
				return
			}
		}
	}
}

// Entries yields the selected files, folder by folder.
func (v *View) Entries() iter.Seq[entry.Entry] {
	return func(yield func(entry.Entry) bool) {
		for file := range v.filesOf(v.folder, !v.sel.NoRecurse) {
			if !yield(v.File(file)) {
				return
			}
		}
	}
}

// NonePass reports a filter that leaves no file.
func (v *View) NonePass() bool {
	if v.sel.Rule.SelectsAll() {
		return false
	}
	for range v.Where(v.sel.Rule).Entries() {
		return false
	}
	return true
}

// Top is the folder that the view starts at.
func (v *View) Top() entry.Folder { return v.Folder(v.folder) }

// File gives a file by its number.
func (v *View) File(file int) entry.Entry {
	return entry.Entry{Folder: v.Folder(v.snap.FolderOf(file)), File: v.snap.File(file)}
}

// Folder gives a folder by its number.
func (v *View) Folder(folder int) entry.Folder {
	if folder == unseenFolder {
		return v.unseen
	}
	if folder != v.lastNumber {
		v.lastNumber = folder
		v.lastFolder = entry.Folder{Folder: v.snap.Folder(folder), Names: v.snap.Path(folder)}
	}
	return v.lastFolder
}

// KeepNames narrows the view to the names that match a pattern of * and ?.
func (v *View) KeepNames(pattern string, caseSensitive bool) {
	fold := words.FoldCase
	if caseSensitive {
		fold = words.Composed
	}
	glob := uql.Glob(fold(pattern))
	v.keep = append(v.keep, func(file int) bool { return glob.Matches(fold(v.snap.Name(file))) })
}

// KeepPaths narrows the view to the files whose path, or whose name alone, matches.
func (v *View) KeepPaths(pattern *regexp.Regexp) {
	v.keep = append(v.keep, func(file int) bool {
		entry := v.File(file)
		return pattern.MatchString(words.Composed(entry.Path())) || pattern.MatchString(words.Composed(entry.Name()))
	})
}

// Ranking is the best names for a query. The totals also count those past its limit.
type Ranking struct {
	// Guesses are there only if no match is good. They come after the matches.
	Matches, Guesses       []fuzzy.Match
	MatchTotal, GuessTotal int
}

// Rank scores the names of the selected files.
func (v *View) Rank(q fuzzy.Query) (r Ranking, err error) {
	if r.Matches, r.MatchTotal, err = v.rankOnce(q); err != nil {
		return r, err
	}
	if guessing, worthwhile := q.Guesses(r.Matches); worthwhile {
		r.Guesses, r.GuessTotal, err = v.rankOnce(guessing)
	}
	return r, err
}

func (v *View) rankOnce(q fuzzy.Query) (best []fuzzy.Match, total int, err error) {
	var inDoubt []int
	selected := v.walk(v.folder, !v.sel.NoRecurse, func(file int) { inDoubt = append(inDoubt, file) })
	best, total, err = v.snap.Rank(selected, q)
	if err != nil || len(inDoubt) == 0 {
		return best, total, err
	}
	// A doubt matters only if the file's name matches. Ranking may have walked the files twice.
	slices.Sort(inDoubt)
	q.Limit = len(inDoubt)
	named, _, err := v.snap.Rank(slices.Values(slices.Compact(inDoubt)), q)
	for _, match := range named {
		v.checker.Matches(v.snap.File(match.File).Lookup)
	}
	return best, total, err
}

// Tree gives the selected files in their folders. Other folders appear only with keepEmpty.
func (v *View) Tree(keepEmpty bool) *tree.Node { return v.subtree(v.folder, keepEmpty) }

func (v *View) subtree(folder int, keepEmpty bool) *tree.Node {
	node := &tree.Node{Index: folder, IsFolder: true}
	if folder != unseenFolder && !v.sel.NoRecurse {
		for number := range v.snap.Subfolders(folder) {
			if child := v.subtree(number, keepEmpty); child.Files > 0 || keepEmpty {
				node.Add(child)
			}
		}
	}
	for file := range v.filesOf(folder, false) {
		node.Add(&tree.Node{Index: file, Bytes: v.snap.File(file).Size()})
	}
	return node
}

// Node gives the entry of a node of Tree.
func (v *View) Node(node *tree.Node) entry.Entry {
	if node.IsFolder {
		return entry.Entry{Folder: v.Folder(node.Index)}
	}
	return v.File(node.Index)
}

// joinViews applies a selection to the folders of several views. A file that two of them hold comes once.
func joinViews(views []*View, sel selection.Selection) (*View, error) {
	if len(views) == 1 {
		view := newView(views[0].snap, views[0].folder, sel)
		view.unseen = views[0].unseen
		return view, nil
	}
	var parts []snapshot.Part
	for _, view := range views {
		if view.folder != unseenFolder {
			parts = append(parts, snapshot.Part{Snapshot: view.snap, Folder: view.folder, Recursive: !sel.NoRecurse})
		}
	}
	snap, err := snapshot.Join(parts)
	sel.NoRecurse = false // the joined snapshot holds only the selected folders' files
	return newView(snap, 0, sel), err
}
