package kb

import (
	"fmt"
	"strconv"
	"strings"
)

// Remember makes these file ids the targets %1, %2 and so on.
func (k *KB) Remember(fileIDs []string) { k.hits = fileIDs }

// hit gives the id that a target such as %2 stands for, or "" for any other target.
func (k *KB) hit(target string) (string, error) {
	digits, marked := strings.CutPrefix(target, "%")
	number, err := strconv.ParseUint(digits, 10, 31)
	switch {
	case !marked || err != nil:
		return "", nil //nolint:nilerr // it is a name
	case len(k.hits) == 0:
		return "", &NotFoundError{Kind: "hit", Name: target, Hint: "it stands for a result of the last search or find at the same prompt, or in the same script, and there is none"}
	case number < 1 || int(number) > len(k.hits):
		return "", &NotFoundError{Kind: "hit", Name: target, Hint: fmt.Sprintf("the last search or find here had %d", len(k.hits))}
	}
	return k.hits[number-1], nil
}

func (k *KB) isHit(target string) bool {
	id, _ := k.hit(target)
	return id != ""
}

func looksLikeHit(target string) bool {
	digits, marked := strings.CutPrefix(target, "%")
	return marked && digits != "" && strings.Trim(digits, "0123456789") == ""
}
