package kb

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"unique-cli/internal/kb/entry"
)

// allHits is the target for every result of the last list.
const allHits = "%*"

// Remember makes these file ids the targets %1, %2 and so on.
func (k *KB) Remember(fileIDs []string) {
	k.hits = fileIDs
	k.spots = nil
	k.hasListed = true
}

// hit gives the id that a target such as %2 stands for, or "" for any other target.
func (k *KB) hit(target string) (string, error) {
	digits, marked := strings.CutPrefix(target, "%")
	if !marked || !isDigits(digits) {
		return "", nil
	}
	number, err := k.hitNumber(target, digits)
	if err != nil {
		return "", err
	}
	return k.hits[number-1], nil
}

func (k *KB) hitNumber(target, digits string) (int, error) {
	number, err := strconv.Atoi(digits)
	switch {
	case len(k.hits) == 0:
		return 0, noHits(target)
	case err != nil || number < 1 || number > len(k.hits):
		return 0, &entry.NotFoundError{Kind: "hit", Name: target, Hint: fmt.Sprintf("the last list of results had %d", len(k.hits))}
	}
	return number, nil
}

func noHits(target string) error {
	return &entry.NotFoundError{Kind: "hit", Name: target, Hint: "there is no list of results at the same prompt, or in the same script"}
}

func (k *KB) isHit(target string) bool {
	id, _ := k.hit(target)
	return id != ""
}

// IsRange reports a target that starts with several results, as in %1-5, %1,3 and %*.
// A single command has no results, so there these are names and patterns.
func (k *KB) IsRange(ctx context.Context, target string) bool {
	first, _, _ := strings.Cut(target, "/")
	if first == allHits {
		return k.options.InShell && IsPattern(ctx, target)
	}
	return k.options.InShell && LooksLikeHit(first) && !isDigits(first[1:])
}

// IsAllHits reports a target that starts with %*.
func (k *KB) IsAllHits(ctx context.Context, target string) bool {
	return strings.HasPrefix(target, allHits) && k.IsRange(ctx, target)
}

// spread turns %1-3 into %1, %2 and %3. Any other target comes back alone.
func (k *KB) spread(ctx context.Context, target string) (singles []string, err error) {
	if !k.IsRange(ctx, target) {
		return []string{target}, nil
	}
	first, _, _ := strings.Cut(target, "/")
	add := func(from, to int) {
		for number := from; number <= to; number++ {
			singles = append(singles, "%"+strconv.Itoa(number)+target[len(first):])
		}
	}
	switch {
	case !k.hasListed:
		return nil, noHits(first)
	case first == allHits && len(k.hits) == 0:
		k.Note("the last list of results was empty, so %* stands for no file")
		return nil, nil
	case first == allHits:
		add(1, len(k.hits))
		return singles, nil
	}
	for part := range strings.SplitSeq(first[1:], ",") {
		start, end, isSpan := strings.Cut(part, "-")
		if !isSpan {
			end = start
		}
		from, err := k.hitNumber(first, start)
		if err != nil {
			return nil, err
		}
		to, err := k.hitNumber(first, end)
		if err != nil {
			return nil, err
		}
		if to < from {
			return nil, &entry.NotFoundError{Kind: "hit", Name: first, Hint: "the lower number comes first"}
		}
		add(from, to)
	}
	return singles, nil
}

// spreadToOne is spread for a place where only one target can stand.
func (k *KB) spreadToOne(ctx context.Context, target string) (string, error) {
	singles, err := k.spread(ctx, target)
	if err != nil {
		return "", err
	}
	if len(singles) != 1 {
		return "", fmt.Errorf("%s stands for %d results, and only one can stand here", target, len(singles))
	}
	return singles[0], nil
}

// LooksLikeHit reports a word of the form %1, %1-5, %1,3 or %*.
func LooksLikeHit(word string) bool {
	list, marked := strings.CutPrefix(word, "%")
	if !marked || word == allHits {
		return marked
	}
	for part := range strings.SplitSeq(list, ",") {
		start, end, isSpan := strings.Cut(part, "-")
		if !isDigits(start) || (isSpan && !isDigits(end)) {
			return false
		}
	}
	return true
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
