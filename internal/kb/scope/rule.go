package scope

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"unique-cli/internal/api"
	"unique-cli/internal/uql"
)

const folderKey = "folderIdPath"

// within tests for a folder and all below it. The slashes keep one id from matching the start of another.
func within(id string) uql.Rule { return uql.Test(folderKey, uql.Contains, "/"+id+"/") }

func withinAny(ids []string) uql.Rule {
	tests := make([]uql.Rule, len(ids))
	for i, id := range ids {
		tests[i] = within(id)
	}
	return uql.Any(tests...)
}

func isFolderTest(r uql.Rule) bool {
	return slices.Equal(r.Path, []string{folderKey}) && r.Value != nil
}

// testedFolder undoes within.
func testedFolder(test uql.Rule) string { return strings.Trim(test.Value.(string), "/") }

// folderIDIn gives the last folder id in a value such as uniquepathid://scope_a/scope_b, or "".
func folderIDIn(value string) string {
	words := strings.FieldsFunc(value, func(r rune) bool { return r != '_' && r != '-' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	for _, word := range slices.Backward(words) {
		if strings.HasPrefix(word, api.FolderPrefix) {
			return word
		}
	}
	return ""
}

// mapFolderTests rebuilds a rule with each test of a folder replaced.
func mapFolderTests(r uql.Rule, replace func(uql.Rule) uql.Rule) uql.Rule {
	if isFolderTest(r) {
		return replace(r)
	}
	if r.Op != uql.And && r.Op != uql.Or {
		return r
	}
	members := make([]uql.Rule, len(r.Rules))
	for i, member := range r.Rules {
		members[i] = mapFolderTests(member, replace)
	}
	if r.Op == uql.Or {
		return uql.Any(members...)
	}
	return uql.All(members...)
}

// readFolderTests takes each value of folderIdPath for its last folder and all below it, as the official CLI does.
func readFolderTests(written uql.Rule) (rule uql.Rule, err error) {
	rule = mapFolderTests(written, func(test uql.Rule) uql.Rule {
		var ids []string
		for _, value := range valuesOf(test) {
			id := folderIDIn(value)
			if id == "" {
				err = fmt.Errorf("the %s value %.60q holds no folder id", folderKey, value)
			}
			ids = append(ids, id)
		}
		if isNegative(test) {
			return uql.Negate(withinAny(ids))
		}
		return withinAny(ids)
	})
	return rule, err
}

func valuesOf(test uql.Rule) (values []string) {
	list, isList := test.Value.([]any)
	if !isList {
		list = []any{test.Value}
	}
	for _, value := range list {
		values = append(values, fmt.Sprint(value))
	}
	return values
}

func isNegative(test uql.Rule) bool {
	return slices.Contains([]uql.Op{uql.NotEquals, uql.NotContains, uql.NotIn, uql.NotOverlaps}, test.Op)
}

// required lists the folders that the rule demands: through "and", or through an "or" of nothing but folders.
func required(r uql.Rule) (ids []string) {
	isOther := func(test uql.Rule) bool { return !isFolderTest(test) || isNegative(test) }
	if r.Op == uql.And {
		for _, member := range r.Rules {
			ids = append(ids, required(member)...)
		}
	} else if !slices.ContainsFunc(r.Tests(), isOther) {
		for _, test := range r.Tests() {
			ids = append(ids, testedFolder(test))
		}
	}
	return distinct(ids)
}

// excluded lists the folders that the rule forbids whatever else holds.
func excluded(r uql.Rule) (ids []string) {
	if isFolderTest(r) && isNegative(r) {
		return []string{testedFolder(r)}
	}
	if r.Op == uql.And {
		for _, member := range r.Rules {
			ids = append(ids, excluded(member)...)
		}
	}
	return ids
}

func namesFiles(test uql.Rule) bool {
	return slices.Equal(test.Path, []string{"contentId"}) && slices.Contains([]uql.Op{uql.Equals, uql.In, uql.Overlaps}, test.Op)
}

func namedFiles(r uql.Rule) (ids []string) {
	for _, test := range r.Tests() {
		if namesFiles(test) {
			ids = append(ids, valuesOf(test)...)
		}
	}
	return distinct(ids)
}

func distinct(ids []string) []string { return slices.Compact(slices.Sorted(slices.Values(ids))) }
