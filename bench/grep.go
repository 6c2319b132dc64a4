package main

import (
	"fmt"
	"strings"

	"unique-cli/internal/testutil/apitest"
)

func (b *bench) grep() error {
	const (
		files       = 1000
		pages       = 10
		linesOnPage = 40
		matchEvery  = 10
		targetTrips = 60
	)
	server := apitest.Start()
	defer server.Close()
	page := strings.Repeat("Either party may terminate this agreement with six months' notice.\n", linesOnPage) + "\f"
	text := strings.Repeat(page, pages)
	for i := range files {
		file := server.AddFile(fmt.Sprintf("/Contracts/client-%d/contract-%d.pdf", i%20, i), "")
		file.ByteSize = 1 << 20
		file.Text = text
		if i%matchEvery == 0 {
			file.Text += "Signed for Firnwolke\nHosting."
		}
	}
	grep := b.ours(server, "grep", "-i", "firnwolke hosting", "/Contracts")
	output, _, err := grep.run()
	if err != nil {
		return err
	}
	if found := strings.Count(output, "\n"); found != files/matchEvery {
		return fmt.Errorf("found %d lines, not %d", found, files/matchEvery)
	}
	requests := len(server.Requests(""))
	took, trips, err := timeAndTrips(server, grep)
	if err != nil {
		return err
	}
	peak, err := grep.peakMemory()
	if err != nil {
		return err
	}
	fmt.Printf("  %d files with %d MB of text: %.0f ms, %d requests, a peak of %.0f MB\n", files, files*len(text)/1e6, took, requests, peak)
	b.atMost("round trips", trips, targetTrips)
	return nil
}
