package fuzzy

import (
	"strings"
	"unicode"

	"unique-cli/internal/text/words"
)

// stopWords say little and occur nearly everywhere, which makes a search slow.
const stopWords = " a about all also an and any are as at be been being between both but by can could did do does during each for from " +
	"had has have he her his how i if in into is it its me much my of on or our s she should so such t than that the their them then " +
	"there these they this those to us was we were what when where which while who whom why with would you your "

func isStopWord(word string) bool { return strings.Contains(stopWords, " "+strings.ToLower(word)+" ") }

// Keywords gives the words of a search without its stop words, unless those are all it has.
func Keywords(search string) []string {
	var all, telling []string
	for _, word := range words.Split(search) {
		isAcronym := len(word) > 1 && !strings.ContainsFunc(word, unicode.IsLower) // IT, US
		all = append(all, word)
		if isAcronym || !isStopWord(word) {
			telling = append(telling, word)
		}
	}
	if len(telling) == 0 {
		return all
	}
	return telling
}
