package api

import (
	"errors"
	"fmt"
	"hash/maphash"
	"sync"
)

const (
	// freeRequests lets a split find its way down a start that all ids share.
	freeRequests = (len(idAlphabet) + 1) * maxPrefixLength
	// requestsPerUsefulPage pays for reading a page again, and for the empty parts of a split.
	requestsPerUsefulPage = 8
	// maxListedFiles is the most that one listing holds in memory.
	maxListedFiles = 5_000_000
)

// budget bounds the requests of one listing by the files that they really bring,
// so that no count and no page from a server can keep it going. It is safe for concurrent use.
type budget struct {
	mu            sync.Mutex
	spent, earned int
	// seen holds hashes of the ids, which take less room. A collision only earns a little less.
	seen map[uint64]struct{}
	seed maphash.Seed
}

func newBudget() *budget { return &budget{seen: map[uint64]struct{}{}, seed: maphash.MakeSeed()} }

func (b *budget) spend() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.seen) > maxListedFiles {
		return fmt.Errorf("a listing holds at most %d files", maxListedFiles)
	}
	if b.spent >= freeRequests+b.earned {
		return errors.New("the server keeps promising files that its pages do not bring")
	}
	b.spent++
	return nil
}

// earn allows more requests if a page holds a file that no earlier one did.
func (b *budget) earn(files []*File) {
	b.mu.Lock()
	defer b.mu.Unlock()
	before := len(b.seen)
	for _, file := range files {
		b.seen[maphash.String(b.seed, file.ID)] = struct{}{}
	}
	if len(b.seen) > before {
		b.earned += requestsPerUsefulPage
	}
}
