package rank

import (
	"iter"
	"path"
	"slices"
	"strings"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/local/postings"
	"unique-cli/internal/text/words"
)

// Place is a passage: its file, and its order in that file from 0.
type Place struct {
	File  int64
	Order int
}

// Index is what a search reads.
type Index interface {
	Totals(field postings.Field) (passages, length int)
	Postings(term string) iter.Seq[postings.Posting]
	Terms(prefix string) []string
	// Text gives "" for a passage that does not exist.
	Text(place Place) string
}

// These marks keep the other kinds of term apart from those of the text.
const (
	nameMark = "\x01"
	// A spelling is listed so that prefixes and typing errors find it, and backwards so that its end does.
	// After a tab it has the form in which it was written, if that is another.
	spellingMark  = "\x02"
	backwardsMark = "\x03"
)

// TextDocument prepares a file's passages for the index.
func TextDocument(a *words.Analyser, passages []string) postings.Document {
	return document(a, passages, "")
}

// NameDocument prepares a file's name, and the metadata that describes it.
func NameDocument(a *words.Analyser, name, description string) postings.Document {
	name = strings.ReplaceAll(strings.TrimSuffix(name, path.Ext(name)), "_", " ")
	doc := document(a, []string{name, description}, nameMark)
	// FirstNational also answers to its parts, which do not make the name longer.
	for _, word := range words.Split(name) {
		for _, term := range a.Sequence(strings.Join(fuzzy.Parts(word), " ")) {
			if terms := &doc.Passages[0].Terms; !slices.ContainsFunc(*terms, func(o postings.Occurrence) bool { return o.Term == nameMark+term }) {
				*terms = append(*terms, postings.Occurrence{Term: nameMark + term, Count: 1})
			}
		}
	}
	if description == "" {
		doc.Passages = doc.Passages[:1]
	}
	return doc
}

func document(a *words.Analyser, passages []string, mark string) (doc postings.Document) {
	spellings := map[string]bool{}
	places := map[string]int{}
	for _, text := range passages {
		var passage postings.Passage
		clear(places)
		for token := range a.Tokens(text) {
			at, seen := places[token.Term]
			if !seen {
				at = len(passage.Terms)
				places[token.Term] = at
				passage.Terms = append(passage.Terms, postings.Occurrence{Term: mark + token.Term})
			}
			passage.Terms[at].Count++
			if passage.Length < leadingWords {
				passage.Terms[at].Leading++
			}
			if token.InSequence() {
				passage.Length++
			}
			if len(token.Spelling) >= words.ShortestPart-1 && !spellings[token.Spelling] {
				spellings[token.Spelling] = true
				doc.Vocabulary = append(doc.Vocabulary, vocabularyOf(token.Spelling)...)
			}
		}
		doc.Passages = append(doc.Passages, passage)
	}
	return doc
}

func vocabularyOf(spelling string) []string {
	const shortestCompound = 7
	entry := words.Plain(spelling)
	if entry != spelling {
		entry += "\t" + spelling
	}
	if len(spelling) < shortestCompound {
		return []string{spellingMark + entry}
	}
	return []string{spellingMark + entry, backwardsMark + backwards(words.Plain(spelling))}
}

func backwards(text string) string {
	letters := []rune(text)
	slices.Reverse(letters)
	return string(letters)
}

// spellingsFrom lists the index's words whose plain form starts so, as they were written.
func spellingsFrom(index Index, start string) (spellings []string) {
	for _, term := range index.Terms(spellingMark + start) {
		spellings = append(spellings, term[max(strings.IndexByte(term, '\t')+1, len(spellingMark)):])
	}
	return spellings
}

// spellingsEnding lists the index's words that end so, in their plain form.
func spellingsEnding(index Index, end string) (spellings []string) {
	for _, term := range index.Terms(backwardsMark + backwards(end)) {
		spellings = append(spellings, backwards(term[len(backwardsMark):]))
	}
	return spellings
}
