package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNDCG(t *testing.T) {
	for _, c := range []struct {
		name, files string // each letter is the file of one hit
		relevant    []string
		want        float64
	}{
		{"no hits", "", []string{"a"}, 0},
		{"first", "ab", []string{"a"}, 1},
		{"a right file counts once", "aaa", []string{"a"}, 1},
		{"a wrong file takes one place", "bbcba", []string{"a"}, 0.5},
		{"one of two", "a", []string{"a", "b"}, 0.6131},
		{"tenth", "bcdefghija", []string{"a"}, 0.2891},
		{"eleventh", "bcdefghijka", []string{"a"}, 0},
	} {
		var hits []hit
		for _, file := range c.files {
			hits = append(hits, hit{Title: string(file)})
		}
		assert.InDelta(t, c.want, ndcg(hits, c.relevant), 0.0001, c.name)
	}
}
