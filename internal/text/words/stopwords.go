package words

import "strings"

// stopList is one language's words that say little and occur nearly everywhere, without accents.
type stopList struct {
	sure string
	// doubtful words mean something in another language, as die, war, car and come do.
	// They are dropped only from a query that has a sure word of this language.
	doubtful string
}

func stopLists() []stopList {
	return []stopList{
		{
			sure: " a about also an and any are as at be been being between both but by can could did do does during each for from had has have " +
				"he her his how i if in into is it its me much my of on or our s she should so such t than that the their them then there these " +
				"they this those to us was we were what when where which while who whom why with would you your ",
			doubtful: " all many ",
		},
		{
			sure: " aber als auch auf aus bei beim bis das dass dem den der des dessen diese diesem diesen dieser dieses durch ein eine einem einen einer eines " +
				"er es fur fuer gibt haben hatte ich ihr ihre im ist kann konnen mit nach nicht noch oder sich sie sind uber ueber um und uns unter vom von vor " +
				"wann waren warum welche welchem welchen welcher welches wenn wer werden wie wir wird wo wurde wurden zu zum zur ",
			doubtful: " am bin die hat man sein seine viele viel war wem wen ",
		},
		{
			sure: " au aux avec c ce ces cette combien d dans de du elle en est et etait etre il ils je l la le les leur lui mais ne nous ont ou " +
				"pourquoi qu quand que quel quelle quelles quels qui sa se ses sont sur un une vous ",
			doubtful: " car comment j m n on par pas plus pour son y ",
		},
		{
			sure: " agli alla alle allo che chi ci coi col cosa dagli dai dal dalla dalle degli dei del dell della delle dello di gli nei nel nell nella nelle " +
				"perche piu qual quale quali quando quanto questa questo si sono sui sul sulla tra una uno ",
			doubtful: " ad ai al come con da dove e ed era fra ha lo ma non o per su ",
		},
	}
}

// stopWordsOf gives a test for the stop words of a query with these spellings.
func stopWordsOf(spellings []string) func(spelling string) bool {
	holds := func(list, spelling string) bool { return spelling != "" && strings.Contains(list, " "+spelling+" ") }
	var dropped string
	for _, list := range stopLists() {
		dropped += list.sure
		for _, spelling := range spellings {
			if holds(list.sure, spelling) {
				dropped += list.doubtful
				break
			}
		}
	}
	return func(spelling string) bool { return holds(dropped, spelling) }
}

// IsLinking reports a word that often stands between two that belong together.
func IsLinking(spelling string) bool {
	switch spelling {
	case "of", "and", "the", "for", "to", "in", "on", "s", "der", "des", "und", "von", "de", "du", "et", "di", "del":
		return true
	}
	return false
}
