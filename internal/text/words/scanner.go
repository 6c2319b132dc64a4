package words

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// span is a run of letters and digits in the text.
type span struct{ start, end int }

// scanner gathers the words that signs join, such as those of KD-2024/17, and yields their tokens.
type scanner struct {
	analyser *Analyser
	text     string
	yield    func(Token) bool
	stopped  bool
	run      []span
	// amountEnd and spacedEnd are where the last amount, and the last number or IBAN with spaces, ended.
	amountEnd, spacedEnd int
}

func (s *scanner) emit(token Token) { s.stopped = s.stopped || !s.yield(token) }

func (s *scanner) emitWord(word span, isPart bool) {
	for _, token := range s.analyser.tokensOf(s.text[word.start:word.end]) {
		token.Start += word.start
		token.End += word.start
		if isPart && token.Kind == Word {
			token.Kind = Part
		}
		s.emit(token)
	}
}

func (s *scanner) add(word span) {
	if word.start < s.amountEnd {
		return
	}
	if len(s.run) > 0 && s.joins(s.run[len(s.run)-1], word) {
		s.run = append(s.run, word)
		return
	}
	s.flush()
	if !s.takeAmount(word) {
		s.addSpaced(word)
		s.run = append(s.run, word)
	}
}

func (s *scanner) joins(before, after span) bool {
	first, _ := utf8.DecodeRuneInString(s.text[after.start:])
	switch s.text[before.end:after.start] {
	case "&", "+", "@", ".", "/", "_", "-", "‑":
		return !IsCJK(first)
	case ",", ":":
		return isDigit(s.text[before.end-1]) && isDigit(s.text[after.start])
	}
	return false
}

// takeAmount reads 1'250'000.50 as it would read 1250000.50, also after a currency as in CHF1'250.
func (s *scanner) takeAmount(word span) bool {
	if !isDigit(s.text[word.end-1]) {
		return false
	}
	start := word.start + len(strings.TrimRight(s.text[word.start:word.end], digits))
	found, ok := readAmount(s.text[start:], "'", "’", ",", ".")
	// 1.250 may be a decimal or a section, so it stays a reference, with the amount beside it.
	if ok && found.separator == "." && found.fraction == "" && found.length == len(found.whole)+1 {
		s.emit(Token{Term: found.whole, Kind: Joined, Start: start, End: start + found.length})
		return false
	}
	if !ok {
		return false
	}
	if start > word.start {
		s.emitWord(span{word.start, start}, false)
	}
	s.amountEnd = start + found.length
	if found.fraction == "" {
		s.emit(Token{Term: found.whole, Kind: Word, Start: start, End: s.amountEnd})
		return true
	}
	s.emit(Token{Term: wholeTerm(found.whole + "." + found.fraction), Kind: Whole, Start: start, End: s.amountEnd})
	s.emit(Token{Term: found.whole, Kind: Part, Start: start, End: s.amountEnd})
	s.emit(Token{Term: found.fraction, Kind: Part, Start: s.amountEnd - len(found.fraction), End: s.amountEnd})
	return true
}

// addSpaced yields an amount or an IBAN that is written in groups. The groups still count by themselves, as a table's columns must.
func (s *scanner) addSpaced(word span) {
	if word.start < s.spacedEnd || !isDigit(s.text[word.end-1]) {
		return
	}
	if found, ok := readAmount(s.text[word.start:], " ", "\u00a0", "\u202f", "\u2009"); ok {
		s.spacedEnd = word.start + found.length
		s.emit(Token{Term: found.whole, Kind: Joined, Start: word.start, End: s.spacedEnd})
	} else if iban, length := readIBAN(s.text[word.start:]); length > 0 {
		s.spacedEnd = word.start + length
		s.emit(Token{Term: wholeTerm(iban), Kind: Whole, Start: word.start, End: s.spacedEnd})
	}
}

func (s *scanner) flush() {
	if len(s.run) == 0 {
		return
	}
	whole := span{s.run[0].start, s.run[len(s.run)-1].end}
	whole.end += closingSigns(s.text[whole.end:])
	text := s.text[whole.start:whole.end]
	isWhole := whole != s.run[0] && strings.ContainsAny(text, digits+"&+#@_.")
	switch {
	case isWhole:
		// A decimal comma reads as a point.
		s.emit(Token{Term: wholeTerm(strings.ReplaceAll(strings.ReplaceAll(text, ",", "."), "‑", "-")), Kind: Whole, Start: whole.start, End: whole.end})
	case len(s.run) == 2 && strings.Contains(text, "-"):
		joined := s.analyser.tokensOf(strings.Replace(text, "-", "", 1))[0]
		s.emit(Token{Term: joined.Term, Kind: Joined, Start: whole.start, End: whole.end})
	}
	for _, word := range s.run {
		s.emitWord(word, isWhole)
	}
	s.run = s.run[:0]
}

// closingSigns counts the signs that end a name such as C++, C# or AA+.
func closingSigns(after string) int {
	const most = 2
	count := 0
	for count < len(after) && (after[count] == '+' || after[count] == '#') {
		count++
	}
	next, _ := utf8.DecodeRuneInString(after[count:])
	if count > most || unicode.IsLetter(next) {
		return 0
	}
	return count
}
