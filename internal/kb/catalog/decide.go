package catalog

import "time"

// state is what decides whether a cached snapshot can answer.
type state struct {
	age time.Duration
	// isStale is set after a change that the snapshot cannot follow, and isTouched after our own writes that it can.
	isStale, isTouched bool
	hasAllFolders      bool
	// mayLackMoved is set if the folder got its files by folderIdPath alone, which lags behind a move.
	mayLackMoved bool
	// lacksNames is set if some folders that would show have not been named yet.
	lacksNames bool
	// refreshFailed is set if the last crawl in the background failed.
	refreshFailed bool
}

// decision is what to do with a cached snapshot.
type decision int

const (
	// crawl passes over it.
	crawl decision = iota
	use
	// revise first asks the server about our own writes, and for the missing names.
	revise
	// These two also take a new snapshot in the background, for the next command.
	useAndRefresh
	reviseAndRefresh
)

func (d decision) revises() bool { return d == revise || d == reviseAndRefresh }

func (d decision) refreshes() bool { return d == useAndRefresh || d == reviseAndRefresh }

// decide is the cache's one rule.
func decide(s state, fresh Freshness) decision {
	isOld := s.age >= fresh.MaxAge
	// After a failure the next crawl runs in the foreground, where the user sees the error.
	mayRefresh := fresh.Behind && fresh.MaxAge > 0 && !s.refreshFailed
	switch {
	case fresh.AllFolders && !s.hasAllFolders, fresh.Offline && s.lacksNames:
		return crawl
	case fresh.Offline:
		return use
	case s.mayLackMoved && !fresh.trustsPaths():
		return crawl
	case s.isStale || s.age < 0 || (isOld && (!mayRefresh || s.lacksNames)):
		return crawl
	case isOld && s.isTouched:
		return reviseAndRefresh
	case isOld:
		return useAndRefresh
	case s.isTouched || s.lacksNames:
		return revise
	}
	return use
}
