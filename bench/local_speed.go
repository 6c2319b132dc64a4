package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
)

// indexing compares what it costs to index FinanceBench.
func (b *bench) indexing() error {
	if err := b.needRelease(); err != nil {
		return err
	}
	f, err := b.openFilings()
	if err != nil {
		return err
	}
	ours := f.ours.cost
	release := f.release.cost
	fmt.Printf("  %.1f s and %.0f MB; the release %.1f s and %.0f MB\n", ours.Seconds, ours.Megabytes, release.Seconds, release.Megabytes)
	if f.ours.kept || f.release.kept {
		fmt.Println("  not side by side: BENCH_KEEP holds a time from an earlier run")
	}
	b.atMost("time against the release", ours.Seconds/release.Seconds, 1.2)
	b.atMost("size against the release", ours.Megabytes/release.Megabytes, 1.5)
	return nil
}

// questions times whole questions of FinanceBench.
func (b *bench) questions() error {
	const (
		timeEvery = 10 // questions; timing them all would take minutes
		rounds    = 3
	)
	if err := b.needRelease(); err != nil {
		return err
	}
	f, err := b.openFilings()
	if err != nil {
		return err
	}
	var ours, release []float64
	for i := 0; i < len(f.questions); i += timeEvery {
		text := f.questions[i].Text
		times, err := race(rounds, f.ours.tenHits(text), f.release.tenHits(text))
		if err != nil {
			return err
		}
		ours = append(ours, times[0])
		release = append(release, times[1])
	}
	fmt.Printf("  mean of %d questions: %.0f ms; the release %.0f ms\n", len(ours), mean(ours), mean(release))
	b.atMost("against the release", mean(ours)/mean(release), 0.5)
	return nil
}

// twoWords times short searches of FinanceBench beside ripgrep.
func (b *bench) twoWords() error {
	const rounds = 11
	if err := need("rg"); err != nil {
		return err
	}
	f, err := b.openFilings()
	if err != nil {
		return err
	}
	texts, err := b.extractedText(f)
	if err != nil {
		return err
	}
	var ours, ripgrep float64
	for _, query := range []string{"goodwill impairment", "capital expenditures", "share repurchase", "cybersecurity incident", "pension obligations", "opioid settlement", "wildfire evacuation"} {
		jobs := []job{f.ours.tenHits(query), {args: []string{"rg", "--no-config", "--no-ignore", "-il", query, texts}, mayFail: true}}
		if f.release != nil {
			jobs = append(jobs, f.release.tenHits(query))
		}
		times, err := race(rounds, jobs...)
		if err != nil {
			return err
		}
		fmt.Printf("    %-26q %.0f ms; rg %.0f ms", query, times[0], times[1])
		if f.release != nil {
			fmt.Printf("; the release %.0f ms", times[2])
		}
		fmt.Println()
		ours += times[0]
		ripgrep += times[1]
	}
	b.atMost("against rg -il", ours/ripgrep, 1)
	return nil
}

// smallFiles times a warm search where the number of files is the cost, and not their text.
func (b *bench) smallFiles() error {
	const (
		files  = 20_000
		rounds = 7
	)
	if err := b.needRelease(); err != nil {
		return err
	}
	dir := b.keptFolder("small-files")
	documents := filepath.Join(dir, "documents")
	if err := writeTexts(documents, madeUpNotes(files)); err != nil {
		return err
	}
	ours, release, err := b.indexBoth(documents, dir)
	if err != nil {
		return err
	}
	for _, line := range []string{"search budget", "search budget -m year=2025"} {
		jobs := []job{ours.job(strings.Fields(line)...), release.job(strings.Fields(line)...)}
		for _, j := range jobs {
			output, _, err := j.run()
			if err != nil {
				return err
			}
			if !strings.HasPrefix(output, "Found 200 ") {
				return fmt.Errorf("%s: expected 200 hits, not %.80q", strings.Join(j.args, " "), output)
			}
		}
		times, err := race(rounds, jobs...)
		if err != nil {
			return err
		}
		fmt.Printf("  %s, in %d files: %.0f ms; the release %.0f ms\n", line, files, times[0], times[1])
		b.atMost("against the release", times[0]/times[1], 0.5)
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
