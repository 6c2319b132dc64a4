package dirsync

import (
	"maps"
	"path"
	"slices"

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
	// traces outlast the pairs, so that they show where a move was given up. A download has none.
	traces []trace
	// obstacles says why a file cannot move.
	obstacles map[*pairedFile]obstacle
	// doubts says why a file that has no target must not be deleted either.
	doubts map[*pairedFile]string
}

// trait is what two files must share to be paired. A file whose trait is "" is passed over.
type trait func(*pairedFile) string

func newRenames(s *state) *renames {
	return &renames{
		state: s, target: map[*pairedFile]*pairedFile{}, origin: map[*pairedFile]*pairedFile{},
		obstacles: map[*pairedFile]obstacle{}, doubts: map[*pairedFile]string{},
	}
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

// dropBlocked takes out each move onto a file that stays, and so also the moves that wait for it.
func (r *renames) dropBlocked() {
	for _, from := range r.inOrder() {
		if to := r.target[from]; to == nil || !r.staysAt(to) {
			continue
		}
		for ; from != nil; from = r.origin[from] {
			r.unpair(from)
		}
	}
}

// staysAt reports that the destination has a file at this path, which does not move away.
func (r *renames) staysAt(f *pairedFile) bool { return r.destination.has(f) && r.target[f] == nil }

func metadataDiffers(files []*pairedFile) bool {
	return slices.ContainsFunc(files, func(f *pairedFile) bool {
		return !maps.EqualFunc(f.usersMetadata(), files[0].usersMetadata(), api.Value.Same)
	})
}
