package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
)

// questions times whole questions of FinanceBench.
func (b *bench) questions() error {
	const timeEvery = 10 // questions; timing them all would take minutes
	f, err := b.openFilings()
	if err != nil {
		return err
	}
	var queries []string
	for i := 0; i < len(f.questions); i += timeEvery {
		queries = append(queries, f.questions[i].Text)
	}
	return b.searchFilings(f, queries...)
}

// twoWords times short searches of FinanceBench.
func (b *bench) twoWords() error {
	f, err := b.openFilings()
	if err != nil {
		return err
	}
	return b.searchFilings(f, "goodwill impairment", "capital expenditures", "share repurchase",
		"cybersecurity incident", "pension obligations", "opioid settlement", "wildfire evacuation")
}

func (b *bench) searchFilings(f *filings, queries ...string) error {
	if err := need("rg"); err != nil {
		return err
	}
	texts, err := b.extractedText(f)
	if err != nil {
		return err
	}
	release, err := b.releaseIndex(f.ours)
	if err != nil {
		return err
	}
	var contests []contest
	for _, query := range queries {
		contests = append(contests, contest{fmt.Sprintf("%.40q", query), f.ours.tenHits(query), release.tenHits(query), ripgrep(query, texts)})
	}
	return b.againstRelease(11, contests...)
}

// releaseIndex has the release index the same documents. Without a release, the index is one that nothing runs.
func (b *bench) releaseIndex(ours *localIndex) (*localIndex, error) {
	if b.release == "" {
		return &localIndex{}, nil
	}
	return b.index(b.release, ours.documents, filepath.Join(ours.dir, "release"))
}

func ripgrep(text, dir string) job {
	return job{args: []string{"rg", "--no-config", "--no-ignore", "-ilF", "--", text, dir}, mayFail: true}
}

// smallFiles times a warm search where the number of files is the cost, and not their text.
func (b *bench) smallFiles() error {
	const (
		files  = 20_000
		rounds = 21
	)
	if err := need("rg"); err != nil {
		return err
	}
	dir := b.keptFolder("small-files")
	documents := filepath.Join(dir, "documents")
	if err := writeTexts(documents, madeUpNotes(files)); err != nil {
		return err
	}
	ours, err := b.index(b.binary, documents, dir)
	if err != nil {
		return err
	}
	release, err := b.releaseIndex(ours)
	if err != nil {
		return err
	}
	for _, line := range []string{"search budget", "search budget -m year=2025"} {
		args := strings.Fields(line)
		output, _, err := ours.job(args...).run()
		if err != nil {
			return err
		}
		if !strings.HasPrefix(output, "Found 200 ") {
			return fmt.Errorf("%s: expected 200 hits, not %.80q", line, output)
		}
		if err := b.againstRelease(rounds, contest{line, ours.job(args...), release.job(args...), ripgrep("budget", documents)}); err != nil {
			return err
		}
	}
	return nil
}

// madeUpNotes gives short notes by path. A fifth of them are of 2025, and one in seven mentions a budget.
func madeUpNotes(count int) map[string]string {
	const wordsInNote = 60
	random := rand.New(rand.NewPCG(1, 2))
	words := strings.Fields("annual report service agreement cloud policy meeting minutes review draft final audit plan risk client notice")
	notes := map[string]string{}
	for i := range count {
		var text strings.Builder
		fmt.Fprintf(&text, "---\nyear: %d\nstatus: final\nclient: client-%d\n---\n# Note %d\n\n", 2021+i%5, i%300, i)
		for range wordsInNote {
			text.WriteString(words[random.IntN(len(words))] + " ")
		}
		if i%7 == 0 {
			text.WriteString("budget")
		}
		notes[fmt.Sprintf("area-%d/team-%d/note-%d.md", i/1000, i/100%10, i)] = text.String() + "\n"
	}
	return notes
}
