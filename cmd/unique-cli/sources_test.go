package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
)

func TestProcessesShareTheSourceNumbers(t *testing.T) {
	const processes, searches, hits = 8, 5, 2
	home := t.TempDir()
	succeed(t, program(home, "--demo", "ls"))
	words := []string{"budget", "risk", "policy", "agreement"}
	outputs := make([][]byte, processes)
	var running errgroup.Group
	for i := range outputs {
		script := strings.Repeat("search "+words[i%len(words)]+" -l "+strconv.Itoa(hits)+"\n", searches)
		running.Go(func() (err error) {
			outputs[i], err = program(home, "--demo", "-o", "sources", "-c", script).Output()
			return err
		})
	}
	require.NoError(t, running.Wait())

	data, err := os.ReadFile(filepath.Join(home, ".unique", "kb-search-refs.jsonl"))
	require.NoError(t, err)
	recorded := map[string]string{}
	for i, line := range strings.Split(strings.TrimSpace(string(data)), "\n") {
		var entry struct {
			ID string `json:"id"`
		}
		require.NoError(t, json.Unmarshal([]byte(line), &entry))
		recorded[strconv.Itoa(i+1)] = entry.ID
	}
	printed := map[string]string{}
	block := regexp.MustCompile(`(?s)<source(\d+)>.*?<\|info\|>(\w+)`)
	for _, output := range outputs {
		for _, match := range block.FindAllStringSubmatch(string(output), -1) {
			printed[match[1]] = match[2]
		}
	}
	assert.Len(t, printed, processes*searches*hits)
	assert.Equal(t, recorded, printed)
}
