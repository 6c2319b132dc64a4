package dirsync

import (
	"fmt"
	"maps"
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

// renames pairs the recorded files that have left their paths in the source with the files that are new at theirs.
type renames struct {
	*syncer
	// left and arrived are in the order of their paths. A file of a swap is in both.
	left, arrived []*pairedFile
	// content is known for the arrived files that have the size of one that has left.
	content map[*pairedFile]record.Content
	// target gives the new path's file for an old one, and source the other way.
	target, source map[*pairedFile]*pairedFile
	// doubts says why a file that has no target must not be deleted either.
	doubts map[*pairedFile]string
}

// trait is what two files must share to be paired. A file whose trait is "" is passed over.
type trait func(*pairedFile) string

// findRenames also takes the files that went along with these directories, whatever they hold now.
func (s *syncer) findRenames(directories []*folderMove) *renames {
	r := &renames{
		syncer: s, content: map[*pairedFile]record.Content{}, doubts: map[*pairedFile]string{},
		target: map[*pairedFile]*pairedFile{}, source: map[*pairedFile]*pairedFile{},
	}
	if s.Down {
		r.pairByID()
	} else {
		r.findChanged()
		if len(r.left) > 0 {
			r.pairByContent(directories)
		}
	}
	r.dropUnfounded()
	return r
}

// pairByID is all that a download needs, since the server's files keep their ids.
func (r *renames) pairByID() {
	for _, f := range r.sortedFiles() {
		isSameFile := f.local != nil && f.remote != nil && f.known.ID == f.remote.ID()
		if r.mayLeave(f) && !isSameFile {
			r.left = append(r.left, f)
		}
		if f.remote != nil && !isSameFile {
			r.arrived = append(r.arrived, f)
		}
	}
	r.pairBy(recordedID, func(f *pairedFile) string { return f.remote.ID() })
}

func recordedID(f *pairedFile) string { return f.known.ID }

// mayLeave reports that this run may move the destination's file.
func (s *syncer) mayLeave(f *pairedFile) bool {
	return s.isRecorded(f) && (f.known.Up.Owned || f.known.Down.Owned) && s.reasonNotToDelete(f.key()) == ""
}

// findChanged reads only the local files whose size allows that they hold what another has lost.
func (r *renames) findChanged() {
	files := slices.DeleteFunc(r.sortedFiles(), func(f *pairedFile) bool {
		return f.local != nil && f.remote != nil && f.local.Stamp == f.known.Local
	})
	sizes := map[int64]bool{}
	for _, f := range files {
		if r.mayLeave(f) {
			sizes[f.known.Content.Size] = true
		}
	}
	var read atomic.Int64
	// A file that cannot be read fails later, when it is to be sent.
	contents, errs := api.Each(files, func(f *pairedFile) (record.Content, error) {
		r.kb.Progress(progress.Update{Doing: "Looking for renames", Done: read.Add(1), Total: int64(len(files))})
		if f.local == nil || !sizes[f.local.Stamp.Size] {
			return record.Content{}, nil
		}
		return r.localCopy(f).content()
	})
	for i, f := range files {
		if errs[i] != nil || (r.isRecorded(f) && contents[i] == f.known.Content) {
			continue
		}
		if r.mayLeave(f) {
			r.left = append(r.left, f)
		}
		if f.local != nil {
			r.arrived = append(r.arrived, f)
			r.content[f] = contents[i]
		}
	}
}

// pairByContent goes from the surest sign to the weakest.
func (r *renames) pairByContent(directories []*folderMove) {
	r.pairBy(r.oldContent(nil), r.newContent(nil))
	// A run that was killed in a move has recorded the id at both paths, without saying which is the new one.
	r.pairBy(r.ifGone(recordedID), r.ifVacant(recordedID))
	r.pairBy(r.ifGone(pathAlongWith(directories)), r.ifVacant((*pairedFile).key))
	foldedPath := func(f *pairedFile) string { return words.FoldCase(f.key()) }
	r.pairBy(r.ifGone(foldedPath), r.ifVacant(foldedPath))

	// Equal files are told apart by their names, then by ever more of their paths, then by their directories.
	depth := 0
	for _, f := range r.left {
		depth = max(depth, strings.Count(f.key(), "/"))
	}
	for count := 1; count <= depth+1; count++ {
		r.pairEqualBy(lastNames(count))
	}
	r.pairEqualBy(func(f *pairedFile) string { return path.Dir(f.key()) })
	r.pairBy(
		r.oldContent(func(f *pairedFile) string { return inodeText(f.known.Inode, f.known.Local.Modified) }),
		r.newContent(func(f *pairedFile) string { return inodeText(f.local.Inode, f.local.Stamp.Modified) }),
	)
	r.pairTheRest()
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

func (r *renames) ifGone(of trait) trait {
	return func(f *pairedFile) string {
		if r.inSource(f) {
			return ""
		}
		return of(f)
	}
}

func (r *renames) ifVacant(of trait) trait {
	return func(f *pairedFile) string {
		if r.inDestination(f) {
			return ""
		}
		return of(f)
	}
}

func (r *renames) oldContent(also trait) trait {
	return func(f *pairedFile) string { return contentAnd(also, f, f.known.Content) }
}

func (r *renames) newContent(also trait) trait {
	return func(f *pairedFile) string { return contentAnd(also, f, r.content[f]) }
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

func (r *renames) pairEqualBy(also trait) {
	r.pairBy(r.ifGone(r.oldContent(also)), r.ifVacant(r.newContent(also)))
}

// pairBy pairs two files if they alone share a trait.
func (r *renames) pairBy(ofOld, ofNew trait) {
	news := unpaired(r.arrived, r.source, ofNew)
	for shared, olds := range unpaired(r.left, r.target, ofOld) {
		if len(olds) == 1 && len(news[shared]) == 1 {
			r.pair(olds[0], news[shared][0])
		}
	}
}

func unpaired(files []*pairedFile, partners map[*pairedFile]*pairedFile, of trait) map[string][]*pairedFile {
	groups := map[string][]*pairedFile{}
	for _, f := range files {
		if shared := of(f); shared != "" && partners[f] == nil {
			groups[shared] = append(groups[shared], f)
		}
	}
	return groups
}

// pairTheRest pairs equal files in the order of their paths, if their metadata is equal too.
func (r *renames) pairTheRest() {
	arrived := unpaired(r.arrived, r.source, r.ifVacant(r.newContent(nil)))
	for content, olds := range unpaired(r.left, r.target, r.ifGone(r.oldContent(nil))) {
		news := arrived[content]
		differs := metadataDiffers(olds)
		for i, old := range olds {
			if differs && len(news) > 0 {
				r.doubts[old] = fmt.Sprintf("it may have been renamed to %s, but so may an equal file with other metadata", r.shown(news[0].path))
			} else if i < len(news) {
				r.pair(old, news[i])
			}
		}
	}
}

func metadataDiffers(files []*pairedFile) bool {
	return slices.ContainsFunc(files, func(f *pairedFile) bool {
		return !maps.EqualFunc(f.usersMetadata(), files[0].usersMetadata(), api.Value.Same)
	})
}

func (f *pairedFile) usersMetadata() map[string]api.Value {
	if f.remote == nil {
		return nil
	}
	values := maps.Collect(f.remote.File.Metadata.All())
	maps.DeleteFunc(values, func(key string, value api.Value) bool { return api.Stamped(key) || value.Absent() })
	return values
}

func (r *renames) pair(from, to *pairedFile) {
	r.target[from] = to
	r.source[to] = from
}

func (r *renames) unpair(from *pairedFile) {
	delete(r.source, r.target[from])
	delete(r.target, from)
}

// chainOf lists the files that take each other's paths, of which this is one.
func (r *renames) chainOf(f *pairedFile) []*pairedFile {
	chain := []*pairedFile{f}
	next := r.target[f]
	for ; next != nil && next != f; next = r.target[next] {
		chain = append(chain, next)
	}
	isRing := next == f
	for before := r.source[f]; before != nil && !isRing; before = r.source[before] {
		chain = append(chain, before)
	}
	return chain
}

// inOrder lists the files that have a target.
func (r *renames) inOrder() []*pairedFile {
	return slices.DeleteFunc(slices.Clone(r.left), func(f *pairedFile) bool { return r.target[f] == nil })
}

// dropUnfounded takes out a move onto a file that stays, and one that may as well be a copy and an edit.
// Each that goes can take the ground from the moves on either side of it.
func (r *renames) dropUnfounded() {
	for unchecked := r.inOrder(); len(unchecked) > 0; unchecked = unchecked[1:] {
		from := unchecked[0]
		to := r.target[from]
		if to == nil {
			continue
		}
		isFree := !r.inDestination(to) || r.target[to] != nil
		hasLeft := r.Down || !r.inSource(from) || r.source[from] != nil || isSameOnDisk(from, to)
		if !isFree || !hasLeft {
			r.unpair(from)
			unchecked = append(unchecked, to, r.source[from])
		}
	}
}

// isSameOnDisk reports that a file was renamed, though its old name is in use again. An editor
// does so at each save, to a name such as a.txt~ or a.txt.bak; there the old name keeps the file.
func isSameOnDisk(from, to *pairedFile) bool {
	oldName, newName := path.Base(from.key()), path.Base(to.key())
	isBackup := newName != oldName && strings.HasPrefix(newName, oldName)
	return !isBackup && from.known.Inode != 0 && from.known.Inode == to.local.Inode
}
