package dirsync

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/dirsync/record"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/words"
)

// contentMatcher finds the renames in a directory, whose files have no ids.
type contentMatcher struct {
	*renames
	// content is known for the arrived files that have the size of one that has left.
	content map[*pairedFile]record.Content
	// lostBy lists the recorded files whose paths no longer hold a content, also those that may not move.
	lostBy map[record.Content][]*pairedFile
	// formerSelves lists the recorded files that an arrived one is on the disk, whatever it holds now.
	formerSelves map[*pairedFile][]*pairedFile
}

func (r *renames) pairByContent(directories []*folderMove) {
	m := contentMatcher{
		renames: r, content: map[*pairedFile]record.Content{},
		lostBy: map[record.Content][]*pairedFile{}, formerSelves: map[*pairedFile][]*pairedFile{},
	}
	m.findChanged()
	if len(r.left) > 0 {
		m.pairAll(directories)
	}
	m.dropCopies()
	m.findTraces()
}

// findChanged reads only the local files whose size allows that they hold what another has lost.
func (m contentMatcher) findChanged() {
	files := slices.DeleteFunc(m.sortedFiles(), func(f *pairedFile) bool {
		return f.local != nil && f.remote != nil && f.local.Stamp == f.known.Local
	})
	sizes := map[int64]bool{}
	for _, f := range files {
		if m.destination.isRecorded(f) {
			sizes[f.known.Content.Size] = true
		}
	}
	var read atomic.Int64
	// A file that cannot be read fails later, when it is to be sent.
	contents, errs := api.Each(files, func(f *pairedFile) (record.Content, error) {
		m.report.progress(progress.Update{Doing: "Looking for renames", Done: read.Add(1), Total: int64(len(files))})
		if f.local == nil || !sizes[f.local.Stamp.Size] {
			return record.Content{}, nil
		}
		return m.local.copyOf(f).content()
	})
	for i, f := range files {
		if errs[i] != nil || (m.destination.isRecorded(f) && contents[i] == f.known.Content) {
			continue
		}
		if m.destination.isRecorded(f) && f.known.Content.Size > 0 {
			m.lostBy[f.known.Content] = append(m.lostBy[f.known.Content], f)
		}
		if m.mayLeave(f) {
			m.left = append(m.left, f)
		}
		if f.local != nil && !isHalfSent(f, contents[i]) {
			m.arrived = append(m.arrived, f)
			m.content[f] = contents[i]
		}
	}
	m.findFormerSelves(files)
}

// isHalfSent reports that an earlier run has chosen the server's file for this content, and was stopped while sending it.
// The content is zero if it was not read.
func isHalfSent(f *pairedFile, content record.Content) bool {
	arriving := f.known.Up.Arriving
	if f.remote == nil || arriving.IsZero() {
		return false
	}
	return arriving == content || (content.IsZero() && arriving.Size == f.local.Stamp.Size)
}

// pairAll goes from the surest sign to the weakest.
func (m contentMatcher) pairAll(directories []*folderMove) {
	m.pairBy(m.oldContent(nil), m.newContent(nil))
	m.pairBy(
		m.oldContent(func(f *pairedFile) string { return inodeText(f.known.Inode, f.known.Local.Modified) }),
		m.newContent(func(f *pairedFile) string { return inodeText(f.local.Inode, f.local.Stamp.Modified) }),
	)
	m.pairBy((*pairedFile).key, m.formerPath)
	// A run that was killed in a move has recorded the id at both paths, without saying which is the new one.
	m.pairBy(m.ifGone(recordedID), m.ifVacant(recordedID))
	m.pairBy(m.ifGone(pathAlongWith(directories)), m.ifVacant((*pairedFile).key))
	foldedPath := func(f *pairedFile) string { return words.FoldCase(f.key()) }
	m.pairBy(m.ifGone(foldedPath), m.ifVacant(foldedPath))

	// Equal files are told apart by their names, then by ever more of their paths, then by their directories.
	depth := 0
	for _, f := range m.left {
		depth = max(depth, strings.Count(f.key(), "/"))
	}
	for count := 1; count <= depth+1; count++ {
		m.pairEqualBy(lastNames(count))
	}
	m.pairEqualBy(func(f *pairedFile) string { return path.Dir(f.key()) })
	m.pairTheRest()
}

// findFormerSelves goes by the inode. A new file may get that of a deleted
// one, so the file must be older than the last change that was recorded.
func (m contentMatcher) findFormerSelves(changed []*pairedFile) {
	if len(m.arrived) == 0 || !m.inodesAreReliable() {
		return
	}
	byInode := map[uint64][]*pairedFile{}
	for _, f := range changed {
		if m.destination.isRecorded(f) && f.known.Inode != 0 {
			byInode[f.known.Inode] = append(byInode[f.known.Inode], f)
		}
	}
	for _, to := range m.arrived {
		if to.remote != nil && to.known.Inode == to.local.Inode {
			continue // it is where it was
		}
		for _, from := range byInode[to.local.Inode] {
			if born := m.local.born(to.local.Path); born > 0 && born <= from.known.Local.Changed {
				m.formerSelves[to] = append(m.formerSelves[to], from)
			}
		}
	}
}

// formerPath is the path that a file is known to have had on the disk.
func (m contentMatcher) formerPath(f *pairedFile) string {
	if len(m.formerSelves[f]) != 1 {
		return ""
	}
	return m.formerSelves[f][0].key()
}

// inodesAreReliable is false if the directory spans several drives, or its drive numbers the files anew at each mount.
func (m contentMatcher) inodesAreReliable() bool {
	for key := range mountsOfPair(m.state) {
		if key != "." {
			return false
		}
	}
	for _, f := range m.files {
		if f.local != nil && f.remote != nil && f.local.Stamp == f.known.Local && f.known.Inode != 0 && f.local.Inode != f.known.Inode {
			return false
		}
	}
	return true
}

func lastNames(count int) trait {
	return func(f *pairedFile) string {
		names := strings.Split(f.key(), "/")
		return path.Join(names[max(0, len(names)-count):]...)
	}
}

// inodeText has the time too, because a new file may get the inode of a deleted one.
func inodeText(inode uint64, modified int64) string {
	if inode == 0 {
		return ""
	}
	return strconv.FormatUint(inode, 10) + " " + strconv.FormatInt(modified, 10)
}

func (m contentMatcher) ifGone(of trait) trait {
	return func(f *pairedFile) string {
		if m.source.has(f) {
			return ""
		}
		return of(f)
	}
}

func (m contentMatcher) ifVacant(of trait) trait {
	return func(f *pairedFile) string {
		if m.destination.has(f) {
			return ""
		}
		return of(f)
	}
}

func (m contentMatcher) oldContent(also trait) trait {
	return func(f *pairedFile) string { return contentAnd(also, f, f.known.Content) }
}

func (m contentMatcher) newContent(also trait) trait {
	return func(f *pairedFile) string { return contentAnd(also, f, m.content[f]) }
}

// contentAnd takes the content alone if also is nil. That says nothing about an empty file.
func contentAnd(also trait, f *pairedFile, content record.Content) string {
	switch {
	case also == nil && content.Size > 0:
		return content.SHA256
	case also == nil || content.IsZero() || also(f) == "":
		return ""
	}
	return content.SHA256 + also(f)
}

func (m contentMatcher) pairEqualBy(also trait) {
	m.pairBy(m.ifGone(m.oldContent(also)), m.ifVacant(m.newContent(also)))
}

// pairTheRest pairs equal files in the order of their paths, if their metadata is equal too.
func (m contentMatcher) pairTheRest() {
	arrived := unpaired(m.arrived, m.origin, m.ifVacant(m.newContent(nil)))
	for content, leavers := range unpaired(m.left, m.target, m.ifGone(m.oldContent(nil))) {
		arrivals := arrived[content]
		differs := metadataDiffers(leavers)
		for i, old := range leavers {
			if differs && len(arrivals) > 0 {
				m.doubts[old] = fmt.Sprintf("it may have been renamed to %s, but so may an equal file with other metadata", m.local.shown(arrivals[0].path))
			} else if i < len(arrivals) {
				m.pair(old, arrivals[i])
			}
		}
	}
}

// dropCopies takes out the pairs that are as well explained by a copy, and an edit of the original.
func (m contentMatcher) dropCopies() {
	for _, from := range m.inOrder() {
		to := m.target[from]
		if !m.source.has(from) || m.origin[from] != nil {
			continue
		}
		isNewPath := to.remote == nil && to.known.Content.IsZero()
		isSameOnDisk := from.known.Inode != 0 && from.known.Inode == to.local.Inode
		if isBackup(from, to) || (isNewPath && !isSameOnDisk) {
			m.unpair(from)
		}
	}
}

// isBackup reports a name such as a.txt~ or a.txt.bak, to which an editor renames a file at each save.
// A file that somebody has given metadata is a document, whatever its name.
func isBackup(from, to *pairedFile) bool {
	oldName, newName := path.Base(from.key()), path.Base(to.key())
	return from.local != nil && newName != oldName && strings.HasPrefix(newName, oldName) && len(to.usersMetadata()) == 0
}

// findTraces notes the pairs, and where else a file or its content has turned up.
func (m contentMatcher) findTraces() {
	for _, to := range m.arrived {
		origin := m.origin[to]
		if origin != nil {
			m.traces = append(m.traces, trace{from: origin, to: to, isPair: true})
		}
		if origin != nil && origin.known.Content == m.content[to] {
			continue
		}
		for _, from := range slices.Concat(m.lostBy[m.content[to]], m.formerSelves[to]) {
			isCopy := m.target[from] != nil && origin == nil && to.remote == nil
			if from != to && from != origin && !isCopy && !isBackup(from, to) {
				m.traces = append(m.traces, trace{from: from, to: to})
			}
		}
	}
}
