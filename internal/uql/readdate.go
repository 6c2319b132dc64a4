package uql

import (
	"fmt"
	"strings"
	"time"
	"unicode"
)

// yearLength is the only length of a year that is read: 01.02.03 has several readings.
const yearLength = 4

// readDate reads a date as people write it: ISO, 31.12.2025, 31/12/2025 or
// 31 December 2025, with or without a time. It refuses 01/02/2025, which is in
// January in one country and in February in another.
func readDate(text string) (date, bool) {
	if len(text) > maxWrittenLength {
		return date{}, false
	}
	text = strings.TrimSpace(text)
	if at, wholeDay, ok := parseISO(text); ok {
		return date{at: at, wholeDay: wholeDay}, isPrintableYear(at)
	}
	written, clock := cutClock(text)
	day, ok := readDay(written)
	if !ok {
		return date{}, false
	}
	if clock != "" {
		day += "T" + clock
	}
	at, wholeDay, ok := parseISO(day)
	return date{at: at, wholeDay: wholeDay}, ok && isPrintableYear(at)
}

// cutClock splits "31.12.2025 14:30" before the time of day.
func cutClock(text string) (day, clock string) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, ""
	}
	day = strings.TrimRightFunc(text[:colon], unicode.IsDigit)
	return strings.TrimRight(day, ", "), text[len(day):]
}

// readDay gives the day in ISO form.
func readDay(text string) (string, bool) {
	if day, err := time.Parse("20060102", text); err == nil {
		// An earlier "year" is the day and month of a date such as 01021012.
		const firstCompactYear = 1900
		return day.Format(time.DateOnly), day.Year() >= firstCompactYear
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("./-,", r) })
	if len(parts) != 3 {
		return "", false
	}
	first, second, last := parts[0], parts[1], parts[2]
	if len(first) == yearLength && onlyDigits(first) {
		return isoDay(first, second, last)
	}
	dayFirst, validDayFirst := isoDay(last, second, first)
	// Nobody who writes dots puts the month's number first.
	if onlyDigits(first) && strings.HasPrefix(text, first+".") {
		return dayFirst, validDayFirst
	}
	monthFirst, validMonthFirst := isoDay(last, first, second)
	if !validDayFirst {
		return monthFirst, validMonthFirst
	}
	return dayFirst, !validMonthFirst || monthFirst == dayFirst
}

// isoDay joins the parts of a date, and reports whether the calendar has that day.
func isoDay(year, month, day string) (string, bool) {
	if !onlyDigits(month) {
		month = fmt.Sprint(monthNumber(month))
	}
	at, err := time.Parse("2006-1-2", year+"-"+month+"-"+day)
	return at.Format(time.DateOnly), err == nil
}

// monthNumber knows the English, German, French and Italian names, and their
// abbreviations. It gives 0 for any other word, and for "jui", which fits two months.
func monthNumber(word string) int {
	const shortestAbbreviation = 3
	if len(word) < shortestAbbreviation {
		return 0
	}
	start := " " + strings.ToLower(word)
	found := 0
	for i, names := range [...]string{
		" january januar jänner janvier gennaio",
		" february februar février fevrier febbraio",
		" march märz maerz mrz mars marzo",
		" april avril aprile",
		" may mai maggio",
		" june juni juin giugno",
		" july juli juillet luglio",
		" august août aout agosto",
		" september septembre settembre",
		" october oktober octobre ottobre",
		" november novembre",
		" december dezember décembre decembre dicembre", //nolint:misspell // French, typed without its accent
	} {
		if !strings.Contains(names, start) {
			continue
		}
		if found != 0 {
			return 0
		}
		found = i + 1
	}
	return found
}
