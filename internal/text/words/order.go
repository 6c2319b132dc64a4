package words

import (
	"slices"
	"strings"
)

// SortByName sorts in the order of NameKey, and keeps the order of equal names.
func SortByName[T any](items []T, name func(T) string) {
	type keyed struct {
		key string
		at  int
	}
	keys := make([]keyed, len(items))
	for i, item := range items {
		keys[i] = keyed{NameKey(name(item)), i}
	}
	slices.SortFunc(keys, func(a, b keyed) int {
		if order := strings.Compare(a.key, b.key); order != 0 {
			return order
		}
		return a.at - b.at
	})
	unsorted := slices.Clone(items)
	for i, k := range keys {
		items[i] = unsorted[k.at]
	}
}

// NameKey gives bytes that compare in the natural order of names and paths: 2 before 10, case and accents aside.
func NameKey(name string) string {
	const (
		end = 0
		// slash comes before all else, so that a folder's files stay together.
		slash = 1
		// spareBytes has room for the lengths of a few numbers.
		spareBytes = 16
	)
	folded := Fold(name)
	var key strings.Builder
	key.Grow(len(folded) + len(name) + spareBytes)
	for folded != "" {
		digits := 0
		for digits < len(folded) && '0' <= folded[digits] && folded[digits] <= '9' {
			digits++
		}
		switch {
		case digits > 0:
			// The longer number is the greater, so its length goes first.
			number := strings.TrimLeft(folded[:digits], "0")
			key.Write([]byte{'0', byte(len(number) >> 8), byte(len(number))})
			key.WriteString(number)
		case folded[0] == '/':
			key.WriteByte(slash)
		default:
			key.WriteByte(max(folded[0], slash+1))
		}
		folded = folded[max(digits, 1):]
	}
	key.WriteByte(end)
	key.WriteString(name)
	return key.String()
}
