package grep

import (
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// search runs a pattern's program over a document, following all ways at once, so its time is linear in the text.
// Package regexp cannot do this job, because here a character can have several readings: a ligature
// is also its letters, and a border between chunks is also a space, or nothing.
type search struct {
	*Pattern
	Document
	// step counts the characters read. visited holds the last step at which each state was reached.
	step    int
	visited []int
	best    match
	found   bool
	// spare only saves allocations.
	spare [2][]thread
}

// match is a place in the document. While it is still growing, a start below 0 means that it has taken no character.
type match struct {
	start, end int
	// crosses is set if it runs over a line break or a border.
	crosses bool
	// closed lists the borders that it read as nothing.
	closed *closedBorder
}

type closedBorder struct {
	offset  int
	earlier *closedBorder
}

// thread is a match in the making.
type thread struct {
	match
	instruction uint32
	after       kind
}

// kind is all that anchors and word borders need to know about a character.
type kind uint8

const (
	noCharacter kind = iota
	lineBreak
	asciiWord
	otherWord
	notWord
	kinds
)

func kindOf(r rune) kind {
	switch {
	case r < 0:
		return noCharacter
	case r == '\n':
		return lineBreak
	case syntax.IsWordChar(r):
		return asciiWord
	case r >= utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r)):
		return otherWord
	}
	return notWord
}

func (k kind) example() rune { return [kinds]rune{-1, '\n', 'a', 'é', ' '}[k] }

func (k kind) inWord() bool { return k == asciiWord || k == otherWord }

// first finds the first match that starts from one offset to another.
// Once there is a match it crosses no more lines, so that x.* does not swallow the row after a border.
func (s *search) first(from, to int, mayCross bool) (match, bool) {
	s.found = false
	threads, next := s.spare[0][:0], s.spare[1][:0]
	for at := from; at <= len(s.text); {
		if len(threads) == 0 {
			for !s.found && at < min(to, len(s.text)) && !s.mayStartAt(at) {
				at++
			}
			if s.found || at > to {
				break
			}
		}
		if !s.found && at <= to && (at == len(s.text) || s.mayStart[s.text[at]]) {
			threads = append(threads, s.fresh(kindOf(s.runeBefore(at))))
		}
		r := s.runeAt(at)
		end := at + 1
		if r >= utf8.RuneSelf {
			_, size := utf8.DecodeRuneInString(s.text[at:])
			end = at + size
		}
		next = s.read(threads, next[:0], r, at, at)
		if plain, exists := s.otherReading(at, r); exists {
			next = s.readAlso(threads, next, plain, at, end)
		}
		if r == '\n' {
			if s.found || !mayCross {
				next = slices.DeleteFunc(next, func(t thread) bool { return s.found || t.start >= 0 })
			}
			for i := range next {
				next[i].crosses = next[i].start >= 0
			}
		}
		threads, next = next, threads
		at = end
	}
	s.spare = [2][]thread{threads, next}
	return s.best, s.found
}

func (s *search) fresh(after kind) thread {
	return thread{match: match{start: -1}, instruction: uint32(s.program.Start), after: after}
}

// readAlso adds to next the threads that read the character from at to end as plain.
func (s *search) readAlso(threads, next []thread, plain string, at, end int) []thread {
	isBorder := s.isBorder(at)
	if isBorder {
		next = s.read(threads, next, ' ', at, at)
	}
	matchEnd := at
	for i, r := range plain {
		if i > 0 && !s.found {
			threads = append(threads, s.fresh(kindOf(rune(plain[i-1]))))
		}
		threads = s.read(threads, nil, r, at, matchEnd)
		matchEnd = end
	}
	for _, t := range threads {
		if isBorder && t.start >= 0 {
			t.closed = &closedBorder{at, t.closed}
		}
		next = append(next, t)
	}
	s.step++
	return slices.DeleteFunc(next, func(t thread) bool { return !s.visit(t.instruction, t.after) })
}

// visit reports that no thread with a better claim has been in the same state in this step.
func (s *search) visit(instruction uint32, after kind) bool {
	last := &s.visited[int(instruction)*int(kinds)+int(after)]
	isNew := *last != s.step
	*last = s.step
	return isNew
}

// read adds to next the threads that can take r, which stands at an offset. A match that is whole before r ends at matchEnd.
func (s *search) read(threads, next []thread, r rune, at, matchEnd int) []thread {
	s.step++
	coming := kindOf(r)
	choices := make([]uint32, 0, 8)
	for _, t := range threads {
		if t.start < 0 {
			if s.wholeWords && t.after.inWord() {
				continue
			}
			t.start = at
		}
		choices = append(choices, t.instruction)
		for len(choices) > 0 {
			reached := choices[len(choices)-1]
			choices = choices[:len(choices)-1]
			if !s.visit(reached, t.after) {
				continue
			}
			switch instruction := &s.program.Inst[reached]; instruction.Op {
			case syntax.InstAlt, syntax.InstAltMatch:
				choices = append(choices, instruction.Arg, instruction.Out)
			case syntax.InstNop, syntax.InstCapture:
				choices = append(choices, instruction.Out)
			case syntax.InstEmptyWidth:
				if instruction.MatchEmptyWidth(t.after.example(), r) {
					choices = append(choices, instruction.Out)
				}
			case syntax.InstMatch:
				if (!s.wholeWords || !coming.inWord()) && (!s.found || t.start <= s.best.start) {
					s.best = t.match
					s.best.end = matchEnd
					s.found = true
					return next // the threads that are left have a worse claim
				}
			default:
				if instruction.MatchRune(r) {
					next = append(next, thread{match: t.match, instruction: instruction.Out, after: coming})
				}
			}
		}
	}
	return next
}

// mayStartAt also looks at the second byte, if both are letters that have no other reading. That passes over most of a text.
func (s *search) mayStartAt(at int) bool {
	if !s.mayStart[s.text[at]] {
		return false
	}
	return at+1 == len(s.text) || s.maySecond[s.text[at+1]] || !isASCIILetter(s.text[at]) || !isASCIILetter(s.text[at+1])
}

func isASCIILetter(b byte) bool { return (b|0x20)-'a' <= 'z'-'a' }

// markNext notes the bytes that the program can take next from some instructions, and gives the instructions that follow those.
func (p *Pattern) markNext(bytes *[256]bool, from []uint32) (following []uint32) {
	seen := make([]bool, len(p.program.Inst))
	for len(from) > 0 {
		number := from[len(from)-1]
		from = from[:len(from)-1]
		if seen[number] {
			continue
		}
		seen[number] = true
		instruction := &p.program.Inst[number]
		switch instruction.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			from = append(from, instruction.Arg, instruction.Out)
			continue
		case syntax.InstNop, syntax.InstCapture, syntax.InstEmptyWidth:
			from = append(from, instruction.Out)
			continue
		case syntax.InstMatch:
			following = append(following, number) // anything may follow a whole match
		default:
			following = append(following, instruction.Out)
		}
		for b := range rune(len(bytes)) {
			bytes[b] = bytes[b] || b == '\n' || b >= utf8.RuneSelf || instruction.Op == syntax.InstMatch || instruction.MatchRune(b)
		}
	}
	return following
}
