package main

import (
	"fmt"
	"strings"
	"time"

	"unique-cli/internal/testutil/apitest"
)

func (b *bench) grep() error {
	const (
		latency       = 50 * time.Millisecond
		files         = 1000
		pages         = 10
		linesOnPage   = 40
		matchEvery    = 10
		targetSeconds = 3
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
	delay(server, latency)
	grep := b.ours(server, "grep", "-i", "firnwolke hosting", "/Contracts")
	output, _, err := grep.run()
	if err != nil {
		return err
	}
	if found := strings.Count(output, "\n"); found != files/matchEvery {
		return fmt.Errorf("found %d lines, not %d", found, files/matchEvery)
	}
	requests := len(server.Requests(""))
	times, err := race(3, grep)
	if err != nil {
		return err
	}
	peak, err := grep.peakMemory()
	if err != nil {
		return err
	}
	fmt.Printf("  %d files with %d MB of text: %d requests, a peak of %.0f MB\n", files, files*len(text)/1e6, requests, peak)
	b.atMost("seconds at 50 ms a request", times[0]/1000, targetSeconds)
	return nil
}
