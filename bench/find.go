package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/testutil/apitest"
)

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}

func fromFilenames(name string) ([]string, error) {
	dir := os.Getenv("FILENAMES")
	if dir == "" {
		return nil, fmt.Errorf("%w: set FILENAMES to a folder with paths.txt, queries.tsv and rough-queries.tsv", errSkipped)
	}
	data, err := os.ReadFile(filepath.Join(dir, name))
	return lines(string(data)), err
}

// querySet is a file of queries, the flags to ask them with, and the targets for all of them and for each kind.
type querySet struct {
	file              string
	flags             []string
	overall, eachKind float64
}

func (b *bench) ranking() error {
	paths, err := fromFilenames("paths.txt")
	if err != nil {
		return err
	}
	server := apitest.Start()
	defer server.Close()
	for _, p := range paths {
		server.AddFile("/"+p, "")
	}
	for _, set := range []querySet{
		{file: "queries.tsv", overall: 0.99, eachKind: 0.9},
		{file: "rough-queries.tsv", flags: []string{"--loose"}, overall: 0.9, eachKind: 0.8},
	} {
		if err := b.rankSet(server, set); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) rankSet(server *apitest.Server, set querySet) error {
	queries, err := fromFilenames(set.file)
	if err != nil {
		return err
	}
	fmt.Println(" ", set.file)
	ranks := map[string][]float64{}
	for _, line := range queries {
		fields := strings.Split(line, "\t")
		kind, query, wanted := fields[0], fields[1], fields[2]
		output, _, err := b.ours(server, slices.Concat([]string{"find"}, set.flags, []string{"--", query})...).run()
		if err != nil {
			return err
		}
		ranks[kind] = append(ranks[kind], reciprocalRank(output, "/"+wanted))
		ranks["all"] = append(ranks["all"], reciprocalRank(output, "/"+wanted))
		if need("fzf") == nil {
			if output, _, err = (job{args: []string{"fzf", "--filter", query}, stdin: filepath.Join(os.Getenv("FILENAMES"), "paths.txt"), mayFail: true}).run(); err != nil {
				return err
			}
			ranks["fzf"] = append(ranks["fzf"], reciprocalRank(output, wanted))
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(ranks)) {
		switch kind {
		case "fzf":
			fmt.Printf("  MRR of fzf: %.3f\n", mean(ranks[kind]))
		case "all":
			b.atLeast("MRR", mean(ranks[kind]), set.overall)
		default:
			b.atLeast("MRR, "+kind, mean(ranks[kind]), set.eachKind)
		}
	}
	return nil
}

func reciprocalRank(output, wanted string) float64 {
	if rank := slices.Index(lines(output), wanted) + 1; rank >= 1 && rank <= 10 {
		return 1 / float64(rank)
	}
	return 0
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

// seedPaths gives the real paths, or else as many made-up ones in as many folders.
func seedPaths() []string {
	if paths, err := fromFilenames("paths.txt"); err == nil {
		return paths
	}
	const files, folders, topFolders = 5479, 1500, 19
	random := rand.New(rand.NewPCG(1, 2))
	words := strings.Fields("annual report service agreement cloud policy meeting minutes budget review draft final audit whitepaper plan risk")
	word := func() string { return words[random.IntN(len(words))] }
	var dirs, paths []string
	for i := range folders {
		dirs = append(dirs, fmt.Sprintf("%s-%d", word(), i))
		if i >= topFolders {
			// Real folders crowd below few parents: three in ten have a subfolder.
			dirs[i] = dirs[random.IntN(max(topFolders, i*2/5))] + "/" + dirs[i]
		}
	}
	for i := range files {
		paths = append(paths, fmt.Sprintf("%s/%s_%s-%s %d.pdf", dirs[i%folders], word(), word(), word(), 2000+i%26))
	}
	return paths
}

// manyPaths repeats the seeds under numbered folders. Each name gets a number of its own, so the vocabulary grows too.
func manyPaths(count int) []string {
	seeds := seedPaths()
	paths := make([]string, count)
	for i := range paths {
		seed := seeds[i%len(seeds)]
		paths[i] = fmt.Sprintf("/site-%d/%s-%d%s", i/len(seeds), strings.TrimSuffix(seed, path.Ext(seed)), i, path.Ext(seed))
	}
	return paths
}

func (b *bench) find() error {
	if err := need("fzf"); err != nil {
		return err
	}
	small, err := b.findAmong(100_000)
	if err != nil {
		return err
	}
	b.atMost("against fzf, worst query", small.worstRatio, 0.4)
	b.atMost("peak MB", small.megabytes, 100)
	large, err := b.findAmong(1_000_000)
	if err != nil {
		return err
	}
	b.atMost("time at ten times the files", large.milliseconds/small.milliseconds, 12)
	b.atMost("memory at ten times the files", large.megabytes/small.megabytes, 12)
	return nil
}

type findCost struct{ milliseconds, megabytes, worstRatio float64 }

func (b *bench) findAmong(count int) (cost findCost, err error) {
	paths := manyPaths(count)
	list := filepath.Join(b.scratch, "paths.txt")
	if err := os.WriteFile(list, []byte(strings.Join(paths, "\n")+"\n"), 0o600); err != nil {
		return cost, err
	}
	server := apitest.Start()
	for _, p := range paths {
		server.AddFile(p, "")
	}
	output, took, err := b.ours(server, "tree").run()
	server.Close()
	if err != nil || !strings.HasSuffix(output, fmt.Sprintf(" %d files\n", count)) {
		return cost, fmt.Errorf("the crawl is not whole: %w", err)
	}
	fmt.Printf("  %d files, crawled in %.1f s\n", count, took.Seconds())
	for _, query := range []string{
		"agreement", "annual report 2021", "cloud polcy", "whitep",
		"whtppr agrmnt", "agrmnt", "brd systems", "servagrefina", "cloud service agreement newest", "xqzvk",
	} {
		// The server is gone, so a request would fail. The races can outlast the snapshot's default age.
		ours := b.ours(server, "find", "--loose", "--max-age", "24h", query)
		times, err := race(15, ours, job{args: []string{"fzf", "--filter", query}, stdin: list, mayFail: true})
		if err != nil {
			return cost, err
		}
		megabytes, err := ours.peakMemory()
		if err != nil {
			return cost, err
		}
		fmt.Printf("    %-32q %.1f ms and %.0f MB; fzf %.1f ms\n", query, times[0], megabytes, times[1])
		cost.milliseconds += times[0]
		cost.megabytes = max(cost.megabytes, megabytes)
		cost.worstRatio = max(cost.worstRatio, times[0]/times[1])
	}
	return cost, nil
}
