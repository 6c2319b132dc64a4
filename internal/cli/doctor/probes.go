package doctor

import (
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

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
