package main

import (
	"fmt"
	"strings"
	"time"

	"unique-cli/internal/testutil/apitest"
)

// coldMemory measures the listing of a large knowledge base with an empty cache.
func (b *bench) coldMemory() error {
	const files, targetMB = 300_000, 400
	server := apitest.Start()
	defer server.Close()
	for _, p := range manyPaths(files) {
		server.AddFile(p, "")
	}
	// This run also has the server work out its listings, so that the times below are ours.
	output, _, err := b.cold(server, "du", "-s").run()
	if err != nil || !strings.Contains(output, fmt.Sprint(files)) {
		return fmt.Errorf("the listing is not whole: %q: %w", output, err)
	}
	for _, line := range []string{"du -s", "find"} {
		start := time.Now()
		megabytes, err := b.cold(server, strings.Fields(line)...).peakMemory()
		if err != nil {
			return err
		}
		b.atMost(fmt.Sprintf("cold %s of %d files, in %.1f s: peak MB", line, files, time.Since(start).Seconds()), megabytes, targetMB)
	}
	return nil
}

// resultsMemory measures a command on the last results, when each is in a folder of its own.
func (b *bench) resultsMemory() error {
	const files, results, targetMB = 20_000, 400, 150
	server := apitest.Start()
	defer server.Close()
	for i := range files {
		name := "document"
		if i < results {
			name = "firnwolke"
		}
		server.AddFile(fmt.Sprintf("/area-%d/case-%d/%s-%d.pdf", i%10, i%results, name, i), "")
	}
	line := fmt.Sprintf("find firnwolke --limit %d; find -f %%*", results)
	output, _, err := b.cold(server, "-c", line).run()
	if count := strings.Count(output, "/firnwolke-"); err != nil || count != 2*results {
		return fmt.Errorf("expected %d results twice, got %d in all: %w", results, count, err)
	}
	megabytes, err := b.cold(server, "-c", line).peakMemory()
	if err != nil {
		return err
	}
	b.atMost(fmt.Sprintf("find -f %%* with %d results among %d files: peak MB", results, files), megabytes, targetMB)
	return nil
}
