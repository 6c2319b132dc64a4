package scope

import (
	"slices"
	"strings"

	"unique-cli/internal/disk"
)

// NamePrefix starts the name of every scope.
const NamePrefix = "scope-"

// Name differs whenever what may be read differs, so it names a cache. It is "" for no scope.
func (s *Scope) Name() string {
	if s == nil {
		return ""
	}
	return s.nameWith(s.uploads, s.attachments)
}

// LastingName stays the same while the chat's files come and go. It is "" for no scope.
func (s *Scope) LastingName() string {
	if s == nil {
		return ""
	}
	return s.nameWith(nil, nil)
}

// FormerNames lists what Name may have been while the chat had fewer files.
func (s *Scope) FormerNames() (names []string) {
	if s == nil {
		return nil
	}
	for _, uploads := range formerLists(s.uploads) {
		for _, attachments := range formerLists(s.attachments) {
			names = append(names, s.nameWith(uploads, attachments))
		}
	}
	return names
}

// formerLists gives every choice from a short list, and every start of a long one.
func formerLists(ids []string) [][]string {
	const short = 7
	lists := [][]string{nil}
	for i, id := range ids {
		if len(ids) > short {
			lists = append(lists, ids[:i+1])
			continue
		}
		for _, list := range lists {
			lists = append(lists, append(slices.Clip(list), id))
		}
	}
	return lists
}

func (s *Scope) nameWith(uploads, attachments []string) string {
	return NamePrefix + disk.Name(s.source, strings.Join(uploads, ","), strings.Join(attachments, ","))
}
