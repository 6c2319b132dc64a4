package words

import "strings"

const digits = "0123456789"

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func leadingDigits(text string) string { return text[:len(text)-len(strings.TrimLeft(text, digits))] }

// amount is a number that is written in groups of three.
type amount struct {
	whole, fraction, separator string
	// length is that of its text.
	length int
}

// readAmount reads one from the start of a text, with one of these separators between its groups.
func readAmount(text string, separators ...string) (found amount, ok bool) {
	const groupSize = 3
	found.whole = leadingDigits(text)
	if found.whole == "" || len(found.whole) > groupSize || found.whole[0] == '0' {
		return found, false
	}
	rest := text[len(found.whole):]
	for _, separator := range separators {
		if strings.HasPrefix(rest, separator) {
			found.separator = separator
		}
	}
	for found.separator != "" && strings.HasPrefix(rest, found.separator) && len(found.whole) < longestTerm {
		group := leadingDigits(rest[len(found.separator):])
		if len(group) != groupSize {
			break
		}
		found.whole += group
		rest = rest[len(found.separator)+groupSize:]
		ok = true
	}
	if ok && len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && isDigit(rest[1]) {
		if rest[:1] == found.separator {
			return found, false // a list, or an address such as 10.100.2
		}
		found.fraction = leadingDigits(rest[1:])
		rest = rest[1+len(found.fraction):]
	}
	found.length = len(text) - len(rest)
	return found, ok && (rest == "" || !isLetterOrDigit(rest[0]))
}

func isLetterOrDigit(c byte) bool { return isDigit(c) || (c|0x20 >= 'a' && c|0x20 <= 'z') }

// readIBAN reads one that is written in groups of four, and gives it without its spaces. Its check
// digits say where it ends, since a word or an amount may follow. If they are wrong, its shape must do.
func readIBAN(text string) (iban string, length int) {
	const groupSize, shortest, longest = 4, 15, 34
	if len(text) < shortest || isDigit(text[0]) || isDigit(text[1]) || len(leadingDigits(text[2:])) != 2 {
		return "", 0
	}
	var read string
	wordFollows := false
	for rest := text; len(read) < longest; {
		size := 0
		for size < len(rest) && size <= groupSize && isLetterOrDigit(rest[size]) {
			size++
		}
		if size == 0 || size > groupSize {
			break
		}
		// Only the bank's code, in the second group, is often all letters.
		wordFollows = wordFollows || (len(read) > groupSize && !strings.ContainsAny(rest[:size], digits))
		read += rest[:size]
		end := len(text) - len(rest) + size
		if len(read) >= shortest && hasIBANChecksum(read) {
			return read, end
		}
		if len(read) >= shortest && !wordFollows {
			iban, length = read, end
		}
		after := text[end:]
		rest = strings.TrimPrefix(strings.TrimPrefix(after, " "), "\u00a0")
		if size < groupSize || len(rest) == len(after) {
			break
		}
	}
	return iban, length
}

func hasIBANChecksum(iban string) bool {
	const modulus = 97
	remainder := 0
	for _, c := range strings.ToUpper(iban[4:] + iban[:4]) {
		if c <= '9' {
			remainder = (remainder*10 + int(c-'0')) % modulus
		} else {
			remainder = (remainder*100 + int(c-'A') + 10) % modulus
		}
	}
	return remainder == 1
}
