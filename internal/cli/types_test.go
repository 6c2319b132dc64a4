package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func withMixedTypes(t *testing.T) harness {
	h := withPlatform(t)
	h.AddFile("/Deals/small.txt", `{"amount":50,"published":false,"year":"2025"}`)
	h.AddFile("/Deals/large.txt", `{"amount":500,"published":true,"year":2025}`)
	h.AddFile("/Deals/typed.txt", `{"amount":"1'250.50","published":"true","due":"31.12.2025"}`)
	h.AddFile("/Other/unclear.txt", `{"cost":"1,250"}`)
	return h
}

func TestEveryReadingCommandWarnsOfAnotherType(t *testing.T) {
	h := withMixedTypes(t)
	for _, command := range []string{
		"find", "find typed", "find --json", "tree", "du", "ls /Deals", "meta keys", "meta values year", "meta get", "meta get -f /Deals",
		"search txt -w size>0",
	} {
		_, stderr := h.exits(0, append(strings.Fields(command), "-w", "meta.amount > 100")...)
		assert.Contains(t, stderr, `warning: in 1 file, meta.amount is text, so it was not compared with a number: "1'250.50"`, command)
		assert.Contains(t, stderr, `number(meta.amount) > 100'`, command)
		assert.Equal(t, 1, strings.Count(stderr, "hint:"), command)
	}
}

func TestTheSuggestedExpressionFindsTheRest(t *testing.T) {
	h := withMixedTypes(t)
	for _, c := range []struct{ flag, value, before, after string }{
		{"-m", "year=2025", "small", "large small"},
		{"-w", "meta.published != true", "small typed", "small"},
		{"-w", "meta.due > 2025-06-30", "", "typed"},
		{"--filter", `{"path":["amount"],"operator":"greaterThan","value":100}`, "large", "large typed"},
	} {
		names := strings.NewReplacer("/Deals/", "", ".txt\n", " ")
		stdout, stderr := h.exits(0, "find", "-f", "/Deals", c.flag, c.value)
		assert.Equal(t, c.before, strings.TrimSpace(names.Replace(stdout)), c.value)

		stdout, stderr = h.exits(0, "find", "-f", "/Deals", "-w", suggestion(t, stderr))
		assert.Equal(t, c.after, strings.TrimSpace(names.Replace(stdout)), c.value)
		assert.Empty(t, stderr, c.value)
	}
}

func suggestion(t *testing.T, stderr string) string {
	t.Helper()
	_, quoted, found := strings.Cut(stderr, "replace your filter with -w ")
	require.True(t, found, stderr)
	return strings.Trim(quoted, "'\n")
}

func TestNoWarningAboutFilesThatAreOutAnyway(t *testing.T) {
	h := withMixedTypes(t)
	for _, command := range []string{"find large", "find --name l*", "find -f /Other", "find -m published=nobody", "ls /Other"} {
		_, stderr := h.exits(0, append(strings.Fields(command), "-w", "meta.amount > 100")...)
		assert.Empty(t, stderr, command)
	}
}

func TestABulkChangeStopsForAFileSelectedByItsType(t *testing.T) {
	h := withMixedTypes(t)
	for _, command := range []string{"rm --yes", "rm --dry-run", "rm --yes -f /Deals", "meta set a=b --yes", "meta unset year --yes"} {
		for _, where := range []string{"not meta.amount > 100", "meta.published != true", "meta.amount not in [1250.5]"} {
			stdout, stderr := h.exits(exitFailed, append(strings.Fields(command), "-w", where)...)
			assert.Empty(t, stdout)
			assert.Contains(t, stderr, "nothing was changed: 1 file is selected only because")
			assert.Regexp(t, `: "(1'250.50|true)"`, stderr)
		}
	}
	for _, request := range h.Requests("") {
		assert.NotRegexp(t, "^(DELETE|PATCH)", request.Route)
	}
	assert.Len(t, h.lines("meta", "get", "-w", "not meta.amount > 100", "-o", "paths"), 3, "reading goes on")
}

func TestABulkChangeGoesThroughOnceItIsClear(t *testing.T) {
	h := withMixedTypes(t)
	for where, want := range map[string]string{
		"not meta.amount > 100":       "2 planned",
		"meta.published != true":      "2 planned",
		"not number(meta.cost) > 100": "3 planned",
	} {
		_, stderr := h.exits(exitFailed, "rm", "--dry-run", "-w", where)
		_, stderr = h.exits(0, "rm", "--dry-run", "-w", suggestion(t, stderr))
		assert.Contains(t, stderr, want, where)
	}

	_, stderr := h.exits(0, "rm", "--dry-run", "-w", `not meta.amount > 100 or meta.due is not null`)
	assert.Contains(t, stderr, "3 planned")

	// A doubt that leaves a file out does no harm.
	stdout, stderr := h.exits(0, "rm", "--dry-run", "-w", "number(meta.cost) > 1 or number(meta.amount) > 1000")
	assert.Contains(t, stdout, "typed.txt")
	assert.NotContains(t, stdout, "unclear.txt")
	assert.Contains(t, stderr, `in 1 file, meta.cost cannot be read as a number, or could be read in two ways: "1,250"`)
}

func TestASelectionForAChangeKeepsToItsFolder(t *testing.T) {
	h := withPlatform(t)
	old := h.AddFile("/Old/stays.txt", "")
	h.AddFile("/New/own.txt", "")
	h.AddFile("/New/Sub/below.txt", "")
	// The platform updates a moved file's folder path late.
	h.AddFile("/New/moved.txt", "").Metadata["folderIdPath"] = old.Metadata["folderIdPath"]

	stdout := h.ok("rm", "--dry-run", "-f", "/New", "--no-recurse")
	assert.Contains(t, stdout, "/New/own.txt")
	assert.Contains(t, stdout, "/New/moved.txt")
	assert.NotContains(t, stdout, "below.txt")
	assert.NotContains(t, stdout, "stays.txt")
}

func TestAPastedSmartRuleGetsAHint(t *testing.T) {
	h := withMixedTypes(t)
	for _, command := range []string{"find", "search txt", "ls", "filter", "rm --dry-run"} {
		for rule, hint := range map[string]string{
			`{"path":["year"],"operator":"equals","value":"<userMetadata.year>"}`:  "<userMetadata.year> is a variable",
			`{"path":["a"],"operator":"notIn","value":["x<toolParameters.kind>"]}`: "<toolParameters.kind> is a variable",
			`{"path":["metadata","year"],"operator":"equals","value":2025}`:        `leave it out: ["year"]`,
		} {
			_, stderr := h.exits(0, append(strings.Fields(command), "--filter", rule)...)
			assert.Contains(t, stderr, hint, command)
			assert.Equal(t, 1, strings.Count(stderr, "hint:"), command)
		}
	}
	_, stderr := h.exits(exitUsage, "find", "--filter", `{"path":["a"],"operator":"in","value":"<userMetadata.teams>"}`)
	assert.Contains(t, stderr, "<userMetadata.teams> is a variable")

	h.AddFile("/Deals/wrapped.txt", `{"metadata":{"year":2025}}`)
	_, stderr = h.exits(0, "find", "--refresh", "-w", "meta.metadata.year = 2025")
	assert.Empty(t, stderr, "the key exists")
}

func TestASheetReadsBackWhateverItsKeys(t *testing.T) {
	h := withSample(t)
	const source, target = "/HR/onboarding-guide.md", "/HR/hiring-plan-2025.md"
	keys := []string{"id", "ID", "Path", " padded ", "padded", "+plus", "@at", "'+plus", `meta."id"`, "meta.plain", "a\r\nb"}
	for i, key := range keys {
		h.ok("meta", "set", key+"=value "+string(rune('a'+i)), "--", source)
	}
	exported := h.ok("meta", "get", source, "-o", "csv")
	require.NoError(t, os.WriteFile("same.csv", []byte(exported), 0o600))
	assert.Contains(t, h.ok("meta", "set", "--from", "same.csv"), "nothing to change")

	sourceID, targetID := h.lines("stat", source, "-o", "ids")[0], h.lines("stat", target, "-o", "ids")[0]
	require.NoError(t, os.WriteFile("other.csv", []byte(strings.NewReplacer(sourceID, targetID, source, target).Replace(exported)), 0o600))
	h.ok("meta", "set", "--from", "other.csv")
	for i, key := range keys {
		assert.Contains(t, h.lines("find", "-m", key+"=value "+string(rune('a'+i))), target, key)
	}
}

func TestAFilterThatANewUserGuessesGetsAdvice(t *testing.T) {
	h := withSample(t)
	for _, c := range []struct {
		code         int
		filter, want string
	}{
		{0, `type = "spreadsheet"`, `the type "spreadsheet" is no extension`},
		{0, `size > 1 and type in ["pdf", "excel"]`, `the type "excel" is no extension`},
		{2, `ext = "xlsx"`, "the other fields are type, size"},
		{2, `meta.amount > 800,000`, "write a number without commas"},
	} {
		_, stderr := h.exits(c.code, "du", "-s", "-w", c.filter)
		assert.Contains(t, stderr, c.want)
	}
	_, stderr := h.exits(0, "du", "-s", "-w", `type = "pdf"`)
	assert.NotContains(t, stderr, "extension")
}
