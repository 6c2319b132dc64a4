package browse

import (
	"context"
	"strings"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/grep"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/text/layout"
)

// finder finds what is to be marked. It is not safe for concurrent use.
type finder interface {
	// find gives byte ranges of the chunk's searched text, in order.
	find(chunk *placedChunk) [][2]int
}

// finderFor is nil for a file that was not found by its text.
func finderFor(result results.Result) finder {
	switch {
	case result.Match != nil:
		return patternFinder{result.Match.Pattern}
	case result.Passage != nil:
		return wordFinder{output.NewMarker(result.Passage.Words)}
	}
	return nil
}

type patternFinder struct{ pattern *grep.Pattern }

func (f patternFinder) find(chunk *placedChunk) (ranges [][2]int) {
	for _, found := range f.pattern.In(chunk.searched) {
		if found[0] < found[1] {
			ranges = append(ranges, found)
		}
	}
	return ranges
}

type wordFinder struct{ marker *output.Marker }

// find takes words of the search that stand side by side as one match.
func (f wordFinder) find(chunk *placedChunk) (ranges [][2]int) {
	for word := range f.marker.In(chunk.searched) {
		if last := len(ranges) - 1; last >= 0 && isWordGap(chunk.searched[ranges[last][1]:word[0]]) {
			ranges[last][1] = word[1]
		} else {
			ranges = append(ranges, word)
		}
	}
	return ranges
}

func isWordGap(text string) bool { return len(text) <= 1 && strings.TrimSpace(text) == "" }

// matchAt names a match by its chunk, and its number within that.
type matchAt struct{ chunk, number int }

// matches are the marked places of a text. Only the chunks that are looked at are searched for their places,
// so that a common word in a long text costs little.
type matches struct {
	finder finder
	chunks []placedChunk
	found  map[int][][2]int
	// counts has the number of matches in each chunk. It is nil until they have been counted.
	counts     []int
	isCounting bool
	// current is the match that was last gone to, if any, and top is where that put the window.
	current *matchAt
	top     place
}

func newMatches(f finder, t *text) *matches {
	return &matches{finder: f, chunks: t.chunks, found: map[int][][2]int{}}
}

// in gives a chunk's matches, as ranges of the file's text.
func (m *matches) in(chunk int) [][2]int {
	if m.finder == nil || (m.counts != nil && m.counts[chunk] == 0) {
		return nil
	}
	if _, known := m.found[chunk]; !known {
		ranges := m.finder.find(&m.chunks[chunk])
		for i := range ranges {
			ranges[i][0] += m.chunks[chunk].searchedStart
			ranges[i][1] += m.chunks[chunk].searchedStart
		}
		m.found[chunk] = ranges
	}
	return m.found[chunk]
}

func (m *matches) count(ctx context.Context, f finder) []int {
	counts := make([]int, len(m.chunks))
	for i := 0; i < len(counts) && ctx.Err() == nil; i++ {
		counts[i] = len(f.find(&m.chunks[i]))
	}
	return counts
}

// countWith is a job, and so needs a finder of its own.
func (m *matches) countWith(f finder) job {
	return func(ctx context.Context) func() {
		counts := m.count(ctx, f)
		return func() { m.counts = counts }
	}
}

// position counts the matches up to the current one, and all of them.
func (m *matches) position() (number, total int) {
	for chunk, count := range m.counts {
		if m.current != nil && chunk == m.current.chunk {
			number = total + m.current.number + 1
		}
		total += count
	}
	return number, total
}

func (m *matches) rangeOf(at matchAt) [2]int { return m.in(at.chunk)[at.number] }

// isAtCurrent reports that the window has not been scrolled since it went to the current match.
func (m *matches) isAtCurrent(d *document) bool { return m.current != nil && m.top == d.top }

// next steps from the current match, or from the top of the window if that has been scrolled since.
func (m *matches) next(d *document, step int) (at *matchAt, wrapped bool) {
	if !m.isAtCurrent(d) {
		return m.nearest(d.topOffset(), step)
	}
	if number := m.current.number + step; number >= 0 && number < len(m.in(m.current.chunk)) {
		return &matchAt{m.current.chunk, number}, false
	}
	return m.nearest(m.rangeOf(*m.current)[0]+max(step, 0), step)
}

// nearest gives the first match from an offset onwards, or with a step of -1 the last one before it.
// At an end of the text it goes on from the other end. It is nil if there is no match at all.
func (m *matches) nearest(from, step int) (at *matchAt, wrapped bool) {
	first := chunkAt(m.chunks, from)
	for passed := 0; passed <= len(m.chunks) && len(m.chunks) > 0; passed++ {
		unwrapped := first + passed*step
		chunk := (unwrapped + len(m.chunks)) % len(m.chunks)
		count := len(m.in(chunk))
		for number := range count {
			if step < 0 {
				number = count - 1 - number
			}
			if at := (matchAt{chunk, number}); passed > 0 || (from > m.rangeOf(at)[0]) == (step < 0) {
				return &at, chunk != unwrapped
			}
		}
	}
	return nil, false
}

// marksIn gives the matches in a range of the file's text.
func (m *matches) marksIn(start, end int) (marks []layout.Mark) {
	for chunk := chunkAt(m.chunks, start); chunk < len(m.chunks) && m.chunks[chunk].searchedStart < end; chunk++ {
		for number, found := range m.in(chunk) {
			if found[1] <= start || found[0] >= end {
				continue
			}
			look := layout.Match
			if m.current != nil && *m.current == (matchAt{chunk, number}) {
				look |= layout.Current
			}
			marks = append(marks, layout.Mark{Start: found[0], End: found[1], Style: look})
		}
	}
	return marks
}
