package main

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"unique-cli/internal/testutil/apitest"
)

func (b *bench) search() error {
	if err := need("curl"); err != nil {
		return err
	}
	server := apitest.Start()
	defer server.Close()
	for i := range 20 {
		file := server.AddFile(fmt.Sprintf("/Finance/plan-%d.pdf", i), `{"year":"2025"}`)
		file.Text = strings.Repeat("The committee met in March. ", 10) + "It approved the budget. " + strings.Repeat("Costs stay flat. ", 40)
	}
	line := []string{"search", "budget", "-f", "/Finance", "-m", "year=2025"}
	ours := b.ours(server, line...)
	if output, _, err := ours.run(); err != nil || !strings.HasPrefix(output, "Found 20") {
		return fmt.Errorf("unexpected result %q: %w", output, err)
	}
	body := server.Requests("POST /search/search")[0].Body
	curl := job{args: []string{"curl", "-sf", "--noproxy", "*", "-H", "Content-Type: application/json", "-d", body, server.URL + "/search/search"}}
	release := job{args: append([]string{b.release}, line...), env: b.cold(server).env}
	if err := b.againstRelease(200, contest{"one search", ours, release, curl}); err != nil {
		return err
	}
	if peer := strings.Fields(os.Getenv("OFFICIAL_CLI")); len(peer) > 0 {
		peerTimes, err := race(10, job{args: append(peer, line...), env: ours.env})
		if err != nil {
			return err
		}
		fmt.Printf("  the official CLI %.0f ms\n", peerTimes[0])
	}
	return nil
}

// casePath spreads numbered files over 10 + 50 + 500 folders.
func casePath(i int) string {
	return fmt.Sprintf("/area-%d/team-%d/case-%d/document-%d.pdf", i%10, i/10%5, i/50%10, i)
}

func (b *bench) crawl() error {
	const (
		files = 10_000
		// fewestRoundTrips is the floor that docs/performance.md measures against.
		fewestRoundTrips = 11
	)
	server := apitest.Start()
	defer server.Close()
	for i := range files {
		server.AddFile(casePath(i), `{"year":"2025","status":"final"}`)
	}
	tree := b.ours(server, "tree", "--refresh")
	output, _, err := tree.run()
	if err != nil || !strings.HasSuffix(output, "561 directories, 10000 files\n") {
		return fmt.Errorf("the tree is not whole: %w", err)
	}
	requests := len(server.Requests(""))
	took, trips, err := timeAndTrips(server, tree)
	if err != nil {
		return err
	}
	fmt.Printf("  cold tree of %d files in 560 folders: %.0f ms, %d requests, at most %d in flight\n", files, took, requests, server.MostOpen())
	b.atMost("round trips", trips, 1.5*fewestRoundTrips)
	return nil
}

func (b *bench) transfer() error {
	source, copied := filepath.Join(b.scratch, "large.bin"), filepath.Join(b.scratch, "copy.bin")
	for _, size := range []int64{10 << 20, 1 << 30} {
		f, err := os.Create(source)
		if err != nil {
			return err
		}
		if _, err := io.CopyN(f, rand.Reader, size); err != nil {
			return err
		}
		if err := f.Close(); err != nil {
			return err
		}
		up, err := b.ours(nil, "--demo", "upload", source, "/Finance/").peakMemory()
		if err != nil {
			return err
		}
		down, err := b.ours(nil, "--demo", "download", "/Finance/large.bin", copied).peakMemory()
		if err != nil {
			return err
		}
		if _, _, err := (job{args: []string{"cmp", source, copied}}).run(); err != nil {
			return err
		}
		fmt.Printf("  %d MiB: upload peaks at %.0f MB, download at %.0f MB\n", size>>20, up, down)
	}
	return nil
}
