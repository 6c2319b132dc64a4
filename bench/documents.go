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

	"golang.org/x/sync/errgroup"
)

// filings is FinanceBench, indexed.
type filings struct {
	dir, extension string
	// questions are those whose filing is in dir.
	questions []question
	ours      *localIndex
}

type question struct {
	Text     string `json:"question"`
	Document string `json:"doc_name"`
	Evidence []struct {
		Page int `json:"evidence_page_num"` // from 0
	} `json:"evidence"`
}

// openFilings indexes the PDFs, or their text if FINANCEBENCH_TEXT is set.
func (b *bench) openFilings() (*filings, error) {
	published, err := dataFolder("FINANCEBENCH", "its pdfs/ and data/")
	if err != nil {
		return nil, err
	}
	f := &filings{dir: os.Getenv("FINANCEBENCH_TEXT"), extension: ".txt"}
	if f.dir == "" {
		if err := need("pdftotext"); err != nil {
			return nil, err
		}
		f.dir = filepath.Join(published, "pdfs")
		f.extension = ".pdf"
		fmt.Println("  on the PDFs in", f.dir)
	} else {
		fmt.Println("  on the extracted text in", f.dir+", not on the PDFs")
	}
	if err := f.readQuestions(filepath.Join(published, "data", "financebench_open_source.jsonl")); err != nil {
		return nil, err
	}
	f.ours, err = b.index(b.binary, f.dir, b.keptFolder("filings"+f.extension))
	return f, err
}

func (f *filings) readQuestions(file string) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	for _, line := range lines(string(data)) {
		var q question
		if err := json.Unmarshal([]byte(line), &q); err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		if _, err := os.Stat(filepath.Join(f.dir, q.Document+f.extension)); err == nil {
			f.questions = append(f.questions, q)
		}
	}
	if len(f.questions) == 0 {
		return fmt.Errorf("%s has no NAME%s that a question is about", f.dir, f.extension)
	}
	return nil
}

// documents judges how --local ranks the pages of FinanceBench.
func (b *bench) documents() error {
	f, err := b.openFilings()
	if err != nil {
		return err
	}
	fmt.Printf("  %d questions have their filing here; indexing took %.1f s and %.0f MB\n", len(f.questions), f.ours.cost.Seconds, f.ours.cost.Megabytes)
	page, filing, err := f.sharesFound(f.ours)
	if err != nil {
		return err
	}
	b.atLeast("right page in the first ten hits", page, 0.45)
	b.atLeast("right filing in the first ten hits", filing, 0.93)
	return nil
}

// sharesFound gives the shares of the questions that have the right page, and the right filing, in ten hits.
func (f *filings) sharesFound(index *localIndex) (page, filing float64, err error) {
	var texts []string
	for _, q := range f.questions {
		texts = append(texts, q.Text)
	}
	answers, err := index.searchAll(texts, 10)
	if err != nil {
		return 0, 0, err
	}
	for i, q := range f.questions {
		name := q.Document + f.extension
		if slices.ContainsFunc(answers[i], func(h hit) bool { return h.Title == name }) {
			filing++
		}
		for _, evidence := range q.Evidence {
			if slices.Contains(answers[i], hit{name, evidence.Page + 1}) {
				page++
				break
			}
		}
	}
	asked := float64(len(f.questions))
	return page / asked, filing / asked, nil
}

// extractedText gives a folder with the text of the filings.
func (b *bench) extractedText(f *filings) (string, error) {
	if f.extension == ".txt" {
		return f.dir, nil
	}
	texts := b.keptFolder("text")
	if _, err := os.Stat(texts); err == nil {
		return texts, nil
	}
	// An interrupted run must not leave a folder that passes for whole.
	unfinished := texts + ".unfinished"
	if err := convert(f.dir, unfinished); err != nil {
		return "", err
	}
	return texts, os.Rename(unfinished, texts)
}

func convert(pdfs, texts string) error {
	files, err := filepath.Glob(filepath.Join(pdfs, "*.pdf"))
	if err = cmp.Or(err, os.MkdirAll(texts, 0o700)); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	for _, file := range files {
		group.Go(func() error {
			text, _, err := job{args: []string{"pdftotext", file, "-"}, mayFail: true}.run()
			name := strings.TrimSuffix(filepath.Base(file), ".pdf") + ".txt"
			return cmp.Or(err, os.WriteFile(filepath.Join(texts, name), []byte(text), 0o600))
		})
	}
	return group.Wait()
}
