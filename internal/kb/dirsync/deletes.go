package dirsync

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

const notArrived = "a file that may be the replacement has not arrived"

func notDeleted(count int, why string) error {
	return fmt.Errorf("%s not deleted, because %s", words.CountAre(count, "file"), why)
}

// Share gives "3 of 200 files (1.5%)".
func Share(part, all int) string {
	return fmt.Sprintf("%d of %s (%.3g%%)", part, words.Count(all, "file"), 100*float64(part)/float64(max(all, 1)))
}

// countSynced counts the destination's files that belong to the pair.
func countSynced(s *state) (count int) {
	for _, f := range s.files {
		if history := s.destination.history(&f.known); s.destination.has(f) && (history.Owned || !history.Arriving.IsZero()) {
			count++
		}
	}
	return count
}

// addDeletes ends the plan with the deletes that nothing speaks against. The runner can still hold some, if a transfer fails.
func (d *decision) addDeletes(s *state, guard deleteGuard) {
	held := countKept(s)
	refused := guard.missing(func(transfer step) bool { return transfer.Err != nil })
	guard.deletes = slices.DeleteFunc(guard.deletes, func(deletion step) bool {
		mustStay := refused.mayReplace(deletion.file)
		if mustStay {
			held[notArrived]++
		}
		return mustStay
	})
	for _, why := range slices.Sorted(maps.Keys(held)) {
		d.shortfalls = append(d.shortfalls, notDeleted(held[why], why))
	}
	if s.MaxDelete.isPassedBy(len(guard.deletes), d.synced) {
		d.shortfalls = append(d.shortfalls, fmt.Errorf("nothing is deleted: %s would go, which is more than --max-delete %s", Share(len(guard.deletes), d.synced), &s.MaxDelete))
		return
	}
	last := slices.Concat(guard.deletes, pruneSteps(s, guard.deletes))
	d.steps = append(d.steps, last...)
	d.lastSteps = len(last)
	d.deletes = len(guard.deletes)
	d.guard = guard
}

// countKept counts the files that are gone from the source for a doubtful reason, by that reason. It notes the others.
func countKept(s *state) map[string]int {
	held := map[string]int{}
	gone := 0
	for _, f := range s.files {
		why := s.reasonNotToDelete(f.key())
		switch {
		case !f.isKept:
		case why == "":
			gone++
		case s.Delete || s.remote.isWhole():
			held[why]++
		}
	}
	if s.sourceIsEmpty() && len(held) == 0 {
		s.report.inform("the source holds no file")
	} else if gone > 0 {
		s.report.inform(words.CountAre(gone, "file") + " gone from the source; only --delete removes files from the destination")
	}
	return held
}

// deleteGuard keeps a file from being deleted while one that may replace it has not arrived.
type deleteGuard struct {
	rules              rules
	source             side
	transfers, deletes []step
}

func (g deleteGuard) missing(hasFailed func(transfer step) bool) missingFiles {
	m := missingFiles{ids: map[string]bool{}, names: map[string]bool{}, contents: map[record.Content]bool{}, sizes: map[int64]bool{}}
	deletedSizes := map[int64]bool{}
	for _, step := range g.deletes {
		deletedSizes[step.file.known.Content.Size] = true
	}
	var files []*pairedFile
	for _, step := range g.transfers {
		f := step.file
		if !g.source.has(f) || step.Difference == change.Unchanged || !hasFailed(step) {
			continue
		}
		if f.known.Content.IsZero() || step.Difference == change.New {
			m.addNames(f.path)
		}
		files = append(files, f)
	}
	g.rules.markMissing(m, files, deletedSizes)
	return m
}

// missingFiles is what the source has and the destination did not get.
type missingFiles struct {
	ids, names map[string]bool
	contents   map[record.Content]bool
	// sizes stands for the files whose content is not known.
	sizes map[int64]bool
}

// likeNames are what a new file shares with the one that it replaces: its name, or its path but for the extension.
func likeNames(relative string) []string {
	folded := words.FoldCase(relative)
	return []string{path.Base(folded), "/" + strings.TrimSuffix(folded, path.Ext(folded))}
}

func (m missingFiles) addNames(relative string) {
	for _, name := range likeNames(relative) {
		m.names[name] = true
	}
}

func (m missingFiles) mayReplace(old *pairedFile) bool {
	hasName := slices.ContainsFunc(likeNames(old.path), func(name string) bool { return m.names[name] })
	return hasName || m.ids[old.known.ID] || m.contents[old.known.Content] || m.sizes[old.known.Content.Size]
}
