package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// documents measures --local on FinanceBench.
func (b *bench) documents() error {
	dir := os.Getenv("FINANCEBENCH")
	if dir == "" {
		return fmt.Errorf("%w: set FINANCEBENCH to a folder with its pdfs/ and data/", errSkipped)
	}
	if err := need("pdftotext", "grep"); err != nil {
		return err
	}
	pdfs := filepath.Join(dir, "pdfs")
	kept := cmp.Or(os.Getenv("BENCH_KEEP"), b.scratch)
	local := func(args ...string) job {
		j := b.ours(nil, append([]string{"--local", pdfs}, args...)...)
		j.env = append(j.env, "XDG_CACHE_HOME="+filepath.Join(kept, "cache"))
		return j
	}
	texts := filepath.Join(kept, "text")
	if _, err := os.Stat(texts); err != nil {
		_, indexing, err := local("pwd").run()
		if err != nil {
			return err
		}
		pages, converting, err := convert(pdfs, texts)
		if err != nil {
			return err
		}
		fmt.Printf("  %d pages: indexed at %.0f a second; pdftotext on every core extracts %.0f\n", pages, float64(pages)/indexing.Seconds(), float64(pages)/converting.Seconds())
	}
	if err := b.questions(dir, local); err != nil {
		return err
	}
	var ours, greps float64
	for _, query := range []string{"goodwill impairment", "capital expenditures", "share repurchase", "cybersecurity incident", "pension obligations", "opioid settlement", "wildfire evacuation"} {
		times, err := race(11, local("search", query), job{args: []string{"grep", "-ril", query, texts}, env: []string{"LC_ALL=C.UTF-8"}, mayFail: true})
		if err != nil {
			return err
		}
		fmt.Printf("    %-26q %.0f ms; grep %.0f ms\n", query, times[0], times[1])
		ours += times[0]
		greps += times[1]
	}
	b.atMost("against grep -ril", ours/greps, 0.1)
	return nil
}

func convert(pdfs, texts string) (pages int, took time.Duration, err error) {
	files, err := filepath.Glob(filepath.Join(pdfs, "*.pdf"))
	if err = cmp.Or(err, os.MkdirAll(texts, 0o700)); err != nil {
		return 0, 0, err
	}
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	counts := make([]int, len(files))
	start := time.Now()
	for i, file := range files {
		group.Go(func() error {
			text, _, err := job{args: []string{"pdftotext", file, "-"}, mayFail: true}.run()
			counts[i] = strings.Count(text, "\f")
			return cmp.Or(err, os.WriteFile(filepath.Join(texts, filepath.Base(file)+".txt"), []byte(text), 0o600))
		})
	}
	err = group.Wait()
	for _, count := range counts {
		pages += count
	}
	return pages, time.Since(start), err
}

type question struct {
	Text     string `json:"question"`
	Document string `json:"doc_name"`
	Evidence []struct {
		Page int `json:"evidence_page_num"` // from 0
	} `json:"evidence"`
}

type hit struct {
	Title string `json:"title"`
	Page  int    `json:"startPage"`
}

func (b *bench) questions(dir string, local func(...string) job) error {
	data, err := os.ReadFile(filepath.Join(dir, "data", "financebench_open_source.jsonl"))
	if err != nil {
		return err
	}
	var asked, documents, pages float64
	for _, line := range lines(string(data)) {
		var q question
		if err := json.Unmarshal([]byte(line), &q); err != nil {
			return err
		}
		if _, err := os.Stat(filepath.Join(dir, "pdfs", q.Document+".pdf")); err != nil {
			continue
		}
		output, _, err := local("search", "--json", "-l", "10", "--", q.Text).run()
		var hits []hit
		if err = cmp.Or(err, json.Unmarshal([]byte(output), &hits)); err != nil {
			return err
		}
		asked++
		if slices.ContainsFunc(hits, func(h hit) bool { return h.Title == q.Document+".pdf" }) {
			documents++
		}
		for _, evidence := range q.Evidence {
			if slices.Contains(hits, hit{q.Document + ".pdf", evidence.Page + 1}) {
				pages++
				break
			}
		}
	}
	fmt.Printf("  %.0f of %d questions have their document here; the right page is in the first ten hits for %.3f\n", asked, len(lines(string(data))), pages/asked)
	b.atLeast("right document in the first ten hits", documents/asked, 0.75)
	return nil
}
