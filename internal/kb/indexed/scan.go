package indexed

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/catalog"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/lookup"
)

const (
	// Reading early ends at either limit on the results that need a path. From there on it pays to
	// know every path: results can then leave in order, and a reader that has enough can stop us.
	mostEarlyFiles = 64
	mostEarlyText  = aheadText
	// patience is how long a person would rather wait for results in order.
	patience = 700 * time.Millisecond
	// shownAtOnce keeps the first result from waiting for the folders of many others.
	shownAtOnce = 8
)

// Scan reads the text of a selection's files, and starts on that before their paths are known.
type Scan struct {
	// Query has no Pattern if only the files' Status is wanted.
	Query GrepQuery
	// Named reports a result whose path is needed. The others may come without a folder, and out of order.
	Named func(Grepped) bool
	// AsTheyCome lets results go ahead of the order of the paths, and of Selected, if that order is slow to come.
	AsTheyCome bool
	// Selected is given the files, perhaps without their folders, with an *api.IncompleteError if there may be more. Its error ends the scan.
	Selected func(files []entry.Entry, incomplete error) error
	// Each is given one result for each file, until it returns false.
	Each func(Grepped) bool
}

// scanning is one run of a Scan.
type scanning struct {
	Scan
	draft  catalog.Draft
	reader *textReader
	place  func([]*api.File) ([]entry.Entry, error)
	// read holds the early results by id. Those that have been handed on are nil.
	read map[string]*Grepped
	// named are the early files that need a path and have not been shown.
	named []*api.File
	// finished is closed once files and err hold the finished draft.
	finished chan struct{}
	files    []entry.Entry
	err      error
	// stopped is set once Each has had enough.
	stopped bool
}

// Run ends early if ctx does.
func (scan Scan) Run(ctx context.Context, k *kb.KB, draft catalog.Draft) error {
	impatient, stopWaiting := context.WithTimeout(context.Background(), patience)
	defer stopWaiting()
	early, final, err := listEarly(ctx, k, &draft)
	if err != nil {
		return err
	}
	var finishing sync.WaitGroup
	defer finishing.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &scanning{Scan: scan, draft: draft, reader: newTextReader(k, scan.Query), place: lookup.New(ctx, k.Place.Source).Place, read: map[string]*Grepped{}, finished: make(chan struct{})}
	finish := sync.OnceFunc(func() {
		finishing.Go(func() {
			defer close(s.finished)
			s.files, s.err = k.Catalog.Finish(ctx, draft)
		})
	})
	if !final {
		finish()
	}
	few := s.readEarly(ctx, impatient, early)
	if s.stopped || ctx.Err() != nil {
		return ctx.Err()
	}
	if final && few {
		// If a folder cannot be looked up, finishing says so.
		if named, err := s.place(s.named); err == nil {
			return s.handOn(ctx, slices.Concat(named, early), early, nil)
		}
	}
	finish()
	select {
	case <-s.finished:
	case <-impatient.Done():
		s.showEarly()
	}
	if s.stopped {
		return nil
	}
	<-s.finished
	if err := cmp.Or(ctx.Err(), s.err); !api.Usable(err) {
		return err
	}
	return s.handOn(ctx, s.files, s.files, s.err)
}

// readEarly reads files until the order is known, or worth waiting for. It reports whether few of them need a path.
func (s *scanning) readEarly(ctx, impatient context.Context, files []entry.Entry) (few bool) {
	var named int
	var text int64
	few = true
	for result := range s.reader.read(ctx, files) {
		s.read[result.File.ID()] = &result
		if few && s.Named(result) {
			s.named = append(s.named, result.File.File)
			named++
			text += result.heldText
			few = named < mostEarlyFiles && text < mostEarlyText
		}
		if !few || s.isFinished() {
			s.reader.waiting = nil // the requests under way are still taken in
		}
		if impatient.Err() != nil {
			s.showEarly()
		}
		if s.stopped {
			break
		}
	}
	return few
}

func (s *scanning) isFinished() bool {
	select {
	case <-s.finished:
		return true
	default:
		return false
	}
}

// showEarly hands on the named files that the server confirms to be inside. The others wait for the finished draft.
func (s *scanning) showEarly() {
	for s.AsTheyCome && len(s.named) > 0 && !s.stopped && !s.isFinished() {
		next := s.named[:min(len(s.named), shownAtOnce)]
		files, err := s.place(next)
		if err != nil {
			s.AsTheyCome = false
			return
		}
		s.named = s.named[len(next):]
		for _, file := range files {
			if holds(s.draft, file) {
				s.give(file)
			}
		}
	}
}

// give hands on a file's early result, unless that has been done.
func (s *scanning) give(file entry.Entry) {
	if result := s.read[file.ID()]; result != nil && !s.stopped {
		s.read[file.ID()] = nil
		result.File = file
		s.stopped = !s.Each(*result)
	}
}

// handOn gives the results in the order of the files, and reads those that were not read early.
func (s *scanning) handOn(ctx context.Context, files, selected []entry.Entry, incomplete error) error {
	if err := s.Selected(selected, incomplete); err != nil {
		return err
	}
	wasRead := func(file entry.Entry) bool {
		_, found := s.read[file.ID()]
		return found
	}
	unread := slices.DeleteFunc(slices.Clone(files), wasRead)
	giveEarlyOnes := func() {
		for ; len(files) > 0 && wasRead(files[0]); files = files[1:] {
			s.give(files[0])
		}
	}
	giveEarlyOnes()
	if s.stopped {
		return nil
	}
	for result := range s.reader.read(ctx, unread) {
		s.read[result.File.ID()] = &result
		giveEarlyOnes()
		if s.stopped {
			break
		}
	}
	return ctx.Err()
}
