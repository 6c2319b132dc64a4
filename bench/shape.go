package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"unique-cli/internal/testutil/apitest"
)

// shape counts requests on a tree with three or four files to a folder, where names cost more than files.
func (b *bench) shape() error {
	const copies, matches = 4, 12
	server := apitest.Start()
	defer server.Close()
	seeds := seedPaths()
	files := copies * len(seeds)
	for i := range files {
		file := server.AddFile(fmt.Sprintf("/site-%d/%s", i/len(seeds), seeds[i%len(seeds)]), `{"status":"final"}`)
		if i%(files/matches) == files/matches/2 {
			file.Text += " Firnwolke"
		}
	}
	for _, c := range []struct {
		line, shows string
		times       int
		target      float64
	}{
		{"tree -L 1", "site-", copies, 300},
		{"tree -L 2", "site-", copies, 300},
		{"meta keys", "status", 1, 260},
		{"meta values status", fmt.Sprint(files), 1, 260},
		{"du -s", fmt.Sprint(files), 1, 260},
		{"grep -l Firnwolke /", "/site-", matches, 1250},
		{"grep -l Firnwolke /site-1", "/site-1/", matches / copies, 2200},
		{"status /site-1", "/site-1/", 0, 2200},
	} {
		output, requests, err := countRequests(server, b.cold(server, strings.Fields(c.line)...))
		if err != nil {
			return err
		}
		if strings.Count(output, c.shows) != c.times {
			return fmt.Errorf("%s: expected %d of %q in %.500q", c.line, c.times, c.shows, output)
		}
		b.atMost(c.line+": requests", requests, c.target)
	}
	if err := b.findAfterChanges(server); err != nil {
		return err
	}
	delay(server, 100*time.Millisecond)
	screen, err := onScreen(b.cold(server, "grep", "-l", "Firnwolke", "/site-1"))
	if err != nil {
		return err
	}
	defer screen.Close()
	start := time.Now()
	// A line of progress may name the folder, but no path below it.
	if err := screen.Await("/site-1/"); err != nil {
		return err
	}
	b.atMost("seconds to the first match on a terminal, at 100 ms a request", time.Since(start).Seconds(), 2)
	return nil
}

// findAfterChanges counts the requests of a warm find after each kind of change, and checks it against a fresh one.
func (b *bench) findAfterChanges(server *apitest.Server) error {
	server.Before(server.Writes)
	memo := filepath.Join(b.scratch, "memo.txt")
	if err := os.WriteFile(memo, []byte("memo.txt"), 0o600); err != nil {
		return err
	}
	find, fresh := b.ours(server, "find", "-o", "jsonl"), b.ours(server, "find", "-o", "jsonl", "--refresh")
	if _, _, err := fresh.run(); err != nil {
		return err
	}
	for _, change := range [][]string{
		{"upload", memo, "/site-0/"},
		{"meta", "set", "status=draft", "/site-0/memo.txt"},
		{"mkdir", "/site-2/Memos"},
		{"mv", "/site-0/memo.txt", "/site-2/Memos/"},
		{"rm", "/site-2/Memos/memo.txt"},
	} {
		if _, _, err := b.ours(server, change...).run(); err != nil {
			return err
		}
		cached, requests, err := countRequests(server, find)
		if err != nil {
			return err
		}
		if output, _, err := fresh.run(); err != nil || output != cached {
			return fmt.Errorf("after %s, the cached listing is not the fresh one: %w", change[0], err)
		}
		b.atMost("find after "+change[0]+": requests", requests, 10)
	}
	return nil
}

// cold runs the binary with an empty cache.
func (b *bench) cold(server *apitest.Server, args ...string) job {
	j := b.ours(server, args...)
	j.env = append(j.env, "XDG_CACHE_HOME="+filepath.Join(b.scratch, fmt.Sprint("cold-", time.Now().UnixNano())))
	return j
}

func countRequests(server *apitest.Server, j job) (output string, requests float64, err error) {
	before := len(server.Requests(""))
	output, _, err = j.run()
	return output, float64(len(server.Requests("")) - before), err
}
