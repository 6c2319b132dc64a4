// Package rank orders passages for a query. It is BM25, with a passage's heading, the
// order of the words, and the name of its file counted in.
package rank

// The weights. docs/local.md says on which test sets they were chosen.
const (
	// saturation is BM25's k1: how quickly repeats of a word stop adding to a passage.
	saturation = 1.2
	// lengthPenalty is BM25's b: how much a long passage pays for its length.
	lengthPenalty = 0.85

	// leadingBonus is how many more repeats a word is worth among a passage's first words, which are often its heading.
	leadingBonus = 2.0

	// relativeShare is the part of a word's score that a compound or a word of its family can earn too.
	// The rest is for the word alone, so that it ranks first.
	relativeShare = 0.4
	// partWeight is for the parts of a reference, beside the whole at 1.
	partWeight = 0.5
	// pieceWeight is for the 2018 of FY2018, which is often all that the text has.
	pieceWeight = 1.0
	// joinedWeight is for longterm, in a query that says long-term.
	joinedWeight = 0.5
	// characterWeight is for single characters of a long query in a script without spaces, beside their pairs at 1.
	characterWeight = 0.5
	// splitWeight is for Kündigung and Frist, in a query that says Kündigungsfrist.
	splitWeight = 0.2

	// pairWeight is what two neighbouring words of the query add if they are neighbours in the passage, as a share of their rarity.
	pairWeight = 0.3

	// nameWeight is what a word in a file's name adds to each of its passages. It rises by coveredNameWeight
	// as the query covers more of the name, since the query then names the file.
	nameWeight        = 0.25
	coveredNameWeight = 3.0

	// tieBreak is what a passage keeps of a word that counts for its whole file, so that the page which has it still comes first.
	tieBreak = 0.15

	// repeatFactor lowers the own score of a file's second passage, and again of its third, fifth,
	// ninth and so on, so that one long document does not fill the top.
	repeatFactor = 0.95
)

// The bounds on a search's work.
const (
	// leadingWords is how many of a passage's words count as its heading. It is part of the stored index.
	leadingWords = 30
	// rescored is how many of the best passages are read for the order of their words.
	rescored = 30
	// mostPhraseChecks is how many passages are read in search of a quoted phrase.
	mostPhraseChecks = 10_000
	// mostRelatives is how many compounds and words of its family count for a word. The shortest are taken.
	mostRelatives = 200
	// mostKeywords is how many words of a query count.
	mostKeywords = 200
)
