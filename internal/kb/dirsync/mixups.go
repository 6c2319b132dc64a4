package dirsync

import (
	"fmt"
	"slices"
)

// trace says that what the server has at one path is now at another on the disk.
type trace struct {
	from, to *pairedFile
	// isPair is set if the two were paired. Otherwise they only have the same content or inode.
	isPair bool
}

// obstacle is why a file cannot move, and what a person can do about it.
type obstacle struct{ why, advice string }

const undoRenames = "undo the renames on the disk"

// holdMixUps keeps this rule: content that has only changed its path keeps its metadata. Where the moves
// that remain cannot see to that, all files that are linked by traces wait for a person, unless their metadata is equal.
func (r *renames) holdMixUps() {
	const outcome = "each path keeps its id and metadata, and gets the new content"
	for _, group := range linked(r.traces) {
		mixUps := slices.DeleteFunc(slices.Clone(group), func(t trace) bool { return !r.mixesUp(t) })
		if len(mixUps) == 0 {
			continue
		}
		cause, found := r.explain(mixUps)
		problem := r.cannotFollow(cause, found.why)
		files := filesOf(group)
		differs := metadataDiffers(files)
		if r.Force || !differs {
			r.report.inform(problem + "; " + outcome)
		}
		if differs {
			r.hold(files, conflictf("%s; %s, or use --force: then %s", problem, found.advice, outcome))
		}
	}
}

func (r *renames) hold(files []*pairedFile, conflict error) {
	for _, f := range files {
		r.unpair(f)
		delete(r.doubts, f)
		switch {
		case !r.Force:
			f.conflict = conflict
		case !r.source.has(f):
			r.keepFromDeletion(f, "its rename cannot be followed, and no other file has its metadata")
		}
	}
}

// mixesUp reports that the run would write one document over another, or delete one that has taken another's path.
func (r *renames) mixesUp(t trace) bool {
	if t.isPair {
		isMoved := r.Delete && r.target[t.from] == t.to
		return !isMoved && (r.source.has(t.from) || r.destination.has(t.to))
	}
	if r.origin[t.to] != nil {
		return true // the file that moves there has held other content
	}
	return r.destination.has(t.to) && (!r.Delete || r.target[t.to] == nil || r.target[t.from] == nil)
}

// explain picks the trace that holds up the others.
func (r *renames) explain(mixUps []trace) (trace, obstacle) {
	leaves := map[*pairedFile]bool{}
	for _, t := range mixUps {
		leaves[t.from] = leaves[t.from] || t.isPair
	}
	for _, t := range mixUps {
		if found, isKnown := r.obstacles[t.from]; isKnown && t.isPair {
			return t, found
		}
		if doubt := r.reasonNotToDelete(t.from.key()); doubt != "" {
			return t, obstacle{why: doubt, advice: "run again when that has passed"}
		}
		if r.staysAt(t.to) && !leaves[t.to] {
			other := r.remote.shown(t.to.path)
			return t, obstacle{why: other + " is another document", advice: "if that is no longer needed, delete it and run with --delete"}
		}
	}
	if !r.Delete {
		return mixUps[0], obstacle{why: "only a run with --delete moves files", advice: "add --delete"}
	}
	return mixUps[0], obstacle{why: "the path is taken, or equal files leave it open which went where", advice: undoRenames}
}

func (r *renames) cannotFollow(t trace, why string) string {
	return fmt.Sprintf("%s cannot follow the rename to %s, because %s", r.remote.shown(t.from.path), r.local.shown(t.to.path), why)
}

// linked puts the traces that share a file, directly or through others, into one group.
func linked(traces []trace) (groups [][]trace) {
	touching := map[*pairedFile][]trace{}
	for _, t := range traces {
		touching[t.from] = append(touching[t.from], t)
		touching[t.to] = append(touching[t.to], t)
	}
	for _, first := range traces {
		var group []trace
		for queue := []*pairedFile{first.from}; len(queue) > 0; queue = queue[1:] {
			f := queue[0]
			for _, t := range touching[f] {
				if t.from == f {
					group = append(group, t)
				}
				queue = append(queue, t.from, t.to)
			}
			delete(touching, f)
		}
		if len(group) > 0 {
			groups = append(groups, group)
		}
	}
	return groups
}

// filesOf may list a file more than once.
func filesOf(traces []trace) (files []*pairedFile) {
	for _, t := range traces {
		files = append(files, t.from, t.to)
	}
	return files
}
