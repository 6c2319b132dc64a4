package target

import (
	"strconv"
	"strings"
)

// Numbers picks from the last numbered list, as %2, %1-5, %1,3 and %* do.
type Numbers struct {
	// Text is that part of the target.
	Text string
	// All is set for %*, which has no Ranges.
	All       bool
	Ranges    []Range
	isSeveral bool
}

// Range holds both its ends, as they were typed. They may be 0, too large, or in the wrong order.
type Range struct{ From, To int }

func parseNumbers(word string) (numbers Numbers, isValid bool) {
	list, isMarked := strings.CutPrefix(word, "%")
	numbers = Numbers{Text: word, All: list == "*", isSeveral: !isDigits(list)}
	if !isMarked || numbers.All {
		return numbers, isMarked
	}
	for part := range strings.SplitSeq(list, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		if !isDigits(from) || !isDigits(to) {
			return numbers, false
		}
		var r Range
		// A number that is too large becomes the largest int, which no list reaches.
		r.From, _ = strconv.Atoi(from)
		r.To, _ = strconv.Atoi(to)
		numbers.Ranges = append(numbers.Ranges, r)
	}
	return numbers, true
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

func (n Numbers) canComeFrom(origin Origin) bool {
	return !n.isSeveral || origin == ShellWord || (origin == EscapedWord && !n.All)
}

// LooksLikeResults reports a word of the form %1, %1-5, %1,3 or %*, wherever it stands.
func LooksLikeResults(word string) bool {
	_, isResults := parseNumbers(word)
	return isResults
}

// WithResult gives the target with one result in place of those that it starts with.
func (t Target) WithResult(number int) Target {
	t.Results = &Numbers{Text: "%" + strconv.Itoa(number), Ranges: []Range{{number, number}}}
	t.Text = t.Results.Text + t.Rest
	t.IsPattern = t.IsPattern && HasWildcard(t.Rest)
	return t
}
