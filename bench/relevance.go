package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"
)

const (
	// judgedFiles is the 10 of nDCG@10.
	judgedFiles = 10
	// hitsForJudgedFiles leaves room for files that have several hits.
	hitsForJudgedFiles = 3 * judgedFiles
)

func (b *bench) scifact() error {
	const variable, holding = "SCIFACT", "data/scifact.zip"
	blank := func(dir string) (testSet, error) { return readSciFact(dir, false) }
	if err := b.relevance("nDCG@10", variable, holding, blank, 0.700); err != nil {
		return err
	}
	titled := func(dir string) (testSet, error) { return readSciFact(dir, true) }
	return b.relevance("nDCG@10, with titles as names", variable, holding, titled, 0.690)
}

func (b *bench) tatqa() error {
	return b.relevance("nDCG@10", "TATQA", "dataset_raw/", readTATQA, 0.690)
}

func (b *bench) xquad() error {
	return b.relevance("nDCG@10, German", "XQUAD", "xquad.de.json", readGermanXQuAD, 0.945)
}

// dataFolder gives the folder that a variable names, or the reason to skip the part.
func dataFolder(variable, holding string) (string, error) {
	dir := os.Getenv(variable)
	if dir == "" {
		return "", fmt.Errorf("%w: set %s to a folder with %s", errSkipped, variable, holding)
	}
	return dir, nil
}

// relevance judges how --local ranks the set that is published in the folder which variable names.
func (b *bench) relevance(what, variable, holding string, read func(dir string) (testSet, error), target float64) error {
	dir, err := dataFolder(variable, holding)
	if err != nil {
		return err
	}
	set, err := read(dir)
	if err != nil {
		return err
	}
	work, err := os.MkdirTemp(b.scratch, "set-")
	if err != nil {
		return err
	}
	documents := filepath.Join(work, "documents")
	if err := writeTexts(documents, set.texts); err != nil {
		return err
	}
	fmt.Printf("  %d documents, %d queries\n", len(set.texts), len(set.queries))
	ours, err := b.index(b.binary, documents, work)
	if err != nil {
		return err
	}
	gain, err := set.meanGain(ours)
	if err != nil {
		return err
	}
	b.atLeast(what, gain, target)
	return nil
}

// writeTexts gives the files a fixed date, so that writing them again does not outdate a kept index.
func writeTexts(dir string, texts map[string]string) error {
	date := time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)
	for name, text := range texts {
		file := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
			return err
		}
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			return err
		}
		if err := os.Chtimes(file, date, date); err != nil {
			return err
		}
	}
	return nil
}

func (set testSet) meanGain(index *localIndex) (float64, error) {
	var texts []string
	for _, query := range set.queries {
		texts = append(texts, query.text)
	}
	answers, err := index.searchAll(texts, hitsForJudgedFiles)
	if err != nil {
		return 0, err
	}
	var gains []float64
	for i, query := range set.queries {
		gains = append(gains, ndcg(answers[i], query.relevant))
	}
	return mean(gains), nil
}

// ndcg is the normalised discounted cumulative gain of the first files among the hits. A file counts once.
func ndcg(hits []hit, relevant []string) float64 {
	var files []string
	for _, h := range hits {
		if !slices.Contains(files, h.Title) {
			files = append(files, h.Title)
		}
	}
	var gain, ideal float64
	for place := range judgedFiles {
		worth := 1 / math.Log2(float64(place+2))
		if place < len(files) && slices.Contains(relevant, files[place]) {
			gain += worth
		}
		if place < len(relevant) {
			ideal += worth
		}
	}
	return gain / ideal
}
