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

// grepText compares grep with the release's, on prose and on tables, for a word in few files and one in all.
func (b *bench) grepText() error {
	const files, pages, rounds = 500, 10, 9
	if b.release == "" {
		fmt.Println(noRelease)
		return nil
	}
	htmlRow := "<tr>\n<td>Loans to R&amp;D customers</td>\n<td>14,550</td>\n<td>13,020</td>\n</tr>\n"
	for _, kind := range []struct {
		name, page string
		target     float64
	}{
		{"plain text", strings.Repeat("Either party may terminate this agreement with six months' notice.\n", 40), 1.2},
		{"HTML tables", "<table>\n<tr>\n<th></th>\n<th>2025</th>\n<th>2024</th>\n</tr>\n" + strings.Repeat(htmlRow, 34) + "</table>\n", 2},
		{"pipe tables", "| Service |  | 2025 | 2024 |\n| - | - | - | - |\n" + strings.Repeat("| Payments &amp; cards | $ | 5,100 | 4,870 |\n", 56) + "| **Total** | $ | **9,100** | **8,870** |\n", 2},
	} {
		server := apitest.Start()
		defer server.Close()
		for i := range files {
			file := server.AddFile(fmt.Sprintf("/Reports/report-%d.pdf", i), "")
			file.Text = strings.Repeat(kind.page+"\f", pages) + "Audited in Bern."
			if i%10 == 0 {
				file.Text += " Signed for Firnwolke Hosting."
			}
		}
		for _, word := range [][2]string{{"firnwolke hosting", "a tenth of the files"}, {"audited", "every file"}} {
			ours := b.ours(server, "grep", "-i", word[0], "/Reports")
			times, err := race(rounds, ours, b.released(ours))
			if err != nil {
				return err
			}
			b.atMost(fmt.Sprintf("%s, a match in %s, %.0f ms against the release's %.0f", kind.name, word[1], times[0], times[1]), times[0]/times[1], kind.target)
		}
	}
	return nil
}
