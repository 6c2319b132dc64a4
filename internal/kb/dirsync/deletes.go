package dirsync

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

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
func (s *syncer) countSynced() (count int) {
	for _, f := range s.files {
		if history := s.history(&f.known); s.inDestination(f) && (history.Owned || !history.Arriving.IsZero()) {
			count++
		}
	}
	return count
}

// addDeletes ends the plan with the deletes that nothing speaks against. A transfer that fails
// can still hold some; the function that it returns says so, once the run has ended.
func (s *syncer) addDeletes(plan *Plan, direction direction, transfers, deletes []fileStep) (noteHeld func()) {
	held := s.countKept()
	refused := s.findMissing(transfers, deletes, func(step fileStep) bool { return step.Err != nil })
	deletes = slices.DeleteFunc(deletes, func(step fileStep) bool {
		mustStay := refused.mayReplace(step.file)
		if mustStay {
			held[notArrived]++
		}
		return mustStay
	})
	for _, why := range slices.Sorted(maps.Keys(held)) {
		plan.Shortfalls = append(plan.Shortfalls, notDeleted(held[why], why))
	}
	if s.MaxDelete.isPassedBy(len(deletes), plan.Synced) {
		plan.Shortfalls = append(plan.Shortfalls, fmt.Errorf("nothing is deleted: %s would go, which is more than --max-delete %s", Share(len(deletes), plan.Synced), &s.MaxDelete))
		return func() {}
	}
	failed := sync.OnceValue(func() missingFiles {
		return s.findMissing(transfers, deletes, func(step fileStep) bool { return !step.file.hasArrived })
	})
	heldLate := 0
	for i, step := range deletes {
		deletes[i].IsHeld = func() bool {
			mustStay := failed().mayReplace(step.file)
			if mustStay {
				heldLate++
			}
			return mustStay
		}
	}
	last := append(stepsOf(deletes), s.pruneSteps(direction, deletes)...)
	plan.Steps = append(plan.Steps, last...)
	plan.Last = len(last)
	plan.Deletes = len(deletes)
	return func() {
		if heldLate > 0 {
			s.kb.Note(notDeleted(heldLate, notArrived).Error())
		}
	}
}

// countKept counts the files that are gone from the source for a doubtful reason, by that reason. It notes the others.
func (s *syncer) countKept() map[string]int {
	held := map[string]int{}
	gone := 0
	for _, f := range s.files {
		why := s.reasonNotToDelete(f.key())
		switch {
		case !f.isKept:
		case why == "":
			gone++
		case s.Delete || s.remote.isWhole:
			held[why]++
		}
	}
	if s.sourceIsEmpty() && len(held) == 0 {
		s.inform("the source holds no file")
	} else if gone > 0 {
		s.inform(words.CountAre(gone, "file") + " gone from the source; only --delete removes files from the destination")
	}
	return held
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

func (s *syncer) findMissing(transfers, deletes []fileStep, isMissing func(fileStep) bool) missingFiles {
	m := missingFiles{ids: map[string]bool{}, names: map[string]bool{}, contents: map[record.Content]bool{}, sizes: map[int64]bool{}}
	goneSizes := map[int64]bool{}
	for _, step := range deletes {
		goneSizes[step.file.known.Content.Size] = true
	}
	for _, step := range transfers {
		f := step.file
		if !s.inSource(f) || step.Difference == change.Unchanged || !isMissing(step) {
			continue
		}
		if f.known.Content.IsZero() || step.Difference == change.New {
			m.addNames(f.path)
		}
		if s.Down {
			m.ids[f.remote.ID()] = true
		} else if goneSizes[f.local.Stamp.Size] {
			content, err := s.localCopy(f).content()
			m.contents[content] = err == nil
			m.sizes[f.local.Stamp.Size] = m.sizes[f.local.Stamp.Size] || err != nil
		}
	}
	for _, item := range s.local.inOrder {
		if !s.Down && item.Type.IsRegular() && s.isLeftAlone(words.Composed(item.Path)) {
			m.addNames(item.Path)
			m.sizes[item.Stamp.Size] = true
		}
	}
	return m
}
