package browse

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/text/words"
)

// literal is what was typed after /, folded. Each chunk is folded when it is loaded, so a long text is searched within one key's time.
type literal string

// countIn uses every core, since the key waits for it.
func (l literal) countIn(chunks []placedChunk) []int {
	const chunksAtOnce = 256
	counts := make([]int, len(chunks))
	var counting sync.WaitGroup
	for first := 0; first < len(chunks); first += chunksAtOnce {
		counting.Go(func() {
			for i := first; i < min(first+chunksAtOnce, len(chunks)); i++ {
				counts[i] = strings.Count(chunks[i].folded, string(l))
			}
		})
	}
	counting.Wait()
	return counts
}

func (l literal) find(chunk *placedChunk) (ranges [][2]int) {
	// starts has the offset in the printable text for each byte of the folded one.
	starts := make([]int, 0, len(chunk.folded)+1)
	foldEach(chunk.printable, func(offset int, folded string) {
		for range len(folded) {
			starts = append(starts, offset)
		}
	})
	starts = append(starts, len(chunk.printable))
	for end := 0; ; {
		skipped := strings.Index(chunk.folded[end:], string(l))
		if skipped < 0 {
			return ranges
		}
		start := end + skipped
		end = start + len(l)
		// A match may end within one character, as f does in a ligature.
		_, lastSize := utf8.DecodeRuneInString(chunk.printable[starts[end-1]:])
		ranges = append(ranges, [2]int{starts[start], max(starts[end], starts[end-1]+lastSize)})
	}
}

// fold removes the differences of case, accents, white space and typography.
func fold(text string) string {
	var all strings.Builder
	all.Grow(len(text))
	foldEach(text, func(_ int, folded string) { all.WriteString(folded) })
	return all.String()
}

func foldEach(text string, use func(offset int, folded string)) {
	const lowerCase = "abcdefghijklmnopqrstuvwxyz"
	known := map[rune]string{}
	last := ""
	for offset, r := range text {
		var folded string
		switch {
		case unicode.IsSpace(r):
			folded = " "
		case r >= 'A' && r <= 'Z':
			folded = lowerCase[r-'A':][:1]
		case r < utf8.RuneSelf:
			folded = text[offset:][:1]
		default:
			folded = known[r]
			if folded == "" {
				folded = foldRune(r)
				known[r] = folded
			}
		}
		if folded != "" && (folded != " " || last != " ") {
			use(offset, folded)
			last = folded
		}
	}
}

func foldRune(r rune) string {
	switch {
	case strings.ContainsRune("‘’‚ʼ", r):
		return "'"
	case strings.ContainsRune("“”„«»", r):
		return `"`
	case r == '−' || unicode.Is(unicode.Pd, r):
		return "-"
	case unicode.Is(unicode.Cf, r):
		return ""
	}
	return words.Fold(string(unicode.ToUpper(r)))
}
