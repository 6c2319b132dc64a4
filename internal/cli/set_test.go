package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/kb/scope"
)

func withSmallTree(t *testing.T) harness {
	h := withPlatform(t)
	h.AddFile("/A/one.txt", `{"year":"2024"}`)
	h.AddFile("/A/two.txt", `{"year":"2025"}`)
	h.AddFile("/A/Sub/three.txt", `{"year":"2025"}`)
	h.AddFile("/B/four.txt", `{"year":"2025"}`)
	h.AddFile("/B/five.txt", "")
	return h
}

func TestEveryCommandSelectsTheSameSet(t *testing.T) {
	h := withSmallTree(t)
	for flags, want := range map[string][]string{
		"--in /A/one.txt":                       {"/A/one.txt"},
		"--in /A/one.txt --in /B":               {"/A/one.txt", "/B/five.txt", "/B/four.txt"},
		"--in /A/one.txt --in /A --in /A/Sub":   {"/A/Sub/three.txt", "/A/one.txt", "/A/two.txt"},
		"--in /*/f*.txt -m year=2025":           {"/B/four.txt"},
		"--in /A --in /B/four.txt -m year=2025": {"/A/Sub/three.txt", "/A/two.txt", "/B/four.txt"},
		"--in /A --no-recurse":                  {"/A/one.txt", "/A/two.txt"},
		"--in /A --in /B/four.txt -f /A/Sub":    {"/A/Sub/three.txt"},
		"--in /A/Sub --in /B/four.txt -f /A":    {"/A/Sub/three.txt"},
		"--in /A/Sub -f /A --no-recurse":        {},
		"--in /A/one.txt -f /B":                 {},
	} {
		for _, command := range []string{"find", "search txt", "meta get"} {
			assert.ElementsMatch(t, want, h.lines(strings.Fields(command+" -o paths "+flags)...), "%s %s", command, flags)
		}
	}
}

func TestASetReachesBeyondTheCurrentFolder(t *testing.T) {
	h := withSmallTree(t)
	assert.Equal(t, []string{"/B/four.txt"}, h.lines("-c", "cd /A; search txt --in /B/four.txt -o paths"))
	assert.Equal(t, []string{"/", "└── B", "    └── four.txt"}, h.lines("-c", "cd /A; tree --noreport --in /B/four.txt"))
	assert.Equal(t, []string{".", "└── one.txt"}, h.lines("-c", "cd /A; tree --noreport --in one.txt"))
	assert.Equal(t, []string{"/A/one.txt", "/B/four.txt"}, h.lines("ls", "--in", "/B/four.txt", "--in", "/A/one.txt", "-o", "paths"))
	assert.Equal(t, []string{"/A/one.txt"}, h.lines("ls", "/A", "--in", "/B/four.txt", "--in", "/A/one.txt", "-o", "paths"))
}

func TestAnEmptySetSelectsNothing(t *testing.T) {
	h := withSmallTree(t)
	for _, line := range []string{"search txt", "ask why", "find", "ls", "grep txt", "status", "meta get", "rm --yes", "meta set a=b --yes", "reingest --yes"} {
		out, _ := h.exits(0, strings.Fields(line+" --in -")...)
		assert.NotContains(t, out, ".txt", line)
		assert.NotContains(t, h.ok("-c", "find -m year=1900; "+line+" --in %*"), ".txt", line)
	}
	for _, route := range []string{"POST /search", "POST /content/search", "DELETE", "PATCH"} {
		assert.Empty(t, h.Requests(route))
	}
}

func TestAListAmongTheWordsOfASearchIsASet(t *testing.T) {
	h := withSmallTree(t)
	h.stdin = "/A/two.txt\r\n"
	assert.Equal(t, []string{"/A/two.txt"}, h.lines("search", "txt", "-", "-o", "paths"))
	assert.JSONEq(t, `"txt"`, h.sent("POST /search/search", "searchString"))
	assert.Equal(t, []string{"/B/five.txt", "/B/four.txt", "/B/four.txt"}, h.lines("-c", "find -f /B; search txt %2 -o paths"))
	h.exits(exitUsage, "search", "-")
	h.exits(exitUsage, "grep", "x", "-", "--in", "-")
	h.exits(exitFailed, "search", "txt", "%1")

	_, stderr := h.exits(0, "search", "liability", "one.txt")
	assert.Contains(t, stderr, "--in one.txt")
	_, stderr = h.exits(exitFailed, "search", "liability", "-f", "/A/one.txt")
	assert.Contains(t, stderr, "--in /A/one.txt")
}

func TestATargetOfASetThatNamesNothing(t *testing.T) {
	h := withSmallTree(t)
	for _, command := range []string{"find", "search txt", "ls", "grep txt"} {
		h.exits(exitFailed, strings.Fields(command+" --in /nope")...)
		_, stderr := h.exits(exitPartial, strings.Fields(command+" --in /nope --in /A/one.txt")...)
		assert.Contains(t, stderr, "/nope")
	}
	h.exits(exitPartial, "rm", "--yes", "--in", "/nope", "--in", "/A/one.txt")
	h.exits(exitFailed, "rm", "--yes", "--in", "/A/ONE.txt")
	assert.Empty(t, h.Requests("DELETE"))
}

func TestASetMayHoldAFileThatIsNewerThanTheSnapshot(t *testing.T) {
	h := withSmallTree(t)
	h.ok("find")
	h.AddFile("/B/new.txt", "")
	assert.Equal(t, []string{"/B/new.txt"}, h.lines("find", "--in", "/B/new.txt"))

	requests := len(h.Requests(""))
	assert.Equal(t, []string{"/A/Sub/three.txt", "/B/new.txt"}, h.lines("find", "--offline", "--in", "/B/new.txt", "--in", "/A/Sub"))
	assert.Len(t, h.Requests(""), requests)
}

func TestASetOfTenThousandFilesTakesFewRequests(t *testing.T) {
	const folders, inEach = 500, 20
	h := withPlatform(t)
	for i := range folders {
		h.Fill(fmt.Sprintf("/Big/%d", i), inEach)
	}
	h.AddFile("/Other/left-out.txt", "")
	for _, format := range []string{"paths", "ids"} {
		h.stdin = h.ok("find", "-f", "/Big", "-o", format)
		before := len(h.Requests(""))
		assert.Len(t, h.lines("find", "--in", "-"), folders*inEach)
		h.ok("search", "txt", "--in", "-")
		var sent []string
		require.NoError(t, json.Unmarshal([]byte(h.sent("POST /search/search", "contentIds")), &sent))
		assert.Len(t, sent, folders*inEach)
		assert.Less(t, len(h.Requests(""))-before, folders, format)
	}
}

func TestRangesOfResults(t *testing.T) {
	h := withSmallTree(t)
	all := h.lines("find")
	after := func(line string) []string { return h.lines("-c", "find; "+line+" -o paths")[len(all):] }
	assert.Equal(t, all[1:4], after("stat %2-4"))
	assert.Equal(t, []string{all[4], all[0], all[1]}, after("stat %5,1-2"))
	assert.Equal(t, all, after("stat %*"))
	assert.Equal(t, all[:2], after("ls %1,2"))
	assert.Equal(t, all[3:], after("find -f %4-5"))
	for line, cause := range map[string]string{
		"stat %2-6": "had 5", "stat %0-1": "had 5", "stat %3-2": "lower number", "cd %*": "ambiguous", "mkdir %1-2/x": "only one",
		`stat %\*`: "no such file", "stat %1-99999999999999999999": "had 5",
	} {
		_, stderr := h.exits(exitFailed, "-c", "find; "+line)
		assert.Contains(t, stderr, cause, line)
	}
	h.exits(exitFailed, "-c", "stat %*")

	// A single command has no results, so there it is a pattern, as it has always been.
	h.AddFile("/B/%paid.txt", "")
	assert.Equal(t, []string{"/B/%paid.txt"}, h.lines("stat", "/B/%*", "-o", "paths"))
}

func TestAChangeToAllResultsOrASetNeedsAYes(t *testing.T) {
	h := withSample(t)
	before := h.ok("find", "--json")
	for _, line := range []string{"rm %*", "rm --in %1", "mv %* /Legal", "meta set a=b %*", "meta unset year --in /Finance", "reingest %*", "rmdir -r %*", "mvdir %* /Legal"} {
		_, stderr := h.exits(exitUsage, "-c", "find -f /HR/Policies; "+line)
		assert.Contains(t, stderr, "This will", line)
		assert.Contains(t, stderr, "--yes", line)
	}
	assert.Equal(t, before, h.ok("find", "--json", "--refresh"))

	h.ok("-c", "find -f /HR/Policies; meta set a=b %1-2; mv %* /Legal --yes; rm --in %1 --yes")
	assert.Equal(t, []string{"/Legal/remote-work.md"}, h.lines("find", "-m", "a=b"))
}

func TestAResultNeverBecomesALocalName(t *testing.T) {
	h := withSample(t)
	h.ok("-c", "find -f /HR/Policies; download %1 %2")
	h.exits(exitUsage, "sync", "--down", "/HR", "%1")
	h.ok("sync", "--down", "/HR", "part", "--in", "/HR/Policies/remote-work.md")
	assert.FileExists(t, "parental-leave.md")
	assert.FileExists(t, "remote-work.md")
	assert.FileExists(t, "part/Policies/remote-work.md")
	assert.NoFileExists(t, "part/Policies/parental-leave.md")
	here, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, here, 3)
}

func TestASetKeepsToTheScope(t *testing.T) {
	s := withScope(t, `{"scopeIds":["$IN"]}`)
	require.FileExists(t, scope.File)
	for _, command := range []string{"search budget", "find", "tree", "ls", "grep budget", "meta get", "rm --yes"} {
		for _, outside := range []string{"$FILE", "$OUT"} {
			code, _, _ := s.run(command + " --in " + outside)
			assert.Equal(t, exitFailed, code, "%s --in %s", command, outside)
		}
		code, stdout, _ := s.run(command + " --in /Finance")
		assert.Zero(t, code, command)
		assert.Contains(t, stdout, "2025", command)
	}
}

func TestADetourMustExistWithOrWithoutTheCache(t *testing.T) {
	h := withSmallTree(t)
	h.ok("find")
	for _, freshness := range []string{"--max-age=1h", "--refresh", "--offline"} {
		h.exits(exitFailed, "find", "-f", "/A/typo/..", freshness)
		assert.Len(t, h.lines("find", "-f", "/A/Sub/..", freshness), 3)
	}
}
