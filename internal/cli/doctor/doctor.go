// Package doctor tries what we infer about the platform on a real server.
package doctor

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/kb/lookup"
	"unique-cli/internal/text/words"
	"unique-cli/internal/uql"
)

// The outcomes of a Check.
const (
	Holds    = "ok"
	Differs  = "failed"
	Untested = "skipped"
)

// Check is the outcome of trying one thing that our results depend on.
type Check struct {
	Name   string `json:"name"`
	Status string `json:"status"`
	Detail string `json:"detail"`
}

// Diagnose tries what we infer about the platform on the user's own files. It only reads.
func Diagnose(ctx context.Context, k *kb.KB, count func(n int, noun string) string) ([]Check, error) {
	top, err := k.Client().Folders(ctx, "")
	if err != nil {
		return nil, err
	}
	sample, total, err := k.Client().SomeFiles(ctx, api.FileQuery{})
	if err != nil {
		return nil, err
	}
	checks := []Check{{"connection", Holds, fmt.Sprintf("%s and %s are visible", count(len(top), "top-level folder"), count(total, "file"))}}
	probed := make([]Check, len(probes()))
	var probing sync.WaitGroup
	for i, p := range probes() {
		probing.Go(func() { probed[i] = try(ctx, k, p, sample) })
	}
	probing.Wait()
	return slices.Concat(checks, []Check{checkChain(ctx, k, sample)}, probed, checkSearch(ctx, k, sample)), ctx.Err()
}

func try(ctx context.Context, k *kb.KB, p probe, sample []*api.File) Check {
	for _, file := range sample {
		rule := p.rule(file)
		if rule.SelectsAll() || file.Key == "" {
			continue
		}
		// The key narrows the listing without leaning on what is being tried.
		found, err := k.Client().Files(ctx, api.FileQuery{Filter: uql.All(uql.Test("key", uql.Equals, file.Key), rule)})
		listed := slices.ContainsFunc(found, func(f *api.File) bool { return f.ID == file.ID })
		switch want := rule.Matches(file.Lookup); {
		case err != nil:
			return Check{p.name, Differs, fmt.Sprintf("affects %s: %v", p.affects, err)}
		case listed != want:
			return Check{p.name, Differs, fmt.Sprintf("affects %s: %s should be %t for %s", p.affects, rule, want, file.ID)}
		}
		return Check{p.name, Holds, ""}
	}
	return Check{p.name, Untested, fmt.Sprintf("needs %s among the first %d files", p.needs, api.MaxTake)}
}

func checkChain(ctx context.Context, k *kb.KB, sample []*api.File) Check {
	const name = "folderIdPath is the whole chain of folders"
	for _, file := range sample {
		chain := file.Chain()
		if len(chain) == 0 || chain[len(chain)-1] != file.OwnerID {
			continue
		}
		folder, err := lookup.New(ctx, k.Place.Source).FolderOf(file)
		switch {
		case err != nil:
			return Check{name, Differs, err.Error()}
		case len(folder.Names) != len(chain):
			return Check{name, Differs, fmt.Sprintf("affects -f and tree: %s is in %s, but its chain has %s", file.ID, folder.Path(), words.Count(len(chain), "folder"))}
		case len(chain) > 1:
			return Check{name, Holds, ""}
		}
	}
	return Check{name, Untested, "needs a file in a subfolder"}
}

func checkSearch(ctx context.Context, k *kb.KB, sample []*api.File) []Check {
	checks := []Check{
		{"a search with null scopeIds finds passages", Untested, "needs a file with indexed text"},
		{"a search obeys a folder's filter", Untested, "needs a search that finds a file in a folder"},
		{"a search obeys contentIds", Untested, "needs a search that finds passages"},
	}
	file, words := someText(ctx, k, sample)
	if file == nil {
		return checks
	}
	judge := func(check *Check, q api.SearchQuery, right func(hits []api.Hit) bool) bool {
		q.Text, q.Type, q.Limit = words, "COMBINED", 20
		hits, err := k.Client().Search(ctx, q)
		check.Status = Differs
		switch {
		case err != nil:
			check.Detail = "affects search: " + err.Error()
		case !right(hits):
			check.Detail = fmt.Sprintf("affects search: the hits for words from %s are not what they should be", file.ID)
		default:
			check.Status, check.Detail = Holds, ""
		}
		return check.Status == Holds
	}
	some := func(hits []api.Hit) bool { return len(hits) > 0 }
	if !judge(&checks[0], api.SearchQuery{}, some) {
		return checks
	}
	if chain := file.Chain(); len(chain) > 0 && judge(&checks[1], api.SearchQuery{Filter: api.Folder{ID: chain[0]}.Subtree()}, some) {
		judge(&checks[1], api.SearchQuery{Filter: api.Folder{ID: "scope_uniqueclidoctor"}.Subtree()}, func(hits []api.Hit) bool { return !some(hits) })
	}
	judge(&checks[2], api.SearchQuery{FileIDs: []string{file.ID}}, func(hits []api.Hit) bool {
		return some(hits) && !slices.ContainsFunc(hits, func(h api.Hit) bool { return h.ID != file.ID })
	})
	return checks
}

// someText finds a file that a search must be able to find, and words to find it by.
func someText(ctx context.Context, k *kb.KB, sample []*api.File) (*api.File, string) {
	for _, file := range sample[:min(len(sample), 10)] {
		text, err := indexed.Read(ctx, k, file.ID, 0, 0)
		if err != nil || len(text.Chunks) == 0 {
			continue
		}
		for _, word := range words.Split(text.Chunks[0].Text) {
			if len(word) >= 6 {
				return file, word
			}
		}
	}
	return nil, ""
}
