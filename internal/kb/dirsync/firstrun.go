package dirsync

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/kb/change"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/text/words"
)

func (s *syncer) isFirstRun() bool {
	return !s.record.HasRun() && !slices.ContainsFunc(s.record.Entries(), func(e record.Entry) bool { return !e.Content.IsZero() })
}

// isFirstRunFor also holds in a later run, for a path that no run has been able to deal with.
func (s *syncer) isFirstRunFor(key string) bool {
	for ; key != "."; key = path.Dir(key) {
		if s.record.Get(key + "/").Untried {
			return true
		}
	}
	return !s.record.HasRun()
}

// noteFirstRun is for someone who thinks that the pair has a record, as after a change of user or machine.
func (s *syncer) noteFirstRun(transfers []fileStep) {
	held, replaced, onlyThere := 0, 0, 0
	for _, f := range s.sortedFiles() {
		if s.inDestination(f) {
			held++
		}
		if s.inDestination(f) && !s.inSource(f) {
			onlyThere++
		}
	}
	for _, step := range transfers {
		if step.Difference == change.Changed && step.Pending() {
			replaced++
		}
	}
	note := fmt.Sprintf("this is the first run of this pair for this user and home folder: it replaces %s, and leaves %s that only the destination has",
		words.Count(replaced, "file"), words.Count(onlyThere, "file"))
	if replaced+onlyThere > 0 {
		s.kb.Note(note)
	} else if held > 0 {
		s.inform(note)
	}
}

// endFirstRun ends the time in which an upload replaces what it finds, except for what this run could not read or send.
func (s *syncer) endFirstRun() error {
	if s.sourceIsEmpty() {
		return nil
	}
	untried := map[string]bool{}
	for _, entry := range s.record.Entries() {
		if entry.Untried {
			key := strings.TrimSuffix(entry.Path, "/")
			untried[key] = s.isLeftAlone(key)
		}
	}
	for _, item := range s.local.unreadable {
		untried[words.Composed(item.Path)] = s.isFirstRunFor(words.Composed(item.Path))
	}
	for key, f := range s.files {
		if f.local != nil && f.remote != nil && s.record.Get(key).Content.IsZero() {
			untried[key] = !s.Down && s.isFirstRunFor(key)
		}
	}
	for key, isUntried := range untried {
		entry := s.record.Get(key + "/")
		entry.Untried = isUntried
		if err := s.record.Put(entry); err != nil {
			return err
		}
	}
	return s.record.MarkRun()
}
