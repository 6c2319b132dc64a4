package main

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// localIndex is one binary's index of a folder of documents.
type localIndex struct {
	binary, documents, dir string
	env                    []string
	cost                   indexCost
}

// indexCost is stored beside an index, so that a later run can tell whether the index is the one it needs.
type indexCost struct {
	BinaryHash string  `json:"binaryHash"`
	Documents  string  `json:"documents"`
	Seconds    float64 `json:"seconds"`
	Megabytes  float64 `json:"megabytes"`
}

// keptFolder is for work that is slow to repeat. It outlasts the run if BENCH_KEEP is set.
func (b *bench) keptFolder(name string) string {
	return filepath.Join(cmp.Or(os.Getenv("BENCH_KEEP"), b.scratch), name)
}

// index uses the index in dir if this very binary made it of this folder, and otherwise makes it anew.
func (b *bench) index(binary, documents, dir string) (*localIndex, error) {
	hash, err := programHash(binary)
	if err != nil {
		return nil, err
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	cache := filepath.Join(dir, "cache")
	costFile := filepath.Join(dir, "cost.json")
	index := &localIndex{binary: binary, documents: documents, dir: dir, env: append(b.ours(nil).env, "XDG_CACHE_HOME="+cache)}
	index.cost, err = readJSON[indexCost](costFile)
	if err == nil && index.cost.BinaryHash == hash && index.cost.Documents == documents {
		return index, nil
	}
	if err := cmp.Or(os.RemoveAll(costFile), os.RemoveAll(cache)); err != nil {
		return nil, err
	}
	_, took, err := index.job("pwd").run()
	if err != nil {
		return nil, err
	}
	size, err := megabytesIn(cache)
	if err != nil {
		return nil, err
	}
	index.cost = indexCost{BinaryHash: hash, Documents: documents, Seconds: took.Seconds(), Megabytes: size}
	data, err := json.Marshal(index.cost)
	if err != nil {
		return nil, err
	}
	return index, os.WriteFile(costFile, data, 0o600)
}

func programHash(name string) (string, error) {
	file, err := exec.LookPath(name)
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(file)
	return fmt.Sprintf("%x", sha256.Sum256(program)), err
}

func megabytesIn(dir string) (float64, error) {
	var size int64
	err := filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		size += info.Size()
		return nil
	})
	return float64(size) / 1e6, err
}

func (x *localIndex) job(args ...string) job {
	return job{args: append([]string{x.binary, "--local", x.documents}, args...), env: x.env}
}

func (x *localIndex) tenHits(query string) job {
	return x.job("search", "-l", "10", "--", query)
}

type hit struct {
	Title string `json:"title"`
	Page  int    `json:"startPage"`
}

// searchAll gives the hits of each query. The queries run as one script, which saves a start-up for each.
func (x *localIndex) searchAll(queries []string, limit int) ([][]hit, error) {
	var script strings.Builder
	for _, query := range queries {
		oneLine := strings.Join(strings.Fields(query), " ")
		fmt.Fprintf(&script, "search --json -l %d -- '%s'\n", limit, strings.ReplaceAll(oneLine, "'", `'"'"'`))
	}
	searches := x.job()
	searches.stdin = filepath.Join(x.dir, "script")
	if err := os.WriteFile(searches.stdin, []byte(script.String()), 0o600); err != nil {
		return nil, err
	}
	output, _, err := searches.run()
	if err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(strings.NewReader(output))
	answers := make([][]hit, len(queries))
	for i, query := range queries {
		if err := decoder.Decode(&answers[i]); err != nil {
			return nil, fmt.Errorf("the hits for %q: %w", query, err)
		}
	}
	return answers, nil
}
