package kb

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/fuzzy"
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

// probe tries a rule on one file. The server must agree with our evaluator on
// whether the rule selects it.
type probe struct {
	name, affects, needs string
	// rule gives the zero Rule for a file that cannot show this point.
	rule func(file *api.File) uql.Rule
}

func probes() []probe {
	always := func(rule uql.Rule) func(*api.File) uql.Rule { return func(*api.File) uql.Rule { return rule } }
	const unusedKey = "uniqueCliDoctorUnusedKey"
	return []probe{
		{"a top-level folder's filter reaches its subfolders", "-f", "a file in a subfolder", nested(func(chain []string) uql.Rule {
			return api.Folder{ID: chain[0]}.Subtree()
		})},
		{"a nested folder is matched by its bare id", "-f", "a file in a subfolder", nested(func(chain []string) uql.Rule {
			return api.Folder{ID: chain[1], ParentID: chain[0]}.Subtree()
		})},
		{"folderId names a file's own folder", "--no-recurse", "a file in a folder", func(f *api.File) uql.Rule {
			return when(f.FolderID() != "" && f.Metadata.Get("folderId") != "", uql.Test("folderId", uql.Equals, f.FolderID()))
		}},
		{"a listing can be split by the start of the id", "listings of more than 10,100 files", "a file", func(f *api.File) uql.Rule {
			return uql.Test("contentId", uql.Contains, f.ID[:min(len(f.ID), len(api.FilePrefix)+1)])
		}},
		{"contains ignores case", "like and contains", "a file", func(f *api.File) uql.Rule {
			return when(f.MimeType != "", uql.Test("mimeType", uql.Contains, strings.ToUpper(f.MimeType)))
		}},
		{"equals tells text from numbers", "-m and -w", "a number, or digits as text", withValue(func(key string, value api.Value) uql.Rule {
			number := api.Value(value.Text())
			if value.Type() == "text" {
				return when(number != "" && number[0] != '0' && strings.Trim(string(number), "0123456789") == "", uql.Test(key, uql.Equals, number.Decode()))
			}
			return when(value.Type() == "number", uql.Test(key, uql.Equals, value.Text()))
		})},
		{"a test on a list passes if any element does", "filters on lists", "a list of text", withValue(func(key string, value api.Value) uql.Rule {
			if elements := value.Elements(); len(elements) > 1 && elements[0].Type() == "text" {
				return uql.Test(key, uql.Equals, elements[0].Text())
			}
			return uql.Rule{}
		})},
		{"dates compare as instants", "dates in filters", "a date", withValue(func(key string, value api.Value) uql.Rule {
			day, err := time.Parse(time.DateOnly, value.Text()[:min(len(value.Text()), len(time.DateOnly))])
			return when(err == nil, uql.Test(key, uql.GreaterThanOrEqual, day.Format(time.RFC3339)))
		})},
		{"isNull matches a missing key", "is null", "a file", always(uql.Test(unusedKey, uql.IsNull, nil))},
		{"isNotEmpty rejects a missing key", "is not empty", "a file", always(uql.Test(unusedKey, uql.IsNotEmpty, nil))},
		{"a negative test matches a missing key", "!=, not in and not like", "a file", always(uql.Test(unusedKey, uql.NotEquals, "x"))},
	}
}

func when(possible bool, rule uql.Rule) uql.Rule {
	if possible {
		return rule
	}
	return uql.Rule{}
}

func nested(rule func(chain []string) uql.Rule) func(*api.File) uql.Rule {
	return func(f *api.File) uql.Rule {
		if chain := f.Chain(); len(chain) > 1 {
			return rule(chain)
		}
		return uql.Rule{}
	}
}

func withValue(rule func(key string, value api.Value) uql.Rule) func(*api.File) uql.Rule {
	return func(f *api.File) uql.Rule {
		for key, value := range f.Metadata.All() {
			if r := rule(key, value); !r.SelectsAll() && !api.Stamped(key) {
				return r
			}
		}
		return uql.Rule{}
	}
}

// Diagnose tries what we infer about the platform on the user's own files. It only reads.
func (k *KB) Diagnose(ctx context.Context) ([]Check, error) {
	top, err := k.client.Folders(ctx, "")
	if err != nil {
		return nil, err
	}
	sample, total, err := k.client.SomeFiles(ctx, api.FileQuery{})
	if err != nil {
		return nil, err
	}
	checks := []Check{{"connection", Holds, fmt.Sprintf("%d top-level folder(s) and %d file(s) are visible", len(top), total)}}
	probed, _ := each(probes(), func(p probe) (Check, error) { return k.try(ctx, p, sample), nil })
	return slices.Concat(checks, []Check{k.checkChain(ctx, sample)}, probed, k.checkSearch(ctx, sample)), ctx.Err()
}

func (k *KB) try(ctx context.Context, p probe, sample []*api.File) Check {
	for _, file := range sample {
		rule := p.rule(file)
		if rule.SelectsAll() || file.Key == "" {
			continue
		}
		// The key narrows the listing without leaning on what is being tried.
		found, err := k.client.Files(ctx, api.FileQuery{Filter: uql.All(uql.Test("key", uql.Equals, file.Key), rule)})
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

func (k *KB) checkChain(ctx context.Context, sample []*api.File) Check {
	const name = "folderIdPath is the whole chain of folders"
	l := k.lookup(ctx)
	for _, file := range sample {
		chain := file.Chain()
		if len(chain) == 0 || chain[len(chain)-1] != file.OwnerID {
			continue
		}
		folder, err := l.climb(file.OwnerID, chain)
		switch {
		case err != nil:
			return Check{name, Differs, err.Error()}
		case len(folder.Names) != len(chain):
			return Check{name, Differs, fmt.Sprintf("affects -f and tree: %s is in %s, but its chain has %d folder(s)", file.ID, folder.Path(), len(chain))}
		case len(chain) > 1:
			return Check{name, Holds, ""}
		}
	}
	return Check{name, Untested, "needs a file in a subfolder"}
}

func (k *KB) checkSearch(ctx context.Context, sample []*api.File) []Check {
	checks := []Check{
		{"a search with null scopeIds finds passages", Untested, "needs a file with indexed text"},
		{"a search obeys a folder's filter", Untested, "needs a search that finds a file in a folder"},
		{"a search obeys contentIds", Untested, "needs a search that finds passages"},
	}
	file, words := k.someText(ctx, sample)
	if file == nil {
		return checks
	}
	judge := func(check *Check, q api.SearchQuery, right func(hits []api.Hit) bool) bool {
		q.Text, q.Type, q.Limit = words, "COMBINED", 20
		hits, err := k.client.Search(ctx, q)
		check.Status = Differs
		switch {
		case err != nil:
			check.Detail = "affects search: " + err.Error()
		case !right(hits):
			check.Detail = fmt.Sprintf("affects search: %d hit(s) for words from %s are not what they should be", len(hits), file.ID)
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
func (k *KB) someText(ctx context.Context, sample []*api.File) (*api.File, string) {
	for _, file := range sample[:min(len(sample), 10)] {
		text, err := k.Read(ctx, file.ID, 0, 0)
		if err != nil || len(text.Chunks) == 0 {
			continue
		}
		for _, word := range fuzzy.Words(text.Chunks[0].Text) {
			if len(word) >= 6 {
				return file, word
			}
		}
	}
	return nil, ""
}
