package browse

import (
	"sort"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/text/markup"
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
	// starts has the offset in the searched text for each byte of the folded one.
	starts := make([]int, 0, len(chunk.folded)+1)
	foldEach(chunk.searched, func(offset int, folded string) {
		for range len(folded) {
			starts = append(starts, offset)
		}
	})
	for end := 0; ; {
		skipped := strings.Index(chunk.folded[end:], string(l))
		if skipped < 0 {
			return ranges
		}
		start := end + skipped
		end = start + len(l)
		// A match may end within one character, as f does in a ligature.
		_, lastSize := utf8.DecodeRuneInString(chunk.searched[starts[end-1]:])
		ranges = append(ranges, [2]int{starts[start], starts[end-1] + lastSize})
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
	last, space := "", -1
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
		if folded == "" {
			continue
		}
		// A space waits for what follows it, since none counts between a figure and its $ or ).
		if folded == " " {
			if space < 0 && !isOpeningSign(last) {
				space = offset
			}
			continue
		}
		if space >= 0 && folded != ")" && folded != "%" {
			use(space, " ")
		}
		use(offset, folded)
		last, space = folded, -1
	}
	if space >= 0 {
		use(space, " ")
	}
}

func isOpeningSign(folded string) bool {
	return folded == "$" || folded == "(" || (len(folded) > 1 && markup.IsOpeningSign(folded))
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

// inMarkup is what was typed after /, found in the stored text. It has the places where that markup stood.
type inMarkup [][2]int

// findInMarkup is for signs such as ** or <table>, which a reader does not see.
func findInMarkup(t *text, typed string) (places inMarkup) {
	parsed := t.page.Text
	if !strings.ContainsAny(typed, markup.Signs) {
		return nil
	}
	for from := 0; ; {
		skipped := strings.Index(t.stored[from:], typed)
		if skipped < 0 {
			return places
		}
		from += skipped + len(typed)
		start, _ := parsed.PlainOffset(from - len(typed))
		end, _ := parsed.PlainOffset(from)
		// Where nothing of it shows, the next character stands for it, or else the last one.
		start = len(parsed.Plain) - len(strings.TrimLeft(parsed.Plain[start:], " \t\n"))
		if start == len(parsed.Plain) {
			_, size := utf8.DecodeLastRuneInString(parsed.Plain)
			start -= size
		}
		_, size := utf8.DecodeRuneInString(parsed.Plain[start:])
		isNew := len(places) == 0 || places[len(places)-1][1] <= start
		if isNew && !parsed.MatchesName(from-len(typed), from, true) {
			places = append(places, [2]int{start, max(end, start+size)})
		}
	}
}

func (places inMarkup) find(chunk *placedChunk) (ranges [][2]int) {
	first := sort.Search(len(places), func(i int) bool { return places[i][0] >= chunk.searchedStart })
	for _, place := range places[first:] {
		if place[0] >= chunk.searchedStart+len(chunk.searched) {
			break
		}
		ranges = append(ranges, [2]int{place[0] - chunk.searchedStart, place[1] - chunk.searchedStart})
	}
	return ranges
}
