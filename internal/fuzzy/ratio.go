package fuzzy

import "strings"

// These are difflib's own numbers: in a text of autojunkLength characters or more,
// a character that makes up more than one in autojunkShare is too common to start a run.
const (
	autojunkLength = 200
	autojunkShare  = 100
)

func newRatioScorer(c Corpus, q Query) func(file int) (Match, bool) {
	prepare := func(s string) []rune {
		if !q.CaseSensitive {
			s = strings.ToLower(strings.ReplaceAll(s, "İ", "i̇")) // as Python lowers it
		}
		return []rune(s)
	}
	query := prepare(q.Text)
	prefixes := make([]string, c.FolderNames.Len())
	for folder := range prefixes {
		if name := c.folderName(folder); name != "" {
			prefixes[folder] = prefixes[c.Parents.At(folder)] + name + "/"
		}
	}
	var m sequenceMatcher
	ratio := func(text string) float64 {
		b := prepare(text)
		if 2*float64(min(len(query), len(b)))/float64(len(query)+len(b)) < q.MinScore {
			return 0 // the lengths alone rule it out
		}
		return m.ratio(query, b)
	}
	return func(file int) (Match, bool) {
		match := Match{File: file, Score: -1, MatchedOn: OnKey} // any ratio beats -1
		name := c.FileNames.At(file)
		if q.MatchOn != OnPath {
			match.Score = ratio(name)
		}
		if q.MatchOn != OnKey {
			if score := ratio(prefixes[c.FileFolders.At(file)] + name); score > match.Score {
				match.Score = score
				match.MatchedOn = OnPath
			}
		}
		return match, true
	}
}

// sequenceMatcher computes Python's difflib.SequenceMatcher(None, a, b).ratio():
// take the longest common run, then repeat on each side of it.
type sequenceMatcher struct {
	a, b []rune
	// popular characters of a long b start no run: difflib's "autojunk".
	popular map[rune]bool
	// runs[j] is the length of the common run that ends at b[j] and at the last character read from a.
	runs []int
}

func (m *sequenceMatcher) ratio(a, b []rune) float64 {
	if len(a)+len(b) == 0 {
		return 1
	}
	m.a, m.b = a, b
	m.popular = nil
	if len(b) >= autojunkLength {
		counts := map[rune]int{}
		m.popular = map[rune]bool{}
		for _, r := range b {
			counts[r]++
			m.popular[r] = counts[r] > len(b)/autojunkShare+1
		}
	}
	if len(m.runs) <= len(b) {
		m.runs = make([]int, len(b)+1)
	}
	return 2 * float64(m.matching(0, len(a), 0, len(b))) / float64(len(a)+len(b))
}

func (m *sequenceMatcher) matching(aLow, aHigh, bLow, bHigh int) int {
	if aLow >= aHigh || bLow >= bHigh {
		return 0
	}
	i, j, size := m.longestRun(aLow, aHigh, bLow, bHigh)
	if size == 0 {
		return 0
	}
	return size + m.matching(aLow, i, bLow, j) + m.matching(i+size, aHigh, j+size, bHigh)
}

// longestRun prefers the run that starts first in a, then first in b.
func (m *sequenceMatcher) longestRun(aLow, aHigh, bLow, bHigh int) (startA, startB, size int) {
	startA, startB = aLow, bLow
	clear(m.runs[bLow:bHigh])
	for i := aLow; i < aHigh; i++ {
		before := 0
		usable := !m.popular[m.a[i]]
		for j := bLow; j < bHigh; j++ {
			run := 0
			if usable && m.a[i] == m.b[j] {
				run = before + 1
			}
			before = m.runs[j]
			m.runs[j] = run
			if run > size {
				startA, startB = i-run+1, j-run+1
				size = run
			}
		}
	}
	// A popular character starts no run, but it may lengthen one.
	for startA > aLow && startB > bLow && m.a[startA-1] == m.b[startB-1] {
		startA--
		startB--
		size++
	}
	for startA+size < aHigh && startB+size < bHigh && m.a[startA+size] == m.b[startB+size] {
		size++
	}
	return startA, startB, size
}
