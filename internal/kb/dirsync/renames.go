package dirsync

import (
	"maps"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/api"
)

// renames pairs the recorded files that have left their paths in the source with the files that are new at theirs.
// It only reads the state; the mover applies the pairs.
type renames struct {
	*state
	// left and arrived are in the order of their paths. A file of a swap is in both.
	left, arrived []*pairedFile
	// target gives the new path's file for an old one, and origin the other way.
	target, origin map[*pairedFile]*pairedFile
	// areCertain is set if the pairs go by id, so that none can be a copy.
	areCertain bool
	// doubts says why a file that has no target must not be deleted either.
	doubts map[*pairedFile]string
}

// trait is what two files must share to be paired. A file whose trait is "" is passed over.
type trait func(*pairedFile) string

func newRenames(s *state) *renames {
	return &renames{state: s, doubts: map[*pairedFile]string{}, target: map[*pairedFile]*pairedFile{}, origin: map[*pairedFile]*pairedFile{}}
}

// pairByID is all that a download needs, since the server's files keep their ids.
func (r *renames) pairByID() {
	r.areCertain = true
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

// pairBy pairs two files if they alone share a trait.
func (r *renames) pairBy(ofOld, ofNew trait) {
	arrivals := unpaired(r.arrived, r.origin, ofNew)
	for shared, leavers := range unpaired(r.left, r.target, ofOld) {
		if len(leavers) == 1 && len(arrivals[shared]) == 1 {
			r.pair(leavers[0], arrivals[shared][0])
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

func (r *renames) pair(from, to *pairedFile) {
	r.target[from] = to
	r.origin[to] = from
}

func (r *renames) unpair(from *pairedFile) {
	delete(r.origin, r.target[from])
	delete(r.target, from)
}

// chainOf lists the files that take each other's paths, of which this is one.
func (r *renames) chainOf(f *pairedFile) []*pairedFile {
	chain := []*pairedFile{f}
	next := r.target[f]
	for ; next != nil && next != f; next = r.target[next] {
		chain = append(chain, next)
	}
	isCycle := next == f
	for before := r.origin[f]; before != nil && !isCycle; before = r.origin[before] {
		chain = append(chain, before)
	}
	return chain
}

// makesRoom reports that a file goes to another folder, and can do so before the one that takes its path comes.
func (r *renames) makesRoom(f *pairedFile) bool {
	next := r.target[f]
	if next == nil || path.Dir(next.key()) == path.Dir(f.key()) {
		return false
	}
	for next != nil && next != f {
		next = r.target[next]
	}
	return next == nil
}

// inOrder lists the files that have a target.
func (r *renames) inOrder() []*pairedFile {
	return slices.DeleteFunc(slices.Clone(r.left), func(f *pairedFile) bool { return r.target[f] == nil })
}

// dropUnfounded takes out a move onto a file that stays, and one that may as well be a copy and an edit.
// Dropping a move can leave another's target occupied, or its old path unexplained, so both neighbours are checked again.
func (r *renames) dropUnfounded() {
	for unchecked := r.inOrder(); len(unchecked) > 0; unchecked = unchecked[1:] {
		from := unchecked[0]
		to := r.target[from]
		if to == nil {
			continue
		}
		isFree := !r.destination.has(to) || r.target[to] != nil
		hasLeft := r.areCertain || !r.source.has(from) || r.origin[from] != nil || isSameOnDisk(from, to)
		if !isFree || !hasLeft {
			r.unpair(from)
			unchecked = append(unchecked, to, r.origin[from])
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

func metadataDiffers(files []*pairedFile) bool {
	return slices.ContainsFunc(files, func(f *pairedFile) bool {
		return !maps.EqualFunc(f.usersMetadata(), files[0].usersMetadata(), api.Value.Same)
	})
}
