package office

import (
	"fmt"
	"strconv"
	"strings"

	"unique-cli/internal/extract/body"
)

// ListNumber writes an automatic number in a format that has Word's name. An unknown format gives digits.
func ListNumber(format string, n int) string {
	switch {
	case format == "none" || format == "bullet":
		return ""
	case format == "decimalZero":
		return fmt.Sprintf("%02d", n)
	case n < 1 || n > body.LargestSpelledNumber:
		return strconv.Itoa(n)
	}
	switch format {
	case "lowerLetter":
		return letters("abcdefghijklmnopqrstuvwxyz", n)
	case "upperLetter":
		return strings.ToUpper(ListNumber("lowerLetter", n))
	case "russianLower":
		return letters("абвгдежзиклмнопрстуфхцчшщыэюя", n)
	case "russianUpper":
		return strings.ToUpper(ListNumber("russianLower", n))
	case "chicago":
		return letters("*†‡§", n)
	case "lowerRoman":
		return strings.ToLower(body.Roman(n))
	case "upperRoman":
		return body.Roman(n)
	case "ordinal":
		return strconv.Itoa(n) + ordinalEnding(n)
	case "cardinalText", "ordinalText":
		return numberInWords(n, format == "ordinalText")
	case "numberInDash":
		return fmt.Sprintf("- %d -", n)
	case "decimalEnclosedParen":
		return fmt.Sprintf("(%d)", n)
	case "decimalEnclosedFullstop":
		return fmt.Sprintf("%d.", n)
	case "chineseCounting", "chineseCountingThousand", "japaneseCounting", "taiwaneseCounting", "taiwaneseCountingThousand":
		return chineseNumber(n)
	}
	return strconv.Itoa(n)
}

// letters goes on after z with aa and bb, as Office does.
func letters(alphabet string, n int) string {
	letters := []rune(alphabet)
	return strings.Repeat(string(letters[(n-1)%len(letters)]), (n-1)/len(letters)+1)
}

func ordinalEnding(n int) string {
	if n%100/10 == 1 || n%10 > 3 {
		return "th"
	}
	return []string{"th", "st", "nd", "rd"}[n%10]
}

// numberInWords spells 1 to 99, in English.
func numberInWords(n int, ordinal bool) string {
	if n > 99 {
		return strconv.Itoa(n)
	}
	units := "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
	if ordinal {
		units = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
	}
	if n < 20 {
		word := strings.Fields(units)[n-1]
		return strings.ToUpper(word[:1]) + word[1:]
	}
	tens := strings.Fields("Twenty Thirty Forty Fifty Sixty Seventy Eighty Ninety")[n/10-2]
	switch {
	case n%10 > 0:
		return tens + "-" + strings.Fields(units)[n%10-1]
	case ordinal:
		return strings.TrimSuffix(tens, "y") + "ieth"
	}
	return tens
}

// chineseNumber spells 1 to 99, which Chinese and Japanese write alike.
func chineseNumber(n int) string {
	digits := []string{"", "一", "二", "三", "四", "五", "六", "七", "八", "九"}
	switch {
	case n < 10:
		return digits[n]
	case n < 20:
		return "十" + digits[n%10]
	case n < 100:
		return digits[n/10] + "十" + digits[n%10]
	}
	return strconv.Itoa(n)
}
