//go:build unix

package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"unique-cli/internal/testutil/apitest"
)

// promptWithOldSnapshots takes every snapshot as past its age.
func promptWithOldSnapshots(t *testing.T) (*terminal, *apitest.Server) {
	server := apitest.Start()
	t.Cleanup(server.Close)
	server.AddFile("/A/first.txt", "")
	cmd := against(server, program(t.TempDir()))
	cmd.Env = append(cmd.Env, "UNIQUE_MAX_AGE=1ns")
	term := startTerminal(t, cmd, 80)
	term.awaitPrompt()
	assert.Empty(t, server.Requests(""), "opening the prompt starts no crawl")
	assert.NotContains(t, term.run("find"), " old")
	server.AddFile("/A/second.txt", "")
	return term, server
}

func TestThePromptAnswersFromAnOldSnapshotAndRefreshesBehindIt(t *testing.T) {
	term, server := promptWithOldSnapshots(t)
	release := make(chan struct{})
	server.Before(func(_ http.ResponseWriter, r apitest.Request) bool {
		select {
		case <-release:
		case <-r.Gone:
		}
		return false
	})
	shown := term.run("find")
	assert.Contains(t, shown, "first.txt")
	assert.Contains(t, shown, " old")
	assert.NotContains(t, shown, "second.txt")
	close(release)
	findUntil(t, term, "second.txt")
}

// findUntil waits for a refresh, whose end shows nowhere but in the next answer.
func findUntil(t *testing.T, term *terminal, text string) {
	const mostTries = 1000
	for range mostTries {
		if strings.Contains(term.run("find"), text) {
			return
		}
	}
	t.Fatalf("find never showed %q", text)
}

func TestOnlyAPersonAtThePromptGetsAnOldSnapshot(t *testing.T) {
	for _, line := range []string{"find --refresh", "find --max-age 1ns", "find | cat", "rm -f /A --dry-run"} {
		term, _ := promptWithOldSnapshots(t)
		assert.Contains(t, term.run(line), "second.txt", line)
	}
}

func TestAFailedRefreshShowsInTheNextCommand(t *testing.T) {
	term, server := promptWithOldSnapshots(t)
	server.Before(func(w http.ResponseWriter, _ apitest.Request) bool {
		return apitest.Answer(w, http.StatusUnauthorized, `{"message":"key withdrawn"}`)
	})
	findUntil(t, term, "key withdrawn")
}
