package cli

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFilterWithoutQuotesWritesNoFile(t *testing.T) {
	h := withSample(t)
	for line, want := range map[string]string{
		"find -w size>1KB":           "-w 'size>1KB'",
		"find -w size >= 1KB --json": "-w 'size >= 1KB'",
		"rm --where=size>1KB | sort": "-w 'size>1KB'",
		"find -w size>1KB > out":     "-w 'size>1KB'",
		"find --bogus > out":         "unknown flag",
		"find > out --json":          "must come last",
	} {
		_, stderr := h.exits(exitUsage, "-c", line)
		assert.Contains(t, stderr, want, line)
	}
	h.exits(exitFailed, "-c", "read /missing.md > out")
	left, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Empty(t, left)
	h.ok("-c", "find -w 'size>1KB'>out")
	assert.FileExists(t, "out")
}

func TestTwoValuesOfOneKeyGetAHint(t *testing.T) {
	withSample(t)
	for _, command := range []string{"find", "ls /Finance", "tree", "du", "search budget", "grep budget", "meta keys", "status", "rm --yes", "filter", "sync --down /Finance d"} {
		var stdout, stderr strings.Builder
		Run(t.Context(), "test", strings.Fields(command+" -m year=2024 -m year=2025"), Streams{In: strings.NewReader(""), Out: &stdout, Err: &stderr})
		assert.Contains(t, stderr.String(), `-w 'meta.year in ["2024", "2025"]'`, command)
		assert.Equal(t, 1, strings.Count(stderr.String(), "hint:"), command)
	}
	h := withPlatform(t)
	h.AddFile("/A/a", `{"tag":["x","y"]}`)
	_, stderr := h.exits(0, "find", "-m", "tag=x", "-m", "tag=y")
	assert.NotContains(t, stderr, "hint")
}

func TestAValueMatchesInBothUnicodeForms(t *testing.T) {
	const composed, decomposed = "M\u00fcller", "Mu\u0308ller"
	h := withPlatform(t)
	for name, value := range map[string]string{"c": composed, "d": decomposed, "other": "Meier"} {
		h.AddFile("/A/"+name, `{"by":"`+value+`","all":[{"by":"`+value+`"}]}`)
	}
	for _, typed := range []string{composed, decomposed} {
		for _, test := range []string{`meta.by = "?"`, `meta.by in ["?", "x"]`, `meta.by contains "?"`, `meta.by like "?%"`, `meta.all any (by = "?")`} {
			filter := strings.ReplaceAll(test, "?", typed)
			assert.Equal(t, []string{"/A/c", "/A/d"}, h.lines("find", "-w", filter), filter)
			assert.Equal(t, []string{"/A/other"}, h.lines("find", "-w", "not "+filter), filter)
		}
		// The stand-in shares our evaluator, so only the request shows what a real server is asked.
		for filter, want := range map[string]string{
			`meta.by = "?"`:        `{"or":[{"path":["by"],"operator":"equals","value":"1"},{"path":["by"],"operator":"equals","value":"2"}]}`,
			`meta.by not in ["?"]`: `"operator":"notIn","value":["1","2"]`,
			`meta.by != "?"`:       `{"and":[{"or":[{"path":["by"],"operator":"notEquals","value":"1"},`,
		} {
			h.ok("search", "x", "-w", strings.ReplaceAll(filter, "?", typed))
			searches := h.Requests("POST /search/search")
			var sent struct{ MetaDataFilter json.RawMessage }
			require.NoError(t, json.Unmarshal([]byte(searches[len(searches)-1].Body), &sent))
			assert.Contains(t, strings.NewReplacer(typed, "1", composed, "2", decomposed, "2").Replace(string(sent.MetaDataFilter)), want)
		}
	}
}

func TestAMissingFolderIsSuggestedFromElsewhere(t *testing.T) {
	h := withPlatform(t)
	h.AddFile("/Legal/Contracts/a", `{}`)
	h.AddFile("/Sales/2025/contracts/b", `{}`)
	_, stderr := h.exits(exitFailed, "cd", "Contracts")
	assert.NotContains(t, stderr, "did you mean", "a slip must not start a crawl")
	h.ok("find")
	for _, command := range []string{"cd", "ls", "tree"} {
		_, stderr = h.exits(exitFailed, command, "Contracts")
		assert.Contains(t, stderr, `did you mean "/Legal/Contracts" or "/Sales/2025/contracts"?`, command)
	}
	_, stderr = h.exits(exitFailed, "--demo", "cd", "Contracts")
	assert.Contains(t, stderr, `did you mean "/Legal/Contracts"?`)
}

func TestGrepAnswersTheHabitsOfGrep(t *testing.T) {
	h := withSample(t)
	assert.Equal(t, h.ok("grep", "budget|lease"), h.ok("grep", "-E", "budget|lease"))
	for line, want := range map[string]string{
		"-w budget": "use --word", "-iw budget /Finance": "use --word", "budget -w": "use --word",
		"-n budget": "leave out -n", "-in budget": "leave out -n", "-A2 budget": "use -C N",
	} {
		_, stderr := h.exits(exitUsage, strings.Fields("grep "+line)...)
		assert.Contains(t, stderr, want, line)
	}
}

func TestAMistypedCommandIsNotBlamedOnItsFlags(t *testing.T) {
	h := withSample(t)
	for line, want := range map[string]string{
		"serch budget -f /Finance": `unknown command "serch": did you mean "search"?`,
		"meta sett /A x=1 --yes":   `unknown command "sett": did you mean "set"?`,
		"meta --bogus":             "unknown flag: --bogus",
		"search budget --bogus":    "unknown flag: --bogus",
	} {
		_, stderr := h.exits(exitUsage, strings.Fields(line)...)
		assert.Contains(t, stderr, want, line)
		_, stderr = h.exits(exitUsage, "-c", line)
		assert.Contains(t, stderr, want, line)
	}
}
